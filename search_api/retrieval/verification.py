"""Verify: chooses the lines that the index cannot answer for, and aligns a word or a picture with them.

Words, shapes and pictures differ only in the pools of lines and the leads that they name. A pool is ranked by
n-grams, and checked in batches for as long as those yield hits.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from analyzers.arrays import Array
from analyzers.ocr.symbols import SKELETON
from analyzers.spotting.calibration import SURE
from analyzers.spotting.hypotheses import trigram_codes
from analyzers.spotting.probe import Probe
from indexer.catalogue.lines import StoredLine
from indexer.engines.conditions import Ranking, Weighted, all_of, any_of
from indexer.engines.contract import HIGHEST_RANKED_SCORE, Best, Count, Every, First, Found, Request
from indexer.terms import evidence, keys, terms
from search_api.retrieval.matches import Match
from search_api.retrieval.occurrences import are_among
from search_api.scope import View, on_pages

# A query's rarest n-grams rank the lines. The commonest say little, and in a large library take most of the time.
_FEWEST_GRAMS, _MOST_GRAMS, _MOST_POSTINGS = 4, 64, 100_000
THOROUGH = 4096  # lines; among more, every batch has some possible hits, so only sure ones count as its yield
_AHEAD = 4  # times as many lines are ranked as are needed so far, so that one ranking serves three batches
_WEIGHTS_A_NAT = 4  # scores are whole numbers
_SLACK = 0.02  # of a line, around a token that is weighed again
_LINES_AT_ONCE = 5000
MOST_READ_AS = 2048  # tokens whose lines are checked for a shape or a picture


class Depth(NamedTuple):
    """How many lines of a pool to check."""

    first: int  # each later batch is as large as all before it
    most: int
    least_yield: float  # the hits that a batch must be expected to have added, for another to follow
    whole: int = 0  # where there are no more lines than this, all are checked

    def takes_all(self, lines: int) -> bool:
        return lines <= max(self.first, self.whole)


DOUBTFUL_DEPTH = Depth(96, 6144, 0.02, whole=256)
# Any batch has some ink with the word's shape, so its yield says nothing. A long book's lines take under half a second.
SHAPE_DEPTH = Depth(2048, 2048, 0, whole=16_384)
# For a word that the library has as text. Its hypotheses give the likelier lines.
AIDED_SHAPE_DEPTH = Depth(256, 256, 0, whole=SHAPE_DEPTH.whole)


class Pool(NamedTuple):
    kind: str  # the term of its lines
    grams: Sequence[str]
    depth: Depth
    is_needed: bool = True  # whether a search that leaves some of its lines out is incomplete


_EVERY_LINE = Pool(terms.ANY_LINE, (), Depth(0, 0, 0, whole=1 << 62))


class Verified(NamedTuple):
    matches: list[Match]
    line_orders: dict[int, int]  # of the lines that were checked
    left_out: int  # lines that could hold a match, and were not checked


def doubtful_pool(probes: Sequence[Probe]) -> Pool:
    """Return the doubtful lines, ranked by the trigrams of some probes, with dots and without."""
    grams: list[str] = []
    for probe in probes:
        grams += map(terms.trigram_term, trigram_codes(probe.symbols))
        grams += map(terms.dotless_term, trigram_codes(SKELETON[probe.symbols].tolist()))
    return Pool(terms.DOUBTFUL, grams, DOUBTFUL_DEPTH)


def shape_pool(kind: str, probes: Sequence[Probe], depth: Depth, is_needed: bool = True) -> Pool:
    grams = [gram for probe in probes for gram in terms.shape_terms(probe.word or probe.by_shape)]
    return Pool(kind, grams, depth, is_needed)


def pools_by_shape(probes: Sequence[Probe], is_read_so: bool) -> list[Pool]:
    """Return the pools for a search by shape alone.

    Shapes spell a line too poorly to pick a word's lines from millions, so those that may read as it are checked too.
    """
    aid = doubtful_pool(probes)._replace(depth=AIDED_SHAPE_DEPTH._replace(whole=0), is_needed=False)
    return [shape_pool(terms.SHAPED, probes, AIDED_SHAPE_DEPTH if is_read_so else SHAPE_DEPTH), aid]


def gain_of(matches: list[Match], checked: int, total: int, least_sure: float = SURE) -> float:
    """Return how many hits a batch's matches are expected to be, for a pool of `total` lines."""
    return sum(match.probability for match in matches if total <= THOROUGH or match.probability >= least_sure)


def read_as(view: View, words: Collection[str]) -> First:
    """Return a request for the tokens that have one of the words for a hypothesis, the sure ones first."""
    levels = {term: level for word in sorted(words) for term, (_, level) in terms.hypothesis_terms(word).items()}
    sure = any_of(term for term, level in levels.items() if level >= evidence.SURE_LEVEL)
    return First(view.within, (sure, any_of(levels)), MOST_READ_AS)


