"""What Prometheus is told. Labels hold route patterns and states, and never a query, a title or a name."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from analyzers.errors import LibraryError
from indexer.catalogue import files, jobs, pages, tallies
from indexer.store import Store

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)  # seconds; a search may take 60


class Metrics:
    """One site's own requests, and the state of the library, which is the same at every site."""

    def __init__(self, store: Store) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self.registry.register(_LibraryCollector(store))
        self._seconds = Histogram(
            "tanqib_request_seconds",
            "Time until an answer starts",
            ("method", "route"),
            buckets=_BUCKETS,
            registry=self.registry,
        )
        self._answers = Counter(
            "tanqib_requests", "Requests answered", ("method", "route", "status"), registry=self.registry
        )

    def note_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._seconds.labels(method, route).observe(seconds)
        self._answers.labels(method, route, status).inc()


class _LibraryCollector(Collector):
    def __init__(self, store: Store) -> None:
        self._db = store.db

    def collect(self) -> Iterator[Metric]:
        try:
            found = list(self._from_catalogue())
        except LibraryError:
            found = []
        yield GaugeMetricFamily("tanqib_catalogue_up", "Whether the catalogue answered", int(bool(found)))
        yield from found

    def _from_catalogue(self) -> Iterator[Metric]:
        db = self._db
        totals = tallies.totals(db)
        yield GaugeMetricFamily("tanqib_documents", "Documents on the shelf", totals.documents)
        yield GaugeMetricFamily("tanqib_pages", "Their pages", totals.pages)
        yield GaugeMetricFamily("tanqib_pages_read", "Pages read, by any indexer", totals.pages_read)
        yield GaugeMetricFamily("tanqib_pages_failed", "Pages whose last reading failed", totals.pages_failed)
        yield GaugeMetricFamily("tanqib_files_refused", "Files that could not be read", files.count_refused(db))
        yield GaugeMetricFamily(
            "tanqib_index_lag_pages", "Pages that the index lacks as they now are", pages.count_unindexed(db)
        )
        counts = jobs.count_by_state(db)
        by_state = GaugeMetricFamily("tanqib_jobs", "Open jobs, and those that ended lately", labels=["state"])
        for state in ("waiting", "running", "done", "failed"):
            by_state.add_metric([state], counts.get(state, 0))
        yield by_state
