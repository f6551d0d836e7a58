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
    return [
        Mark(
            id_,
            page,
            Box(*(round(edge * side) for edge, side in zip(json.loads(box), size * 2, strict=True))),
            kind,
            text,
        )
        for id_, page, box, kind, text, *size in rows
    ]


def for_query(db: Database, folded: str) -> list[Mark]:
    return _select(db, "m.folded = ?", folded)


def keywords_of(db: Database, document: str) -> list[Mark]:
    return _select(db, "f.document = ? AND m.kind = 'keyword'", document)


def add(db: Database, page: int, size: tuple[int, int], box: Box, kind: Kind, text: str, folded: str) -> int:
    fractions = json.dumps([round(edge / side, 6) for edge, side in zip(box, size * 2, strict=True)])
    values = page, fractions, kind, text, folded
    return int(
        db.value("INSERT INTO marks (page, box, kind, text, folded) VALUES (?, ?, ?, ?, ?) RETURNING id", *values)
    )


def delete(db: Database, mark: int) -> None:
    db.run("DELETE FROM marks WHERE id = ?", mark)
