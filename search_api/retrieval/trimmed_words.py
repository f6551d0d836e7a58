"""Words that lost their first or last letters to a trimmed margin or a tight binding."""

from collections.abc import Iterator

from analyzers.text.folding import is_arabic_script
from indexer.engines import terms
from indexer.engines.conditions import all_of, any_of
from search_api.retrieval.tiers import Tier
from search_api.scope import View

_MOST_LOST, _FEWEST_LEFT = 3, 2  # letters; and at least half must be left
_A_WORD_OF_ITS_OWN = 12  # tokens in the library
_PROBABILITY = 0.04  # a rule of thumb: under any likely misreading, and over the faintest


def perhaps_trimmed(view: View, word: str) -> Iterator[Tier]:
    """Rare tokens at the start of a line that are the word's end, and those at its end that are the word's start."""
    most_lost = min(_MOST_LOST, len(word) // 2, len(word) - _FEWEST_LEFT) if is_arabic_script(word) else 0
    remains: list[tuple[str, str]] = []
    for lost in range(1, most_lost + 1):
        remains += (terms.shown_term(word[lost:]), terms.STARTS_LINE), (terms.shown_term(word[:-lost]), terms.ENDS_LINE)
    counts = view.frequencies([shown for shown, _ in remains]) if remains else []
    rare = [all_of(remain) for remain, count in zip(remains, counts, strict=True) if 0 < count <= _A_WORD_OF_ITS_OWN]
    if rare:
        yield Tier(any_of(rare), _PROBABILITY, matched_by=frozenset({"letters"}))
