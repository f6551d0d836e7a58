"""Reads ALTO, PAGE XML and hOCR. Entities and external references are never resolved."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree, html

from analyzers.errors import InputError
from indexer.sources.plain_text import decode, read_bytes

Polygon = tuple[tuple[float, float], ...]

_HOCR_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}


class NotATranscriptionError(InputError):
    """Sound XML of another kind, such as the METS file that comes with an export."""


@dataclass(frozen=True)
class TranscribedLine:
    text: str
    polygon: Polygon  # empty if the file gives none


@dataclass(frozen=True)
class Transcription:
    source: Path
    image_name: str
    size: tuple[float, float] | None
    lines: tuple[TranscribedLine, ...]
    number: int = 1  # of the page, where the image file has several
    in_pixels: bool = True


def read_transcriptions(path: Path) -> list[Transcription]:
    return parse_transcriptions(read_bytes(path), path)


def parse_transcriptions(data: bytes, path: Path) -> list[Transcription]:
    """One for each page that the file describes."""
    try:
        if path.suffix == ".jsonl":
            return list(_rows(decode(data, str(path)), path))
        root = _root(data, path)
        reader = {"alto": _alto, "PcGts": _page_xml, "html": _hocr}.get(etree.QName(root).localname)
        if reader is None or not (found := list(reader(root, path))):
            raise NotATranscriptionError(f"{path}: not ALTO, PAGE XML or hOCR")
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: a position or size cannot be read ({error})") from error
    return found


def _root(data: bytes, path: Path) -> Any:
    # Decoded here, since editors change a file's encoding and leave its declaration as it was.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", _declared(data) or decode(data, str(path)))
    if "<!ENTITY" in text:
        raise InputError(f"{path}: it declares XML entities, which are never resolved")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        if re.search("<html[\\s>]", text[:2000], re.IGNORECASE) and re.search(r"</html>\s*$", text, re.IGNORECASE):
            return html.document_fromstring(text)
        return etree.fromstring(text, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}: malformed XML: {error.msg}") from error


def _declared(data: bytes) -> str | None:
    """The text in an 8-bit encoding that the file declares, unless it is really UTF-8."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE)
    if not declared or "\ufffd" not in data.decode("utf-8", "replace"):
        return None
    try:
        return data.decode(declared[1].decode())
    except (LookupError, UnicodeDecodeError):
        return None


def _numbers(text: str) -> list[float]:
    numbers = [float(number) for number in text.replace(",", " ").split()]
    if not all(math.isfinite(number) and abs(number) < 1e7 for number in numbers):
        raise ValueError(text[:40])
    return numbers


def _polygon(points: str | None) -> Polygon:
    numbers = _numbers(points or "")
    return tuple(zip(numbers[::2], numbers[1::2], strict=True)) if len(numbers) >= 6 else ()


def _rectangle(left: float, top: float, right: float, bottom: float) -> Polygon:
    return (left, top), (right, top), (right, bottom), (left, bottom)


def _size(width: str | None, height: str | None) -> tuple[float, float] | None:
    numbers = _numbers(f"{width or ''} {height or ''}")
    return (numbers[0], numbers[1]) if len(numbers) == 2 and min(numbers) > 0 else None


def _lines(found: Iterator[tuple[str, Polygon]]) -> tuple[TranscribedLine, ...]:
    return tuple(TranscribedLine(" ".join(text.split()), polygon) for text, polygon in found if text.strip())


def _alto(root: Any, path: Path) -> Iterator[Transcription]:
    def line(element: Any) -> tuple[str, Polygon]:
        text = " ".join(string.get("CONTENT", "") for string in element.iterfind("{*}String"))
        outline = element.find("{*}Shape/{*}Polygon")
        box = _numbers(" ".join(element.get(name, "") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))
        plain = _rectangle(box[0], box[1], box[0] + box[2], box[1] + box[3]) if len(box) == 4 else ()
        return text, _polygon(None if outline is None else outline.get("POINTS")) or plain

    name = root.findtext(".//{*}fileName", "").strip()
    in_pixels = root.findtext(".//{*}MeasurementUnit", "pixel").strip() == "pixel"
    for number, page in enumerate(root.iterfind(".//{*}Page"), 1):
        lines = _lines(map(line, page.iterfind(".//{*}TextLine")))
        yield Transcription(path, name, _size(page.get("WIDTH"), page.get("HEIGHT")), lines, number, in_pixels)


def _page_xml(root: Any, path: Path) -> Iterator[Transcription]:
    def text_of(element: Any) -> str:
        versions = sorted(element.iterfind("{*}TextEquiv"), key=lambda version: int(version.get("index", 0)))
        own = versions[0].findtext("{*}Unicode", "") if versions else ""
        return own or " ".join(map(text_of, element.iterfind("{*}Word")))

    def outline(element: Any) -> Polygon:
        if (coordinates := element.find("{*}Coords")) is None:
            return ()
        old_style = " ".join(f"{point.get('x')},{point.get('y')}" for point in coordinates.iterfind("{*}Point"))
        return _polygon(coordinates.get("points", old_style))

    for page in root.iterfind("{*}Page"):
        lines = _lines((text_of(line), outline(line)) for line in page.iterfind(".//{*}TextLine"))
        lines = lines or _lines((text_of(region), ()) for region in page.iterfind(".//{*}TextRegion"))
        yield Transcription(
            path, page.get("imageFilename", ""), _size(page.get("imageWidth"), page.get("imageHeight")), lines
        )


def _hocr(root: Any, path: Path) -> Iterator[Transcription]:
    def having(element: Any, classes: set[str]) -> list[Any]:
        return [inner for inner in element.iter("*") if classes & set(inner.get("class", "").split())]

    def box(element: Any) -> Polygon:
        found = re.search(r"bbox((?:\s+-?\d+){4})", element.get("title", ""))
        return _rectangle(*_numbers(found[1])) if found else ()

    def text_of(line: Any) -> str:
        spoken = ("".join("".join(word.itertext()).split()) for word in having(line, {"ocrx_word"}))
        return " ".join(spoken) or "".join(line.itertext())

    seen: dict[str, int] = defaultdict(int)
    for page in having(root, {"ocr_page"}):
        image = re.search(r"""image\s+(?:"([^"]*)"|([^;]*))""", page.get("title", ""))
        seen[name := (image[1] or image[2] or "") if image else ""] += 1
        lines = _lines((text_of(line), box(line)) for line in having(page, _HOCR_LINES))
        yield Transcription(path, name, box(page)[2] if box(page) else None, lines, seen[name])


def _rows(text: str, path: Path) -> Iterator[Transcription]:
    """JSON lines with `page`, `polygon` and `text`, as the evaluation sets have."""
    pages = defaultdict(list)
    for row in (json.loads(line) for line in text.split("\n") if line.strip()):
        pages[str(row["page"])].append((str(row["text"]), tuple((float(x), float(y)) for x, y in row["polygon"])))
    return (Transcription(path, name, None, _lines(iter(rows))) for name, rows in pages.items())