@dataclass
class Verification:
    """One probe's check of some lines."""

    view: View
    weigh: Callable[[Sequence[StoredLine], Sequence[tuple[float, float]]], list[Match]]  # lines, and a window in each
    pools: Sequence[Pool]
    # Tokens that may be it. `Every` is for tokens that are checked alone, and `First` for their whole lines.
    leads: Sequence[Every | First] = ()
    # Given a batch's matches, the lines checked so far and those in the pool, it returns the hits that the batch added.
    gain: Callable[[list[Match], int, int], float] = gain_of
    _orders: dict[int, int] = field(default_factory=dict)

    def counted(self) -> Iterator[Request[Any]]:
        """Yield the counts that choosing the lines takes."""
        for pool in self.pools:
            yield Count(self.view.within, pool.kind)
            yield from (Count(self.view.visible, term) for term in (pool.kind, *pool.grams))

    def expect(self, pages: Array | None) -> None:
        """Tell the view of the first requests that `run` makes."""
        self.view.expect(lambda: self._first_requests(pages), pages)
        self.view.expect(lambda: self.leads)

    def run(self, pages: Array | None = None, near_lines: Array | None = None) -> Verified:
        """Check the lines. With `pages` or `near_lines`, which are sorted, only those matter."""
        self.expect(pages)
        pools = [_EVERY_LINE] if self.view.scope.thorough and self.pools else self.pools
        matches, left_out = list[Match](), 0
        for pool in pools:
            if not (total := self.view.count(pool.kind)):
                continue
            if pages is not None or pool.depth.takes_all(total):
                found = _among(self.view.every(self._every_line(pool), pages), None, near_lines)
                if pool.depth.takes_all(total := len(found.ids)):
                    matches += self._check(found)
                    if pool.kind in (terms.ANY_LINE, terms.SHAPED) and pool.is_needed:
                        return Verified(matches, self._orders, 0)  # no other line is left
                    continue
            checked = self._check_the_best(pool, total, pages, matches)
            left_out += max(total - checked, 0) if pool.is_needed else 0
        for lead in self.leads:
            matches += self._check(_among(self.view.ask(lead), pages, near_lines), isinstance(lead, Every))
        return Verified(matches, self._orders, left_out)

    def _first_requests(self, pages: Array | None) -> Iterator[Every | Best]:
        for pool in self.pools:
            if total := self.view.count(pool.kind):
                is_listed = pages is not None or pool.depth.takes_all(total)
                ranking = () if is_listed else self._by_rarity(pool)
                yield self._every_line(pool) if is_listed else self._ranking(pool, None, pool.depth.first, ranking)

    def _every_line(self, pool: Pool) -> Every:
        return Every(all_of([pool.kind, self.view.within]))

    def _ranking(self, pool: Pool, pages: Array | None, needed: int, ranking: Ranking) -> Best:
        # Only an unread line has n-grams that lines of another kind have too.
        within = all_of([*([pool.kind] if pool.kind == terms.UNREAD else []), self.view.within, on_pages(pages)])
        return Best(within, ranking, min(_AHEAD * needed, max(pool.depth.most, needed)))

    def _check_the_best(self, pool: Pool, total: int, pages: Array | None, matches: list[Match]) -> int:
        """Add the matches of a pool's best lines, and return how many lines that was."""
        ranking, ranked = self._by_rarity(pool), Found.of([], [], [])
        start, stop = 0, pool.depth.first
        while start < min(total, pool.depth.most):
            if len(ranked.ids) < min(stop, total):
                ranked = self.view.ask(self._ranking(pool, pages, stop, ranking))
            if len(ranked.ids) < min(stop, total) and pool.is_needed:  # lines that share nothing with it come last
                ranking = (*ranking, (Weighted(pool.kind, 1),))
                ranked = self.view.ask(self._ranking(pool, pages, stop, ranking))
            batch = self._check(ranked.taken(slice(start, stop)))
            matches += batch
            start, stop = stop, 2 * stop
            if start < pool.depth.most and self.gain(batch, start, total) < pool.depth.least_yield:
                break
        return start

    def _by_rarity(self, pool: Pool) -> Ranking:
        """Each n-gram weighs its inverse document frequency."""
        grams = list(dict.fromkeys(pool.grams))
        lines, *counts = self.view.frequencies([pool.kind, *grams])
        nats, postings = dict[str, float](), 0
        for count, gram in sorted(pair for pair in zip(counts, grams, strict=True) if pair[0])[:_MOST_GRAMS]:
            postings += count
            if postings > _MOST_POSTINGS and len(nats) >= _FEWEST_GRAMS:
                break
            nats[gram] = math.log(1 + lines / count)
        scale = min(_WEIGHTS_A_NAT, (HIGHEST_RANKED_SCORE - 2 - len(nats)) / max(sum(nats.values()), 1))
        return tuple((Weighted(gram, math.ceil(scale * weight)),) for gram, weight in nats.items())

    def _check(self, found: Found, is_of_tokens: bool = False) -> list[Match]:
        """Weigh these records' lines, but for those that have been. With `is_of_tokens`, only at the tokens."""
        tokens = keys.token_of(found.ids) % keys.WHOLE_LINE
        rows = zip(
            keys.line_of(found.ids).tolist(),
            tokens.tolist(),
            (found.orders - tokens * keys.NEXT_TOKEN).tolist(),
            strict=True,
        )
        new = {(line, token * is_of_tokens): order for line, token, order in rows if line not in self._orders}
        self._orders.update((line, order) for (line, _), order in new.items())
        jobs, matches = list(new), list[Match]()
        for start in range(0, len(jobs), _LINES_AT_ONCE):
            some = jobs[start : start + _LINES_AT_ONCE]
            stored, lines, windows = self.view.indexed_lines([line for line, _ in some]), [], []
            for line, number in some:
                if line in stored and (not is_of_tokens or number < len(stored[line].token_spans)):
                    low, high = stored[line].token_spans[number].tolist() if is_of_tokens else (0.0, 1.0)
                    lines.append(stored[line])
                    windows.append((max(low - _SLACK, 0.0), min(high + _SLACK, 1.0)))
            matches += self.weigh(lines, windows)
            self.view.require_time_left()
            if report := self.view.scope.thorough:
                report(start + len(some), len(jobs))
        return matches


def _among(found: Found, pages: Array | None, lines: Array | None) -> Found:
    if lines is not None:
        return found.taken(are_among(keys.line_of(found.ids), lines))
    return found if pages is None else found.taken(are_among(keys.page_of(found.ids), pages))
