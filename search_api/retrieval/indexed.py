"""Fetch: the tokens that the index itself answers for. It scores, counts and lists them, and no line is read."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import lt
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.symbols import as_model_sees
from analyzers.spotting.calibration import SURE
from indexer.engines.conditions import EVERYTHING, NOTHING, Condition, Ranking, Weighted, all_of, any_of, none_of
from indexer.engines.contract import Every, Facet, Few, First, Found, page_term
from indexer.engines.factoring import factor_union
from indexer.terms import evidence, terms
from search_api.retrieval import occurrences
from search_api.retrieval.occurrences import LINK_VALUES, FoundWord, Occurrences, Sought
from search_api.retrieval.scores import ANY_OTHER, NO_PRIOR, Reading
from search_api.retrieval.variants import Kind, Variant
from search_api.scope import View

MOST_FETCHED = 500_000  # occurrences of one word, for a join or a list
_NOT_SHOWN = evidence.NOT_SHOWN, evidence.OUTVOTED
_DOUBTS = [terms.doubt_term(grade) for grade in range(1, len(evidence.GRADES))]
_BY_GRADE = [(doubt, usual) for doubt, (_, usual) in zip([none_of(_DOUBTS), *_DOUBTS], evidence.GRADES, strict=True)]


class Tier(NamedTuple):
    """Tokens that all have one score."""

    condition: Condition
    probability: float
    kind: Kind
    sought: Sought
    is_unlisted: bool = False

    @property
    def score(self) -> float:
        return self.probability * self.kind.fit


class Band(NamedTuple):
    """Tokens that are counted together, as if each had the same score."""

    request: Facet
    score: float
    is_unlisted: bool


def as_shown(variant: Variant, word: str) -> list[Tier]:
    """Return a tier for each grade of doubt that the tokens' shown word may have."""
    return [Tier(all_of([variant.condition, doubt]), usual, variant.kind, Sought(word)) for doubt, usual in _BY_GRADE]


def in_ink(view: View, variant: Variant, sought: Sought, contests: Iterable[int], lists_all: bool) -> Iterator[Tier]:
    """Yield the tiers of a word's hypotheses. Without `lists_all`, one that is not shown is listed only if sure."""
    word, prior, by_reading = variant.in_ink, sought.prior or NO_PRIOR, defaultdict(list)
    for spelling, other in prior.readings.items():
        by_reading[other].append(terms.shown_term(spelling))
    under = {reading: any_of(shown) for reading, shown in by_reading.items()}
    # A token counts for its best tier, so only the readings that score lower need be kept out of the others' tiers.
    odds = {each: [prior.log_odds(0, contest, each) for contest in _NOT_SHOWN] for each in (*under, ANY_OTHER)}
    under[ANY_OTHER] = none_of(shown for each, shown in under.items() if any(map(lt, odds[each], odds[ANY_OTHER])))
    strengths = terms.hypothesis_terms(word, contests)
    if as_model_sees(word) != word:
        strengths |= terms.hypothesis_terms(as_model_sees(word), contests)
    by_level: dict[tuple[int, Reading | None], list[str]] = defaultdict(list)
    for hypothesis in view.engine.present(list(strengths)):
        contest, level = strengths[hypothesis]
        for reading in under if contest in _NOT_SHOWN else [None]:
            by_level[prior.level(level, contest, reading or ANY_OTHER), reading].append(hypothesis)
    for (level, reading), hypotheses in by_level.items():
        condition = all_of([any_of(hypotheses), EVERYTHING if reading is None else under[reading], variant.condition])
        is_unlisted = not lists_all and reading is not None and level < evidence.SURE_LEVEL
        yield Tier(condition, evidence.probability_at(level), variant.kind, sought, is_unlisted)


def in_order(tiers: Iterable[Tier]) -> list[Tier]:
    """Return tiers as their hits are listed, with equals merged.

    A token counts for the first sure tier that it meets, or else for the first unsure one.
    """
    equals = defaultdict(list)
    for tier in tiers:
        _, closeness, fit = tier.kind
        equals[-tier.probability * closeness, -closeness, -fit, tier.is_unlisted].append(tier)
    return [same[0]._replace(condition=any_of(tier.condition for tier in same)) for _, same in sorted(equals.items())]


def links_of(words: Collection[str] = (), follows: Condition = NOTHING, precedes: Condition = NOTHING) -> Ranking:
    """Return what gives some words' tokens their links, from what one meets if it follows a word or precedes one."""
    is_longer = [terms.longer_term(terms.neighbour_code(word)) for word in sorted(words)]
    skips = all_of([any_of([terms.BEFORE_NUMBER, *is_longer]), any_of([precedes, terms.BESIDE_ASIDE])])
    after = Weighted(follows, occurrences.SHARES_WITH_PREVIOUS | occurrences.SKIPS_TO_PREVIOUS)
    return (
        (after, Weighted(terms.BESIDE_ASIDE, occurrences.SKIPS_TO_PREVIOUS)),
        (Weighted(precedes, occurrences.SHARES_WITH_NEXT),),
        (Weighted(skips, occurrences.SKIPS_TO_NEXT),),
        (Weighted(terms.ENDS_PAGE, occurrences.ENDS_PAGE),),
        (Weighted(terms.STARTS_PAGE, occurrences.STARTS_PAGE),),
    )


