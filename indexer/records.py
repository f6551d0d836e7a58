"""Checks and stores what a librarian says of a document."""

import re
from dataclasses import replace

from analyzers.errors import InputError
from indexer.catalogue import documents
from indexer.editing import typed_text
from indexer.store import Store

CATEGORY_LEVELS = 3


def describe(store: Store, document: str, **fields: str | None) -> None:
    """Set any of title, author, category and year; None leaves a field as it is."""
    typed = {name: typed_text(value) for name, value in fields.items() if value is not None}
    if "category" in typed:
        levels = [level.strip() for level in re.split("[/>]", typed["category"]) if level.strip()]
        if len(levels) > CATEGORY_LEVELS:
            raise InputError(f"a category has at most {CATEGORY_LEVELS} levels, parted by /")
        typed["category"] = " / ".join(levels)
    with store.db.transaction():
        document = documents.get(store.db, document).id
        documents.set_record(store.db, document, replace(documents.record(store.db, document), **typed))
