"""Near-duplicate lines: candidates by MinHash bands in the engine, verified by Jaccard and then by edit distance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Indel

from analyzers.text import minhash
from indexer import terms
from indexer.catalogue import pages
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage
from indexer.sources.names import shown
from indexer.store import Store
from search_api.hits import Rectangle
from search_api.scope import Scope, View

SIMILAR = 0.78
_LOOSER = 0.05
_LEAST_JACCARD = 0.25
_CROWDED = 40  # a band on this many lines is a running head or a stock formula

Pair = tuple[float, int, int]  # how alike, and the two lines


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


@dataclass(frozen=True)
class DuplicateGroup:
    similarity: float  # of the least alike pair that joins the group
    lines: tuple[DuplicateLine, ...]


def duplicate_groups(
    store: Store, scope: Scope, starting_from: Sequence[StoredPage] | None = None
) -> list[DuplicateGroup]:
    """Of the whole library, or just those that take in a line of some pages."""
    view = View(store, scope)
    found = (
        DuplicateGroup(round(alike, 3), tuple(_described(view, line) for line in view.lines(sorted(members))))
        for alike, members in _grouped(_pairs(store, scope, starting_from))
    )
    return sorted(found, key=lambda group: (len(group.lines) > 4, -group.similarity))


def _grouped(pairs: Iterable[Pair]) -> list[tuple[float, list[int]]]:
    """Two tight groups that are only loosely alike stay apart, and their closest pair is listed by itself."""
    groups: dict[int, list[int]] = {}
    weakest: dict[int, float] = {}
    bridges: dict[frozenset[int], tuple[float, list[int]]] = {}
    for alike, first, second in sorted(pairs, reverse=True):
        ours, theirs = groups.setdefault(first, [first]), groups.setdefault(second, [second])
        if ours is theirs:
            continue
        if min(weakest.get(own[0], 0) for own in (ours, theirs)) > alike + _LOOSER:
            bridges.setdefault(frozenset((ours[0], theirs[0])), (alike, [first, second]))
            continue
        ours += theirs
        groups |= dict.fromkeys(theirs, ours)
        weakest[ours[0]] = alike
    whole = [(weakest[id_], members) for id_, members in sorted(groups.items()) if members[0] == id_]
    return whole + [bridge for bridge in bridges.values() if groups[bridge[1][0]] is not groups[bridge[1][1]]]


def similarity(first: str, second: str) -> float:
    ours, theirs = minhash.letters_of(first), minhash.letters_of(second)
    if minhash.jaccard(minhash.trigrams(ours), minhash.trigrams(theirs)) < _LEAST_JACCARD:
        return 0.0
    return Indel.normalized_similarity(ours, theirs)


def _pairs(store: Store, scope: Scope, chosen: Sequence[StoredPage] | None) -> Iterator[Pair]:
    for page in pages.every_read(store.db) if chosen is None else chosen:
        view = View(store, scope)
        for line in view.lines_of(page.id):
            for other in view.lines(_sharing_a_band(store, line, after=line.id if chosen is None else -1)):
                if other is not line and (alike := similarity(line.text, other.text)) >= SIMILAR:
                    yield alike, line.id, other.id


def _sharing_a_band(store: Store, line: StoredLine, after: int) -> Sequence[int]:
    """In a crowded band a line is compared only with the next few, which still links them all."""
    found = store.searchable_engine().find(terms.band_terms(line.text), _CROWDED, after)
    return sorted({id_ for ids in found for id_ in (ids if len(ids) < _CROWDED else ids[:3])})


def _described(view: View, line: StoredLine) -> DuplicateLine:
    page = view.page_of(line)
    place = page.number, page.position, line.number
    box = line.track.box().within(page.read_size)
    return DuplicateLine(page.document, page.title, shown(page.path), *place, box, page.read_size, line.text)
