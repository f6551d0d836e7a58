"""A backup is one ZIP file: a snapshot of the catalogue, and the models that the library keeps."""

import shutil
import zlib
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from analyzers.errors import InputError, LibraryError
from indexer.catalogue.opening import FILE_NAME, checked_format, damage, require_sqlite
from indexer.catalogue.sqlite import Database
from indexer.store import Store

_KEPT_FOLDERS = ("models",)


def back_up(store: Store, out: Path) -> Path:
    if out.is_dir():
        out /= f"tanqib-{_now()}.zip"
    if out.exists():
        raise InputError(f"{out}: already exists; choose another name")
    try:
        with TemporaryDirectory(dir=out.parent, prefix=".tanqib-") as scratch:
            store.db.copy_to(snapshot := Path(scratch) / FILE_NAME)
            with ZipFile(partial := Path(scratch) / "backup", "w", ZIP_DEFLATED, compresslevel=1) as archive:
                archive.write(snapshot, FILE_NAME)
                for kept in (path for folder in _KEPT_FOLDERS for path in sorted(store.folder.glob(f"{folder}/*"))):
                    archive.write(kept, kept.relative_to(store.folder).as_posix())
            partial.replace(out)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}") from error
    return out


def restore(folder: Path, backup: Path, engine: str | None = None) -> Path | None:
    """Replace a library's catalogue, even a damaged one. Returns where the old one was put, if there was one."""
    require_sqlite()
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".restoring-") as scratch:
        snapshot = _unpacked(backup, Path(scratch))
        with Store.indexer_lock(folder, wait=False):
            old = _set_aside(folder)
            snapshot.copy_to(folder / FILE_NAME)
            snapshot.close()
            for name in _KEPT_FOLDERS:
                shutil.copytree(Path(scratch) / name, folder / name, dirs_exist_ok=True)
            with closing(Store(folder)) as store:
                store.reindex(engine)
    return old


def _unpacked(backup: Path, scratch: Path) -> Database:
    for name in _KEPT_FOLDERS:
        (scratch / name).mkdir()
    snapshot = Database(scratch / FILE_NAME)
    try:
        with ZipFile(backup) as archive:
            kept = (name for name in archive.namelist() if PurePosixPath(name).parts[0] in _KEPT_FOLDERS)
            archive.extractall(scratch, [FILE_NAME, *kept])  # it drops any ".." from names
        if not checked_format(snapshot) or damage(snapshot):
            raise InputError(f"{backup}: the catalogue in this backup is damaged")
    except (BadZipFile, KeyError, zlib.error, EOFError) as error:
        raise InputError(f"{backup}: not a Tanqib backup, or a damaged one") from error
    except OSError as error:
        raise InputError(f"{backup}: {error.strerror}") from error
    except LibraryError as error:
        raise InputError(
            str(error).replace(str(snapshot.path), str(backup)).replace(str(scratch), str(backup))
        ) from error
    return snapshot


def _set_aside(folder: Path) -> Path | None:
    current, old = Database(folder / FILE_NAME), folder / f"catalogue-before-{_now()}.sqlite"
    if not current.path.exists():
        return None
    try:
        is_sound = not damage(current)
    except LibraryError:
        is_sound = False
    if is_sound:
        checked_format(current)
        current.copy_to(old)
    current.close()
    for suffix in () if is_sound else ("", "-wal", "-shm"):
        if (part := Path(f"{current.path}{suffix}")).exists():
            part.replace(f"{old}{suffix}")
    return old


def _now() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H%M%S")
