"""Runs of like lines are parallel passages, and documents that are mostly such passages are one work."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from indexer.catalogue import lines, pages
from indexer.catalogue.pages import StoredPage
from indexer.store import Store
from search_api.duplicates.pairs import DuplicateLine, Pair, described, find_pairs
from search_api.duplicates.verdicts import not_rejected
from search_api.scope import Scope, View

_LONGEST_STEP = 6  # lines between one match of a passage and the next
_SHORTEST = 3  # lines on each side
_SAME_WORK = 0.5  # of the shorter document


@dataclass(frozen=True)
class Passage:
    first: tuple[DuplicateLine, DuplicateLine]  # where it starts and ends in one document
    second: tuple[DuplicateLine, DuplicateLine]
    matches: int


@dataclass(frozen=True)
class Parallel:
    documents: tuple[str, str]
    titles: tuple[str, str]
    share: float  # of the shorter document's lines that lie in the passages
    same_work: bool  # copies or editions of one work
    passages: tuple[Passage, ...]


@dataclass(frozen=True)
class _Match:
    places: tuple[int, int]  # each line's number, counted through its whole document
    pair: Pair


def parallels(store: Store, scope: Scope, chosen: Sequence[StoredPage] | None = None) -> list[Parallel]:
    pairs = find_pairs(store, scope, chosen)
    view, found = View(store, scope), []
    for documents, (runs, lengths) in _runs_by_documents(view, not_rejected(view, pairs)).items():
        covered = [{n for run in runs for n in range(run[0].places[side], run[-1].places[side] + 1)} for side in (0, 1)]
        share = round(max(len(in_common) / length for in_common, length in zip(covered, lengths, strict=True)), 3)
        passages = tuple(
            Passage(
                (described(view, run[0].pair.first), described(view, run[-1].pair.first)),
                (described(view, run[0].pair.second), described(view, run[-1].pair.second)),
                len(run),
            )
            for run in runs
        )
        titles = passages[0].first[0].title, passages[0].second[0].title
        found.append(Parallel(documents, titles, share, share >= _SAME_WORK, passages))
    return sorted(found, key=lambda parallel: -parallel.share)


def in_passages(view: View, pairs: Iterable[Pair]) -> set[frozenset[int]]:
    found = _runs_by_documents(view, pairs).values()
    return {frozenset(match.pair[1:3]) for runs, _ in found for run in runs for match in run}


def _runs_by_documents(
    view: View, pairs: Iterable[Pair]
) -> dict[tuple[str, str], tuple[list[list[_Match]], list[int]]]:
    """For each two documents: their passages, and how many lines each has."""

    @cache
    def numbering(document: str) -> dict[int, int]:
        ids = (
            id_ for page in pages.of_document(view.store.db, document) for id_ in lines.ids_on(view.store.db, page.id)
        )
        return {id_: number for number, id_ in enumerate(ids)}

    matches: dict[tuple[str, str], list[_Match]] = defaultdict(list)
    for pair in pairs:
        (ours, first), (theirs, second) = sorted(
            (view.page_of(line).document, line.id) for line in view.lines(pair[1:3])
        )
        if ours != theirs:
            places = numbering(ours)[first], numbering(theirs)[second]
            matches[ours, theirs].append(_Match(places, pair._replace(first=first, second=second)))
    return {
        both: (runs, [len(numbering(d)) for d in both]) for both, paired in matches.items() if (runs := _runs(paired))
    }


def _runs(matches: list[_Match]) -> list[list[_Match]]:
    """Each match extends the longest run that ends just before it in both documents."""
    runs: list[list[_Match]] = []
    going: list[list[_Match]] = []
    for match in sorted(matches, key=lambda match: match.places):
        going = [run for run in going if match.places[0] - run[-1].places[0] <= _LONGEST_STEP]
        before = [run for run in going if 0 <= match.places[1] - run[-1].places[1] <= _LONGEST_STEP]
        if before:
            max(before, key=len).append(match)
        else:
            runs.append([match])
            going.append(runs[-1])
    return [run for run in runs if all(len({match.places[side] for match in run}) >= _SHORTEST for side in (0, 1))]
