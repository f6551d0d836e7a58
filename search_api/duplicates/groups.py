"""Groups of lines that are alike as wholes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from indexer.catalogue.pages import StoredPage
from indexer.store import Store
from search_api.duplicates.pairs import DuplicateLine, Pair, described, find_pairs
from search_api.duplicates.verdicts import not_rejected
from search_api.scope import Scope, View

_LOOSER = 0.05
_LARGE = 4  # lines; larger groups are mostly running heads and formulas, and come last


@dataclass(frozen=True)
class DuplicateGroup:
    similarity: float  # of the least alike pair that joins the group
    lines: tuple[DuplicateLine, ...]


def duplicate_groups(store: Store, scope: Scope, chosen: Sequence[StoredPage] | None = None) -> list[DuplicateGroup]:
    """Of the whole library, or just those that take in a line of the chosen pages."""
    pairs = [pair for pair in find_pairs(store, scope, chosen) if pair.is_whole]
    view = View(store, scope)
    found = (
        DuplicateGroup(alike, tuple(described(view, id_) for id_ in sorted(members)))
        for alike, members in _grouped(not_rejected(view, pairs))
    )
    return sorted(found, key=lambda group: (len(group.lines) > _LARGE, -group.similarity))


def _grouped(pairs: Iterable[Pair]) -> list[tuple[float, list[int]]]:
    """Two tight groups that are only loosely alike stay apart, and their closest pair is listed by itself."""
    groups: dict[int, list[int]] = {}
    weakest: dict[int, float] = {}
    bridges: dict[frozenset[int], tuple[float, list[int]]] = {}
    for alike, first, second, _ in sorted(pairs, reverse=True):
        ours, theirs = groups.setdefault(first, [first]), groups.setdefault(second, [second])
        if ours is theirs:
            continue
        if min(weakest.get(members[0], 0) for members in (ours, theirs)) > alike + _LOOSER:
            bridges.setdefault(frozenset((ours[0], theirs[0])), (alike, [first, second]))
            continue
        ours += theirs
        groups |= dict.fromkeys(theirs, ours)
        weakest[ours[0]] = alike
    whole = [(weakest[id_], members) for id_, members in sorted(groups.items()) if members[0] == id_]
    return whole + [bridge for bridge in bridges.values() if groups[bridge[1][0]] is not groups[bridge[1][1]]]
