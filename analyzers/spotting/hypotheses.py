"""What a line may say: the whole words and the trigrams that its CTC posteriors allow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.posteriors import COST_UNIT, FRAME_START, SPELLING, SYMBOL_COUNT
from analyzers.ocr.symbols import BOUNDARY, SYMBOLS

_WORD_CODES, _WORD_STEP = (1 << 40) - 87, 1_000_003  # both prime
_MOST_PATHS, _MOST_STEPS, _MOST_WORDS = 200, 20_000, 100  # the last keeps a line of rough handwriting within bounds
_PROBABILITIES = np.exp(-np.arange(256) * COST_UNIT)
_EVERY_SYMBOL = np.arange(SYMBOL_COUNT)
_SPELT = dict(enumerate(SYMBOLS))
# The columns of a step, in which a reading gains a letter or ends a word.
_CODE, _LETTER, _EARLIER_STEP, _FRAME = range(4)


class WordHypotheses(NamedTuple):
    words: list[str]  # folded, and in pen order, so numbers are reversed
    windows: Array  # (words, 2): the places between which all of a word's readings lie


def trigram_codes(symbols: Sequence[int]) -> list[int]:
    triples = zip(symbols, symbols[1:], symbols[2:], strict=False)
    return [(first * SYMBOL_COUNT + second) * SYMBOL_COUNT + third for first, second, third in triples]


def trigram_hypotheses(packed: Array, classes: Array, least: float) -> list[int]:
    """The codes of trigrams of letter classes, ignoring spaces, expected at least `least` times in the line."""
    return list(_trigrams(packed, classes, least).tolist())


def word_hypotheses(packed: Array, least: float) -> WordHypotheses:
    """The words that are expected at least `least` times in the line, likeliest first."""
    symbols, windows = _words(packed, least)
    return WordHypotheses(symbols.tobytes().decode("ascii").translate(_SPELT).split(), windows)


@kernel
def _trigrams(packed: Array, classes: Array, least: float) -> Array:
    steps, masses, _ = _follow_readings(packed, classes, least, False)
    leaders, totals = _totals(steps[:, _CODE], masses)
    return np.asarray(steps[:, _CODE][(leaders == np.arange(len(steps))) & (totals >= least)])


@kernel
def _words(packed: Array, least: float) -> tuple[Array, Array]:
    """The words' symbols, each word followed by a boundary, and their windows."""
    steps, masses, frames = _follow_readings(packed, _EVERY_SYMBOL, least, True)
    endings = np.flatnonzero(masses)
    leaders, totals = _totals(steps[:, _CODE][endings], masses[endings])
    windows = np.empty((len(endings), 2))
    for n, ending in enumerate(endings):
        first = ending
        while steps[first, _EARLIER_STEP] >= 0:
            first = steps[first, _EARLIER_STEP]
        windows[n, 0] = steps[first, _FRAME] / frames
        windows[leaders[n], 0] = min(windows[leaders[n], 0], windows[n, 0])
        windows[leaders[n], 1] = steps[ending, _FRAME] / frames
    kept = np.argsort(-totals, kind="mergesort")[: min(np.count_nonzero(totals >= least), _MOST_WORDS)]
    symbols, size = np.empty(len(kept) * (frames + 1), np.uint8), 0
    for ending in endings[kept][::-1]:  # a word is traced from its end, so the whole list is made backwards
        step = ending
        while step >= 0:
            symbols[size], size, step = steps[step, _LETTER], size + 1, steps[step, _EARLIER_STEP]
    return symbols[:size][::-1].copy(), windows[kept]


