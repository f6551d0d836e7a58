"""What the candidate step loses against a scan of every line, with all six sets in one library."""

from analyzers.spotting.probe import Probe
from analyzers.text.folding import bare
from benchmarks.reports import Given, Table
from benchmarks.sets import NAMES, EvaluationSet
from indexer.catalogue import pages
from indexer.store import Store
from search_api.hits import as_hit, ranked
from search_api.retrieval.matches import weigh
from search_api.scope import Scope, View
from search_api.search import search
from tanqib import Library


def measure(given: Given) -> list[Table]:
    with Library(given.work / "all") as library:
        library.index([given.data / "eval" / name / "pages" for name in NAMES])
    view = View(store := Store(given.work / "all"), Scope())
    lines = [line for page in pages.every_read(store.db) for line in view.lines_of(page.id)]
    columns: dict[str, dict[str, object]] = {}
    for name in NAMES:
        own = EvaluationSet(given.data / "eval" / name, given.work / "all")
        scanned = kept = 0
        for query in own.queries:
            everywhere = ranked(weigh(Probe.typed(bare(query)), lines))
            by_scan, by_index = (
                {
                    own.truth.line_under((hit.path, hit.page), hit.box)
                    for hit, right in own.truth.judged(query, hits)
                    if right
                }
                for hits in (
                    [as_hit(view, query, match) for match in everywhere],
                    search(store, query, "auto", Scope()).hits(),
                )
            )
            scanned, kept = scanned + len(by_scan), kept + len(by_scan & by_index)
        columns[name] = {"Right hits of a full scan": scanned, "Lost by the index": scanned - kept}
    return [Table(f"Among {len(lines):,} lines", columns)]
