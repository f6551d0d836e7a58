"""Asks the index for lines that may hold a probe, from the strictest condition to the loosest, within a budget."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from analyzers.ocr.symbols import SKELETON
from analyzers.shape import codes
from analyzers.spotting.hypotheses import trigram_codes, word_code
from analyzers.spotting.probe import Probe
from indexer.engines import terms
from indexer.engines.contract import Condition, all_of, any_of
from search_api.scope import View

BUDGET = 1000  # lines for each kind of evidence
THIN = 0.2  # of the library
_MOST_GRAMS = 14


def gather(view: View, tiers: Iterable[Condition], budget: int) -> list[int]:
    """After the first, it stops at a tier so wide that the budget would only buy a thin sample of it."""
    found: dict[int, None] = {}
    for rank, condition in enumerate(tiers):
        ids = view.find(condition, budget, THIN if rank else 0.0)
        found |= dict.fromkeys(ids or ())
        if ids is None or len(found) >= budget:
            break
    return list(found)[:budget]


def letter_tiers(probe: Probe) -> Iterator[Condition]:
    symbols = probe.symbols[: _MOST_GRAMS + 2]
    letters = [terms.letters_term(code) for code in trigram_codes(symbols)]
    dotless = [terms.skeleton_term(code) for code in trigram_codes(SKELETON[symbols].tolist())]
    yield terms.hypothesis_term(word_code(probe.symbols))
    yield all_of(letters)
    yield all_of(dotless)
    for missed in (2, 3):
        yield _all_but_a_run(letters, missed)
        yield _all_but_a_run(dotless, missed)
    yield all_of([any_of(letters), terms.DOUBTFUL])
    yield any_of(dotless)
    yield any_of(letters)
    if len(symbols) <= 4:  # one misread letter spoils every trigram of so short a word
        yield terms.DOUBTFUL


def shape_tiers(probe: Probe) -> Iterator[Condition]:
    short, long = (
        [[terms.shape_term(gram) for gram in codes.grams(code, length)[:_MOST_GRAMS]] for code in probe.codes]
        for length in (codes.SHORT_GRAM, codes.LONG_GRAM)
    )
    yield any_of(all_of(own or shorter) for own, shorter in zip(long, short, strict=True))
    for variants in (long, short):
        yield any_of(all_of(pair) for grams in variants[:3] for pair in pairwise(grams))
        yield any_of(gram for grams in variants for gram in grams)
    if probe.codes:
        yield terms.ANY_LINE


def _all_but_a_run(grams: Sequence[str], run: int) -> Condition:
    """One wrong symbol spoils a run of neighbouring n-grams."""
    starts = range(max(len(grams) - run, 0) + 1)
    return any_of(all_of([*grams[:start], *grams[start + run :]]) for start in starts)
