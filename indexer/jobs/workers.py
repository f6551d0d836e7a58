"""Runs page jobs in other processes. A worker that crashes or hangs costs only its own page."""

import gc
import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from typing import Any, Protocol

from analyzers.errors import ClusterError, InputError, TanqibError
from analyzers.records import Page
from indexer.jobs.page_job import PageJob, run_page_job

PAGE_SECONDS = 600
_LOOK_SECONDS = 1  # between looks at the deadlines and the pool, while no page finishes
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Left to itself, glibc returns each page's arrays to the system, and faults them in again for the next.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}

Task = Callable[[PageJob], Page]


class Worker(Protocol):
    """Reads one page at a time."""

    def submit(self, task: Task, job: PageJob) -> "Future[Page]": ...

    def stop(self) -> None:
        """End whatever it is doing. It starts afresh at the next `submit`."""

    def pace(self) -> float:
        """The share of its pool that is still at work, from 0 to 1. Raises `ClusterError` if that stays at 0."""


class LocalWorker:
    """One process. Loky starts it without importing the caller's script, so callers need no `__main__` guard."""

    def __init__(self) -> None:
        self._executor: Any = None
        self._scratch = ""  # its temporary files, which a process that is killed cannot delete

    def submit(self, task: Task, job: PageJob) -> "Future[Page]":
        from loky import ProcessPoolExecutor

        if self._executor is None:
            self._scratch = tempfile.mkdtemp(prefix="tanqib-")
            self._executor = ProcessPoolExecutor(
                1, initializer=_follow_parent, initargs=(os.getpid(), self._scratch), env=_ONE_THREAD | _KEEP_MEMORY
            )
        try:
            future: Future[Page] = self._executor.submit(task, job)
        except BrokenExecutor:  # it died while idle
            self.stop()
            return self.submit(task, job)
        return future

    def stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None
            shutil.rmtree(self._scratch, ignore_errors=True)

    def pace(self) -> float:
        return 1.0


@dataclass(frozen=True)
class _Attempt:
    job: PageJob
    worker: Worker
    deadline: float  # on the clock of `run_jobs`
    is_retry: bool


def run_jobs(
    jobs: Iterable[PageJob], workers: list[Worker], task: Task = run_page_job, seconds: float = PAGE_SECONDS
) -> Iterator[tuple[PageJob, Page | str]]:
    """Each job with its page, or with the cause of its failure, as they finish."""
    waiting = iter(jobs)
    running: dict[Future[Page], _Attempt] = {}
    clock = 0.0  # it slows as workers are lost, since waiting for one is no fault of the page

    def start(worker: Worker, job: PageJob | None, is_retry: bool = False) -> None:
        if job is not None:
            running[worker.submit(task, job)] = _Attempt(job, worker, clock + seconds, is_retry)

    try:
        for worker in workers:
            start(worker, next(waiting, None))
        while running:
            before = time.monotonic()
            wait(running, _LOOK_SECONDS, FIRST_COMPLETED)
            clock += (time.monotonic() - before) * workers[0].pace()
            for future, attempt in list(running.items()):
                if not future.done() and clock < attempt.deadline:
                    continue
                del running[future]
                outcome, may_pass = _outcome(future, seconds)
                if may_pass:
                    attempt.worker.stop()
                if may_pass and not attempt.is_retry:
                    start(attempt.worker, attempt.job, is_retry=True)
                else:
                    start(attempt.worker, next(waiting, None))
                    yield attempt.job, outcome
    finally:
        for worker in workers:
            worker.stop()


def _outcome(future: "Future[Page]", seconds: float) -> tuple[Page | str, bool]:
    """The result, and whether it is a failure that another try might escape."""
    if not future.done():
        return f"reading took over {seconds:g} seconds", True
    if future.cancelled():
        return "the scheduler gave the page up", True
    match error := future.exception():
        case None:
            return future.result(), False
        case ClusterError():
            raise error
        case TanqibError():
            return str(error), not isinstance(error, InputError)
        case MemoryError():
            return "the worker ran out of memory", True
        case BrokenExecutor():
            return "the worker crashed or was killed, perhaps for lack of memory", True
        case _:
            return f"{type(error).__name__}: {error}", True


def _follow_parent(parent: int, scratch: str) -> None:
    """Leave Ctrl-C to the indexer, and do not outlive it."""
    import psutil

    def watch(indexer: psutil.Process) -> None:
        try:
            while indexer.is_running() and indexer.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            os._exit(1)

    tempfile.tempdir = scratch
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(psutil.Process(parent),), daemon=True).start()
