"""One text from several readings of the same ink, which may part its words differently."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import inf, prod

from analyzers.concordance.columns import Token
from analyzers.text.folding import bare, words

_STRADDLES = 0.25  # line heights that a word reaches to both sides of a place, to rule out a space there
_A_VOICE = 0.1  # what any reading counts for, besides its confidence


def consensus(readings: Sequence[Sequence[Token]], height: float) -> list[Token]:
    """Between the spaces that all of them have, they vote on the letters first and then on the spaces."""
    reach, fullest = _STRADDLES * height, max(readings, key=lambda reading: sum(len(t.word.text) for t in reading))
    everything = [token for reading in readings for token in reading]
    gaps = [(first.end + second.start) / 2 for first, second in pairwise(fullest)]
    spaces = [gap for gap in gaps if not any(token.start + reach < gap < token.end - reach for token in everything)]
    text: list[Token] = []
    for start, end in pairwise([-inf, *spaces, inf]):
        stretches = [[token for token in reading if start <= token.middle < end] for reading in readings]
        same_letters = _winners(stretches, [bare(_spelt(stretch)) for stretch in stretches])
        same_words = _winners(same_letters, [" ".join(words(_spelt(stretch))) for stretch in same_letters])
        text += max(same_words, key=_weight)
    return text


def _spelt(stretch: Sequence[Token]) -> str:
    return " ".join(token.word.text for token in stretch)


def _weight(stretch: Sequence[Token]) -> float:
    return _A_VOICE + (prod(token.word.confidence for token in stretch) if stretch else 0)


def _winners(stretches: Sequence[list[Token]], votes: Sequence[str]) -> list[list[Token]]:
    by_vote = defaultdict(list)
    for stretch, vote in zip(stretches, votes, strict=True):
        by_vote[vote].append(stretch)
    return max(by_vote.values(), key=lambda agreeing: sum(map(_weight, agreeing)))
