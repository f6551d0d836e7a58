"""An indexing run: take files in, read the pages that need it, and commit each as it comes."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from analyzers.errors import InputError, MissingToolError
from analyzers.readers import tesseract
from analyzers.text.language import LATIN
from indexer.catalogue import documents, files, pages
from indexer.catalogue.files import File
from indexer.jobs.intake import take_in
from indexer.jobs.page_job import PageJob
from indexer.jobs.recipes import Wishes, options_for, recipe_for
from indexer.jobs.reports import Failure, IndexReport
from indexer.jobs.workers import LocalWorker, Worker, run_jobs
from indexer.sources.files import Address
from indexer.sources.names import shown
from indexer.store import Store

Progress = Callable[[int, int], None]  # pages done, and pages to do in all


def index_paths(
    store: Store,
    paths: Sequence[Path],
    wishes: Wishes,
    workers: Sequence[Worker],
    progress: Progress,
    *,
    wait: bool = False,
    is_ready: Callable[[Path], bool] = lambda _: True,
) -> IndexReport:
    roots = [absolute(path) for path in paths]
    wishes.check()
    with store.indexer_lock(store.folder, wait):
        store.prepare_engine()
        taken = take_in(store, roots, is_ready)
        removed = {file.document for file in taken if documents.is_removed(store.db, file.document)}
        taken = [file for file in taken if file.document not in removed]
        touched = tuple(dict.fromkeys(file.document for file in taken))
        for document in touched:
            documents.prefer(store.db, document, wishes.over(documents.preferences(store.db, document), store))
        store.catch_up()
        due = [job is not None for job in _jobs(store, taken)]
        failed = _read(store, filter(None, _jobs(store, taken)), sum(due), workers, progress)
    refused = (Failure(shown(path), None, cause) for root in roots for path, cause in files.refusals(store.db, root))
    warnings = [f"document {document} was removed; `tanqib unremove {document}` brings it back" for document in removed]
    warnings += _tesseract_advice() if any(due) and wishes.readers in (None, "auto") else []
    failures = (*dict.fromkeys(refused), *failed)
    return IndexReport(sum(due) - len(failed), len(due) - sum(due), failures, touched, tuple(warnings))


def local_workers(count: int | None) -> list[Worker]:
    from loky import cpu_count

    if count is not None and count < 1:
        raise InputError("the number of workers must be at least 1")
    return [LocalWorker() for _ in range(count or cpu_count())]


def absolute(path: Path) -> Path:
    """A linked file keeps its own name, which places it in its folder's document."""
    path = path.expanduser()
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _jobs(store: Store, taken: Sequence[File]) -> Iterator[PageJob | None]:
    """None stands for a page that is up to date."""
    for file in taken:
        chosen = documents.preferences(store.db, file.document)
        recipe, options = recipe_for(file.digest, chosen), options_for(store, chosen)
        for page in pages.of_file(store.db, file.id):
            is_current = page.recipe == recipe and not page.failure
            yield None if is_current else PageJob(page.id, file.path, Address(*page.address), options, recipe)


def _read(
    store: Store, jobs: Iterator[PageJob], total: int, workers: Sequence[Worker], progress: Progress
) -> list[Failure]:
    failures = []
    progress(0, total)
    for done, (job, outcome) in enumerate(run_jobs(jobs, list(workers)), 1):
        page = pages.by_ids(store.db, [job.page])[job.page]
        if isinstance(outcome, str):
            pages.set_failed(store.db, page.id, shown(outcome))
            failures.append(Failure(shown(page.path), page.number, outcome))
        else:
            store.write_page(page, outcome, job.recipe)
            store.catch_up()
        progress(done, total)
    return failures


def _tesseract_advice() -> list[str]:
    try:
        tesseract.require([LATIN])
    except MissingToolError as error:
        return [f"Latin-script words on scans were not read. {error}"]
    return []
