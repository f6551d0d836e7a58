"""Asks a line's CTC posteriors whether its ink can bear other words than those that were read.

Costs are in nats: minus the logarithm of a probability.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from analyzers.alignment.typed_text import symbols_of
from analyzers.arrays import Array
from analyzers.ocr import posteriors
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.ctc import ctc_cost
from analyzers.ocr.symbols import BOUNDARY, SKELETON
from analyzers.records import Line, Word

_MADE_UP_FRAMES_A_LETTER = 3
_WRONG_DOTS_COST = 2.0  # for a letter of a line without posteriors, since Tesseract often mistakes the dots
_TOO_LONG_COST = 200.0  # for words that have more letters than the ink has frames


@dataclass(frozen=True)
class InkWord:
    """A word as it was read, and the frames from its first letter to its last."""

    word: Word
    symbols: list[int]  # none for a Latin word, a sign or punctuation
    first: int
    stop: int


@dataclass(frozen=True, eq=False)
class Ink:
    """What is known of one line's ink."""

    costs: Array  # (frames, symbols)
    words: list[InkWord]  # in logical order
    breaks: tuple[int, ...] = ()  # the frames at which further lines start, if several were joined

    @classmethod
    def of(cls, line: Line) -> "Ink":
        """Return a line's stored posteriors, or make some up from its text if only Tesseract read it."""
        if not line.letters:
            return _make_up_ink(line.words)
        costs, _, path, _ = posteriors.unpack(posteriors.as_array(line.letters))
        return cls(costs, [_find_frames(word, path) for word in line.words])

    @classmethod
    def joined(cls, inks: Sequence["Ink"]) -> "Ink":
        """Return the ink of several lines, as if they were one."""
        words, starts = [], [0, *accumulate(len(ink.costs) for ink in inks)]
        for ink, start in zip(inks, starts, strict=False):
            words += [InkWord(each.word, each.symbols, each.first + start, each.stop + start) for each in ink.words]
        return cls(np.concatenate([ink.costs for ink in inks]), words, tuple(starts[1:-1]))

    def cost_of(self, symbols: Sequence[int], first: int, stop: int) -> float:
        """Return the cost of these letters filling these frames, summed over all paths. Spaces are free."""
        return min(float(ctc_cost(self.costs[first:stop], np.array(symbols, np.int64))), _TOO_LONG_COST)


def _find_frames(word: Word, path: Array) -> InkWord:
    first = min(round(word.start * len(path)), len(path) - 1)
    stop = max(round(word.end * len(path)), first + 1)
    letters = np.flatnonzero(path[first:stop] > BOUNDARY)
    if len(letters):
        first, stop = first + int(letters[0]), first + int(letters[-1]) + 1
    return InkWord(word, symbols_of(word.text), first, stop)


def _make_up_ink(words: Sequence[Word]) -> Ink:
    path, placed = [BLANK], []
    for word in words:
        symbols, first = symbols_of(word.text), len(path)
        for symbol in symbols or [BOUNDARY]:
            path += [symbol] + [BLANK] * (_MADE_UP_FRAMES_A_LETTER - 1)
        placed.append(InkWord(word, symbols, first, len(path)))
        path += [BOUNDARY, BLANK]
    has_same_skeleton = SKELETON[path][:, None] == SKELETON[None, :]
    costs = np.where(has_same_skeleton, _WRONG_DOTS_COST, posteriors.UNLISTED).astype(np.float32)
    costs[np.arange(len(path)), path] = 0
    return Ink(costs, placed)
