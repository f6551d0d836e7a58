"""What librarians did to pages' lines, and the lines that it is done to. An undone edit is kept, and marked."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from analyzers.records import Track
from indexer.catalogue import lines
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.sqlite import Database

Kind = Literal["draw", "split", "join", "delete", "put_before", "put_after"]
_FINDER = 0  # stands for an edit's id


@dataclass(frozen=True)
class Change:
    """Lines are named by their tracks, so that a change can be made again on a new reading."""

    kind: Kind
    taken: tuple[Track, ...] = ()
    added: tuple[Track, ...] = ()
    beside: tuple[Track, ...] = ()


@dataclass(frozen=True)
class LineEdit:
    id: int
    change: Change
    author: str
    made: str
    undone: bool


def of_page(db: Database, page: int, size: tuple[int, int]) -> list[LineEdit]:
    """Oldest first, on the page at its present size."""
    rows = db.rows("SELECT id, kind, tracks, author, made, undone FROM line_edits WHERE page = ? ORDER BY id", page)
    found = []
    for id_, kind, stored, author, made, undone in rows:
        groups = [tuple(Track.from_fractions(track, size) for track in group) for group in json.loads(stored)]
        found.append(LineEdit(id_, Change(kind, *groups), author, made, bool(undone)))
    return found


def add(db: Database, page: int, size: tuple[int, int], change: Change, author: str) -> int:
    groups = [[track.in_fractions(size) for track in group] for group in (change.taken, change.added, change.beside)]
    query = "INSERT INTO line_edits (page, kind, tracks, author) VALUES (?, ?, ?, ?) RETURNING id"
    return int(db.value(query, page, change.kind, json.dumps(groups), author))


def set_undone(db: Database, edit: int) -> None:
    db.run("UPDATE line_edits SET undone = 1 WHERE id = ?", edit)


def state(db: Database, page: int) -> int:
    """It rises with every edit of the page's lines, and every undoing of one."""
    return int(db.value("SELECT count(*) + total(undone) FROM line_edits WHERE page = ?", page))


def found_lines(db: Database, page: int) -> list[StoredLine]:
    """As the line finder gave them. They are set aside before the first edit after each reading."""
    if db.value("UPDATE pages SET lines_edited = 1 WHERE id = ? AND NOT lines_edited RETURNING 1", page):
        set_source(db, page, _FINDER, lines.of_page(db, page))
    return source(db, page, _FINDER)


def source(db: Database, page: int, edit: int) -> list[StoredLine]:
    """The readings of the lines that an edit adds."""
    rows = db.rows(
        "SELECT number, region, track, words, letters, shapes, NULL FROM source_lines"
        " WHERE page = ? AND edit = ? ORDER BY number",
        page,
        edit,
    )
    return [StoredLine(*row) for row in rows]


def every_source(db: Database, page: int) -> list[StoredLine]:
    edits = db.rows("SELECT DISTINCT edit FROM source_lines WHERE page = ?", page)
    return [line for (edit,) in edits for line in source(db, page, edit)]


def set_source(db: Database, page: int, edit: int, read: Sequence[StoredLine]) -> None:
    db.run("DELETE FROM source_lines WHERE page = ? AND edit = ?", page, edit)
    for number, line in enumerate(read):
        fields = line.region, line.stored_track, line.stored_words, line.stored_letters, line.stored_shapes
        db.run("INSERT INTO source_lines VALUES (?, ?, ?, ?, ?, ?, ?, ?)", page, edit, number, *fields)


def set_lines(db: Database, page: int, in_order: Sequence[StoredLine]) -> None:
    kept = in_order[: lines.LINES_A_PAGE]
    lines.replace(db, page, [replace(line, id=number) for number, line in enumerate(kept)])
