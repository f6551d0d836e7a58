"""An indexing run: take files in, read the pages that need it, and commit each as it comes."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from analyzers.errors import CatalogueDownError, EngineError, MissingToolError, TanqibError
from analyzers.messages import Message
from analyzers.ocr import tesseract
from analyzers.text.language import LATIN
from indexer.catalogue import documents, files, ledger, pages, whereabouts
from indexer.catalogue.files import File
from indexer.catalogue.pages import StoredPage
from indexer.editing import added_lines
from indexer.engines.choice import checked_engine, name_one_engine
from indexer.folder.locks import indexer_lock
from indexer.folder.models import announce_models
from indexer.identity.changes import Journal
from indexer.identity.settling import settle
from indexer.pipeline.intake import take_in
from indexer.pipeline.page_job import PageJob
from indexer.pipeline.reports import Failure, IndexReport, Progress
from indexer.pipeline.worker_pool import WorkerPool
from indexer.pipeline.workers import Worker, run_jobs
from indexer.reading_settings import ReadingSettings, fingerprint_for, options_for
from indexer.sources.disk_names import DiskNames
from indexer.sources.files import Address
from indexer.sources.names import shown
from indexer.store import Store
from indexer.terms.page_terms import PreparedPage

# Seconds between writes to the engine. Each write judges the last pages' structure again and makes a segment to merge,
# so the pause doubles from the first to the longest.
_FIRST_PAUSE, _LONGEST_PAUSE, _WHILE_DOWN = 2, 16, 60
_BETWEEN_SETTLINGS = 600  # seconds. Books that are settled together can take pages from each other.
_LOOK_SECONDS = 0.5  # between looks at pages that another indexer has
# Claiming a few pages at once saves a tenth of storing them. The last are claimed singly, so that all end together.
CLAIMED_AT_ONCE, _PLENTY = 8, 100
_OUTAGE_SECONDS = 60  # that a run waits for the catalogue's server to come back
_MOST_FRUITLESS_TRIES = 3  # after outages of the catalogue; a full disk looks like one


def index_paths(
    store: Store,
    paths: Sequence[Path],
    settings: ReadingSettings,
    pool: WorkerPool,
    progress: Progress,
    *,
    wait: bool = False,
    is_ready: Callable[[Path], bool] = lambda _: True,
) -> IndexReport:
    """Index the scans under some paths, and return once each page has been read or has failed.

    On a shared catalogue, other indexers may read some of them. If this folder already has an indexer, either `wait` or
    raise LibraryError. A file for which `is_ready` is false is left for a later run.
    """
    roots = [absolute(path) for path in paths]
    settings.check()
    run, fruitless = _Run(store, pool, progress), 0
    with indexer_lock(store.folder, wait):
        while True:
            before = len(run.read)
            try:
                return _index(run, roots, settings, is_ready)
            except CatalogueDownError as error:
                fruitless = 0 if len(run.read) > before else fruitless + 1
                if fruitless > _MOST_FRUITLESS_TRIES:
                    raise
                logging.getLogger("tanqib").warning("%s. Waiting a minute for it.", error)
                _wait_for_catalogue(store)


def absolute(path: Path) -> Path:
    """Return a path in full. A link to a file is not followed, so that the file stays in its folder's document."""
    path = path.expanduser()
    return DiskNames().spelling_of(path.resolve() if path.is_dir() else path.parent.resolve() / path.name)


