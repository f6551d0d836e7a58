"""One SQLite file, shared safely between threads and processes."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from analyzers.errors import LibraryError

_PATIENCE = 60  # seconds to wait for another writer


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._local = threading.local()

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._connection() as connection:
            return connection.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None if there is no row."""
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def run(self, statement: str, *values: object) -> None:
        self.rows(statement, *values)

    def run_many(self, statement: str, rows: Iterable[Sequence[object]]) -> None:
        with self._connection() as connection:
            connection.executemany(statement, rows)

    def script(self, statements: str) -> None:
        """Run statements inside the current transaction, which `executescript` would end."""
        pending = ""
        for line in statements.splitlines(keepends=True):
            pending += line
            if sqlite3.complete_statement(pending):
                self.run(pending)
                pending = ""

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. An inner transaction is part of the outer one."""
        with self._connection() as connection:
            if connection.in_transaction:
                yield
                return
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                connection.execute("COMMIT")
            finally:
                if connection.in_transaction:
                    connection.execute("ROLLBACK")

    def copy_to(self, path: Path) -> None:
        """A consistent snapshot, while others go on writing."""
        with self._connection() as connection, closing(sqlite3.connect(path)) as copy:
            connection.backup(copy)

    def close(self) -> None:
        if connection := self._local.__dict__.pop("connection", None):
            connection.close()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            if not hasattr(self._local, "connection"):
                connection = sqlite3.connect(self.path, timeout=_PATIENCE, isolation_level=None)
                connection.execute("PRAGMA foreign_keys = ON")
                self._local.connection = connection
            yield self._local.connection
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            raise LibraryError(f"{self.path}: {error}") from error
