"""Lines that the index cannot answer for are ranked by n-grams, then aligned in batches while those yield."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.symbols import SKELETON
from analyzers.spotting.calibration import SURE
from analyzers.spotting.hypotheses import trigram_codes
from analyzers.spotting.probe import Probe
from indexer.catalogue.lines import StoredLine
from indexer.engines import keys, terms
from indexer.engines.conditions import Condition, Ranking, Weighted, all_of
from indexer.engines.contract import HIGHEST_RANKED_SCORE, Found
from search_api.retrieval.matches import Match
from search_api.scope import View

_MOST_GRAMS = 64  # of a query, the rarest
_THOROUGH = 4096  # lines; among more, every batch has some possible hits, so only sure ones count as its yield
_WEIGHTS_A_NAT = 4  # scores are whole numbers


class Depth(NamedTuple):
    """How many lines to verify."""

    first: int  # each later batch is as large as all before it
    most: int
    least_yield: float  # the hits that a batch must be expected to have added, for another to follow
    whole: int = 0  # where there are no more lines than this, all are verified


DOUBTFUL_DEPTH = Depth(96, 6144, 0.02, whole=256)
# Any batch has some ink with the word's shape, so its yield says nothing. A long book's lines take under half a second.
SHAPE_DEPTH = Depth(2048, 2048, 0, whole=16_384)


class Gain(NamedTuple):
    """What a match adds to what the index has."""

    probability: float
    is_sure: bool


class Verified(NamedTuple):
    matches: list[Match]
    line_orders: dict[int, int]
    left_out: int  # lines that could hold a match, and were not verified


def trigram_terms(probe: Probe) -> list[str]:
    with_dots, without = trigram_codes(probe.symbols), trigram_codes(SKELETON[probe.symbols].tolist())
    return [*map(terms.trigram_term, with_dots), *map(terms.dotless_term, without)]


def shape_terms(probe: Probe) -> list[str]:
    return terms.shape_terms(probe.word or probe.by_shape)


def verify(
    view: View,
    kind: str,
    only: Condition,
    grams: Iterable[str],
    weigh: Callable[[Sequence[StoredLine]], list[Match]],
    depth: Depth,
    gain: Callable[[Match], Gain] = lambda match: Gain(match.probability, match.probability >= SURE),
    near_lines: Array | None = None,
) -> Verified:
    """Weighs lines that have the term `kind` and meet `only`; with `near_lines`, only those matter."""
    (in_library,) = view.frequencies([kind])
    condition = all_of([kind, only])
    within = all_of([condition, view.within])
    total = view.count(condition) if in_library and near_lines is None else 0
    if total <= max(depth.first, depth.whole):
        is_any = total or (in_library and near_lines is not None)
        found = among(view.engine.every(within), near_lines) if is_any else Found.of([], [], [])
        if len(found.ids) <= max(depth.first, depth.whole):
            return Verified(weigh(_lines(view, found)) if len(found.ids) else [], line_orders(found), 0)
        total = view.count(condition)

    ranking = _by_rarity(view, grams, in_library)
    matches, orders, limit = list[Match](), dict[int, int](), depth.first
    while True:
        (found,) = view.engine.best([ranking], within, limit)
        if len(found.ids) < limit:  # the lines that share nothing with the query come last
            (found,) = view.engine.best([[*ranking, [Weighted(kind, 1)]]], within, limit)
        batch = weigh(_lines(view, found.taken(slice(len(orders), None))))
        matches, orders = matches + batch, line_orders(found)
        gains = [gain(match) for match in batch]
        expected = sum(added.probability for added in gains if added.is_sure or total <= _THOROUGH)
        if limit >= min(total, depth.most) or expected < depth.least_yield:
            return Verified(matches, orders, max(total - len(orders), 0))
        limit *= 2


def among(found: Found, lines: Array | None) -> Found:
    return found if lines is None else found.taken(np.isin(keys.line_of(found.ids), lines))


def line_orders(found: Found) -> dict[int, int]:
    """By line id, from records of lines or of their tokens."""
    tokens = keys.token_of(found.ids) % keys.WHOLE_LINE
    return dict(zip(keys.line_of(found.ids).tolist(), (found.orders - tokens).tolist(), strict=True))


def _lines(view: View, found: Found) -> list[StoredLine]:
    return view.candidate_lines(keys.line_of(found.ids).tolist())


def _by_rarity(view: View, grams: Iterable[str], lines: int) -> Ranking:
    """Each n-gram weighs its inverse document frequency."""
    distinct = list(dict.fromkeys(grams))
    counted = sorted((count, gram) for count, gram in zip(view.frequencies(distinct), distinct, strict=True) if count)
    nats = {gram: math.log(1 + lines / count) for count, gram in counted[:_MOST_GRAMS]}
    scale = min(_WEIGHTS_A_NAT, (HIGHEST_RANKED_SCORE - 1 - len(nats)) / max(sum(nats.values()), 1))
    return [[Weighted(gram, math.ceil(scale * weight))] for gram, weight in nats.items()]
