"""The files that documents are made of, and those that were refused."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import (
    ColumnElement,
    LargeBinary,
    Table,
    bindparam,
    case,
    delete,
    func,
    insert,
    null,
    select,
    update,
)

from indexer.catalogue import tallies
from indexer.catalogue.database import Database, Query, Statement
from indexer.catalogue.expressions import Among
from indexer.catalogue.tables import DOCUMENTS, FILES, IS_LIVE, IS_MISSING, PAGES, REFUSALS
from indexer.sources.names import in_natural_order, shown

if TYPE_CHECKING:
    from indexer.sources.files import Address

_LONGEST_CAUSE = 500  # characters; a cause is part of a key, and PostgreSQL bounds those
_IS_FILE = FILES.c.id == bindparam("file")
_IS_LIVE_PAGE_OF_FILE = (PAGES.c.file == bindparam("of_file")) & IS_LIVE


@dataclass(frozen=True)
class File:
    id: int
    document: str
    path: Path
    size: int  # bytes
    changed: int  # nanoseconds since 1970
    digest: str  # SHA-256
    missing: bool


def _select(db: Database, query: Statement, **values: object) -> list[File]:
    rows = sorted(db.rows(query, **values))
    return [File(row[0], row[1], Path(os.fsdecode(row[2])), row[3], row[4], row[5], bool(row[6])) for row in rows]


def at(db: Database, path: Path) -> File | None:
    return next(
        iter(_select(db, lambda: select(FILES).where(FILES.c.path == bindparam("path")), path=os.fsencode(path))), None
    )


def named(db: Database, name: str) -> list[File]:
    """The files whose paths end in this name."""

    def query() -> Query:
        start = func.length(FILES.c.path) - func.length(bindparam("ending", type_=LargeBinary)) + 1
        return select(FILES).where(func.substr(FILES.c.path, start) == bindparam("ending", type_=LargeBinary))

    return _select(db, query, ending=os.fsencode(os.sep + name))


def with_digest(db: Database, digest: str) -> list[File]:
    return _select(db, lambda: select(FILES).where(FILES.c.digest == bindparam("digest")), digest=digest)


def with_digest_from(db: Database, start: str) -> list[File]:
    end = start + "g"  # g follows every hexadecimal digit
    return _select(
        db,
        lambda: select(FILES).where(FILES.c.digest >= bindparam("start"), FILES.c.digest < bindparam("end")),
        start=start,
        end=end,
    )


def of_document(db: Database, document: str) -> list[File]:
    return _select(db, lambda: select(FILES).where(FILES.c.document == bindparam("document")), document=document)


def documents_with(db: Database, ids: list[int]) -> set[str]:
    """The ids of the documents that these files are in."""
    return set(db.column(lambda: select(FILES.c.document).where(Among(FILES.c.id, "ids")), ids=ids) if ids else ())


def every(db: Database) -> list[File]:
    """The files of every document that is on the shelf."""
    return _select(db, _on_shelf)


def some(db: Database, limit: int) -> list[File]:
    """Any of those."""
    return _select(db, lambda: _on_shelf().limit(bindparam("limit")), limit=limit)


def found_missing(db: Database) -> list[File]:
    """Those of them that were not there when last looked for."""
    return _select(db, lambda: _on_shelf().where(IS_MISSING))


def under(db: Database, root: Path) -> list[File]:
    """The file at a path, or all those anywhere in that folder."""
    return _select(db, lambda: select(FILES).where(_is_under(FILES)), **_span(root))


def put(db: Database, known: int | None, document: str, path: Path, stat: os.stat_result, digest: str) -> int:
    """Record a file, in place of the one whose id is `known`, and return its id."""
    row = {
        "document": document,
        "path": os.fsencode(path),
        "size": stat.st_size,
        "changed": stat.st_mtime_ns,
        "digest": digest,
    }
    if known is None:
        return int(db.value(lambda: insert(FILES).returning(FILES.c.id), **row))
    with tallies.following(db, known):
        db.run(lambda: update(FILES).where(_IS_FILE), file=known, missing=False, **row)
    return known


def set_missing(db: Database, file: int) -> None:
    db.run(lambda: update(FILES).where(_IS_FILE), file=file, missing=True)


def set_pages(db: Database, file: int, addresses: Sequence["Address"]) -> None:
    """Pages that the file no longer has are kept out of sight, with what people typed on them."""

    def withdrawing() -> Any:
        is_kept = Among(PAGES.c.address, "kept")
        return update(PAGES).where(_IS_LIVE_PAGE_OF_FILE, ~is_kept).values(position=null(), revision=_next_revision())

    def placing() -> Any:
        new = db.insert(PAGES)
        return new.on_conflict_do_update(
            index_elements=["file", "address"],
            set_={"number": new.excluded.number, "position": new.excluded.position, "revision": _next_revision()},
            where=(PAGES.c.number != new.excluded.number) | ~IS_LIVE,
        )

    stored = [json.dumps([*address.members, address.number]) for address in addresses]
    rows = [
        {"file": file, "number": number, "address": address, "position": number}
        for number, address in enumerate(stored, 1)
    ]
    with tallies.following(db, file):
        db.run(withdrawing, of_file=file, kept=stored)
        db.run_many(placing, rows)


def renumber(db: Database, document: str) -> None:
    """Give each page its position in the document, taking the files in natural order."""

    def moving() -> Any:
        position = PAGES.c.number + bindparam("before")
        misplaced = update(PAGES).where(_IS_LIVE_PAGE_OF_FILE, PAGES.c.position != position)
        return misplaced.values(position=position, revision=_next_revision())

    by_path = {file.path: file.id for file in of_document(db, document)}
    before = 0
    for path in in_natural_order(by_path):
        db.run(moving, of_file=by_path[path], before=before)
        before += db.value(lambda: select(func.count()).where(_IS_LIVE_PAGE_OF_FILE), of_file=by_path[path])


def set_refusals(db: Database, path: Path, causes: Sequence[str]) -> None:
    """Record why a file, or parts of it, cannot be read. No causes clears the record."""
    stored = os.fsencode(path)
    db.run(lambda: delete(REFUSALS).where(REFUSALS.c.path == bindparam("path")), path=stored)
    rows = [{"path": stored, "cause": shown(cause)[:_LONGEST_CAUSE]} for cause in causes]
    db.run_many(lambda: db.insert(REFUSALS).on_conflict_do_nothing(), rows)


def refusals(db: Database, root: Path | None = None) -> list[tuple[Path, str]]:
    """Each path and cause, under `root` or anywhere."""
    if root:
        rows = db.rows(lambda: select(REFUSALS).where(_is_under(REFUSALS)), **_span(root))
    else:
        rows = db.rows(lambda: select(REFUSALS))
    return [(Path(os.fsdecode(path)), cause) for path, cause in sorted(rows)]


def count_refused(db: Database) -> int:
    return int(db.value(lambda: select(func.count(REFUSALS.c.path.distinct()))))


def _on_shelf() -> Query:
    return select(FILES).join(DOCUMENTS).where(~DOCUMENTS.c.removed)


def _next_revision() -> ColumnElement[int]:
    """The index has the position of each page that has been read."""
    return PAGES.c.revision + case((PAGES.c.width.is_(None), 0), else_=1)


def _is_under(table: Table) -> ColumnElement[bool]:
    return (table.c.path == bindparam("root")) | table.c.path.between(bindparam("first"), bindparam("last"))


def _span(root: Path) -> dict[str, bytes]:
    """A path, and the bounds between which everything inside it sorts."""
    inside = os.fsencode(root).rstrip(os.sep.encode()) + os.sep.encode()
    return {"root": os.fsencode(root), "first": inside, "last": inside + b"\xff\xff"}
