"""The laptop engine: a tantivy index in the library's folder.

Each rebuild fills a new folder, and one small file names the folder that is in use. Writers take turns, and the caller
keeps them out during a rebuild. Any number may search.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from copy import copy
from json.encoder import encode_basestring as _quoted
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from uuid import uuid4

from filelock import FileLock
from tantivy import Index, IndexWriter, Schema, SchemaBuilder

from analyzers.errors import LibraryError
from indexer.busy_files import BUSY_REPLACING, once_free
from indexer.engines import checksums
from indexer.engines.contract import Answer, Engine, PageRecords, Request, page_term
from indexer.engines.embedded_search import ANY_RECORD, TERMS, TIE_BREAKER_BASE, Snapshot
from indexer.whole_files import written_whole

FOLDER = "index"
_POINTER = "current.json"
_WRITING_BYTES, _REBUILDING_BYTES = 64 << 20, 256 << 20  # of memory, before a segment is written


class _Commit(NamedTuple):
    contents: dict[Path, bytes]  # of the files that say which commit is the latest
    identity: str | None
    snapshot: Snapshot

    def is_latest(self) -> bool:
        try:
            return all(file.read_bytes() == content for file, content in self.contents.items())
        except OSError:
            return False


class EmbeddedEngine(Engine):
    is_remote = False

    def __init__(self, library: Path) -> None:
        self._folder = library / FOLDER
        self._latest: _Commit | None = None
        self._pinned: Snapshot | None = None

    def pinned(self) -> "EmbeddedEngine":
        twin = copy(self)
        with self._reported():
            twin._pinned = self._snapshot()
        return twin

    def put(self, pages: Sequence[PageRecords]) -> None:
        def replace_pages() -> None:
            with _writing(Index.open(str(self._in_use())), _WRITING_BYTES) as writer:
                for page in pages:
                    writer.delete_documents_by_term(TERMS, page_term(page.page))
                    _add(writer, page)

        # tantivy refuses a second writer, and a PostgreSQL catalogue lets several threads send pages at once.
        with self._reported(), FileLock(self._folder / "writer.lock"):
            once_free(replace_pages)

    def memory(self) -> dict[Any, Any]:
        with self._reported():
            return self._snapshot().memory

    def ask(self, requests: Sequence[Request[Answer]]) -> list[Answer]:
        with self._reported():
            return list(map(self._snapshot().answer, requests))

    def present(self, terms: Sequence[str]) -> list[str]:
        with self._reported():
            return self._snapshot().present(terms)

    def rebuild(self, pages: Iterable[Sequence[PageRecords]], identity: str) -> None:
        with self._reported():
            self._remove_all_but(self._pointer().get("folder"))  # what a killed rebuild left
            (fresh := self._folder / uuid4().hex).mkdir(parents=True)
            with _writing(Index(_schema(), str(fresh)), _REBUILDING_BYTES) as writer:
                for batch in pages:
                    for page in batch:
                        _add(writer, page)
            with written_whole(self._folder / _POINTER) as pointer:
                pointer.write_text(json.dumps({"folder": fresh.name, "identity": identity}), "utf-8")
            self._remove_all_but(fresh.name)

    def identity(self) -> str | None:
        try:
            with self._reported():
                return self._commit().identity
        except LibraryError:
            return None

    def is_known_as(self, identity: str) -> bool:
        return self.identity() == identity

    def damage(self) -> list[str]:
        with self._reported():
            failed = [file for file in checksums.segment_files(self._in_use()) if not checksums.is_intact(file)]
            still_used = checksums.segment_files(self._in_use())  # a writer may have merged some away meanwhile
        return [f"{file} is damaged" for file in failed if file in still_used]

    def delete(self) -> None:
        self.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def close(self) -> None:
        self._latest = None

    def _snapshot(self) -> Snapshot:
        return self._pinned or self._commit().snapshot

    def _commit(self) -> _Commit:
        """Return the latest commit, whichever process made it."""
        latest = self._latest
        return latest if latest is not None and latest.is_latest() else once_free(self._open_latest)

    def _open_latest(self) -> _Commit:
        folder = self._in_use()
        try:
            contents = {file: file.read_bytes() for file in (self._folder / _POINTER, folder / "meta.json")}
            pointer = self._pointer()
            if pointer.get("folder") == folder.name:
                latest = self._latest = _Commit(contents, pointer.get("identity"), _open_snapshot(folder))
                return latest
        except (OSError, ValueError):
            if self._in_use() == folder:
                raise
        return self._open_latest()  # a rebuild has just replaced it

    def _in_use(self) -> Path:
        return self._folder / self._pointer().get("folder", "none")

    def _pointer(self) -> dict[str, str]:
        try:
            return dict(json.loads(once_free((self._folder / _POINTER).read_bytes)))
        except (FileNotFoundError, ValueError, TypeError):
            return {}

    def _remove_all_but(self, kept: str | None) -> None:
        for folder in self._folder.glob("*/"):
            if folder.name != kept:
                shutil.rmtree(folder, ignore_errors=True)  # on Windows, another process may still have it open

    @contextmanager
    def _reported(self) -> Iterator[None]:
        """Turn tantivy's errors into LibraryError. It raises ValueError for a full disk and for damage, or panics."""
        try:
            yield
        except BaseException as error:
            if not isinstance(error, ValueError | OSError) and type(error).__name__ != "PanicException":
                raise
            raise LibraryError("index_failed", folder=self._folder, cause=error) from error


def _open_snapshot(folder: Path) -> Snapshot:
    """tantivy writes a lock file even to read. So a read-only index is opened through links in a temporary folder."""
    with ExitStack() as temporary:
        if not os.access(folder, os.W_OK):
            links = Path(temporary.enter_context(TemporaryDirectory(prefix="tanqib-")))
            for file in folder.iterdir():
                if file.suffix != ".lock":
                    (links / file.name).symlink_to(file.absolute())
            folder = links
        index = Index.open(str(folder))
        index.config_reader("manual")
        return Snapshot(index.schema, index.searcher())  # it has every file open by now


def _schema() -> Schema:
    builder = SchemaBuilder()
    builder.add_text_field(TERMS, tokenizer_name="whitespace", index_option="basic")
    builder.add_text_field("shelf", fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("id", "order", "lot"):
        builder.add_unsigned_field(name, fast=True)
    return builder.build()


@contextmanager
def _writing(index: Index, memory: int) -> Iterator[IndexWriter]:
    """Yield a writer, and commit all or nothing. Wait for merges, since the next writer may be another process."""
    writer = index.writer(memory, num_threads=1)
    try:
        writer.garbage_collect_files()  # a commit that failed may have left a file with the name that this one needs
        yield writer
        # Only its last step may be repeated. After a failure to open a segment, a second commit would lack records.
        once_free(writer.commit, BUSY_REPLACING)
    finally:
        writer.wait_merging_threads()


def _add(writer: IndexWriter, page: PageRecords) -> None:
    """Write a page's records. As JSON, each crosses into tantivy once, and not once for each field."""
    shared_terms = f"{ANY_RECORD} {page_term(page.page)} "
    for id_, order, terms, tie_breaker, sub_shelf in page.records:
        texts = f'"shelf":{_quoted(page.shelf + sub_shelf)},"{TERMS}":{_quoted(shared_terms + terms)}'
        weight = f',"lot":{TIE_BREAKER_BASE - tie_breaker}' if tie_breaker else ""
        writer.add_json(f'{{{texts},"id":{id_},"order":{order}{weight}}}')