@dataclass
class _Run:
    """The reading of one run's pages, each under a claim. What it has done outlasts an outage of the catalogue."""

    store: Store
    pool: WorkerPool
    progress: Progress
    read: set[int] = field(default_factory=set)  # page ids
    failed: dict[int, Failure] = field(default_factory=dict)
    _due: dict[File, set[int]] = field(default_factory=dict)
    _claimed: dict[int, tuple[File, StoredPage]] = field(default_factory=dict)  # by page id, while they are read
    _left: int = 0
    _has_found_rescans: bool = False
    journal: Journal = field(default_factory=Journal)

    def read_pages(self, taken: Sequence[File]) -> int:
        """Read those of the files' pages that are not up to date, and return how many pages the files have in all."""
        self._due, count = {}, 0
        for file in taken:
            for page, job in _jobs(self.store, file):
                count += 1
                if job and page.id not in self.failed:
                    self._due.setdefault(file, set()).add(page.id)
        self._left = sum(map(len, self._due.values()))
        if self._left:
            total = len(self.read) + len(self.failed) + self._left
            self.progress(total - self._left, total)
            with self.store.reading_claims.held(), self.pool.started() as workers:
                self._read_unclaimed(workers, total)
                while self._left:  # other indexers have these, and may yet die
                    time.sleep(_LOOK_SECONDS)
                    self._read_unclaimed(workers, total)
        return count

    def settle_documents(self) -> bool:
        """Find out which new pages are known ones, in every document that is read through. Return whether any were."""
        for page in settle(self.store.db, self.journal):
            self._read_added_lines(page)
            self._has_found_rescans = True
        return self._has_found_rescans

    def _read_added_lines(self, page: int) -> None:
        with suppress(TanqibError):  # as when the scan has gone since
            added_lines.read_again(self.store, page)

    def _read_unclaimed(self, workers: list[Worker], total: int) -> None:
        """Read and store the pages that no other indexer has claimed.

        A claim is kept until the engine has the page, since only this process has its terms ready.
        """
        store, written, next_batch, pause = self.store, [], 0.0, _FIRST_PAUSE
        next_settling = time.monotonic() + _BETWEEN_SETTLINGS
        with closing(run_jobs(self._claimed_jobs(), workers)) as finished:
            for job, outcome in finished:
                file, page = self._claimed.pop(job.page)
                self._store_outcome(page, job, outcome)
                self._tick_off(file, page.id)
                written.append(page.id)
                if time.monotonic() > next_batch or store.feed.has_full_batch:
                    is_down = store.feed.catch_up()
                    store.reading_claims.release(written)
                    written, next_batch = [], time.monotonic() + (_WHILE_DOWN if is_down else pause)
                    pause = min(2 * pause, _LONGEST_PAUSE)
                if time.monotonic() > next_settling:
                    self.settle_documents()
                    next_settling = time.monotonic() + _BETWEEN_SETTLINGS
                self.progress(total - self._left, total)
        if written:
            store.feed.catch_up()
            store.reading_claims.release(written)
        self.progress(total - self._left, total)

    def _claimed_jobs(self) -> Iterator[PageJob]:
        """Yield a job for each page that is due, claiming it just before a worker needs it."""
        for file, due in self._due.items():
            jobs = (
                {page.id: (page, job) for page, job in _jobs(self.store, file) if job and page.id in due} if due else {}
            )
            for page_id in due - jobs.keys():
                self._tick_off(file, page_id)
            waiting = iter(jobs)
            while wanted := list(islice(waiting, CLAIMED_AT_ONCE if self._left > _PLENTY else 1)):
                mine, done = self.store.reading_claims.take_unread(wanted, jobs[wanted[0]][1].fingerprint)
                for page_id in done:
                    self._tick_off(file, page_id)
                for page, job in (jobs[page_id] for page_id in wanted if page_id in mine):
                    self._claimed[page.id] = file, page
                    yield job

    def _store_outcome(self, page: StoredPage, job: PageJob, outcome: PreparedPage | Message) -> None:
        if isinstance(outcome, Message):
            pages.set_failed(self.store.db, page.id, outcome)
            self.failed[page.id] = Failure(shown(page.path), page.number, outcome)
            return
        is_typed_on = self.store.feed.write_page(page, outcome, job.fingerprint)
        self.read.add(page.id)
        if is_typed_on:
            self._read_added_lines(page.id)

    def _tick_off(self, file: File, page: int) -> None:
        self._due[file].remove(page)
        self._left -= 1


