"""Finds the files under some paths, and brings the catalogue's record of them up to date."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from analyzers.errors import InputError, TanqibError
from indexer.catalogue import contents, documents, files, labels, pages
from indexer.catalogue.files import File
from indexer.sources import djvu
from indexer.sources.files import survey
from indexer.sources.names import in_natural_order, is_clutter
from indexer.store import Store


def take_in(store: Store, roots: Sequence[Path], is_ready: Callable[[Path], bool]) -> list[File]:
    """The readable files. Those that cannot be read are recorded as refusals."""
    taken: dict[Path, File] = {}
    changed: set[str] = set()
    try:
        scans = {root: list(scans_under(store, root)) for root in roots}
        parts = _djvu_parts(path for found in scans.values() for path in found)
        for root in roots:
            for path, _ in files.refusals(store.db, root):
                if not path.is_file():
                    files.set_refusals(store.db, path, [])
            for path in filter(is_ready, (path for path in scans[root] if path not in parts)):
                try:
                    taken[path] = _record(store, path, changed)
                except InputError as error:
                    files.set_refusals(store.db, path, [str(error)])
            for file in files.under(store.db, root):
                if not file.missing and not file.path.exists():
                    files.set_missing(store.db, file.id)
    finally:
        for document in changed | {file.document for file in taken.values()}:
            with store.db.transaction(document):
                files.renumber(store.db, document)
                if document in changed:
                    labels.relabel(store.db, document)
    return list(taken.values())


def _djvu_parts(scans: Iterable[Path]) -> set[Path]:
    """The pages of an indirect DjVu are read through its index, and are not documents too."""
    indexes = (path for path in scans if path.suffix.lower() in djvu.SUFFIXES and path.is_file())
    return {index.with_name(name) for index in indexes for name in djvu.parts(index)}


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def scans_under(store: Store, root: Path, seen: set[Path] | None = None) -> Iterator[Path]:
    if not root.is_dir():
        yield root
        return
    seen = set() if seen is None else seen
    if root.resolve() in seen or root.resolve() == store.folder:  # a link may lead round in a circle
        return
    seen.add(root.resolve())
    try:
        entries = in_natural_order(path for path in root.iterdir() if not is_clutter(path.name))
    except OSError as error:
        files.set_refusals(store.db, root, [error.strerror or "cannot be listed"])
        return
    scans = {path.stem for path in entries if path.suffix.lower() not in (".txt", ".html")}
    for path in entries:
        if not (path.suffix.lower() in (".txt", ".html") and path.stem in scans):  # a scan's own text
            yield from scans_under(store, path, seen)


def _record(store: Store, path: Path, changed: set[str]) -> File:
    db = store.db
    try:
        stat, known = path.stat(), files.at(db, path)
        if not path.is_file():
            raise InputError("not an ordinary file")
        is_unchanged = known and (known.size, known.changed, known.missing) == (stat.st_size, stat.st_mtime_ns, False)
        if known and is_unchanged and not files.refusals(db, path):
            return known
        surveyed, digest = survey(path), digest_of(path)
    except OSError as error:
        raise InputError(error.strerror or "cannot be read") from error
    except TanqibError as error:
        raise InputError(str(error)) from error
    with db.transaction():
        known = files.at(db, path)  # another indexer may have recorded it meanwhile
        known = known or next((file for file in files.with_digest(db, digest) if not file.path.exists()), None)
        document = _document(store, path.parent if surveyed.is_loose_image else path, known)
        file = files.put(db, known.id if known else None, document, path, stat, digest)
        files.set_pages(db, file, surveyed.pages)
        files.set_refusals(db, path, surveyed.faults)
        if surveyed.labels:
            ids = [page.id for page in pages.of_file(db, file)]
            labels.set_stated(db, dict(zip(ids, surveyed.labels, strict=False)))
            contents.replace(db, ids, surveyed.bookmarks)
        changed.add(document)
        if known and known.document != document:
            pages.touch_file(db, file)
            changed.add(known.document)
    return File(file, document, path, stat.st_size, stat.st_mtime_ns, digest, missing=False)


def _document(store: Store, location: Path, known: File | None) -> str:
    """A document that has moved keeps its id."""
    db = store.db
    if known and not documents.at(db, location):
        others = [file for file in files.of_document(db, known.document) if file.id != known.id]
        if not any(file.path.exists() for file in others):
            documents.relocate(db, known.document, location)
    return documents.ensure(db, location)
