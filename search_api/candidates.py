"""Asks the index for lines that may hold a probe, from the strictest condition to the loosest, within a budget."""

from collections.abc import Iterable, Iterator, Sequence

from analyzers.evidence.probe import Probe
from analyzers.readers.letters import trigram_codes
from analyzers.readers.symbols import SKELETON
from analyzers.shape import codes
from indexer import terms
from indexer.engines.contract import Condition, all_of, any_of
from search_api.scope import View

BUDGET = 1000  # lines for each kind of evidence
_MOST_GRAMS = 14


def gather(view: View, tiers: Iterable[Condition], budget: int) -> list[int]:
    found: dict[int, None] = {}
    for condition in tiers:
        found |= dict.fromkeys(view.find(condition, budget))
        if len(found) >= budget:
            break
    return list(found)[:budget]


def letter_tiers(probe: Probe) -> Iterator[Condition]:
    symbols = probe.symbols[: _MOST_GRAMS + 2]
    letters = [terms.letters_term(code) for code in trigram_codes(symbols)]
    dotless = [terms.skeleton_term(code) for code in trigram_codes(SKELETON[symbols].tolist())]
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
    variants = [[terms.shape_term(gram) for gram in codes.grams(code)[:_MOST_GRAMS]] for code in probe.codes]
    yield any_of(map(all_of, variants))
    for missed in (2, codes.GRAM):
        yield any_of(_all_but_a_run(grams, missed) for grams in variants[:3])
    usual = variants[0] if variants else []
    yield any_of(all_of(usual[at : at + 2]) for at in range(len(usual)))
    yield any_of(gram for grams in variants for gram in grams)


def _all_but_a_run(grams: Sequence[str], run: int) -> Condition:
    """One wrong symbol spoils a run of neighbouring n-grams."""
    starts = range(max(len(grams) - run, 0) + 1)
    return any_of(all_of([*grams[:start], *grams[start + run :]]) for start in starts)
