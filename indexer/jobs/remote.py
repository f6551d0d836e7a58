"""Indexes a mixture of paths and IIIF manifest addresses."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from analyzers.errors import InputError
from indexer.catalogue import documents
from indexer.jobs.reports import Failure, IndexReport, Progress
from indexer.metadata import records
from indexer.sources.names import is_address
from indexer.store import Store


def with_downloads(
    store: Store, sources: Sequence[str | Path], progress: Progress, index: Callable[[list[Path]], IndexReport]
) -> IndexReport:
    downloads, failures = [], []
    for address in (str(source) for source in sources if is_address(source)):
        from indexer.sources import iiif  # its HTTP client is slow to load, and seldom needed

        try:
            downloads.append(got := iiif.download(address, store.folder / "imports", progress))
            failures += [Failure(address, page, cause) for page, cause in got.faults.items()]
        except InputError as error:
            failures.append(Failure(address, None, str(error).removeprefix(f"{address}: ")))
    report = index(
        [*(Path(source) for source in sources if not is_address(source)), *(got.folder for got in downloads)]
    )
    for got in downloads:
        if (document := documents.at(store.db, got.folder)) and not documents.record(store.db, document).title:
            records.describe(store, document, title=got.title)
    return replace(report, failures=(*failures, *report.failures))
