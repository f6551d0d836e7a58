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
from indexer.engines import terms
from indexer.sources.names import shown
from indexer.store import Store
from search_api.hits import Rectangle
from search_api.scope import Scope, View

_CROWDED = 40  # a band on this many lines is a running head or a stock formula
_FROM_A_CROWD = 3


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


def find_pairs(store: Store, scope: Scope, chosen: Iterable[StoredPage] | None = None) -> list[Pair]:
    """Of the whole library, or those whose first line is on one of the chosen pages."""
    found: dict[frozenset[int], Pair] = {}
    started = time.thread_time()
    for page in pages.every_read(store.db) if chosen is None else chosen:
        if time.thread_time() - started > scope.seconds:
            raise LimitError(f"the comparison took over {scope.seconds:g} seconds; `tanqib duplicates` has no limit")
        view = View(store, scope)
        for pair in pairs_of(view, view.lines_of(page.id), only_later=chosen is None):
            found.setdefault(frozenset((pair.first, pair.second)), pair)
    return list(found.values())


def pairs_of(view: View, lines: Sequence[StoredLine], only_later: bool = False) -> Iterator[Pair]:
    candidates = {line: _candidates(view, line, line.id if only_later else -1) for line in lines}
    texts = {other.id: other.text for other in view.lines(set().union(*candidates.values()))}
    for line, others in candidates.items():
        for other in sorted(others & texts.keys()):
            if alike := likeness(line.text, texts[other]):
                yield Pair(round(alike[0], 3), line.id, other, alike[1])


def _candidates(view: View, line: StoredLine, after: int) -> set[int]:
    """In a crowded band a line is compared only with a few others, which still links them all."""
    bands = view.find_each(terms.band_terms(line.text), _CROWDED, after)
    return {id_ for ids in bands for id_ in (ids if len(ids) < _CROWDED else ids[:_FROM_A_CROWD])} - {line.id}


def described(view: View, line_id: int) -> DuplicateLine:
    (line,) = view.lines([line_id])
    page = view.page_of(line)
    place, box = (page.number, page.position, line.number), line.track.box().within(page.read_size)
    return DuplicateLine(page.document, page.title, shown(page.path), *place, box, page.read_size, line.text)
