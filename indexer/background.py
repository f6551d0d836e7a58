"""The site's long jobs, one after another on a thread of their own."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from typing import Literal

from analyzers.concordance.patterns import Pattern
from analyzers.errors import TanqibError
from indexer.catalogue import documents, files
from indexer.jobs.reading_settings import ReadingSettings
from indexer.jobs.reports import Progress
from indexer.jobs.worker_pool import WorkerPool
from indexer.store import Store

_REMEMBERED = 20
_IDLE_SECONDS = 30  # between looks for pages that an outage left unsearchable

Task = Callable[[Progress], str | None]  # may give a message
Kind = Literal["index", "train", "concordance"]


@dataclass(frozen=True)
class Job:
    id: int
    kind: Kind
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    done: int = 0
    total: int = 0
    message: str = ""


class _StoppedError(Exception):
    pass


class Background:
    def __init__(self, store: Store, pool: WorkerPool, settings: ReadingSettings) -> None:
        self._store, self._pool, self._settings = store, pool, settings
        self._jobs: dict[int, Job] = {}
        self._ids, self._stopping = count(1), False
        self._queue: SimpleQueue[tuple[int, Task] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def jobs(self) -> list[Job]:
        return list(self._jobs.values())[-_REMEMBERED:]

    def index(self, sources: Sequence[str | Path]) -> Job:
        return self._add("index", lambda progress: self._index(sources, self._settings, progress))

    def train(self, document: str, minutes: float) -> Job:
        from indexer.training.teaching import require_training

        require_training()
        return self._add("train", lambda progress: self._train(document, minutes, progress))

    def read_concordance(self, document: str, pattern: str) -> Job:
        from indexer.concordance.reading import read_concordance

        Pattern.parse(pattern)
        return self._add("concordance", lambda progress: read_concordance(self._store, document, pattern, (), progress))

    def stop(self) -> None:
        """The present job ends after its page; finished pages are already stored."""
        self._stopping = True
        self._queue.put(None)
        self._thread.join(10)

    def _add(self, kind: Kind, task: Task) -> Job:
        job = Job(next(self._ids), kind)
        self._jobs[job.id] = job
        self._queue.put((job.id, task))
        return job

    def _work(self) -> None:
        while not self._stopping:
            try:
                if queued := self._queue.get(timeout=_IDLE_SECONDS):
                    self._run(*queued)
            except Empty:
                with suppress(TanqibError, OSError):  # searches report what is wrong
                    self._store.catch_up()

    def _run(self, id_: int, task: Task) -> None:
        def progress(done: int, total: int) -> None:
            if self._stopping:
                raise _StoppedError
            self._jobs[id_] = replace(self._jobs[id_], state="running", done=done, total=total)

        try:
            message = task(progress)
            self._jobs[id_] = replace(self._jobs[id_], state="done", message=message or "")
        except _StoppedError:
            return
        except Exception as error:  # the thread must live to run the next job
            logging.getLogger("tanqib").error("%s", error, exc_info=not isinstance(error, TanqibError))
            self._jobs[id_] = replace(self._jobs[id_], state="failed", message=str(error))

    def _index(self, sources: Sequence[str | Path], settings: ReadingSettings, progress: Progress) -> None:
        from indexer.jobs.indexing import index_paths
        from indexer.jobs.remote import with_downloads

        store = self._store
        report = with_downloads(
            store, sources, progress, lambda paths: index_paths(store, paths, settings, self._pool, progress, wait=True)
        )
        for notice in (*report.failures, *report.warnings):
            logging.getLogger("tanqib").warning("%s", notice)

    def _train(self, document: str, minutes: float, progress: Progress) -> str:
        from indexer.jobs.reading_settings import options_for
        from indexer.training.teaching import teach
        from indexer.training.teaching_lines import from_corrections

        store = self._store
        model = options_for(store, documents.preferences(store.db, document)).model
        with TemporaryDirectory(prefix="tanqib-") as scratch:
            out = Path(scratch) / "model.onnx"
            report = teach(
                lambda: from_corrections(store, document),
                out,
                minutes,
                model,
                lambda share: progress(int(100 * share), 100),
            )
            if report.improved:
                self._index(
                    [file.path for file in files.of_document(store.db, document)], ReadingSettings(model=out), progress
                )
        return report.summary