def beside_codes(before: Collection[str] | None, after: Collection[str] | None) -> Condition:
    """Return the condition that a token may follow one of some words and precede one of others. None is any word.

    No record has the codes of its neighbours beyond a break in the running text.
    """
    sides = (before, terms.previous_term, terms.STARTS_PAGE), (after, terms.next_term, terms.ENDS_PAGE)
    return all_of(
        any_of([*(term_of(terms.neighbour_code(word)) for word in sorted(words)), at_the_edge, terms.BESIDE_ASIDE])
        for words, term_of, at_the_edge in sides
        if words is not None
    )


@dataclass(frozen=True)
class IndexedTokens:
    view: View
    tiers: Sequence[Tier]  # in order
    only: Condition = EVERYTHING  # besides the scope
    links: Ranking = ()  # from `links_of`

    @property
    def within(self) -> Condition:
        return all_of([self.only, self.view.within])

    @property
    def condition(self) -> Condition:
        return all_of([factor_union(tier.condition for tier in self.tiers), self.within])

    def expect(self, pages: Array | None) -> None:
        """Tell the view what `on` is going to ask."""
        self.view.expect(lambda: [self._request_if_few(MOST_FETCHED) if pages is None else self._request], pages)

    def requests_of_first(self, limit: int) -> list[First]:
        """Return the requests that `first` may make."""
        return [part._request_of_first(limit) for part in self._by_sureness()]

    def on(self, pages: Array | None) -> Occurrences:
        """Return the tokens on some pages, or with none the first MOST_FETCHED of all."""
        if pages is not None:
            return self._scored(self.view.every(self._request, pages))
        every = self.if_few(MOST_FETCHED)
        return self.first(MOST_FETCHED) if every is None else every

    def if_few(self, limit: int) -> Occurrences | None:
        found = self.view.ask(self._request_if_few(limit)) if self.tiers else Found.of([], [], [])
        return None if found is None else self._scored(found)

    def first(self, limit: int) -> Occurrences:
        """Return the first tokens in the order of the tiers, and perhaps some more."""
        table = occurrences.NOWHERE
        for part in self._by_sureness():
            best = part.tiers[0]
            if len(table) < limit or table.ranks[limit - 1] <= best.probability * best.kind.closeness:
                found = self.view.ask(part._request_of_first(limit))
                table = occurrences.united([table, part._table(found, found.scores)])
        return table

    def where(self, condition: Condition) -> "IndexedTokens":
        return replace(self, only=all_of([self.only, condition]))

    def not_on(self, pages: Array) -> "IndexedTokens":
        return self.where(none_of(map(page_term, pages.tolist())))

    def listed(self, *, sure: bool, possible: bool) -> "IndexedTokens":
        """Return those that a list has: the sure ones, the possible ones, or both."""
        tiers = [tier for tier in self.tiers if (sure if tier.score >= SURE else possible and not tier.is_unlisted)]
        left_out = [] if sure else [tier.condition for tier in self.tiers if tier.score >= SURE]
        return replace(self, tiers=tiers).where(none_of([factor_union(left_out)]))

    def bands(self) -> list[Band]:
        """Return a request for each grade of score, which counts each token once."""
        grouped = defaultdict(list)
        for tier in self.tiers:
            grouped[tier.score < SURE, tier.is_unlisted, evidence.grade_of(tier.score)].append(tier.condition)
        bands, earlier = [], list[Condition]()
        for (_, is_unlisted, grade), conditions in sorted(grouped.items()):
            union = factor_union(conditions)
            request = Facet(all_of([union, none_of(earlier), self.within]))
            bands.append(Band(request, evidence.GRADES[grade][1], is_unlisted))
            earlier.append(union)
        return bands

    def _by_sureness(self) -> list["IndexedTokens"]:
        """Return the sure tokens and the possible ones. They are asked for apart, since a sure tier claims first."""
        parts = self.listed(sure=True, possible=False), self.listed(sure=False, possible=True)
        return [part for part in parts if part.tiers]

    @cached_property
    def _request(self) -> Every:
        """The request for every token. Each one's score is its tier's rank times LINK_VALUES, plus its links."""
        by_claim = reversed(self._by_claim())
        by_tier = tuple(Weighted(self.tiers[n].condition, rank * LINK_VALUES) for rank, n in enumerate(by_claim, 1))
        return Every(self.within, (by_tier, *self.links))

    def _request_if_few(self, limit: int) -> Few:
        return Few(self.within, self._request.ranking, limit)

    def _request_of_first(self, limit: int) -> First:
        return First(self.within, tuple(tier.condition for tier in self.tiers), limit)

    def _by_claim(self) -> list[int]:
        """Return the tiers' numbers in the order in which they claim a token: the sure ones first."""
        return sorted(range(len(self.tiers)), key=lambda n: self.tiers[n].score < SURE)

    def _scored(self, found: Found) -> Occurrences:
        table = self._table(found, np.array(self._by_claim(), np.int64)[-(found.scores // LINK_VALUES)])
        table.rows["links"] = found.scores % LINK_VALUES
        return table

    def _table(self, found: Found, tier_numbers: Array) -> Occurrences:
        def words_of(n: int) -> list[FoundWord]:
            _, probability, kind, sought, _ = self.tiers[tier_numbers[n]]
            return [FoundWord(int(found.ids[n]), frozenset(kind.evidence), sought, probability, kind.fit)]

        table, rows = Occurrences.at(found.ids, found.orders, words_of), tier_numbers
        values = np.array([(tier.probability, *tier.kind[1:], tier.is_unlisted) for tier in self.tiers]).reshape(-1, 4)
        for name, column in zip(("probability", "closeness", "fit", "is_unlisted"), values[rows].T, strict=True):
            table.rows[name] = column
        return table
