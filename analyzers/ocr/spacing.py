"""Mends the spaces of a decoded line. The language model, which places them, knows no brackets or half-spaces."""

import re

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.alphabet import BLANK, HALF_SPACE, UNJOINED_HEH
from analyzers.ocr.symbols import SYMBOLS
from analyzers.ocr.traits import TRAITS
from analyzers.text.joining import joins

_PLAIN_HALF_SPACE, _A_BREAK = 0.8, 0.5  # probabilities
_OPENING, _CLOSING = r"[(\[«{﴿]", r"[)\]»}﴾]"
_ON_THE_WRONG_SIDE = re.compile(rf"(?<=[^\W\d]){_OPENING} | {_CLOSING}(?=[^\W\d])")
# Inside a bracket; or on the right of a number's slash alone, which would turn a date round.
_NEVER_PRINTED = re.compile(rf"(?<={_OPENING}) (?=.)|(?<=.) (?={_CLOSING})|(?<=\d) (?=/\d)")
_BETWEEN_LETTERS = re.compile("(?<=[\u0621-\u06d5]) (?=[\u0622-\u064a\u0679-\u06d3])")


def overruled_breaks(path: Array, spaces: Array) -> list[int]:
    """Return the frames at which the ink parts two letters that would join, though the path reads no space there.

    `spaces` is each frame's probability of one. The word list has دانش‌آموز as one word, however it is printed.
    """
    read, unread = np.flatnonzero(path != BLANK), np.flatnonzero((path == BLANK) & (spaces > _A_BREAK))
    by_next_letter = {}
    for frame in sorted(unread.tolist(), key=spaces.__getitem__):  # a break's plainest frame comes last, and stays
        after = int(read.searchsorted(frame))
        if 0 < after < len(read) and joins(SYMBOLS[path[read[after - 1]]], SYMBOLS[path[read[after]]]):
            by_next_letter[after] = frame
    return sorted(by_next_letter.values())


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