@kernel
def _follow_readings(packed: Array, classes: Array, least: float, whole_words: bool) -> tuple[Array, Array, int]:
    """A CTC prefix search, in which a path remembers its word so far, or else its last two letters.

    Returns the steps taken, the mass with which each completes a word or a trigram, and the number of frames.
    """
    memories, lasts = np.zeros(_MOST_PATHS, np.int64), np.zeros(_MOST_PATHS, np.int64)
    latest_steps = np.full(_MOST_PATHS, -1)
    on, past = np.zeros(_MOST_PATHS), np.zeros(_MOST_PATHS)  # a path's mass still on its last letter, and after it
    was_on, was_past, probability = on.copy(), past.copy(), np.zeros(SYMBOL_COUNT)
    steps, masses = np.empty((_MOST_STEPS, 4), np.int64), np.empty(_MOST_STEPS)
    letters = np.empty(SYMBOL_COUNT, np.int64)
    past[0], paths, taken, at, frame, floor = 1.0, 1, 0, 0, 0, least / 20
    while at < len(packed):
        if taken > len(steps) - _MOST_PATHS * (SYMBOL_COUNT + 2):
            steps, masses = np.concatenate((steps, steps)), np.concatenate((masses, masses))
        at, choices = _next_frame(packed, at, classes, probability, letters)
        before, space = paths, probability[BOUNDARY] if whole_words else 0.0
        for n in range(before):
            was_on[n], was_past[n] = on[n], past[n]
            on[n] *= probability[lasts[n]]
            past[n] = (was_on[n] + was_past[n]) * (probability[BLANK] + probability[BOUNDARY] - space)
            if n and (was_on[n] + was_past[n]) * space > floor:
                steps[taken] = memories[n], BOUNDARY, latest_steps[n], frame
                masses[taken], taken = (was_on[n] + was_past[n]) * space, taken + 1
        past[0] += space
        for n in range(before):
            for letter in letters[:choices]:
                mass = (was_past[n] + (was_on[n] if letter != lasts[n] else 0.0)) * probability[letter]
                if mass <= floor:
                    continue
                if whole_words:
                    memory = (memories[n] * _WORD_STEP + letter) % _WORD_CODES
                else:
                    memory = lasts[n] * SYMBOL_COUNT + letter
                    if memories[n] >= SYMBOL_COUNT:
                        steps[taken, _CODE], masses[taken], taken = memories[n] * SYMBOL_COUNT + letter, mass, taken + 1
                path = 1
                while path < paths and memories[path] != memory:
                    path += 1
                if path == paths < _MOST_PATHS:
                    memories[path], lasts[path], on[path], past[path], paths = memory, letter, 0.0, 0.0, paths + 1
                    if whole_words:
                        steps[taken] = memory, letter, latest_steps[n], frame
                        latest_steps[path], masses[taken], taken = taken, 0.0, taken + 1
                if path < paths:
                    on[path] += mass
        for n in range(paths - 1, 0, -1):
            if on[n] + past[n] < floor:
                paths -= 1
                memories[n], lasts[n], latest_steps[n] = memories[paths], lasts[paths], latest_steps[paths]
                on[n], past[n] = on[paths], past[paths]
        frame += 1
    for n in range(1, paths if whole_words else 0):
        steps[taken] = memories[n], BOUNDARY, latest_steps[n], frame
        masses[taken], taken = on[n] + past[n], taken + 1
    return steps[:taken], masses[:taken], frame


@kernel
def _next_frame(packed: Array, at: int, classes: Array, probability: Array, letters: Array) -> tuple[int, int]:
    """Fills in each class's probability and the letters that have any. Returns where the frame ends, and how many."""
    probability[:], total, choices, first = 0.0, 0.0, 0, at
    while at < len(packed) and (at == first or packed[at] < FRAME_START):
        if packed[at] != SPELLING:
            kind, share = classes[packed[at] % FRAME_START], _PROBABILITIES[packed[at + 1]]
            if kind > BOUNDARY and not probability[kind]:
                letters[choices], choices = kind, choices + 1
            probability[kind] += share
            total += share
        at += 2
    probability[BLANK] /= total
    probability[BOUNDARY] /= total
    for letter in letters[:choices]:
        probability[letter] /= total
    return at, choices


@kernel
def _totals(codes: Array, masses: Array) -> tuple[Array, Array]:
    """For each row, the first row with its code; and in those first rows, the sum of the code's masses."""
    table = np.full(2 * len(codes) + 1, -1)
    leaders, totals = np.empty(len(codes), np.int64), np.zeros(len(codes))
    for row, code in enumerate(codes):
        slot = code * _WORD_STEP % len(table)
        while table[slot] != -1 and codes[table[slot]] != code:
            slot = (slot + 1) % len(table)
        if table[slot] == -1:
            table[slot] = row
        leaders[row] = table[slot]
        totals[table[slot]] += masses[row]
    return leaders, totals
