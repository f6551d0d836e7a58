"""Readers' collections of passages. Only `owned` hands out a collection, so no one reaches another's."""

import json
from dataclasses import dataclass

from analyzers.errors import ConflictError, InputError, NotFoundError
from analyzers.records import Box
from indexer.catalogue.sqlite import Database

MOST_COLLECTIONS, MOST_PASSAGES = 200, 1000  # for an owner; in a collection


@dataclass(frozen=True)
class Collection:
    id: int
    name: str


@dataclass(frozen=True)
class Kept:
    id: int
    page: int
    box: Box  # on the page at its present size
    quotation: str
    checked: bool
    note: str


def of_owner(db: Database, owner: str) -> list[Collection]:
    return [
        Collection(*row) for row in db.rows("SELECT id, name FROM collections WHERE owner = ? ORDER BY name", owner)
    ]


def owned(db: Database, owner: str, collection: int) -> Collection:
    for found in of_owner(db, owner):
        if found.id == collection:
            return found
    raise NotFoundError(f"you have no collection {collection}")


def ensure(db: Database, owner: str, name: str) -> Collection:
    """The owner's collection of this name, which is made if need be."""
    had = of_owner(db, owner)
    for found in had:
        if found.name == name:
            return found
    if len(had) >= MOST_COLLECTIONS:
        raise InputError(f"over the limit of {MOST_COLLECTIONS} collections; delete one first")
    return Collection(db.value("INSERT INTO collections (owner, name) VALUES (?, ?) RETURNING id", owner, name), name)


def rename(db: Database, collection: Collection, name: str) -> None:
    if not db.value("UPDATE OR IGNORE collections SET name = ? WHERE id = ? RETURNING 1", name, collection.id):
        raise ConflictError("you already have a collection of that name")


def delete(db: Database, collection: Collection) -> None:
    db.run("DELETE FROM collections WHERE id = ?", collection.id)


def delete_all_of(db: Database, owner: str) -> None:
    db.run("DELETE FROM collections WHERE owner = ?", owner)


def kept_in(db: Database, collection: Collection) -> list[Kept]:
    """Oldest first."""
    rows = db.rows(
        "SELECT k.id, page, box, width, height, quotation, checked, note FROM kept_passages k"
        " JOIN pages p ON p.id = page WHERE collection = ? ORDER BY k.id",
        collection.id,
    )
    return [
        Kept(id_, page, Box.from_fractions(json.loads(box), (width, height)), quotation, bool(checked), note)
        for id_, page, box, width, height, quotation, checked, note in rows
    ]


def keep(
    db: Database, collection: Collection, page: int, box: list[float], quotation: str, checked: bool, note: str
) -> None:
    """`box` is in fractions of the page. Keeping a passage again renews its text, and its note if one is given."""
    with db.transaction():
        db.run(
            "INSERT INTO kept_passages VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (collection, page, box)"
            " DO UPDATE SET quotation = ?4, checked = ?5, note = coalesce(nullif(?6, ''), note)",
            *(collection.id, page, json.dumps(box), quotation, checked, note),
        )
        if db.value("SELECT count(*) FROM kept_passages WHERE collection = ?", collection.id) > MOST_PASSAGES:
            raise InputError(f"over the limit of {MOST_PASSAGES} passages in a collection; start another")


def set_note(db: Database, collection: Collection, passage: int, note: str) -> None:
    db.run("UPDATE kept_passages SET note = ? WHERE id = ?", note, _in(db, collection, passage))


def drop(db: Database, collection: Collection, passage: int) -> None:
    db.run("DELETE FROM kept_passages WHERE id = ?", _in(db, collection, passage))


def _in(db: Database, collection: Collection, passage: int) -> int:
    if (passage,) not in db.rows("SELECT id FROM kept_passages WHERE collection = ?", collection.id):
        raise NotFoundError(f"the collection has no passage {passage}")
    return passage
