"""Indexing beside another release, on print and on handwriting: processor time, memory and room."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import TANQIB, Cost, cost_of
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet
from benchmarks.speed import COMPARED, kilobytes_in

KINDS = {"Print": COMPARED, "Handwriting": ("manuscripts", "everyday")}


class _Run(NamedTuple):
    cost: Cost
    kilobytes: float


def measure(given: Given) -> list[Table]:
    """It needs `--peer`, and gives no table without one."""
    if not given.peer:
        return []
    columns = {}
    for kind, names in KINDS.items():
        scans = [scan for name in names for scan in EvaluationSet.named(given, name).scans]
        # Side by side, so that a busy machine slows both alike. Each has a process of its own to count its children.
        with ProcessPoolExecutor(2) as pool:
            ours, theirs = pool.map(partial(_indexing, given, scans), (TANQIB, given.peer))
        columns[kind] = {
            "Pages": len(scans),
            "CPU seconds a page": round(ours.cost.processor_seconds / len(scans), 3),
            "CPU seconds a page, the peer": round(theirs.cost.processor_seconds / len(scans), 3),
            "Times as fast": round(theirs.cost.processor_seconds / ours.cost.processor_seconds, 2),
            "Largest process, MB": ours.cost.largest_process_bytes // 10**6,
            "Largest process, MB, the peer": theirs.cost.largest_process_bytes // 10**6,
            "kB a page": round(ours.kilobytes / len(scans), 1),
            "kB a page, the peer": round(theirs.kilobytes / len(scans), 1),
        }
    return [Table("Beside the peer", columns, "CPU")]


def _indexing(given: Given, scans: list[Path], command: list[str]) -> _Run:
    """One page is indexed first, so that the kernels are compiled. Room is what the other pages add to that library."""
    runs = []
    for pages in (scans[:1], scans):
        with given.new_library() as library:
            cost = cost_of([*command, "index", *pages, "--workers", 1, "--library", library])
            runs.append(_Run(cost, kilobytes_in(Path(library))))
    first, whole = runs
    return _Run(whole.cost, (whole.kilobytes - first.kilobytes) * len(scans) / (len(scans) - 1))
