"""A backup is one ZIP file: a snapshot of the catalogue, and the models that the library keeps."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from analyzers.errors import InputError, LibraryError
from indexer.catalogue import copying
from indexer.catalogue.opening import FILE_NAME, checked_format, migrate
from indexer.catalogue.soundness import check_contents, check_structure
from indexer.catalogue.sqlite import SqliteDatabase, require_sqlite
from indexer.jobs.reports import Progress
from indexer.sources import limits
from indexer.sources.archives import ZIP_DAMAGE
from indexer.store import Store

_KEPT_FOLDERS = ("models",)


def back_up(store: Store, out: Path) -> Path:
    if out.is_dir():
        out /= f"tanqib-{_now()}.zip"
    if out.exists():
        raise InputError(f"{out}: already exists; choose another name")
    try:
        with TemporaryDirectory(dir=out.parent, prefix=".tanqib-") as scratch:
            snapshot, partial = Path(scratch) / FILE_NAME, Path(scratch) / "backup"
            copying.to_file(store.db, snapshot)
            with ZipFile(partial, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                archive.write(snapshot, FILE_NAME)
                for kept in (path for folder in _KEPT_FOLDERS for path in sorted(store.folder.glob(f"{folder}/*"))):
                    archive.write(kept, kept.relative_to(store.folder).as_posix())
            partial.replace(out)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}") from error
    return out


def restore(folder: Path, backup: Path, engine: str | None = None, rebuilding: Progress | None = None) -> Path | None:
    """Replace a library's catalogue, even a damaged one. Returns where the old one was put, if there was one."""
    require_sqlite()
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".restoring-") as scratch:
        snapshot = unpack_backup(backup, Path(scratch))
        with Store.indexer_lock(folder, wait=False):
            old = _set_aside(folder)
            snapshot.copy_to(folder / FILE_NAME)
            snapshot.close()
            for name in _KEPT_FOLDERS:
                shutil.copytree(Path(scratch) / name, folder / name, dirs_exist_ok=True)
            with closing(Store(folder, rebuilding)) as store:
                store.reindex(engine)
    return old


def unpack_backup(backup: Path, scratch: Path) -> SqliteDatabase:
    """Its catalogue, checked and in the present format, in a folder that also gets its other files."""
    snapshot = SqliteDatabase(scratch / FILE_NAME)
    try:
        _extract(backup, scratch)
        with closing(snapshot):
            format_ = checked_format(snapshot)
            if not format_ or snapshot.damage():
                raise InputError(f"{backup}: the catalogue in this backup is damaged")
            check_structure(snapshot, format_)
            migrate(snapshot)
            check_contents(snapshot)
    except (LibraryError, UnicodeDecodeError, sqlite3.Error) as error:
        cause = str(error).removeprefix(f"{snapshot.path}: ")
        raise InputError(f"{backup}: {cause.removesuffix('; restore a backup')}") from error
    return snapshot


def _extract(backup: Path, scratch: Path) -> None:
    for name in _KEPT_FOLDERS:
        (scratch / name).mkdir()
    try:
        with ZipFile(backup) as archive:
            kept = [entry for entry in archive.infolist() if entry.filename.partition("/")[0] in _KEPT_FOLDERS]
            entries = [archive.getinfo(FILE_NAME), *kept]
            size = sum(entry.file_size for entry in entries)
            if size > limits.MOST_EXPANSION * backup.stat().st_size + limits.EXPANSION_ALLOWANCE:
                raise InputError(
                    f"{backup}: it unpacks to over the limit of {limits.MOST_EXPANSION} times its own size"
                )
            archive.extractall(scratch, entries)  # it drops any ".." from names
    except (*ZIP_DAMAGE, RuntimeError) as error:  # the last is for a password
        raise InputError(f"{backup}: not a Tanqib backup, or a damaged one") from error
    except OSError as error:
        raise InputError(f"{backup}: {error.strerror or 'not a Tanqib backup, or a damaged one'}") from error


def _set_aside(folder: Path) -> Path | None:
    current, old = SqliteDatabase(folder / FILE_NAME), folder / f"catalogue-before-{_now()}.sqlite"
    if not current.path.exists():
        return None
    try:
        is_sound = not current.damage()
    except LibraryError:
        is_sound = False
    if is_sound:
        checked_format(current)
        current.copy_to(old)
    current.close()
    if not is_sound:
        for suffix in ("", "-wal", "-shm"):
            part = Path(f"{current.path}{suffix}")
            if part.exists():
                part.replace(f"{old}{suffix}")
    return old


def _now() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H%M%S")
