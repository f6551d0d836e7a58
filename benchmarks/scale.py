"""Search at 1,000, 10,000 and 100,000 made-up pages, on SQLite and on a server."""

import gc
import multiprocessing
import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

from analyzers.spotting.probe import Probe
from benchmarks.large_libraries import catalogued, index_bytes, on_engine, plain_search
from benchmarks.made_up_pages import LINES, Text
from benchmarks.reports import Given, Table
from indexer.catalogue.lines import LINES_A_PAGE
from indexer.catalogue.opening import FILE_NAME
from indexer.engines.choice import SQLITE
from indexer.store import Store
from search_api.retrieval.matches import weigh
from search_api.scope import Scope, View
from search_api.search import search
from training.corpus import Corpus

SIZES = (1_000, 10_000, 100_000)
QUERIES, RARE, COMMON = 60, 60, 300  # a rare word is on so many lines at most; a common one is among so many


@dataclass(frozen=True)
class Queries:
    rare: dict[str, list[int]]  # each with the lines that truly hold it
    common: list[str]
    phrases: list[str]


def measure(given: Given) -> list[Table]:
    text, tables = Text(Corpus(given.data / "text")), []
    for name, engine in {"SQLite": SQLITE, **({"a server": given.engine} if given.engine else {})}.items():
        columns = {}
        for size in given.sizes or SIZES:
            store = on_engine(catalogued(given.work / f"made-up-{size}", text, size), engine)
            plain_search(store)
            # A new process, so that its peak memory is that of searching alone.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
                columns[f"{size:,} pages"] = apart.submit(_searched, store.folder, _queries(text, size)).result() | {
                    "Catalogue, kB a page": round((store.folder / FILE_NAME).stat().st_size / size / 1000, 1),
                    "Index, kB a page": round(index_bytes(store) / size / 1000, 1),
                }
        tables.append(Table(f"Scale on {name}", columns, plotted="p95", is_logarithmic=True))
    return tables


def _queries(text: Text, size: int) -> Queries:
    numbers, random = np.concatenate([text.page(seed) for seed in range(size)]), Random(size)
    counts = np.bincount(numbers.ravel(), minlength=len(text.words))
    long_enough = np.array([len(word) > 2 for word in text.words])
    rare = random.sample(np.flatnonzero((counts > 0) & (counts <= RARE) & long_enough).tolist(), QUERIES)
    common = random.sample(np.argsort(-counts * long_enough)[:COMMON].tolist(), QUERIES)
    rows = {text.words[n]: np.flatnonzero((numbers == n).any(axis=1)) for n in rare}
    return Queries(
        {word: ((own // LINES + 1) * LINES_A_PAGE + own % LINES).tolist() for word, own in rows.items()},
        [text.words[n] for n in common],
        ['"{} {}"'.format(*(text.words[n] for n in random.choice(numbers)[1:3])) for _ in range(QUERIES)],
    )


def _searched(folder: Path, queries: Queries) -> dict[str, object]:
    gc.set_threshold(50_000)  # as the command sets it
    store, figures, ours, theirs = Store(folder), {}, [], []
    plain = plain_search(store)
    kinds = {"Rare words": list(queries.rare), "Common words": queries.common, "Phrases": queries.phrases}
    for kind, listed in kinds.items():
        ours += (own := _milliseconds(lambda query: search(store, query, "auto", Scope()).hits(0, 20), listed))
        theirs += (peer := _milliseconds(plain, listed))
        figures |= {
            f"{kind}, p50": _at(own, 50),
            f"{kind}, p95": _at(own, 95),
            f"{kind}, plain query, p95": _at(peer, 95),
        }
    shapes = _milliseconds(lambda query: search(store, query, "shape", Scope()).hits(0, 20), list(queries.rare))
    return figures | {
        "Shapes, p50": _at(shapes, 50),
        "Shapes, p95": _at(shapes, 95),
        "Words and phrases together, times the plain query": round(_at(ours, 95) / _at(theirs, 95), 1),
        **_recall(store, queries),
        "Peak memory of searching, MB": _peak_kilobytes() >> 10,
    }


def _peak_kilobytes() -> int:
    """`getrusage` would give the parent's peak, which a new process inherits."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _milliseconds(run: Callable[[str], object], queries: Sequence[str]) -> list[float]:
    """The first few also warm the process up. Each query is timed at its first run, the others being new."""
    times = []
    for query in (*(query[::-1] for query in queries[:10]), *queries):
        started = time.perf_counter()
        run(query)
        times.append(1000 * (time.perf_counter() - started))
    return times[10:]


def _at(times: Sequence[float], percentile: int) -> float:
    return round(float(np.percentile(times, percentile)), 1)


def _recall(store: Store, queries: Queries) -> dict[str, object]:
    """Of the true lines in which the kernels would see a rare word, the share that a search reaches."""
    reached: dict[bool, list[bool]] = {True: [], False: []}
    for word, ids in queries.rare.items():
        found = {match.line.id for match in search(store, word, "auto", Scope()).matches}
        for line in {match.line for match in weigh(Probe.typed(word), View(store, Scope()).lines(ids))}:
            reached[word in line.text.split()].append(line.id in found)
    return {
        "Candidate recall": float(np.mean(reached[True] + reached[False])),
        "The same, where the word was misread": f"{sum(reached[False])}/{len(reached[False])}",
    }
