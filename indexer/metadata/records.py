"""Checks and stores what a librarian says of a document."""

import re
from dataclasses import replace

from analyzers.errors import InputError
from analyzers.text.years import CALENDARS
from indexer.catalogue import documents
from indexer.catalogue.documents import Document
from indexer.corrections import typed_text
from indexer.store import Store

CATEGORY_LEVELS = 3


def describe(store: Store, document: str, **fields: str | None) -> None:
    """Set any fields of the record; None leaves a field as it is."""
    typed = {name: typed_text(value) for name, value in fields.items() if value is not None}
    if "category" in typed:
        typed["category"] = checked_category(typed["category"])
    check_calendar(typed.get("calendar", ""))
    with store.db.transaction():
        document = documents.get(store.db, document).id
        documents.set_record(store.db, document, replace(documents.record(store.db, document), **typed))


def checked_category(text: str) -> str:
    levels = [level.strip() for level in re.split("[/>]", text) if level.strip()]
    if len(levels) > CATEGORY_LEVELS:
        raise InputError(f"a category has at most {CATEGORY_LEVELS} levels, parted by /")
    return " / ".join(levels)


def check_calendar(calendar: str) -> None:
    if calendar and calendar not in CALENDARS:
        raise InputError(f"unknown calendar {calendar[:40]!r}: choose gregorian, hijri or solar")


def calendar_advice(document: Document) -> str:
    return f"the year {document.year or document.date} could be Gregorian, lunar or solar Hijri; give its calendar"
