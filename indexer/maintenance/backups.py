"""A backup is one ZIP file: a snapshot of the catalogue, and the models that the library keeps.

The snapshot is always an SQLite file, so any backup restores into either database.
"""

import shutil
import sqlite3
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from analyzers.errors import InputError, LibraryError
from indexer.catalogue import accounts, copying, documents, leases
from indexer.catalogue.database import Database
from indexer.catalogue.opening import (
    FILE_NAME,
    POINTER,
    SQLITE,
    checked_format,
    migrate,
    on_server,
    point_to,
    pointer_in,
)
from indexer.catalogue.settings import forget, remember, setting
from indexer.catalogue.soundness import check_contents, check_structure
from indexer.catalogue.sqlite import SqliteDatabase, require_sqlite
from indexer.engines.choice import checked_engine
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
                for name, kept in _kept_files(store).items():
                    archive.write(kept, name)
            partial.replace(out)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}") from error
    return out


def restore(
    folder: Path,
    backup: Path,
    engine: str | None = None,
    rebuilding: Progress | None = None,
    catalogue: str | None = None,
) -> Path | None:
    """Replace a library's catalogue, even a damaged one. Returns where the old one was put, if there was one.

    `catalogue` is a PostgreSQL URL or "sqlite". Without it, the folder's catalogue stays where it is.
    """
    require_sqlite()
    engine = engine and checked_engine(engine)
    if catalogue is None and (pointer := pointer_in(folder)):
        catalogue = pointer.address
    with ExitStack() as opened:
        server = None
        if catalogue not in (None, SQLITE):
            server = opened.enter_context(closing(on_server(str(catalogue))))
            checked_format(server)  # before the long work of unpacking
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(opened.enter_context(TemporaryDirectory(dir=folder, prefix=".restoring-")))
        snapshot = opened.enter_context(closing(unpack_backup(backup, scratch)))
        opened.enter_context(Store.indexer_lock(folder, wait=False))
        old = _restore_to_server(folder, snapshot, server) if server else _restore_to_file(folder, snapshot)
        for name in _KEPT_FOLDERS:
            shutil.copytree(scratch / name, folder / name, dirs_exist_ok=True)
        with closing(Store(folder, rebuilding)) as store:
            store.announce_models()
            store.reindex(engine)
    return old


def _restore_to_file(folder: Path, snapshot: SqliteDatabase) -> Path | None:
    """A catalogue on a server that the folder had until now is left as it is."""
    old = _set_aside(folder)
    snapshot.copy_to(folder / FILE_NAME)
    (folder / POINTER).unlink(missing_ok=True)
    return old


def _restore_to_server(folder: Path, snapshot: SqliteDatabase, server: Database) -> Path | None:
    migrate(server)
    if leases.any_held(server):
        raise LibraryError(f"{server.name}: an indexer or a job is at work on this catalogue; stop it first")
    old = None
    if documents.any_exist(server) or accounts.any_exist(server):
        copying.to_file(server, old := _unused_name(folder))
    # The backup's index is that of the library it came from. Running sites go on asking for the server's own.
    for name in ("home", "alias", "index", "index folder"):
        forget(snapshot, name)
    for name in ("alias", "engine"):
        if value := setting(server, name):
            remember(snapshot, name, value)
    copying.replace_contents(server, snapshot)
    own = _set_aside(folder)
    point_to(folder, server.name)
    for part in folder.glob(f"{FILE_NAME}*"):
        part.unlink()
    return old or own


def _kept_files(store: Store) -> dict[str, Path]:
    """By their names in the archive. In a shared catalogue, a document's model may be in another library folder."""
    own = (path for folder in _KEPT_FOLDERS for path in sorted(store.folder.glob(f"{folder}/*")))
    kept = {path.relative_to(store.folder).as_posix(): path for path in own}
    if store.db.is_shared:
        kept |= {f"models/{name}": store.kept_model(name) for name in documents.preferred_models(store.db)}
    return kept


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
            copying.forget_running_work(snapshot)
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
    current, old = SqliteDatabase(folder / FILE_NAME), _unused_name(folder)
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


def _unused_name(folder: Path) -> Path:
    names = (folder / f"catalogue-before-{_now()}{'-' * attempt}.sqlite" for attempt in count())
    return next(name for name in names if not name.exists())


def _now() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H%M%S")
