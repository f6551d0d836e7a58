"""The entries of printed concordances, page by page, and the repairs that a librarian undid."""

import json
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any, NamedTuple, cast

from sqlalchemy import (
    bindparam,
    delete,
    select,
)

from analyzers.concordance.entries import Entry, Repair, Term
from analyzers.records import Box
from indexer.catalogue.database import Database
from indexer.catalogue.tables import CONCORDANCE_PAGES, CONCORDANCES, UNDONE_REPAIRS

_OF_PAGE = CONCORDANCE_PAGES.c.page == bindparam("page")


class Undone(NamedTuple):
    """A place in the entry, in fractions of the page, and the reading that is to stand there."""

    x: float
    y: float
    original: str


def pattern(db: Database, document: str) -> str | None:
    """None for a document that was never read as a concordance."""
    found: str | None = db.value(
        lambda: select(CONCORDANCES.c.pattern).where(CONCORDANCES.c.document == bindparam("document")),
        document=document,
    )
    return found


def made_from(db: Database, page: int) -> str | None:
    found: str | None = db.value(lambda: select(CONCORDANCE_PAGES.c.made_from).where(_OF_PAGE), page=page)
    return found


def entries(db: Database, page: int) -> list[Entry]:
    stored = db.value(lambda: select(CONCORDANCE_PAGES.c.entries).where(_OF_PAGE), page=page)
    return [_entry(*fields) for fields in _frozen(json.loads(stored or "[]"))]


def set_pattern(db: Database, document: str, text: str) -> None:
    db.put(CONCORDANCES, document=document, pattern=text)


def set_entries(db: Database, page: int, source: str, read: Sequence[Entry]) -> None:
    packed = json.dumps([astuple(entry) for entry in read], ensure_ascii=False, separators=(",", ":"))
    db.put(CONCORDANCE_PAGES, page=page, made_from=source, entries=packed)


def undone(db: Database, page: int) -> list[Undone]:
    rows = db.rows(
        lambda: select(*UNDONE_REPAIRS.c["x", "y", "original"]).where(UNDONE_REPAIRS.c.page == bindparam("page")),
        page=page,
    )
    return sorted(Undone(*row) for row in rows)


def undo(db: Database, page: int, repair: Undone) -> None:
    db.put(UNDONE_REPAIRS, page=page, **repair._asdict())


def redo(db: Database, page: int, repair: Undone) -> None:
    db.run(
        lambda: delete(UNDONE_REPAIRS).where(*(column == bindparam(column.name) for column in UNDONE_REPAIRS.c)),
        page=page,
        **repair._asdict(),
    )


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _entry(*stored: Any) -> Entry:
    """Earlier formats lack the last fields."""
    entry = Entry(*stored)
    return replace(
        entry,
        box=Box(*entry.box),
        words=tuple(Term(*fields) for fields in cast(Any, entry.words)),
        repairs=tuple(Repair(*fields) for fields in cast(Any, entry.repairs)),
        more_boxes=tuple(Box(*box) for box in entry.more_boxes),
    )
