"""The laptop engine: SQLite FTS5."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from analyzers.errors import LibraryError
from indexer.catalogue.sqlite import Database
from indexer.engines.contract import AllOf, Condition, PageTerms, Prefix, is_empty

FILE_NAME = "index.sqlite"
# Without content the index is a fraction of the size. The price is that a changed line's old terms
# stay until a rebuild; SQLite before 3.43 cannot delete from such a table.
_TABLE = (
    "CREATE VIRTUAL TABLE IF NOT EXISTS {} USING fts5(terms, content='', detail=none, columnsize=0, tokenize=ascii)"
)
_SEPARATOR = re.compile(r"[^0-9A-Za-z\x80-\U0010ffff]")  # to the tokeniser; no stored term holds one


class Fts5Engine:
    def __init__(self, folder: Path) -> None:
        self._db = Database(folder / FILE_NAME)

    def put(self, pages: Sequence[PageTerms]) -> None:
        self._insert("lines", pages)

    def find(self, conditions: Sequence[Condition], limit: int, after: int = -1) -> list[list[int]]:
        query = (
            "SELECT json_group_array(rowid) FROM (SELECT rowid FROM lines(?) WHERE rowid > ? ORDER BY rowid LIMIT ?)"
        )
        return [
            [] if is_empty(c) else json.loads(self._db.value(query, _expression(c), after, limit)) for c in conditions
        ]

    def rebuild(self, pages: Iterable[Sequence[PageTerms]], identity: str) -> None:
        try:
            self._prepare()
            self.find(["any"], 1)
        except LibraryError:  # it is damaged
            self.delete()
            self._prepare()
        self._db.run("DROP TABLE IF EXISTS fresh")
        self._db.run(_TABLE.format("fresh"))
        for batch in pages:
            self._insert("fresh", batch)
        with self._db.transaction():
            self._db.run("DROP TABLE lines")
            self._db.run("INSERT INTO fresh (fresh) VALUES ('optimize')")
            # Each segment repeats the list of terms, so later writes merge them sooner than by default.
            self._db.run("INSERT INTO fresh (fresh, rank) VALUES ('automerge', 2)")
            self._db.run("ALTER TABLE fresh RENAME TO lines")
            self._db.run("REPLACE INTO about VALUES (1, ?)", identity)

    def identity(self) -> str | None:
        is_made = self._db.path.exists() and self._db.value("SELECT 1 FROM sqlite_master WHERE name = 'about'")
        return self._db.value("SELECT identity FROM about") if is_made else None

    def delete(self) -> None:
        self._db.close()
        for part in self._db.path.parent.glob(f"{FILE_NAME}*"):
            part.unlink()

    def close(self) -> None:
        self._db.close()

    def _prepare(self) -> None:
        self._db.run("PRAGMA auto_vacuum = FULL")  # merging segments frees as much as they hold
        self._db.run("PRAGMA journal_mode = WAL")
        self._db.run(_TABLE.format("lines"))
        self._db.run("CREATE TABLE IF NOT EXISTS about (id INTEGER PRIMARY KEY, identity TEXT)")

    def _insert(self, table: str, pages: Sequence[PageTerms]) -> None:
        with self._db.transaction():
            rows = sorted(row for page in pages for row in page.lines.items())
            self._db.run_many(f"INSERT INTO {table} (rowid, terms) VALUES (?, ?)", rows)


def _expression(condition: Condition) -> str:
    if isinstance(condition, str):
        return f'"{_SEPARATOR.sub("", condition)}"'
    if isinstance(condition, Prefix):
        return _expression(condition.start) + "*"
    operator = " AND " if isinstance(condition, AllOf) else " OR "
    return "(" + operator.join(_expression(part) for part in condition.parts if not is_empty(part)) + ")"
