"""Mends the spaces of a decoded line. The language model, which places them, knows no brackets or half-spaces."""

import re

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.alphabet import HALF_SPACE, UNJOINED_HEH
from analyzers.ocr.traits import TRAITS
from analyzers.text.joining import joins

_PLAIN_HALF_SPACE, _A_BREAK = 0.8, 0.5  # probabilities
_OPENING, _CLOSING = r"[(\[«{﴿]", r"[)\]»}﴾]"
_ON_THE_WRONG_SIDE = re.compile(rf"(?<=[^\W\d]){_OPENING} | {_CLOSING}(?=[^\W\d])")
# Inside a bracket; or on the right of a number's slash alone, which would turn a date round.
_NEVER_PRINTED = re.compile(rf"(?<={_OPENING}) (?=.)|(?<=.) (?={_CLOSING})|(?<=\d) (?=/\d)")
_BETWEEN_LETTERS = re.compile("(?<=[\u0621-\u06d5]) (?=[\u0622-\u064a\u0679-\u06d3])")


def with_overruled_spaces(text: str, traits: Array, spaces: Array) -> Array:
    """Return the traits with a half-space where the ink has a break that the word list made no space of.

    `spaces` has the probability of a space after each symbol. Without this, دانش‌آموز would be shown joined.
    """
    traits = traits.copy()
    for at in np.flatnonzero(spaces[:-1] > _A_BREAK):
        if joins(text[at], text[at + 1]):
            traits[at, TRAITS.index(HALF_SPACE)] = 1
    return traits


def respaced(text: str, traits: Array) -> tuple[str, list[int]]:
    """Return a line's symbols with no space inside a bracket or for a half-space, and the indices of those kept.

    `traits` are the symbols' probabilities: (len(text), len(TRAITS)).
    """
    text = _ON_THE_WRONG_SIDE.sub(lambda pair: pair[0][::-1], text)
    stray = {space.start() for space in _NEVER_PRINTED.finditer(text)}
    for space in _BETWEEN_LETTERS.finditer(text):
        before = space.start() - 1
        if traits[before, TRAITS.index(HALF_SPACE)] > _PLAIN_HALF_SPACE or text[before] == UNJOINED_HEH:
            stray.add(space.start())
    kept = [index for index in range(len(text)) if index not in stray]
    return "".join(text[index] for index in kept), kept
