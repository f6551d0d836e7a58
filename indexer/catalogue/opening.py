"""Opens a catalogue, bringing an older format up to date."""

import sqlite3
from contextlib import closing
from pathlib import Path

from analyzers.errors import LibraryError, MissingToolError
from indexer.catalogue import labels, schema
from indexer.catalogue.sqlite import Database

FILE_NAME = "catalogue.sqlite"
_APPLICATION_ID = 0x544E5142  # TNQB
_OLDEST_SQLITE = (3, 35)  # for RETURNING


def open_catalogue(folder: Path) -> Database:
    require_sqlite()
    database = Database(folder / FILE_NAME)
    found = checked_format(database)
    if found < len(schema.MIGRATIONS):
        if found:
            database.copy_to(folder / f"catalogue-format-{found}.sqlite")
        database.run("PRAGMA page_size = 8192")  # smaller pages waste a quarter of their room on rows like ours
        database.run("PRAGMA journal_mode = WAL")
        migrate(database)
        labels.catch_up(database)
    return database


def migrate(database: Database) -> None:
    with database.transaction():
        for step in schema.MIGRATIONS[checked_format(database) :]:  # another process may have been first
            database.script(step)
        database.run(f"PRAGMA application_id = {_APPLICATION_ID}")
        database.run(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")


def require_sqlite() -> None:
    """Python may be built on the system's SQLite, however old that is."""
    oldest = ".".join(map(str, _OLDEST_SQLITE))
    advice = f"Tanqib needs SQLite {oldest} or later, with JSON. Use a Python that has it, such as uv's or conda's"
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise MissingToolError(f"this Python has SQLite {sqlite3.sqlite_version}. {advice}")
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.execute("SELECT value FROM json_each('[]')")
    except sqlite3.OperationalError as error:
        raise MissingToolError(f"this Python's SQLite was built without JSON. {advice}") from error


def checked_format(database: Database) -> int:
    found, application, tables = database.rows(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_user_version, pragma_application_id"
    )[0]
    if tables and application != _APPLICATION_ID:
        database.close()
        raise LibraryError(f"{database.path}: not a Tanqib catalogue")
    if found > len(schema.MIGRATIONS):
        database.close()
        raise LibraryError(
            f"{database.path.parent}: the library has format {found}, and this Tanqib reads up to"
            f" {len(schema.MIGRATIONS)}. Upgrade Tanqib; the library was not touched."
        )
    return int(found)


def damage(database: Database) -> list[str]:
    faults = [row[0] for row in database.rows("PRAGMA integrity_check") if row[0] != "ok"]
    return faults + [f"a row of {row[0]} refers to nothing" for row in database.rows("PRAGMA foreign_key_check")]


def setting(database: Database, name: str) -> str | None:
    value: str | None = database.value("SELECT value FROM settings WHERE name = ?", name)
    return value


def remember(database: Database, name: str, value: str) -> None:
    database.run("REPLACE INTO settings VALUES (?, ?)", name, value)
