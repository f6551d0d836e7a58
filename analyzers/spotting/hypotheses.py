"""What a line may say: the trigrams and whole words that its letter probabilities allow, as numbers."""

from collections.abc import Sequence

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.posteriors import COST_UNIT, FRAME_START, SPELLING, SYMBOL_COUNT
from analyzers.ocr.symbols import BOUNDARY

_WORD_CODES, _WORD_STEP = (1 << 28) - 57, 1_000_003  # both prime
_MOST_PATHS, _MOST_FOUND, _MOST_WORDS = 200, 50_000, 100
_PROBABILITIES = np.exp(-np.arange(256) * COST_UNIT)


def trigram_codes(symbols: Sequence[int]) -> list[int]:
    return [
        (a * SYMBOL_COUNT + b) * SYMBOL_COUNT + c for a, b, c in zip(symbols, symbols[1:], symbols[2:], strict=False)
    ]


def word_code(symbols: Sequence[int]) -> int:
    code = 0
    for symbol in symbols:
        code = (code * _WORD_STEP + symbol) % _WORD_CODES
    return code


def trigram_hypotheses(packed: Array, classes: Array, least: float) -> list[int]:
    """Trigrams of letter classes, ignoring spaces, expected at least `least` times in the line."""
    return list(_expected(packed, classes, least, False)[0].tolist())


def word_hypotheses(packed: Array, least: float) -> list[int]:
    codes, times = _expected(packed, np.arange(SYMBOL_COUNT), least, True)
    return list((codes if len(codes) <= _MOST_WORDS else codes[np.argsort(-times)[:_MOST_WORDS]]).tolist())


@kernel
def _expected(packed: Array, classes: Array, least: float, whole_words: bool) -> tuple[Array, Array]:
    """Follows every reading at once. A path remembers its word so far, or else its last two letters."""
    memories, lasts = np.zeros(_MOST_PATHS, np.int64), np.zeros(_MOST_PATHS, np.int64)
    on, past = np.zeros(_MOST_PATHS), np.zeros(_MOST_PATHS)  # a path's mass still on its last letter, and after it
    was_on, was_past, probability = on.copy(), past.copy(), np.zeros(SYMBOL_COUNT)
    codes, masses, letters = np.empty(_MOST_FOUND, np.int64), np.empty(_MOST_FOUND), np.empty(SYMBOL_COUNT, np.int64)
    past[0], paths, found, at, floor = 1.0, 1, 0, 0, least / 20
    while at < len(packed) and found < _MOST_FOUND - _MOST_PATHS * (SYMBOL_COUNT + 2):
        at, choices = _next_frame(packed, at, classes, probability, letters)
        before, space = paths, probability[BOUNDARY] if whole_words else 0.0
        for n in range(before):
            was_on[n], was_past[n] = on[n], past[n]
            on[n], past[n] = (
                on[n] * probability[lasts[n]],
                (on[n] + past[n]) * (probability[BLANK] + probability[BOUNDARY] - space),
            )
            if n and (was_on[n] + was_past[n]) * space > floor:
                codes[found], masses[found] = memories[n], (was_on[n] + was_past[n]) * space
                found += 1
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
                    codes[found], masses[found] = memories[n] * SYMBOL_COUNT + letter, mass
                    found += memories[n] >= SYMBOL_COUNT
                place = 1
                while place < paths and memories[place] != memory:
                    place += 1
                if place == paths < _MOST_PATHS:
                    memories[place], lasts[place], on[place], past[place], paths = memory, letter, 0.0, 0.0, paths + 1
                if place < paths:
                    on[place] += mass
        for n in range(paths - 1, 0, -1):
            if on[n] + past[n] < floor:
                paths -= 1
                memories[n], lasts[n], on[n], past[n] = memories[paths], lasts[paths], on[paths], past[paths]
    for n in range(1, paths if whole_words else 0):
        codes[found], masses[found] = memories[n], on[n] + past[n]
        found += 1
    return _summed(codes[:found], masses[:found], least)


@kernel
def _next_frame(packed: Array, at: int, classes: Array, probability: Array, letters: Array) -> tuple[int, int]:
    """Fills in each class's probability and the letters that have any. Returns where the frame ends, and how many."""
    probability[:], total, choices, first = 0.0, 0.0, 0, at
    while at < len(packed) and (at == first or packed[at] < FRAME_START):
        if packed[at] != SPELLING:
            kind = classes[packed[at] % FRAME_START]
            if kind > BOUNDARY and not probability[kind]:
                letters[choices], choices = kind, choices + 1
            probability[kind], total = (
                probability[kind] + _PROBABILITIES[packed[at + 1]],
                total + _PROBABILITIES[packed[at + 1]],
            )
        at += 2
    probability /= total
    return at, choices


@kernel
def _summed(codes: Array, masses: Array, least: float) -> tuple[Array, Array]:
    slots, totals = np.full(2 * len(codes) + 1, -1), np.zeros(2 * len(codes) + 1)
    for n, code in enumerate(codes):
        slot = code * _WORD_STEP % len(slots)
        while slots[slot] != -1 and slots[slot] != code:
            slot = (slot + 1) % len(slots)
        slots[slot], totals[slot] = code, totals[slot] + masses[n]
    return slots[totals >= least], totals[totals >= least]
