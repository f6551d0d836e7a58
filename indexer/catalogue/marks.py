"""Boxes that people marked: hits called right or wrong, and keywords."""

import json
from dataclasses import dataclass
from typing import Literal

from analyzers.records import Box
from indexer.catalogue.sqlite import Database

Kind = Literal["right", "wrong", "keyword"]


@dataclass(frozen=True)
class Mark:
    id: int
    page: int
    box: Box  # on the page at its present size
    kind: Kind
    text: str


def _select(db: Database, condition: str, *values: object) -> list[Mark]:
    rows = db.rows(
        "SELECT m.id, m.page, m.box, m.kind, m.text, p.width, p.height"
        f" FROM marks m JOIN pages p ON p.id = m.page JOIN files f ON f.id = p.file WHERE {condition} ORDER BY m.id",
        *values,
    )
    found = []
    for id_, page, fractions, kind, text, width, height in rows:
        box = Box.from_fractions(json.loads(fractions), (width, height))
        found.append(Mark(id_, page, box, kind, text))
    return found


def for_query(db: Database, folded: str) -> list[Mark]:
    return _select(db, "m.folded = ?", folded)


def keywords_of(db: Database, document: str) -> list[Mark]:
    return _select(db, "f.document = ? AND m.kind = 'keyword'", document)


def add(db: Database, page: int, size: tuple[int, int], box: Box, kind: Kind, text: str, folded: str) -> int:
    """Returns the mark's id. Its box is stored in fractions of the page's `size`, so that it outlives a rescan."""
    values = page, json.dumps(box.in_fractions(size)), kind, text, folded
    return int(
        db.value("INSERT INTO marks (page, box, kind, text, folded) VALUES (?, ?, ?, ?, ?) RETURNING id", *values)
    )


def delete(db: Database, mark: int) -> None:
    db.run("DELETE FROM marks WHERE id = ?", mark)
