"""Pairs of like lines: candidates by MinHash bands in the engine, verified by Jaccard and then by edit distance."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analyzers.errors import LimitError
from analyzers.text.minhash import likeness
from indexer.catalogue import pages
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage
from indexer.engines import keys, terms
from indexer.engines.conditions import Weighted
from indexer.sources.names import shown
from indexer.store import Store
from search_api.hits import Rectangle
from search_api.scope import Scope, View

# A line with this many candidates is a running head or a stock formula. When all pairs are listed it is compared only
# with the best few, which still links them all.
_CROWDED, _FROM_A_CROWD = 60, 6
MOST_ALIKE = 1000  # candidates for one line that a person asks about


class Pair(NamedTuple):
    similarity: float
    first: int  # line ids
    second: int
    is_whole: bool  # or the lines only overlap


@dataclass(frozen=True)
class DuplicateLine:
    document: str
    title: str
    path: str
    page: int
    position: int
    line: int
    box: Rectangle
    page_size: tuple[int, int]
    text: str
    label: str | None = None


def find_pairs(store: Store, scope: Scope, chosen: Iterable[StoredPage] | None = None) -> list[Pair]:
    """Of the whole library, or those whose first line is on one of the chosen pages."""
    found: dict[frozenset[int], Pair] = {}
    started = time.thread_time()
    for page in pages.every_read(store.db) if chosen is None else chosen:
        if time.thread_time() - started > scope.seconds:
            raise LimitError(f"the comparison took over {scope.seconds:g} seconds; `tanqib duplicates` has no limit")
        view = View(store, scope)
        lines = view.lines_of(page.id)
        candidates = [ids if len(ids) < _CROWDED else ids[:_FROM_A_CROWD] for ids in _candidates(view, lines, _CROWDED)]
        new = [
            [id_ for id_ in ids if frozenset((line.id, id_)) not in found]
            for line, ids in zip(lines, candidates, strict=True)
        ]
        for pair in _verified(view, lines, new):
            if chosen is None and pair.first > pair.second:
                pair = pair._replace(first=pair.second, second=pair.first)
            found.setdefault(frozenset((pair.first, pair.second)), pair)
    return list(found.values())


def pairs_of(view: View, line: StoredLine) -> list[Pair]:
    """With the lines most like it in the whole library: the likest first, and then in reading order."""
    pairs = list(_verified(view, [line], _candidates(view, [line], MOST_ALIKE)))
    pages_of = {other.id: view.page_of(other) for other in view.lines([pair.second for pair in pairs])}
    return sorted(pairs, key=lambda pair: (-pair.similarity, keys.order_of(pages_of[pair.second], 0), pair.second))


def _candidates(view: View, lines: Sequence[StoredLine], limit: int) -> list[list[int]]:
    """For each line, the others that share most MinHash bands with it."""
    rankings = [[[Weighted(band, 1)] for band in terms.band_terms(line.text)] for line in lines]
    found = view.engine.best(rankings, view.within, limit + 1) if lines else []
    return [
        [id_ for id_ in keys.line_of(best.ids).tolist() if id_ != line.id]
        for line, best in zip(lines, found, strict=True)
    ]


def _verified(view: View, lines: Sequence[StoredLine], candidates: Sequence[Sequence[int]]) -> Iterator[Pair]:
    texts = {other.id: other.text for other in view.lines(set[int]().union(*candidates))}
    for line, others in zip(lines, candidates, strict=True):
        for other in sorted(texts.keys() & others):
            if alike := likeness(line.text, texts[other]):
                yield Pair(round(alike[0], 3), line.id, other, alike[1])


def described(view: View, line_id: int) -> DuplicateLine:
    (line,) = view.lines([line_id])
    page = view.page_of(line)
    place, box = (page.number, page.position, line.number), line.track.box().within(page.read_size)
    return DuplicateLine(
        page.document, page.title, shown(page.path), *place, box, page.read_size, line.text, page.label
    )