def _index(
    run: _Run, roots: Sequence[Path], settings: ReadingSettings, is_ready: Callable[[Path], bool]
) -> IndexReport:
    store = run.store
    _prepare_engine(store, settings.engine)
    paths = take_in(store, roots, is_ready, run.journal)
    _want_skipped_latin(store, _files_at(store, paths))
    for _ in range(2):  # settling may show that a new book is a known one, which has settings of its own
        taken = _files_at(store, paths)
        found = dict.fromkeys(file.document for file in taken)
        removed = {document for document in found if documents.is_removed(store.db, document)}
        touched = tuple(document for document in found if document not in removed)
        _prefer(store, touched, settings)
        count = run.read_pages([file for file in taken if file.document not in removed])
        if not run.settle_documents():
            break
    outage = _make_searchable(store, touched)
    waiting = ledger.count_stale(store.db, "terms") if outage else 0

    refused = (Failure(shown(path), None, cause) for root in roots for path, cause in files.refusals(store.db, root))
    tried = len(run.read) + len(run.failed)
    warnings = [f"document {document} was removed; `tanqib unremove {document}` brings it back" for document in removed]
    warnings += _tesseract_advice() if tried and settings.readers in (None, "auto") else []
    warnings += [f"{outage}. Pages kept, to be made searchable once it is back: {waiting}"] if outage else []
    failures = (*dict.fromkeys(refused), *run.failed.values())
    changes = run.journal.changes(store.db)
    return IndexReport(len(run.read), count - tried, failures, touched, tuple(warnings), waiting, changes)


def _files_at(store: Store, paths: Sequence[Path]) -> list[File]:
    return [file for path in paths if (file := files.at(store.db, path))]


def _prefer(store: Store, touched: Sequence[str], settings: ReadingSettings) -> None:
    for document in touched:
        had = documents.preferences(store.db, document)
        if (wanted := settings.applied_to(had, store)) != had:
            announce_models(store.db, store.folder)
            documents.set_preferences(store.db, document, wanted)


def _jobs(store: Store, file: File) -> Iterator[tuple[StoredPage, PageJob | None]]:
    """Yield each page of a file with the job that reads it, or with None if it is up to date."""
    chosen = documents.preferences(store.db, file.document)
    fingerprint, options = fingerprint_for(chosen), options_for(store, chosen)
    for page in pages.of_file(store.db, file.id):
        is_current = page.fingerprint == fingerprint and not page.failure
        yield page, None if is_current else PageJob(page.id, file.path, Address(*page.address), options, fingerprint)


def _want_skipped_latin(store: Store, taken: Sequence[File]) -> None:
    """Have the pages read again whose Latin words were skipped, if Tesseract has been installed since."""
    lacking = pages.ids_lacking_latin(store.db, [file.id for file in taken])
    if lacking and not _tesseract_advice():
        whereabouts.set_stale(store.db, lacking)


def _make_searchable(store: Store, touched: Sequence[str]) -> EngineError | None:
    """Send these documents' pages to the engine, and return its error if it is down.

    Another indexer may have stored some of them and died, so wait until its claims lapse.
    """
    while not (outage := _prepare_engine(store, None)) and store.db.is_shared and _any_unsent(store, touched):
        time.sleep(_LOOK_SECONDS)
    return outage


def _any_unsent(store: Store, among: Sequence[str]) -> bool:
    """Return whether the engine lacks a page of one of these documents as it now is."""
    homes = whereabouts.documents_of(store.db, ledger.stale(store.db, "terms"))
    return not set(homes.values()).isdisjoint(among)


def _wait_for_catalogue(store: Store) -> None:
    """Return once the catalogue's server answers again. Raises CatalogueDownError if the outage lasts."""
    deadline = time.monotonic() + _OUTAGE_SECONDS
    while True:
        time.sleep(1)
        try:
            store.db.format()
            return
        except CatalogueDownError:
            if time.monotonic() > deadline:
                raise


def _prepare_engine(store: Store, engine: str | None) -> EngineError | None:
    """Bring the index up to date, and return the error if the library's own server is down.

    Pages can still be read then. An error of a server that the library is to move to is raised.
    """
    try:
        store.builder.prepare(engine)
    except EngineError as error:
        if engine and not name_one_engine(checked_engine(engine), store.index.engine_name):
            raise
        return error
    return store.feed.catch_up()


def _tesseract_advice() -> list[str]:
    try:
        tesseract.require([LATIN])
    except MissingToolError as error:
        return [f"Latin-script words on scans were not read. {error}"]
    return []
