"""Downloads the pages of a IIIF manifest (Presentation 2 or 3), politely, and resumes where it stopped."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

import httpx

from analyzers.errors import InputError
from indexer.sources import limits

PAUSE = 0.5  # seconds between requests
_TRIES, _LONGEST_WAIT = 4, 120
_MOST_MANIFEST_BYTES, _MOST_IMAGE_BYTES = 64 << 20, 512 << 20
_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_SUFFIXES = {b"\x89P": ".png", b"II": ".tif", b"MM": ".tif"}


@dataclass(frozen=True)
class Download:
    folder: Path
    title: str
    faults: dict[int, str]  # by page


def download(address: str, imports: Path, progress: Callable[[int, int], None]) -> Download:
    folder, faults = imports / sha256(address.encode()).hexdigest()[:16], {}
    with httpx.Client(
        follow_redirects=True, timeout=60, headers={"User-Agent": f"Tanqib/{version('tanqib')}"}
    ) as client:
        try:
            title, images = read_manifest(_fetch(client, address, _MOST_MANIFEST_BYTES))
        except InputError as error:
            raise InputError(f"{address}: {error}") from error
        folder.mkdir(parents=True, exist_ok=True)
        have = {path.stem for path in folder.iterdir() if path.suffix != ".partial"}
        for number, choices in enumerate(images, 1):
            if f"{number:05}" not in have:
                try:
                    picture = _first_available(client, choices)
                except InputError as error:
                    faults[number] = str(error)
                    continue
                (partial := folder / f"{number:05}.partial").write_bytes(picture)
                partial.replace(partial.with_suffix(_SUFFIXES.get(picture[:2], ".jpg")))
            progress(number, len(images))
    return Download(folder, title, faults)


def read_manifest(data: bytes) -> tuple[str, list[list[str]]]:
    """The title, and for each page the addresses of its picture, best first."""
    try:
        manifest = json.loads(data)
        if "Collection" in str(manifest.get("type") or manifest.get("@type")):
            raise InputError("this is a collection; give one of its manifests")
        if "sequences" in manifest:
            bodies = [
                [image["resource"] for image in c.get("images", ())] for c in manifest["sequences"][0]["canvases"]
            ]
        else:
            bodies = [[a["body"] for page in c.get("items", ()) for a in page["items"]] for c in manifest["items"]]
        limits.check_pages(len(bodies))
        return _label(manifest.get("label")), [_addresses(own[0]) if own else [] for own in bodies]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError("not a IIIF Presentation 2 or 3 manifest") from error


def _label(label: Any) -> str:
    while isinstance(label, list | dict) and label:
        label = (
            label[0]
            if isinstance(label, list)
            else label.get("@value") or label.get("ar") or next(iter(label.values()))
        )
    return str(label or "")[:500]


def _addresses(body: Any) -> list[str]:
    body = body[0] if isinstance(body, list) else body
    body = body.get("default") or (body["items"][0] if body.get("type") == "Choice" else body.get("source", body))
    services = body.get("service") or []
    found = []
    for service in services if isinstance(services, list) else [services]:
        is_third = service.get("type") == "ImageService3" or "image/3" in str(service.get("@context"))
        base = (service.get("id") or service["@id"]).rstrip("/")
        found.append(f"{base}/full/{'max' if is_third else 'full'}/0/default.jpg")
    return [*found[:1], str(body.get("id") or body["@id"])]


def _first_available(client: httpx.Client, choices: list[str]) -> bytes:
    failure = InputError("the page has no picture")
    for address in dict.fromkeys(choices):
        time.sleep(PAUSE)
        try:
            data = _fetch(client, address, _MOST_IMAGE_BYTES)
        except InputError as error:
            failure = InputError(f"{address}: {error}")
            continue
        if data and not data.lstrip().startswith((b"<", b"{")):
            return data
        failure = InputError(f"{address}: the server sent no picture")
    raise failure


def _fetch(client: httpx.Client, address: str, most_bytes: int) -> bytes:
    for attempt in range(_TRIES):
        wait = PAUSE * 2 ** (attempt + 1)
        try:
            with client.stream("GET", address) as response:
                if response.is_success:
                    return _body(response, most_bytes)
                cause = f"the server answered {response.status_code}"
                if response.status_code not in _WORTH_RETRYING:
                    break
                wait = max(wait, _asked_wait(response.headers.get("Retry-After", "")))
        except (httpx.UnsupportedProtocol, httpx.InvalidURL) as error:
            raise InputError("not an http or https address") from error
        except httpx.HTTPError as error:
            cause = f"cannot be fetched: {error or type(error).__name__}"
        if attempt + 1 < _TRIES:
            time.sleep(min(wait, _LONGEST_WAIT))
    raise InputError(cause)


def _body(response: httpx.Response, most_bytes: int) -> bytes:
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > most_bytes:
            raise InputError(f"over the limit of {most_bytes >> 20} MB")
    return bytes(body)


def _asked_wait(header: str) -> float:
    try:
        return float(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - time.time()
    except ValueError:
        return 0.0
