"""Weighs many words at once, each in its own stretch of a line, exactly as a search would weigh one."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.language_model import language_model, sequence_cost
from analyzers.ocr.symbols import BOUNDARY, SYMBOL_INDEX, SYMBOLS
from analyzers.shape import dtw
from analyzers.shape.letter_forms import FIRST_STATES, FORMS, GAP, Costs, learned_costs, weighted
from analyzers.spotting import alignment, calibration, detections
from analyzers.spotting.alignment import COLUMNS, MOST_SPOTS, SPACE_COSTS, Pattern
from analyzers.text.joining import joins

_AS_SYMBOLS = {ord(symbol): index for symbol, index in SYMBOL_INDEX.items()}
_LAM, _ALEF, _LAM_ALEF = SYMBOL_INDEX["ل"], SYMBOL_INDEX["ا"], len(SYMBOLS)
_JOINS = np.array([[joins(first, second) for second in SYMBOLS] for first in SYMBOLS])
_GAP_FORM = FORMS.index(GAP)


def _form_numbers() -> Array:
    """By symbol, and by whether it is joined before and after: its letter form, or -1 if it has none."""
    numbers = np.full((len(SYMBOLS) + 1, 2, 2), -1)
    for number, (letter, before, after) in enumerate(FORMS):
        numbers[_LAM_ALEF if letter == "لا" else SYMBOL_INDEX[letter], int(before), int(after)] = number
    return numbers


_FORM_NUMBERS = _form_numbers()


class Spelt(NamedTuple):
    """Words end to end, as the kernels take them."""

    symbols: Array  # each word is followed by a boundary
    starts: Array  # of each word, and of one more

    @classmethod
    def of(cls, words: Sequence[str]) -> "Spelt":
        """The words are in the model's symbols, and in pen order."""
        joined = "".join([f"{word} " for word in words]).translate(_AS_SYMBOLS).encode("ascii")
        symbols = np.frombuffer(joined, np.uint8).astype(np.int64)
        return cls(symbols, np.concatenate([[0], np.flatnonzero(symbols == BOUNDARY) + 1]))

    def rarities(self) -> Array:
        """Minus the log of how often each word is written, by the character language model."""
        return _rarities(self, *language_model())


class Weighed(NamedTuple):
    """Parallel arrays, a row for each place where a word may be."""

    words: Array  # indices
    places: Array  # start and end
    probabilities: Array
    posteriors: Array


def weigh_words(batch: detections.Batch, spelt: Spelt, lines: Array, windows: Array, joints: Array) -> Weighed:
    """Word n is sought in `lines[n]`, within `windows[n]`. A space after its first `joints[n]` letters is free.

    It is quickest when the words of a line come together.
    """
    spots = _spot_words(*batch.letters, spelt, lines, windows, joints)
    words = spots[:, alignment.JOB].astype(np.int64)
    places = spots[:, [alignment.START, alignment.END]]
    shape_windows = detections.widened(batch, lines[words], places)
    odds = _shape_odds(*batch.shapes, spelt, words, lines[words], shape_windows, _forms())
    lengths = np.diff(spelt.starts) - 1
    features = detections.joint_features(
        spots, odds.clip(detections.POOR_ODDS), lengths[words], spelt.rarities()[words]
    )
    probabilities = calibration.probability("both", features, batch.generations[lines[words]])
    return Weighed(words, places, probabilities, alignment.posteriors_of(spots))


@cache
def _forms() -> Costs:
    return Costs(*(np.ascontiguousarray(table.transpose(0, 2, 1)) for table in weighted(learned_costs())))


@kernel
def _rarities(spelt: Spelt, contexts: Array, table: Array) -> Array:
    rarities = np.empty(len(spelt.starts) - 1)
    for word in range(len(rarities)):
        rarities[word] = sequence_cost(spelt.symbols[spelt.starts[word] : spelt.starts[word + 1]], contexts, table)
    return rarities


@kernel
def _spot_words(stored: Array, offsets: Array, spelt: Spelt, lines: Array, windows: Array, joints: Array) -> Array:
    spots, count = np.empty((len(lines) * MOST_SPOTS, COLUMNS)), 0
    unpacked_line, frames = -1, alignment.frames_of(stored[:0])
    for word, line in enumerate(lines):
        if line != unpacked_line:
            unpacked_line, frames = line, alignment.frames_of(stored[offsets[line] : offsets[line + 1]])
        symbols = spelt.symbols[spelt.starts[word] : spelt.starts[word + 1] - 1]
        space_costs = SPACE_COSTS[symbols]
        if joints[word]:
            space_costs[joints[word] - 1] = 0
        pattern = Pattern(symbols.reshape(-1, 1), np.ones((len(symbols), 1)), space_costs)
        most_cost = alignment.cost_limit(len(symbols))
        count += alignment.spot_in_line(frames, pattern, windows[word], most_cost, word, spots[count:])
    return spots[:count]


@kernel
def _shape_odds(
    stored: Array, offsets: Array, spelt: Spelt, words: Array, lines: Array, windows: Array, forms: Costs
) -> Array:
    """Zero for a word that has no known shape, such as a number."""
    odds = np.zeros(len(words))
    for n, word in enumerate(words):
        states = _states(spelt.symbols[spelt.starts[word] : spelt.starts[word + 1] - 1])
        rows = stored[offsets[lines[n]] : offsets[lines[n] + 1]].reshape(-1, 3)
        if len(states):
            odds[n] = dtw.best_odds(rows, windows[n], forms, states) if len(rows) > 1 else -np.inf
    return odds


@kernel
def _states(symbols: Array) -> Array:
    """The states of `dtw.typed_chain`, or none if a letter has no form."""
    states = [FIRST_STATES[_GAP_FORM + 1] - 1]
    at = 0
    while at < len(symbols):
        letter, is_joined_before = symbols[at], at > 0 and _JOINS[symbols[at - 1], symbols[at]]
        if letter == _LAM and at + 1 < len(symbols) and symbols[at + 1] == _ALEF:
            letter, at = _LAM_ALEF, at + 1
        is_joined_after = at + 1 < len(symbols) and _JOINS[symbols[at], symbols[at + 1]]
        form = _FORM_NUMBERS[letter, int(is_joined_before), int(is_joined_after)]
        if form < 0:
            return np.empty(0, np.int64)
        states.extend(range(FIRST_STATES[form], FIRST_STATES[form + 1]))
        at += 1
    states.append(FIRST_STATES[_GAP_FORM])
    return np.array(states)
