"""Reads PAGE XML."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from indexer.transcriptions.transcription import Polygon, TranscribedLine, Transcription, polygon_of, size_of, with_text


def read_page_xml(root: Any, path: Path) -> Iterator[Transcription]:
    for page in root.iterfind("{*}Page"):
        lines = with_text(map(_line, page.iterfind(".//{*}TextLine")))
        if not lines:
            lines = with_text(TranscribedLine(_text(region), ()) for region in page.iterfind(".//{*}TextRegion"))
        size = size_of(page.get("imageWidth"), page.get("imageHeight"))
        yield Transcription(path, page.get("imageFilename", ""), size, lines, identifier=root.get("pcGtsId", ""))


def _line(element: Any) -> TranscribedLine:
    """Some editors change a line's text and leave its words, and others do the reverse."""
    by_words = " ".join(map(_text, element.iterfind("{*}Word")))
    text = _text(element).strip() or by_words
    agree = "".join(text.split()) == "".join(by_words.split())
    return TranscribedLine(text, _outline(element), by_words="" if agree else " ".join(by_words.split()))


def _text(element: Any) -> str:
    """Of several versions, the one with the lowest index is the main one."""
    versions = sorted(element.iterfind("{*}TextEquiv"), key=lambda version: int(version.get("index", 0)))
    return str(versions[0].findtext("{*}Unicode", "")) if versions else ""


def _outline(element: Any) -> Polygon:
    coordinates = element.find("{*}Coords")
    if coordinates is None:
        return ()
    old_style = " ".join(f"{point.get('x')},{point.get('y')}" for point in coordinates.iterfind("{*}Point"))
    return polygon_of(coordinates.get("points", old_style))
