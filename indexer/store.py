"""A library's folder: the catalogue, which is the truth, and the engine that is kept in step with it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from analyzers.errors import EngineError, LibraryError
from analyzers.text.morphology import analyser_version
from indexer.catalogue import corrections, labels, line_edits, lines, pages, vocabulary
from indexer.catalogue.opening import open_catalogue
from indexer.catalogue.overlay import apply_corrections
from indexer.catalogue.pages import StoredPage
from indexer.catalogue.settings import remember, setting
from indexer.engines import feeding, terms
from indexer.engines.choice import SQLITE, checked_engine, open_engine
from indexer.engines.contract import Engine, PageRecords
from indexer.engines.page_terms import PageTerms, PreparedPage

_BATCH, _REBUILDING_BATCH = 200, 50  # pages
_WORTH_PROCESSES = 200  # pages; fewer are rebuilt before other processes would have started


class Store:
    def __init__(self, folder: Path, rebuilding: Callable[[int, int], None] | None = None) -> None:
        """`rebuilding` is told the pages done and the pages in all, whenever the index is made anew."""
        self.folder = folder.expanduser().resolve()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LibraryError(f"{self.folder}: cannot hold a library: {error.strerror}") from error
        self.db = open_catalogue(self.folder)
        self._engines: dict[str, Engine] = {}
        self._rebuilding = rebuilding or (lambda done, total: None)
        self._made: dict[tuple[int, int], PageTerms] = {}  # by page and revision, until the engine has them

    @property
    def engine_name(self) -> str:
        """Read each time, since another process may move the library to another engine."""
        return setting(self.db, "engine") or SQLITE

    def searchable_engine(self) -> Engine | None:
        """None while nothing has been read. An index that was lost must not pass for one with no hits."""
        self.upgrade_index()
        engine = self._engine(self.engine_name)
        if self._is_ours(engine):
            return engine
        if pages.read_after(self.db, 0, 1):
            raise LibraryError(f"{self.folder}: the search index is missing or out of date; run `tanqib reindex`")
        return None

    def upgrade_index(self) -> None:
        """Rebuild an index that another release made. Whoever comes second waits for the first, and finds it done."""
        if self._has_other_terms():
            with FileLock(self.folder / "engine.lock"):
                if self._has_other_terms():
                    self._rebuild(self.engine_name)
            self.catch_up()

    def write_page(self, page: StoredPage, prepared: PreparedPage, fingerprint: str) -> None:
        """Commit a page whole. `catch_up` then makes it searchable."""
        with self.db.transaction():
            pages.set_read(self.db, page.id, prepared.page, fingerprint)
            lines.replace(self.db, page.id, prepared.lines)
            apply_corrections(self.db, page.id, prepared.page.size)
            revision = pages.by_ids(self.db, [page.id])[page.id].revision
            is_typed_on = corrections.of_page(self.db, page.id, prepared.page.size) or line_edits.state(
                self.db, page.id
            )
        if prepared.terms and not is_typed_on and len(self._made) < _BATCH:
            self._made[page.id, revision] = prepared.terms

    def prepare_engine(self, name: str | None = None) -> None:
        """Before indexing: rebuild the index if it is new, lost, on another engine, or made by other analysers."""
        is_moving = name and checked_engine(name) != self.engine_name
        if is_moving or not self._is_ours(self._engine(self.engine_name)) or self._has_other_analysers():
            self.reindex(name)

    def catch_up(self) -> EngineError | None:
        """Give the engine the pages that changed since it last had them. If it is down, they wait for the next call."""
        labels.catch_up(self.db)
        with FileLock(self.folder / "engine.lock"):
            made, self._made = self._made, {}
            try:
                while self._feed_engine(made):
                    pass
            except EngineError as error:
                return error
        return None

    def reindex(self, name: str | None = None) -> None:
        """Rebuild the index, on the engine named if one is. The library moves there only once it is whole."""
        new = checked_engine(name or self.engine_name)
        with FileLock(self.folder / "engine.lock"):
            self._rebuild(new)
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
            self._engines[name] = open_engine(name, self.db, self.folder)
        return self._engines[name]

    def _identity(self) -> str | None:
        identity = setting(self.db, "index") or ""
        return identity if identity.startswith(f"{terms.VERSION}-") else None

    def _is_ours(self, engine: Engine) -> bool:
        return (identity := self._identity()) is not None and engine.identity() == identity

    def _has_other_analysers(self) -> bool:
        return setting(self.db, "analysers") != analyser_version()

    def _has_other_terms(self) -> bool:
        return setting(self.db, "index") is not None and self._identity() is None

    def _feed_engine(self, made: dict[tuple[int, int], PageTerms]) -> bool:
        """One batch. Returns whether there was one."""
        behind, withdrawn = pages.unindexed(self.db, _BATCH), pages.withdrawn(self.db)
        engine = self._engine(self.engine_name)
        if not (behind or withdrawn) or not self._is_ours(engine):
            return False
        ready = {page.id: made[page.id, page.revision] for page in behind if (page.id, page.revision) in made}
        engine.put([*feeding.records(self.db, behind, ready), *(PageRecords(page, "", ()) for page in withdrawn)])
        pages.set_indexed(self.db, withdrawn | {page.id: page.revision for page in behind})
        return True

    def _rebuild(self, new: str) -> None:
        """The catalogue names the new index only once it is whole, so a kill before that loses nothing."""
        old = self.engine_name
        if self._has_other_analysers():
            vocabulary.forget(self.db)
        # The identity stays while the terms do, so that searches go on meanwhile.
        identity = self._identity() or f"{terms.VERSION}-{uuid4().hex}"
        caught_up = pages.withdrawn(self.db)
        self._engine(new).rebuild(self._all_records(caught_up), identity)
        with self.db.transaction():
            for key, value in {"engine": new, "index": identity, "analysers": analyser_version()}.items():
                remember(self.db, key, value)
            pages.set_indexed(self.db, caught_up)
        if new != old:
            with suppress(EngineError, OSError):  # a library must be able to leave a server that is gone
                self._engine(old).delete()

    def _all_records(self, caught_up: dict[int, int]) -> Iterator[Sequence[PageRecords]]:
        """Notes in `caught_up` the revisions that the old index lacked."""

        def batches() -> Iterator[list[StoredPage]]:
            last = 0
            while batch := pages.read_after(self.db, last, _REBUILDING_BATCH):
                caught_up.update((page.id, page.revision) for page in batch if page.indexed != page.revision)
                yield batch
                last = batch[-1].id

        done, total = 0, pages.count_read(self.db)
        self._rebuilding(done, total)
        in_turn = (feeding.records(self.db, batch, {}) for batch in batches())
        for records in feeding.records_in_parallel(self.db, batches()) if total >= _WORTH_PROCESSES else in_turn:
            yield records
            done += len(records)
            self._rebuilding(done, max(done, total))
