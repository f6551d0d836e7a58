"""Opens the library that a command names. Only a command that adds to a library may create one."""

import atexit
import os
from pathlib import Path
from typing import TYPE_CHECKING

from tanqib.cli.output import notice, rebuilding_notices
from tanqib.settings import library_folder

if TYPE_CHECKING:
    from indexer.store import Store
    from tanqib.library import Library


def open_library(given: Path | None, *, create: bool = False) -> "Library":
    from tanqib.library import Library

    return Library(_folder_to_open(given, create), rebuilding=rebuilding_notices())


def open_store(given: Path | None, *, create: bool = False) -> "Store":
    from indexer.store import Store

    return Store(_folder_to_open(given, create), rebuilding_notices())


def is_absent(given: Path | None) -> bool:
    """Whether a library could be made there, but none has been. Any other trouble is reported on opening it."""
    from indexer.catalogue.opening import FILE_NAME

    catalogue = library_folder(given).absolute() / FILE_NAME
    nearest = next(path for path in (catalogue, *catalogue.parents) if os.path.lexists(path))
    return nearest != catalogue and nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def say_absent(given: Path | None) -> None:
    notice(f"There is no library at {library_folder(given)}; `tanqib index` makes one.")


def _folder_to_open(given: Path | None, create: bool) -> Path:
    """An empty scratch library stands in for an absent one, so that scripts get the same output and exit codes."""
    if create or not is_absent(given):
        return library_folder(given)
    import shutil
    import tempfile

    say_absent(given)
    scratch = tempfile.mkdtemp(prefix="tanqib-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)
