"""A library's folder: the catalogue, which is the truth, and the engine that is kept in step with it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from analyzers.errors import EngineError, LibraryError
from analyzers.records import Page
from analyzers.text.morphology import analyser_version
from indexer.catalogue import lines, pages, vocabulary
from indexer.catalogue.opening import open_catalogue, remember, setting
from indexer.catalogue.overlay import apply_corrections
from indexer.catalogue.pages import StoredPage
from indexer.engines import terms
from indexer.engines.choice import SQLITE, checked_engine, open_engine
from indexer.engines.contract import Engine, PageTerms
from indexer.engines.page_terms import terms_of

_BATCH = 200  # pages


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().resolve()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LibraryError(f"{self.folder}: cannot hold a library: {error.strerror}") from error
        self.db = open_catalogue(self.folder)
        self._engines: dict[str, Engine] = {}

    @property
    def engine_name(self) -> str:
        """Read each time, since another process may move the library to another engine."""
        return setting(self.db, "engine") or SQLITE

    def searchable_engine(self) -> Engine | None:
        """None while nothing has been read. An index that was lost must not pass for one with no hits."""
        if self._is_ours(engine := self._engine(self.engine_name)):
            return engine
        if pages.read_after(self.db, 0, 1):
            raise LibraryError(f"{self.folder}: the search index is missing or out of date; run `tanqib reindex`")
        return None

    def write_page(self, page: StoredPage, read: Page, fingerprint: str) -> None:
        """Commit a page whole. `catch_up` then makes it searchable."""
        with self.db.transaction():
            pages.set_read(self.db, page.id, read, fingerprint)
            lines.replace(self.db, page.id, read.lines)
            apply_corrections(self.db, page.id, read.size)

    def prepare_engine(self, name: str | None = None) -> None:
        """Before indexing: rebuild the index if it is new, lost, on another engine, or made by other analysers."""
        is_moving = name and checked_engine(name) != self.engine_name
        if is_moving or not self._is_ours(self._engine(self.engine_name)) or self._has_other_analysers():
            self.reindex(name)

    def catch_up(self) -> EngineError | None:
        """Give the engine the pages that changed since it last had them. If it is down, they wait for the next call."""
        with FileLock(self.folder / "engine.lock"):
            try:
                while (behind := pages.unindexed(self.db, _BATCH)) and self._is_ours(
                    engine := self._engine(self.engine_name)
                ):
                    engine.put(terms_of(self.db, behind))
                    pages.set_indexed(self.db, behind)
            except EngineError as error:
                return error
        return None

    def reindex(self, name: str | None = None) -> None:
        """Rebuild the index, on the engine named if one is. The library moves there only once it is whole."""
        old, new = self.engine_name, checked_engine(name or self.engine_name)
        with FileLock(self.folder / "engine.lock"):
            if self._has_other_analysers():
                vocabulary.forget(self.db)
            # The identity stays while the terms do, so that searches go on meanwhile.
            identity = self._identity() or f"{terms.VERSION}-{uuid4().hex}"
            behind: list[StoredPage] = []
            self._engine(new).rebuild(self._all_terms(behind), identity)
            with self.db.transaction():
                for key, value in {"engine": new, "index": identity, "analysers": analyser_version()}.items():
                    remember(self.db, key, value)
                pages.set_indexed(self.db, behind)
            if new != old:
                with suppress(EngineError, OSError):  # a library must be able to leave a server that is gone
                    self._engine(old).delete()
        self.catch_up()

    @staticmethod
    @contextmanager
    def indexer_lock(folder: Path, wait: bool) -> Iterator[None]:
        """The lock is the operating system's, so a killed indexer leaves none behind."""
        lock = FileLock(folder / "indexer.lock")
        try:
            lock.acquire(timeout=-1 if wait else 0)
        except Timeout as error:
            raise LibraryError(f"{folder}: another indexer is at work here; try again when it ends") from error
        except OSError as error:
            raise LibraryError(f"{folder}: cannot be written: {error.strerror}") from error
        try:
            yield
        finally:
            lock.release()

    def close(self) -> None:
        for engine in self._engines.values():
            engine.close()
        self.db.close()

    def _engine(self, name: str) -> Engine:
        if name not in self._engines:
            self._engines[name] = open_engine(name, self.db)
        return self._engines[name]

    def _identity(self) -> str | None:
        identity = setting(self.db, "index") or ""
        return identity if identity.startswith(f"{terms.VERSION}-") else None

    def _is_ours(self, engine: Engine) -> bool:
        return (identity := self._identity()) is not None and engine.identity() == identity

    def _has_other_analysers(self) -> bool:
        return setting(self.db, "analysers") != analyser_version()

    def _all_terms(self, behind: list[StoredPage]) -> Iterator[Sequence[PageTerms]]:
        """Notes in `behind` the pages that the old index lacked."""
        last = 0
        while batch := pages.read_after(self.db, last, _BATCH):
            behind += [page for page in batch if page.indexed != page.revision]
            yield terms_of(self.db, batch)
            last = batch[-1].id
