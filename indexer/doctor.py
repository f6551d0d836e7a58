"""What this installation has and lacks."""

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from analyzers.errors import TanqibError
from analyzers.readers import tesseract
from analyzers.readers.line_model import line_model
from indexer.sources import djvu
from indexer.teaching import require_training


def findings(library: Path) -> Iterator[tuple[str, str | None]]:
    """Each part, with what to do if it is missing."""
    existing = next(folder for folder in (library.absolute(), *library.absolute().parents) if folder.exists())
    yield (
        f"a library at {library}",
        None if os.access(existing, os.W_OK) else "it cannot be written; choose another with --library",
    )
    yield f"SQLite {sqlite3.sqlite_version} with FTS5", None if _has_fts5() else "install a Python built with it"
    yield "the line model", _advice(line_model)
    yield "Tesseract, for Latin script and --readers tesseract", _advice(lambda: tesseract.require(["ar", "fa", "en"]))
    yield "DjVuLibre, for DjVu files", None if shutil.which("ddjvu") else djvu.INSTALL
    yield "PyTorch, for `tanqib train`", _advice(require_training)


def _advice(attempt: Callable[[], object]) -> str | None:
    try:
        attempt()
    except TanqibError as error:
        return str(error)
    return None


def _has_fts5() -> bool:
    with closing(sqlite3.connect(":memory:")) as connection:
        return ("ENABLE_FTS5",) in connection.execute("PRAGMA compile_options").fetchall()
