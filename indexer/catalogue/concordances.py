"""The entries of printed concordances, page by page, and the repairs that a librarian undid."""

import json
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any, NamedTuple

from analyzers.concordance.entries import Entry, Repair, Term
from analyzers.records import Box
from indexer.catalogue.sqlite import Database


class Undone(NamedTuple):
    """A place in the entry, in fractions of the page, and the reading that is to stand there."""

    x: float
    y: float
    original: str


def pattern(db: Database, document: str) -> str | None:
    """None for a document that was never read as a concordance."""
    found: str | None = db.value("SELECT pattern FROM concordances WHERE document = ?", document)
    return found


def made_from(db: Database, page: int) -> str | None:
    found: str | None = db.value("SELECT made_from FROM concordance_pages WHERE page = ?", page)
    return found


def entries(db: Database, page: int) -> list[Entry]:
    stored = db.value("SELECT entries FROM concordance_pages WHERE page = ?", page)
    return [_entry(*fields) for fields in _frozen(json.loads(stored or "[]"))]


def set_pattern(db: Database, document: str, text: str) -> None:
    db.run("REPLACE INTO concordances VALUES (?, ?)", document, text)


def set_entries(db: Database, page: int, source: str, read: Sequence[Entry]) -> None:
    packed = json.dumps([astuple(entry) for entry in read], ensure_ascii=False, separators=(",", ":"))
    db.run("REPLACE INTO concordance_pages VALUES (?, ?, ?)", page, source, packed)


def undone(db: Database, page: int) -> list[Undone]:
    return [Undone(*row) for row in db.rows("SELECT x, y, original FROM undone_repairs WHERE page = ?", page)]


def undo(db: Database, page: int, repair: Undone) -> None:
    db.run("REPLACE INTO undone_repairs VALUES (?, ?, ?, ?)", page, *repair)


def redo(db: Database, page: int, repair: Undone) -> None:
    db.run("DELETE FROM undone_repairs WHERE (page, x, y, original) = (?, ?, ?, ?)", page, *repair)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _entry(box: Any, column: int, words: Any, references: Any, rivals: Any, headword: Any, repairs: Any) -> Entry:
    terms, made = tuple(Term(*fields) for fields in words), tuple(Repair(*fields) for fields in repairs)
    return Entry(Box(*box), column, terms, references, rivals, headword, made)
