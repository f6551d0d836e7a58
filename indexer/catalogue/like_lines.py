"""Near-duplicate lines, as last found. All of it follows from the lines and the index, and can be found again."""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, bindparam, delete, func, insert, select, update

from indexer.catalogue.database import Database, Query, Statement
from indexer.catalogue.expressions import Among, total
from indexer.catalogue.lines import id_ranges
from indexer.catalogue.settings import remember, setting
from indexer.catalogue.tables import DOCUMENTS, IS_UNCOMPARED, LIKE_GROUPS, LIKE_LINES, PAGES

Group = tuple[float, list[int]]  # its similarity, and its lines' ids
_FARTHEST = 1 << 62


class Likeness(NamedTuple):
    line: int
    other: int
    similarity: float
    whole: bool  # or the lines only overlap
    crowded: bool  # whether `line` had so many candidates that only the best few were compared
    other_text: int  # a checksum of what `other` said


class PageState(NamedTuple):
    revision: int
    indexed: int
    compared: int  # the revision that its like lines were sought for
    compared_at: int | None  # the `index_stamp` at that time


def index_stamp(db: Database) -> int:
    """It rises whenever the engine takes a page."""
    return int(db.value(lambda: select(total(DOCUMENTS.c.indexings))))


def changed_pages(db: Database, after: int, limit: int) -> list[int]:
    """The next pages, by id, that have changed since they were last compared."""

    def query() -> Query:
        changed = select(PAGES.c.id).where(IS_UNCOMPARED, PAGES.c.id > bindparam("after"))
        return changed.order_by(PAGES.c.id).limit(bindparam("limit"))

    return db.column(query, after=after, limit=limit)


def states(db: Database, pages: Collection[int]) -> dict[int, PageState]:
    rows = db.rows(
        lambda: select(PAGES.c.id, *PAGES.c[PageState._fields]).where(Among(PAGES.c.id, "pages")), pages=list(pages)
    )
    return {id_: PageState(*state) for id_, *state in rows}


def from_pages(db: Database, pages: Collection[int]) -> list[Likeness]:
    """Of the lines on these pages, by their ids."""
    return sorted(_on_pages(db, lambda: select(LIKE_LINES).where(_in_range(LIKE_LINES.c.line)), pages))


def to_pages(db: Database, pages: Collection[int]) -> list[Likeness]:
    """Those whose `other` is on one of these pages."""
    return _on_pages(db, lambda: select(LIKE_LINES).where(_in_range(LIKE_LINES.c.other)), pages)


def every(db: Database) -> list[Likeness]:
    return list(map(Likeness._make, db.rows(lambda: select(LIKE_LINES).order_by(*LIKE_LINES.primary_key))))


def replace(db: Database, pages: Collection[int], lines: Collection[int], found: Sequence[Likeness]) -> None:
    """`found` is all that is known of these lines, and of the lines on these pages."""
    ranges = id_ranges(pages) + [(id_, id_) for id_ in lines]
    with db.transaction("like lines"):
        db.run_many(
            lambda: delete(LIKE_LINES).where(_in_range(LIKE_LINES.c.line)),
            ({"first": first, "last": last} for first, last in ranges),
        )
        db.run_many(lambda: insert(LIKE_LINES), (likeness._asdict() for likeness in found))


def set_compared(db: Database, revisions: Mapping[int, int], stamp: int) -> None:
    with db.transaction():
        db.run_many(
            lambda: update(PAGES).where(PAGES.c.id == bindparam("page")),
            ({"page": page, "compared": revision, "compared_at": stamp} for page, revision in revisions.items()),
        )


def forget(db: Database) -> None:
    """For when the rules that they were found by may have changed."""
    with db.transaction():
        db.run(lambda: delete(LIKE_LINES))
        db.run(lambda: update(PAGES).where(PAGES.c.compared_at.is_not(None)).values(compared=0, compared_at=None))
        set_groups(db, "", [])


def groups(db: Database, made_from: str, offset: int, limit: int | None) -> tuple[list[Group], int] | None:
    """Some of the library's groups, and how many there are. None if they were made from something else."""

    def query() -> Query:
        place = LIKE_GROUPS.c.place
        listed = select(*LIKE_GROUPS.c["similarity", "lines"]).order_by(place)
        return listed.where(place >= bindparam("first"), place < bindparam("end"))

    with db.snapshot():
        if setting(db, "groups made from") != made_from:
            return None
        end = _FARTHEST if limit is None else min(offset + limit, _FARTHEST)
        rows = db.rows(query, first=min(offset, _FARTHEST), end=end)
        last = db.value(lambda: select(func.max(LIKE_GROUPS.c.place)))
    return [(similarity, json.loads(lines)) for similarity, lines in rows], 0 if last is None else last + 1


def set_groups(db: Database, made_from: str, listed: Sequence[Group]) -> None:
    rows = [
        {"place": place, "similarity": alike, "lines": json.dumps(ids)} for place, (alike, ids) in enumerate(listed)
    ]
    with db.transaction("like lines"):
        db.run(lambda: delete(LIKE_GROUPS))
        db.run_many(lambda: insert(LIKE_GROUPS), rows)
        remember(db, "groups made from", made_from)


def _on_pages(db: Database, query: Statement, pages: Collection[int]) -> list[Likeness]:
    return [
        Likeness(*row) for first, last in id_ranges(sorted(pages)) for row in db.rows(query, first=first, last=last)
    ]


def _in_range(line: ColumnElement[int]) -> ColumnElement[bool]:
    return line.between(bindparam("first"), bindparam("last"))
