"""The files that documents are made of, and those that were refused."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.catalogue.sqlite import Database
from indexer.sources.names import in_natural_order, shown

if TYPE_CHECKING:
    from indexer.sources.files import Address

_TOUCH = "revision = revision + (width IS NOT NULL)"  # the index has each page's position


@dataclass(frozen=True)
class File:
    id: int
    document: str
    path: Path
    size: int  # bytes
    changed: int  # nanoseconds since 1970
    digest: str  # SHA-256
    missing: bool


def _select(db: Database, condition: str, *values: object) -> list[File]:
    rows = db.rows(f"SELECT id, document, path, size, changed, digest, missing FROM files WHERE {condition}", *values)
    return [File(row[0], row[1], Path(os.fsdecode(row[2])), row[3], row[4], row[5], bool(row[6])) for row in rows]


def at(db: Database, path: Path) -> File | None:
    return next(iter(_select(db, "path = ?", os.fsencode(path))), None)


def named(db: Database, name: str) -> list[File]:
    """The files whose paths end in this name."""
    ending = os.fsencode(os.sep + name)
    return _select(db, "substr(path, -?) = ?", len(ending), ending)


def with_digest(db: Database, digest: str) -> list[File]:
    return _select(db, "digest = ?", digest)


def with_digest_from(db: Database, start: str) -> list[File]:
    return _select(db, "digest >= ? AND digest < ?", start, start + "g")  # g follows every hexadecimal digit


def of_document(db: Database, document: str) -> list[File]:
    return _select(db, "document = ?", document)


def every(db: Database) -> list[File]:
    """The files of every document that is on the shelf."""
    return _select(db, "document IN (SELECT id FROM documents WHERE NOT removed)")


def under(db: Database, root: Path) -> list[File]:
    """The file at a path, or all those anywhere in that folder."""
    return _select(db, "path = ?1 OR (path >= ?2 AND path < ?3)", *_span(root))


def put(db: Database, known: int | None, document: str, path: Path, stat: os.stat_result, digest: str) -> int:
    """Record a file, in place of the one whose id is `known`, and return its id."""
    values = known, document, os.fsencode(path), stat.st_size, stat.st_mtime_ns, digest
    stored: int = db.value(
        "INSERT INTO files VALUES (?1, ?2, ?3, ?4, ?5, ?6, 0) ON CONFLICT (id) DO UPDATE"
        " SET document = ?2, path = ?3, size = ?4, changed = ?5, digest = ?6, missing = 0 RETURNING id",
        *values,
    )
    return stored


def set_missing(db: Database, file: int) -> None:
    db.run("UPDATE files SET missing = 1 WHERE id = ?", file)


def set_pages(db: Database, file: int, addresses: Sequence["Address"]) -> None:
    """Pages that the file no longer has are kept out of sight, with what people typed on them."""
    stored = [json.dumps([*address.members, address.number]) for address in addresses]
    db.run(
        f"UPDATE pages SET position = NULL, {_TOUCH} WHERE file = ? AND position IS NOT NULL"
        " AND address NOT IN (SELECT value FROM json_each(?))",
        file,
        json.dumps(stored),
    )
    db.run_many(
        "INSERT INTO pages (file, number, address, position) VALUES (?1, ?2, ?3, ?2) ON CONFLICT (file, address)"
        f" DO UPDATE SET number = ?2, position = ?2, {_TOUCH} WHERE number != ?2 OR position IS NULL",
        ((file, number, address) for number, address in enumerate(stored, 1)),
    )


def renumber(db: Database, document: str) -> None:
    """Give each page its position in the document, taking the files in natural order."""
    by_path = {file.path: file.id for file in of_document(db, document)}
    before = 0
    for path in in_natural_order(by_path):
        shown_pages = "file = ? AND position IS NOT NULL"
        db.run(
            f"UPDATE pages SET position = number + ?1, {_TOUCH} WHERE position != number + ?1 AND {shown_pages}",
            before,
            by_path[path],
        )
        before += db.value(f"SELECT count(*) FROM pages WHERE {shown_pages}", by_path[path])


def set_refusals(db: Database, path: Path, causes: Sequence[str]) -> None:
    """Record why a file, or parts of it, cannot be read. No causes clears the record."""
    db.run("DELETE FROM refusals WHERE path = ?", os.fsencode(path))
    db.run_many("INSERT OR IGNORE INTO refusals VALUES (?, ?)", ((os.fsencode(path), shown(c)) for c in causes))


def refusals(db: Database, root: Path | None = None) -> list[tuple[Path, str]]:
    """Each path and cause, under `root` or anywhere."""
    condition = "WHERE path = ?1 OR (path >= ?2 AND path < ?3)" if root else ""
    rows = db.rows(f"SELECT path, cause FROM refusals {condition} ORDER BY path", *(_span(root) if root else ()))
    return [(Path(os.fsdecode(path)), cause) for path, cause in rows]


def _span(root: Path) -> tuple[bytes, bytes, bytes]:
    """A path, and the bounds between which everything inside it sorts."""
    inside = os.fsencode(root).rstrip(os.sep.encode()) + os.sep.encode()
    return os.fsencode(root), inside, inside + b"\xff\xff"
