"""The evaluation sets on the embedded engine, and again after `reindex` has moved each to a server."""

from benchmarks.reports import Given, Table
from benchmarks.sets import NAMES, EvaluationSet
from indexer.engines.choice import SQLITE


def measure(given: Given) -> list[Table]:
    if not given.engine:
        return []
    return [
        Table("Engines", {name: _compared(EvaluationSet.named(given, name), given.engine) for name in NAMES}, "map")
    ]


def _compared(dataset: EvaluationSet, engine: str) -> dict[str, object]:
    here = dataset.hits("auto")
    dataset.store.reindex(engine)
    there = dataset.hits("auto")
    dataset.store.reindex(SQLITE)
    return {
        "`map` on the embedded engine": dataset.truth.score(here).map,
        "`map` on the server": dataset.truth.score(there).map,
        "Queries whose hits differ at all": sum(here[query] != there[query] for query in here),
    }
