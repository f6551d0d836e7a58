"""Corrections of single lines, with their history."""

import unicodedata
from dataclasses import dataclass

from analyzers.errors import ConflictError, InputError, NotFoundError
from analyzers.records import RegionKind
from indexer.catalogue import corrections, line_edits, lines, pages
from indexer.catalogue.corrections import Correction
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.overlay import apply_corrections, lines_under, still_standing
from indexer.catalogue.pages import StoredPage
from indexer.furniture import kinds_of_lines
from indexer.store import Store

LONGEST_LINE = 2000


@dataclass(frozen=True)
class Edit:
    text: str | None  # None for an undo
    author: str
    made: str


@dataclass(frozen=True)
class PageLine:
    line: int
    text: str
    as_read: str
    box: tuple[int, int, int, int]
    region: int
    confidence: float
    corrected: bool
    version: str  # changes whenever the line does
    history: tuple[Edit, ...]
    kind: RegionKind = "text"  # its region's, or the kind of page furniture that it is


def page_lines(store: Store, page: StoredPage, with_history: bool = True) -> list[PageLine]:
    """A page's lines in reading order. The history names people, so it is not for everyone."""
    history = corrections.of_page(store.db, page.id, page.size) if page.size and with_history else []
    on_page = lines.of_page(store.db, page.id)
    histories = _by_line(history, on_page)
    reading = _reading(store, page)
    kinds = kinds_of_lines(store.db, page, on_page)
    return [
        _described(page, reading, line, histories[line.id], kind) for line, kind in zip(on_page, kinds, strict=True)
    ]


def correct(store: Store, page: StoredPage, number: int, text: str, author: str, version: str | None) -> PageLine:
    """Give line `number`, from 1, this text, and return the line as it now stands.

    With a `version`, raises ConflictError rather than overwrite a change that the editor has not seen.
    """
    text = typed_text(text)
    with store.db.transaction():
        page, line, _ = _current(store, page, number, version)
        if line.corrected is None or line.text != text:
            corrections.add(store.db, page.id, page.read_size, line.track, text, typed_text(author))
            apply_corrections(store.db, page.id, page.read_size)
    store.catch_up([page.id])
    return page_lines(store, page)[number - 1]


def undo(store: Store, page: StoredPage, number: int, author: str, version: str | None) -> PageLine:
    """Take back the line's latest standing correction, and return the line. `version` is as for `correct`."""
    with store.db.transaction():
        page, _, history = _current(store, page, number, version)
        if not (standing := still_standing(history)):
            raise InputError(f"line {number} has no correction to undo")
        corrections.add(
            store.db, page.id, page.read_size, standing[-1].track, None, typed_text(author), standing[-1].id
        )
        apply_corrections(store.db, page.id, page.read_size)
    store.catch_up([page.id])
    return page_lines(store, page)[number - 1]


def typed_text(text: str) -> str:
    """One line of NFC text, without control characters."""
    if len(text) > LONGEST_LINE:
        raise InputError(f"the text is over the limit of {LONGEST_LINE} characters")
    kept = (" " if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c for c in text)
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def _current(
    store: Store, page: StoredPage, number: int, version: str | None
) -> tuple[StoredPage, StoredLine, list[Correction]]:
    page, on_page = pages.get(store.db, page.document, page.position), lines.of_page(store.db, page.id)
    if not 0 < number <= len(on_page):
        raise NotFoundError(f"page {page.position} has no line {number}")
    line = on_page[number - 1]
    history = _by_line(corrections.of_page(store.db, page.id, page.read_size), on_page)[line.id]
    if version is not None and version != _version(_reading(store, page), history):
        raise ConflictError(f"line {number} was changed meanwhile, and now reads: {line.text}")
    return page, line, history


def _by_line(history: list[Correction], on_page: list[StoredLine]) -> dict[int, list[Correction]]:
    histories: dict[int, list[Correction]] = {line.id: [] for line in on_page}
    for made in history:
        for line in lines_under(made.track, on_page):
            histories[line.id].append(made)
    return histories


def _reading(store: Store, page: StoredPage) -> str:
    """It changes whenever a line's number may come to mean another line."""
    edits = line_edits.state(store.db, page.id)
    return (page.fingerprint or "")[:8] + (f".{edits}" if edits else "")


def _version(reading: str, history: list[Correction]) -> str:
    return f"{reading}-{history[-1].id if history else 0}"


def _described(
    page: StoredPage, reading: str, line: StoredLine, history: list[Correction], kind: RegionKind
) -> PageLine:
    return PageLine(
        line.number,
        line.text,
        " ".join(word.text for word in line.words_as_read),
        line.track.box().within(page.read_size),
        line.region,
        round(min((word.confidence for word in line.words), default=0.0), 3),
        line.corrected is not None,
        _version(reading, history),
        tuple(Edit(made.text, made.author, made.made) for made in history),
        kind,
    )
