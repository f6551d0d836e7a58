"""Pages: where each is, and what reading it gave."""

import json
import os
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from analyzers.errors import NotFoundError
from analyzers.records import Box, Page, Region
from indexer.catalogue.documents import titled
from indexer.catalogue.sqlite import Database


class StoredPage(NamedTuple):
    id: int
    document: str
    title: str  # with the volume and the issue
    stored_path: bytes
    digest: str
    number: int  # within its file
    position: int  # within its document
    stored_address: str
    fingerprint: str | None  # of the file, settings and weights that it was read with
    failure: str | None
    size: tuple[int, int] | None  # None until it has been read
    quarter_turns: int
    negative: bool
    language: str
    quality: float | None
    revision: int  # rises with every change to its lines or its position
    indexed: int  # the revision that the engine holds
    removed: bool
    restricted: bool
    label: str | None  # its number as a reader would cite it

    @property
    def path(self) -> Path:
        return Path(os.fsdecode(self.stored_path))

    @property
    def address(self) -> tuple[tuple[str, ...], int]:
        """The archive members that lead to its file, and its number there."""
        *members, number = json.loads(self.stored_address)
        return tuple(members), number

    @property
    def read_size(self) -> tuple[int, int]:
        """Width and height of the upright page, in pixels. Raises NotFoundError until it has been read."""
        if self.size is None:
            raise NotFoundError(f"page {self.position} of {self.title} has not been read")
        return self.size


class PagePlace(NamedTuple):
    document: str
    position: int
    language: str


_SELECT = """
SELECT p.id, d.id, coalesce(nullif(r.title, ''), d.name), f.path, f.digest, p.number, p.position, p.address,
    p.recipe, p.failure, p.width, p.height, p.quarter_turns, p.negative, p.language, p.quality, p.revision,
    p.indexed, d.removed, d.restricted, p.label, coalesce(r.volume, ''), coalesce(r.issue, '')
FROM pages p JOIN files f ON f.id = p.file JOIN documents d ON d.id = f.document
LEFT JOIN records r ON r.document = d.id
WHERE p.position IS NOT NULL AND
"""


def _from_row(row: Any) -> StoredPage:
    width, height, turns, negative, language, quality, revision, indexed, removed, restricted, label = row[10:-2]
    return StoredPage(
        row[0], row[1], titled(row[2], *row[-2:]), row[3], row[4], row[5], row[6], row[7], row[8], row[9],
        (width, height) if width else None, turns or 0, bool(negative), language or "und", quality, revision,
        indexed, bool(removed), bool(restricted), label,
    )  # fmt: skip


def _select(db: Database, condition: str, *values: object) -> list[StoredPage]:
    return [_from_row(row) for row in db.rows(_SELECT + condition, *values)]


def by_ids(db: Database, ids: Collection[int]) -> dict[int, StoredPage]:
    return {page.id: page for page in _select(db, "p.id IN (SELECT value FROM json_each(?))", json.dumps(list(ids)))}


def places(db: Database, ids: Collection[int]) -> dict[int, PagePlace]:
    rows = db.rows(
        "SELECT p.id, f.document, p.position, p.language FROM json_each(?) j CROSS JOIN pages p ON p.id = j.value"
        " JOIN files f ON f.id = p.file WHERE p.position IS NOT NULL",
        json.dumps(list(ids)),
    )
    return {id_: PagePlace(document, position, language) for id_, document, position, language in rows}


def count_read(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM pages WHERE width IS NOT NULL AND position IS NOT NULL"))


def of_document(db: Database, document: str) -> list[StoredPage]:
    return _select(db, "d.id = ? ORDER BY p.position", document)


def between(db: Database, document: str, first: int, last: int) -> list[StoredPage]:
    """By their positions, both included."""
    return _select(db, "d.id = ? AND p.position BETWEEN ? AND ? ORDER BY p.position", document, first, last)


def of_file(db: Database, file: int) -> list[StoredPage]:
    return _select(db, "f.id = ? ORDER BY p.number", file)


def get(db: Database, document: str, position: int) -> StoredPage:
    """The page at a position, from 1. Raises NotFoundError if there is none."""
    is_plausible = 0 < position < 1 << 31  # SQLite refuses a number that is too large
    found = _select(db, "d.id = ? AND p.position = ?", document, position) if is_plausible else []
    if not found:
        raise NotFoundError(f"document {document!r} has no page {position}")
    return found[0]


def failed(db: Database) -> list[StoredPage]:
    return _select(db, "p.failure IS NOT NULL AND NOT d.removed ORDER BY d.name, p.position")


def read_after(db: Database, page: int, limit: int) -> list[StoredPage]:
    """The next pages that have been read, by id, after the one with this id."""
    return _select(db, "p.width IS NOT NULL AND p.id > ? ORDER BY p.id LIMIT ?", page, limit)


def every_read(db: Database) -> Iterator[StoredPage]:
    last = 0
    while batch := read_after(db, last, 200):
        yield from batch
        last = batch[-1].id


def unindexed(db: Database, limit: int) -> list[StoredPage]:
    """Pages that have changed since the engine last had them."""
    return _select(db, "p.indexed != p.revision ORDER BY p.id LIMIT ?", limit)


def withdrawn(db: Database) -> dict[int, int]:
    """Pages that their files no longer have, but the engine still may, with their revisions."""
    return dict(db.rows("SELECT id, revision FROM pages WHERE indexed != revision AND position IS NULL"))


def languages(db: Database) -> list[str]:
    """Every language in which a page has been read."""
    return list(json.loads(db.value("SELECT value FROM settings WHERE name = 'languages'") or "[]"))


def regions(db: Database, page: int) -> tuple[Region, ...]:
    stored = json.loads(db.value("SELECT regions FROM pages WHERE id = ?", page) or "[]")
    return tuple(Region(kind, Box(*box)) for kind, box in stored)


def set_read(db: Database, page: int, read: Page, fingerprint: str) -> None:
    quality = round(read.quality, 4) if any(line.words for line in read.lines) else None
    db.run(
        "UPDATE pages SET recipe = ?, failure = NULL, width = ?, height = ?, quarter_turns = ?, negative = ?,"
        " language = ?, quality = ?, regions = ?, lines_edited = 0 WHERE id = ?",
        fingerprint,  # stored as `recipe`
        *read.size,
        read.quarter_turns,
        read.negative,
        read.language,
        quality,
        json.dumps(read.regions),
        page,
    )
    known = languages(db)
    if read.language not in known:
        db.run("REPLACE INTO settings VALUES ('languages', ?)", json.dumps(sorted([*known, read.language])))


def set_failed(db: Database, page: int, cause: str) -> None:
    db.run("UPDATE pages SET failure = ? WHERE id = ?", cause, page)


def touch(db: Database, page: int) -> None:
    """Note that the engine no longer has the page as it is."""
    db.run("UPDATE pages SET revision = revision + 1 WHERE id = ?", page)


def touch_file(db: Database, file: int) -> None:
    db.run("UPDATE pages SET revision = revision + 1 WHERE file = ? AND width IS NOT NULL", file)


def set_indexed(db: Database, revisions: Mapping[int, int]) -> None:
    """Note that the engine holds these revisions, by page id. A page that has changed since stays behind."""
    with db.transaction():
        db.run_many(
            "UPDATE pages SET indexed = ? WHERE id = ?", ((revision, id_) for id_, revision in revisions.items())
        )


def count_unindexed(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM pages WHERE indexed != revision AND position IS NOT NULL"))
