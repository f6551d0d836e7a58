"""Connects to Elasticsearch or OpenSearch. All that differs between their clients is in this file."""

import logging
import os
import ssl
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from analyzers.errors import EngineError, InputError

API_KEY, USER, PASSWORD, CA_FILE = (f"TANQIB_ENGINE_{name}" for name in ("API_KEY", "USER", "PASSWORD", "CA_FILE"))
_SECONDS, _GREETING_SECONDS = 120, 10


@dataclass(frozen=True)
class Connection:
    client: Any
    failures: tuple[type[Exception], ...]  # each has a `status_code` if the server answered
    counts_by_filter: bool  # it counts each of an aggregation's filters alone, and does not test every record for all


def checked_address(address: str) -> str:
    """Return a node's address with its port. Raises InputError if it holds a secret, since it is stored and shown."""
    try:
        parts = urlsplit(address)
        port = parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError as error:
        raise InputError("malformed_engine_address") from error
    if "@" in address or parts.query or parts.fragment:
        raise InputError("secret_in_engine_address", user=USER, password=PASSWORD, api_key=API_KEY)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise InputError("bad_engine_address")
    return f"{parts.scheme}://{parts.netloc if parts.port else f'{parts.netloc}:{port}'}{parts.path.rstrip('/')}"


def nodes_of(address: str) -> list[str]:
    return [node.strip() for node in address.split(",")]


def connect(address: str) -> Connection:
    """Return a client of the right kind for the server at an address, with the environment's credentials."""
    headers, trust = _credentials(), _trust()
    nodes = nodes_of(address)  # the clients take them in turn, and pass over one that fails
    secure: dict[str, Any] = {"ssl_context": trust} if address.startswith("https") else {}
    if _is_opensearch_cluster(nodes, headers, trust):
        import opensearchpy

        logging.getLogger("opensearch").setLevel(logging.ERROR)
        client = opensearchpy.OpenSearch(
            nodes, headers=headers, timeout=_SECONDS, max_retries=len(nodes), pool_maxsize=10, **secure
        )
        return Connection(client, (opensearchpy.OpenSearchException,), counts_by_filter=False)
    import elasticsearch

    logging.getLogger("elastic_transport").setLevel(logging.ERROR)
    elastic = elasticsearch.Elasticsearch(
        nodes, headers=headers, request_timeout=_SECONDS, max_retries=len(nodes), **secure
    )
    return Connection(elastic, (elasticsearch.ApiError, elasticsearch.TransportError), counts_by_filter=True)


def as_engine_error(address: str, status: object, detail: object) -> EngineError:
    """Return the error for a server that answered with this HTTP status, or that did not answer."""
    what = f"answered {status}" if isinstance(status, int) else "cannot be reached"
    advice = f". Check {API_KEY}, or {USER} and {PASSWORD}" if status in (401, 403) else ""
    return EngineError("engine_failed", address=address, what=what, detail=str(detail)[:300], advice=advice)


def _is_opensearch_cluster(nodes: list[str], headers: dict[str, str], trust: ssl.SSLContext) -> bool:
    """Return whether the first node that answers is OpenSearch, and not Elasticsearch."""
    for node in nodes[:-1]:
        with suppress(EngineError):
            return _is_opensearch(node, headers, trust)
    return _is_opensearch(nodes[-1], headers, trust)


def _is_opensearch(address: str, headers: dict[str, str], trust: ssl.SSLContext) -> bool:
    import httpx

    try:
        answer = httpx.get(address, headers=headers, verify=trust, timeout=_GREETING_SECONDS, trust_env=False)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise as_engine_error(address, None, error) from error
    # Elasticsearch names itself even to a key that may not read this page.
    if answer.headers.get("X-Elastic-Product") == "Elasticsearch":
        return False
    if not answer.is_success:
        raise as_engine_error(address, answer.status_code, answer.text or answer.reason_phrase)
    if '"distribution":"opensearch"' not in "".join(answer.text.split()):
        raise EngineError("unknown_engine", address=address)
    return True


def _credentials() -> dict[str, str]:
    if key := os.environ.get(API_KEY, "").strip():
        if not (key.isascii() and key.isprintable()):
            raise InputError("api_key_not_encoded", variable=API_KEY)
        return {"authorization": f"ApiKey {key}"}
    if user := os.environ.get(USER):
        return {"authorization": "Basic " + b64encode(f"{user}:{os.environ.get(PASSWORD, '')}".encode()).decode()}
    return {}


def _trust() -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=os.environ.get(CA_FILE) or None)
    except OSError as error:
        raise InputError("certificates_unreadable", path=os.environ[CA_FILE], variable=CA_FILE) from error
