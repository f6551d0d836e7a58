"""An indexing run: take files in, read the pages that need it, and commit each as it comes."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from analyzers.errors import EngineError, MissingToolError, TanqibError
from analyzers.ocr import tesseract
from analyzers.text.language import LATIN
from indexer.catalogue import documents, files, pages
from indexer.catalogue.files import File
from indexer.engines.choice import checked_engine
from indexer.jobs import added_lines
from indexer.jobs.intake import take_in
from indexer.jobs.page_job import PageJob
from indexer.jobs.reading_settings import ReadingSettings, fingerprint_for, options_for
from indexer.jobs.reports import Failure, IndexReport, Progress
from indexer.jobs.worker_pool import WorkerPool
from indexer.jobs.workers import run_jobs
from indexer.sources.files import Address
from indexer.sources.names import shown
from indexer.store import Store

_BETWEEN_BATCHES, _WHILE_DOWN = 2, 60  # seconds between writes to the engine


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
    roots = [absolute(path) for path in paths]
    settings.check()
    with store.indexer_lock(store.folder, wait):
        _prepare_engine(store, settings.engine)
        taken = take_in(store, roots, is_ready)
        removed = {file.document for file in taken if documents.is_removed(store.db, file.document)}
        taken = [file for file in taken if file.document not in removed]
        touched = tuple(dict.fromkeys(file.document for file in taken))
        for document in touched:
            documents.prefer(store.db, document, settings.over(documents.preferences(store.db, document), store))
        due = [job is not None for job in _jobs(store, taken)]
        failed = _read(store, filter(None, _jobs(store, taken)), sum(due), pool, progress) if any(due) else []
        outage = _prepare_engine(store, None)
        waiting = pages.count_unindexed(store.db) if outage else 0
    refused = (Failure(shown(path), None, cause) for root in roots for path, cause in files.refusals(store.db, root))
    warnings = [f"document {document} was removed; `tanqib unremove {document}` brings it back" for document in removed]
    warnings += _tesseract_advice() if any(due) and settings.readers in (None, "auto") else []
    warnings += [f"{outage}. Pages kept, to be made searchable once it is back: {waiting}"] if outage else []
    failures = (*dict.fromkeys(refused), *failed)
    return IndexReport(sum(due) - len(failed), len(due) - sum(due), failures, touched, tuple(warnings), waiting)


def absolute(path: Path) -> Path:
    """A linked file keeps its own name, which places it in its folder's document."""
    path = path.expanduser()
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _jobs(store: Store, taken: Sequence[File]) -> Iterator[PageJob | None]:
    """None stands for a page that is up to date."""
    for file in taken:
        chosen = documents.preferences(store.db, file.document)
        fingerprint, options = fingerprint_for(file.digest, chosen), options_for(store, chosen)
        for page in pages.of_file(store.db, file.id):
            is_current = page.fingerprint == fingerprint and not page.failure
            yield None if is_current else PageJob(page.id, file.path, Address(*page.address), options, fingerprint)


def _prepare_engine(store: Store, engine: str | None) -> EngineError | None:
    """Pages can be read while the library's own server is down. A new server must answer first."""
    try:
        store.prepare_engine(engine)
    except EngineError as error:
        if engine and checked_engine(engine) != store.engine_name:
            raise
        return error
    return store.catch_up()


def _read(store: Store, jobs: Iterator[PageJob], total: int, pool: WorkerPool, progress: Progress) -> list[Failure]:
    failures, due = [], 0.0
    progress(0, total)
    with pool.started() as workers:
        for done, (job, outcome) in enumerate(run_jobs(jobs, workers), 1):
            page = pages.by_ids(store.db, [job.page])[job.page]
            if isinstance(outcome, str):
                pages.set_failed(store.db, page.id, shown(outcome))
                failures.append(Failure(shown(page.path), page.number, outcome))
            else:
                store.write_page(page, outcome, job.fingerprint)
                with suppress(TanqibError):  # as when the scan has gone since
                    added_lines.read_again(store, page.id)
            if time.monotonic() > due:
                pause = _WHILE_DOWN if store.catch_up() else _BETWEEN_BATCHES
                due = time.monotonic() + pause
            progress(done, total)
    return failures


def _tesseract_advice() -> list[str]:
    try:
        tesseract.require([LATIN])
    except MissingToolError as error:
        return [f"Latin-script words on scans were not read. {error}"]
    return []
