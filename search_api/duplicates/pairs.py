"""Pairs of like lines: candidates by MinHash bands in the engine, verified by Jaccard and then by edit distance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from analyzers.text.minhash import likeness
from indexer import terms
from indexer.catalogue import pages
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage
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
    for page in pages.every_read(store.db) if chosen is None else chosen:
        view = View(store, scope)
        for line in view.lines_of(page.id):
            for pair in pairs_of(view, line, after=line.id if chosen is None else -1):
                found.setdefault(frozenset((pair.first, pair.second)), pair)
    return list(found.values())


def pairs_of(view: View, line: StoredLine, after: int = -1) -> Iterator[Pair]:
    """In a crowded band a line is compared only with a few others, which still links them all."""
    bands = view.store.searchable_engine().find(terms.band_terms(line.text), _CROWDED, after)
    candidates = {id_ for ids in bands for id_ in (ids if len(ids) < _CROWDED else ids[:_FROM_A_CROWD])}
    for other in view.lines(sorted(candidates - {line.id})):
        if alike := likeness(line.text, other.text):
            yield Pair(round(alike[0], 3), line.id, other.id, alike[1])


def described(view: View, line_id: int) -> DuplicateLine:
    (line,) = view.lines([line_id])
    page = view.page_of(line)
    place, box = (page.number, page.position, line.number), line.track.box().within(page.read_size)
    return DuplicateLine(page.document, page.title, shown(page.path), *place, box, page.read_size, line.text)
