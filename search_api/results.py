"""Collect: a search's hits, ranked. They can be counted, divided among documents, and read a page at a time."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from analyzers.errors import InputError
from analyzers.spotting.calibration import SURE
from indexer.catalogue.pages import PagePlace
from indexer.engines.conditions import EVERYTHING, all_of, any_of
from indexer.engines.contract import Histogram
from indexer.terms import keys, terms
from search_api.hits import Hit, hits_of
from search_api.query import Mistake
from search_api.retrieval.answers import Answer
from search_api.retrieval.indexed import MOST_FETCHED
from search_api.retrieval.occurrences import Occurrences, united
from search_api.scope import View

MOST_HITS = MOST_FETCHED  # that can be listed; any number can be counted

Key = TypeVar("Key")


class Shelf(NamedTuple):
    """The smallest group of pages and lines by which hits are counted."""

    document: str
    language: str
    part: str


@dataclass
class Tally:
    sure: int = 0
    possible: int = 0
    expected: float = 0.0  # the sum of every place's probability, listed or not; on each shelf, at least `sure`

    def add(self, sure: int, possible: int, expected: float) -> None:
        self.sure += sure
        self.possible += possible
        self.expected += expected


@dataclass(frozen=True)
class Results:
    query: str
    view: View
    answer: Answer  # the hits that are listed; its table is in their order
    places: dict[int, PagePlace]  # of the table's pages
    tallies: Callable[[], dict[Shelf, Tally]]  # of all that the search found, whichever hits are listed
    lists_sure: bool = True
    lists_possible: bool = True
    is_nearest: bool = False  # no page has every word, and the hits are the nearest passages
    mistakes: tuple[Mistake, ...] = ()  # in the query
    marked_as: str = ""  # the query that marks on these hits are stored under

    @classmethod
    def ranked(cls, query: str, view: View, answer: Answer) -> "Results":
        # The catalogue has the last word on what may be seen, since the index may lag behind it.
        places = view.places(np.unique(answer.table.pages).tolist())
        whole = replace(answer, table=answer.table.on_pages(np.array(sorted(places), np.int64)).ranked())
        return cls(query, view, whole, places, cache(partial(_tally, whole, places))).only(sure=True, possible=True)

    @property
    def total(self) -> int:
        return self.by_shelf.total() if self.answer.rest else len(self.answer.table)

    @property
    def expected(self) -> float:
        """How many true hits there probably are, on the lines that were checked."""
        return sum((tally.expected for tally in self.tallies().values()), 0.0)

    @property
    def is_complete(self) -> bool:
        return self.answer.is_complete

    def hits(self, offset: int = 0, limit: int = MOST_HITS, *, explain: bool = False) -> list[Hit]:
        return hits_of(self.view, self.query, self.occurrences(offset, limit), explain=explain)

    def expect(self, offset: int, limit: int) -> None:
        """Say which hits are going to be read, so that a server is asked for them with whatever is asked next."""
        if (rest := self.answer.rest) and limit > 0:
            self.view.expect(lambda: rest.requests_of_first(offset + limit))

    def occurrences(self, offset: int, limit: int) -> Occurrences:
        """Equal ranks come in reading order, so every request sees the same list."""
        if offset < 0 or limit < 0:
            raise InputError("negative_limit")
        table, rest = self.answer.table, self.answer.rest
        if rest and limit:
            table = united([table, rest.first(offset + limit)]).ranked()
        return table.taken(slice(offset, offset + limit))

    def only(self, *, sure: bool, possible: bool) -> "Results":
        """Return the same search with only its sure hits listed, or its possible ones."""
        table, rest = self.answer.table, self.answer.rest
        table = table.taken(np.where(table.are_sure, sure, table.are_listed & possible))
        answer = replace(self.answer, table=table, rest=rest and rest.listed(sure=sure, possible=possible))
        return replace(
            self, answer=answer, lists_sure=self.lists_sure and sure, lists_possible=self.lists_possible and possible
        )

    def only_sure(self) -> "Results":
        return self.only(sure=True, possible=False)

    def fetched(self) -> "Results":
        """Return it with every hit in the table."""
        if self.answer.rest is None:
            return self
        whole = Results.ranked(self.query, self.view, self.answer.fetched())
        return replace(self, answer=whole.answer, places=whole.places)

    def in_documents(self, documents: Iterable[str]) -> "Results":
        """Return it with only some documents' hits listed."""
        wanted, rest = frozenset(documents), self.answer.rest
        pages = np.array(sorted(page for page, place in self.places.items() if place.document in wanted), np.int64)
        rest = rest and rest.where(any_of(map(terms.document_term, sorted(wanted))))
        return replace(self, answer=replace(self.answer, table=self.answer.table.on_pages(pages), rest=rest))

    def in_reading_order(self, first: Sequence[str] = ()) -> "Results":
        """Document by document: those named `first`, and then the one with the best hit."""
        whole = self.fetched()
        table, ranks = whole.answer.table, {document: rank for rank, document in enumerate(first)}
        of_rows = [ranks.setdefault(whole.places[page].document, len(ranks)) for page in table.pages.tolist()]
        table = table.taken(np.lexsort((table.rows["id"], table.rows["order"] // keys.NEXT_PAGE, np.array(of_rows))))
        return replace(whole, answer=replace(whole.answer, table=table))

    def listed(self, tally: Tally) -> int:
        """Return how many of a tally's hits this list has."""
        return tally.sure * self.lists_sure + tally.possible * self.lists_possible

    @cached_property
    def by_shelf(self) -> Counter[Shelf]:
        """How many of the listed hits each shelf has, if it has any."""
        return Counter({shelf: count for shelf, tally in self.tallies().items() if (count := self.listed(tally))})

    def tallied_by(self, key_of: Callable[[Shelf], Iterable[Key]]) -> dict[Key, Tally]:
        """Return the tallies added up, each under all the keys of its shelf."""
        sums: dict[Key, Tally] = defaultdict(Tally)
        for shelf, tally in self.tallies().items():
            for key in key_of(shelf):
                sums[key].add(tally.sure, tally.possible, tally.expected)
        return sums

    def spreads(self, lengths: Mapping[str, int], most_bins: int) -> dict[str, list[int]]:
        """Return how many hits lie in each equal part of some documents. `lengths` has their numbers of pages."""
        spreads = {document: [0] * min(length, most_bins) for document, length in lengths.items()}
        for page, count in Counter(self.answer.table.pages.tolist()).items():
            document, position, _ = self.places[page]
            if spread := spreads.get(document):
                spread[(min(position, lengths[document]) - 1) * len(spread) // lengths[document]] += count
        if (rest := self.answer.rest) is None:
            return spreads
        # Two documents whose ids start alike have the same orders, so each goes in a request of its own.
        batches, sharing = defaultdict[int, list[str]](list), Counter[int]()
        for document in sorted(lengths):
            batches[sharing[start := keys.order_at(document, 0)]].append(document)
            sharing[start] += 1
        with_hits, requests = {shelf.document for shelf in self.by_shelf}, []
        for batch in batches.values():
            ranges = [each for document in batch for each in _bins(document, lengths[document], len(spreads[document]))]
            # Naming many documents has the engine go through all their records.
            named = EVERYTHING if with_hits.issubset(batch) else any_of(map(terms.document_term, batch))
            requests.append(Histogram(all_of([rest.condition, named]), tuple(ranges)))
        for batch, counts in zip(batches.values(), map(iter, self.view.ask_all(requests)), strict=True):
            for document in batch:
                spreads[document] = [count + next(counts) for count in spreads[document]]
        return spreads


def _bins(document: str, length: int, count: int) -> list[tuple[int, int]]:
    """Return the ranges of orders that part a document's pages equally."""
    start = keys.order_at(document, 1)
    edges = [start - -n * length // count * keys.NEXT_PAGE for n in range(count + 1)]
    return list(pairwise(edges))


def _tally(answer: Answer, places: Mapping[int, PagePlace]) -> dict[Shelf, Tally]:
    """Count the table's rows by their pages, and the tokens left in the index by one aggregation for each band."""
    tallies, table = defaultdict[Shelf, Tally](Tally), answer.table
    shelves: dict[tuple[str, str], int] = {}
    pages, on_page = np.unique(table.pages, return_inverse=True)
    of_pages = [shelves.setdefault(places[page][::2], len(shelves)) for page in pages.tolist()]
    groups = np.array(of_pages, np.int64)[on_page] * len(keys.PARTS) + keys.part_of(table.rows["order"])
    sums = [
        np.bincount(groups, each).tolist()
        for each in (table.are_sure, table.are_listed & ~table.are_sure, table.scores)
    ]
    names = list(shelves)
    for group in np.unique(groups).tolist():
        number, part = divmod(group, len(keys.PARTS))
        tallies[Shelf(names[number][0], names[number][1], keys.PARTS[part])].add(
            int(sums[0][group]), int(sums[1][group]), sums[2][group]
        )
    bands = answer.rest.bands() if answer.rest else []
    answers = answer.rest.view.ask_all([band.request for band in bands]) if answer.rest else []
    for (_, score, is_unlisted), counts in zip(bands, answers, strict=True):
        is_sure, is_possible = score >= SURE, score < SURE and not is_unlisted
        for shelf, count in counts.items():
            tallies[Shelf(*shelf.split())].add(count * is_sure, count * is_possible, count * score)
    for tally in tallies.values():
        tally.expected = max(tally.expected, tally.sure)  # a sure hit's score is a little under 1
    return dict(tallies)
