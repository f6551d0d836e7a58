"""A library's folder: the catalogue, which is the truth, and the engine that is kept in step with it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from analyzers.errors import LibraryError
from analyzers.page.values import Page
from analyzers.text.morphology import analyser_version
from indexer import terms
from indexer.catalogue import lines, pages, vocabulary
from indexer.catalogue.opening import open_catalogue, remember, setting
from indexer.catalogue.pages import StoredPage
from indexer.engines import fts5
from indexer.engines.contract import Engine, PageTerms
from indexer.overlay import apply_corrections

_BATCH = 50  # pages
_PLAINLY_READ = 0.8


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().resolve()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LibraryError(f"{self.folder}: cannot hold a library: {error.strerror}") from error
        self.db = open_catalogue(self.folder)

    @cached_property
    def engine(self) -> Engine:
        return fts5.Fts5Engine(self.folder)

    def searchable_engine(self) -> Engine:
        """An index that was lost, or is another catalogue's, must not pass for one with no hits."""
        if not self._engine_is_ours() and pages.read_after(self.db, 0, 1):
            raise LibraryError(f"{self.folder}: the search index is missing or out of date; run `tanqib reindex`")
        return self.engine

    def write_page(self, page: StoredPage, read: Page, recipe: str) -> None:
        """Commit a page whole. `catch_up` then makes it searchable."""
        with self.db.transaction():
            pages.set_read(self.db, page.id, read, recipe)
            lines.replace(self.db, page.id, read.lines)
            apply_corrections(self.db, page.id, read.size)

    def prepare_engine(self) -> None:
        """Before indexing: rebuild the index if it is new, lost, or was made by other analysers."""
        if not self._engine_is_ours() or setting(self.db, "analysers") != analyser_version():
            self.reindex()

    def catch_up(self) -> None:
        """Give the engine the pages that changed since it last had them."""
        with FileLock(self.folder / "engine.lock"):
            while behind := pages.unindexed(self.db, _BATCH):
                self.engine.put([self._terms(page) for page in behind])
                pages.set_indexed(self.db, behind)

    def reindex(self) -> None:
        with FileLock(self.folder / "engine.lock"):
            if setting(self.db, "analysers") != analyser_version():
                vocabulary.forget(self.db)
            self._replace_damaged_index()
            # A sound index keeps its identity, so that searches go on meanwhile.
            identity = (self._engine_is_ours() and self.engine.identity()) or f"{terms.VERSION}-{uuid4().hex}"
            self.engine.rebuild(self._all_terms())
            self.engine.set_identity(identity)
            with self.db.transaction():
                remember(self.db, "index", identity)
                remember(self.db, "analysers", analyser_version())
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
        if "engine" in self.__dict__:
            self.engine.close()
        self.db.close()

    def _replace_damaged_index(self) -> None:
        try:
            self.engine.find([terms.ANY_LINE], 1)
        except LibraryError:
            if engine := self.__dict__.pop("engine", None):
                engine.close()
            for part in self.folder.glob(f"{fts5.FILE_NAME}*"):
                part.unlink()

    def _engine_is_ours(self) -> bool:
        identity = setting(self.db, "index") or ""
        return identity.startswith(f"{terms.VERSION}-") and self.engine.identity() == identity

    def _all_terms(self) -> Iterator[Sequence[PageTerms]]:
        last = 0
        while batch := pages.read_after(self.db, last, _BATCH):
            yield [self._terms(page) for page in batch]
            last = batch[-1].id

    def _terms(self, page: StoredPage) -> PageTerms:
        own = lines.of_page(self.db, page.id)
        found = [(token.text, line.words[token.first].confidence) for line in own for token in terms.tokens(line.words)]
        analyses = vocabulary.learn(self.db, {word for word, _ in found}, page.language)
        vocabulary.note_seen(self.db, {word for word, confidence in found if confidence > _PLAINLY_READ}, page.language)
        return PageTerms(page.id, {line.id: terms.line_terms(line, page, analyses) for line in own})
