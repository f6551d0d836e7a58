"""Runs page jobs on a Dask cluster. Workers read the scans; only the indexer writes."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from analyzers.errors import ClusterError
from analyzers.records import Page
from indexer.jobs.page_job import PageJob
from indexer.jobs.reading_settings import reading_version
from indexer.jobs.workers import Task, Worker

_PATIENCE = 60  # seconds to wait for a first worker
_AHEAD = 2  # pages in flight for each thread, so that none waits for the network


class _Slot:
    """A place for one page in flight. If its worker is lost, the scheduler gives the page to another."""

    def __init__(self, client: Any, executor: Any) -> None:
        self._client, self._executor = client, executor
        self._running: Future[Page] | None = None

    def submit(self, task: Task, job: PageJob) -> "Future[Page]":
        if self._client.status != "running":
            raise ClusterError("the Dask scheduler was lost. Finished pages are kept; run the command again")
        future: Future[Page] = self._executor.submit(_checked, task, job, installation())
        self._running = future
        return future

    def stop(self) -> None:
        if self._running is not None:
            self._running.cancel()


@contextmanager
def cluster_workers(scheduler: str, in_flight: int | None) -> Iterator[list[Worker]]:
    from distributed import Client

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ClusterError(f"no Dask scheduler answers at {scheduler}: {error}") from error
    with client:
        threads, executor = _threads(client, scheduler), client.get_executor(pure=False)  # type: ignore[no-untyped-call]
        yield [_Slot(client, executor) for _ in range(in_flight or _AHEAD * threads)]


def installation() -> str:
    return f"Tanqib {version('tanqib')} with models {reading_version()}"


def _threads(client: Any, scheduler: str) -> int:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError as error:
        raise ClusterError(f"the Dask scheduler at {scheduler} has no workers") from error
    for address, theirs in client.run(installation, on_error="return").items():
        if theirs != installation():
            raise _refusal(
                address, theirs if isinstance(theirs, str) else f"no working Tanqib ({theirs})", installation()
            )
    return int(sum(client.nthreads().values()))


def _checked(task: Task, job: PageJob, wanted: str) -> Page:
    """A worker may join after the run has begun."""
    if installation() != wanted:
        from distributed import get_worker

        raise _refusal(get_worker().address, installation(), wanted)
    return task(job)


def _refusal(address: str, theirs: str, ours: str) -> ClusterError:
    return ClusterError(f"the Dask worker at {address} was refused: it has {theirs}, and this is {ours}")
