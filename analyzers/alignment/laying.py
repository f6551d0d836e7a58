"""Lays a typed text over a page's lines, and keeps the lines that it fits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analyzers.alignment.typed_text import TypedText, symbols_of
from analyzers.alignment.viterbi import JUMP, READ, SKIPPED, STRAY_LETTER, STRAYED, Spelt, Step, Trellis
from analyzers.arrays import Array
from analyzers.ocr import posteriors
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.symbols import BOUNDARY
from analyzers.records import Line, Word

# Nats. They were set on the everyday copies in the training data, each also tried with another copy's text.
_WORST_FIT = 2.6  # for each typed letter of a line
_LEAST_GAIN = 45.0  # of consecutive lines, over leaving their ink untyped
_OTHER_WORD = 13.0  # a word that costs this much, where the reader is sure, is a variant reading
_SURE, _LEGIBLE = 0.9, 0.75  # confidences, of that word and of its line
_SPECK = 2  # letters of untyped ink that are put down to a blot or a neighbour's tail
_MOST_WORDS = 4000  # tried on one page


@dataclass(frozen=True)
class Laid:
    text: str
    words: tuple[int, ...]  # which of the typed text's words it holds
    fit: float  # nats for each typed letter; 0 is just what was read


@dataclass(frozen=True)
class _Aligned:
    steps: list[Step]
    frames: int
    follows_on: bool  # from the line before, in the text
    gain: float
    has_untyped: list[bool]  # for each step


def lay_over(lines: Sequence[Line], text: TypedText) -> dict[int, Laid]:
    """The typed text of each line that it fits, by the line's index. `lines` are one page's, in reading order."""
    costs = [_costs(line) for line in lines]
    near = text.words_near([_as_read(line_costs) for line_costs in costs])[:_MOST_WORDS]
    if not len(near) or not lines:
        return {}
    aligned = _align(costs, text.spelt.only(near))
    laid = {}
    for run in _runs(aligned):
        if sum(aligned[index].gain for index in run) >= _LEAST_GAIN:
            for index in run:
                if fitted := _fitted(lines[index], aligned[index], text, near):
                    laid[index] = fitted
    return laid


def _costs(line: Line) -> Array:
    """(frames, symbols). A line that only Tesseract read gets a frame for each letter and a blank one after it."""
    if line.letters:
        return posteriors.unpack(posteriors.as_array(line.letters))[0]
    path = [BLANK]
    for word in line.words:
        for symbol in (*symbols_of(word.text), BOUNDARY):
            path += [symbol, BLANK]
    costs = np.full((len(path), posteriors.SYMBOL_COUNT), posteriors.UNLISTED, np.float32)
    costs[np.arange(len(path)), path] = 0
    return costs


def _as_read(costs: Array) -> Array:
    best = costs.argmin(axis=1)
    return np.asarray(best[(best > BOUNDARY) & (np.diff(best, prepend=BLANK) != 0)])


def _align(costs: Sequence[Array], text: Spelt) -> list[_Aligned]:
    """Each line starts where the last one ended, or else pays for a jump. Trellises are large, so are filled twice."""
    reached = [np.zeros(len(text.starts))]

    def trellis(index: int) -> Trellis:
        return Trellis(costs[index], text, np.minimum(reached[index], reached[index].min() + JUMP))

    for index in range(len(costs)):
        reached.append(trellis(index).exits)
    gap, aligned = int(reached[-1].argmin()), []
    for index in reversed(range(len(costs))):
        filled, before = trellis(index), reached[index]
        gap, steps = filled.steps_to(gap)
        has_jumped = before[gap] > before.min() + JUMP
        gap = int(before.argmin()) if has_jumped else gap
        follows_on = not has_jumped and not (steps and steps[0].how == SKIPPED and steps[0].cost >= JUMP - 1)
        gain = STRAY_LETTER * filled.letters_seen() - sum(step.cost for step in steps if step.stop > 0)
        has_untyped = [step.how == STRAYED and filled.letters_seen(step.first, step.stop) > _SPECK for step in steps]
        aligned.append(_Aligned(steps, len(costs[index]), follows_on, gain, has_untyped))
    return aligned[::-1]


def _runs(aligned: Sequence[_Aligned]) -> list[list[int]]:
    runs: list[list[int]] = []
    for index, line in enumerate(aligned):
        if runs and line.follows_on:
            runs[-1].append(index)
        else:
            runs.append([index])
    return runs


def _fitted(line: Line, aligned: _Aligned, text: TypedText, near: Array) -> Laid | None:
    """Where the page differs from the text, the reading stands if it is sure. If it is not, the line is left alone."""
    pieces, numbers, cost, letters = [], [], 0.0, 0
    for step, is_untyped in zip(aligned.steps, aligned.has_untyped, strict=True):
        beneath = _words_beneath(line, step, aligned.frames)
        is_sure = line.confidence >= _LEGIBLE and min((w.confidence for w in beneath), default=0) >= _SURE
        if is_untyped and not is_sure:
            return None
        if is_untyped or (step.how == READ and step.cost >= _OTHER_WORD and is_sure):
            pieces += [word.text for word in beneath]
        elif step.how == READ:
            number = int(near[step.gap - 1])
            pieces.append(text.words[number])
            numbers.append(number)
            cost += step.cost
            letters += int(text.spelt.starts[number + 1] - text.spelt.starts[number])
    if aligned.gain <= 0 or not letters or cost / letters > _WORST_FIT:
        return None
    return Laid(" ".join(pieces), tuple(numbers), cost / letters)


def _words_beneath(line: Line, step: Step, frames: int) -> list[Word]:
    if not line.letters:
        return []  # its frames were made up, and say nothing of places
    return [word for word in line.words if step.first <= (word.start + word.end) / 2 * frames < step.stop]
