"""A line's letter probabilities, stored sparsely, and the trigrams that it may hold.

The stored form is (symbol, cost) byte pairs, frame after frame from the right of the line. The
first pair of a frame has `FRAME_START` added to its symbol, and is the likeliest reading's choice.
A pair whose symbol is `SPELLING` gives what that reading paid the spelling model in this frame.
"""

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.readers.alphabet import BLANK
from analyzers.readers.symbols import BOUNDARY, SYMBOLS

FRAME_START, SPELLING = 128, 127
COST_UNIT = 1 / 8  # nats
LARGEST_KEPT = 8.5
UNLISTED = 11.0  # the cost of a symbol that was too unlikely to keep
SYMBOL_COUNT = len(SYMBOLS)
_MOST_IN_FRAME = 10


@kernel
def pack(costs: Array, path: Array, spelling: Array) -> Array:
    packed = np.empty((len(costs) * (_MOST_IN_FRAME + 2), 2), np.uint8)
    count = 0
    for t in range(len(costs)):
        packed[count] = FRAME_START + path[t], round(costs[t, path[t]] / COST_UNIT)
        count += 1
        for symbol in np.argsort(costs[t])[:_MOST_IN_FRAME]:
            if symbol != path[t] and costs[t, symbol] <= LARGEST_KEPT:
                packed[count] = symbol, round(costs[t, symbol] / COST_UNIT)
                count += 1
        if spelling[t] > 0:
            packed[count] = SPELLING, round(spelling[t] / COST_UNIT)
            count += 1
    return packed[:count].ravel()


@kernel
def unpack(packed: Array) -> tuple[Array, Array, Array]:
    """Costs by frame and symbol, the likeliest reading's symbols, and its spelling costs."""
    frames = np.count_nonzero(packed[::2] >= FRAME_START)
    costs = np.full((frames, SYMBOL_COUNT), UNLISTED, np.float32)
    path, spelling = np.zeros(frames, np.int64), np.zeros(frames, np.float32)
    t = -1
    for at in range(0, len(packed), 2):
        symbol, cost = np.int64(packed[at]), packed[at + 1] * COST_UNIT
        if symbol >= FRAME_START:
            t += 1
            path[t] = symbol = symbol - FRAME_START
        if symbol == SPELLING:
            spelling[t] = cost
        else:
            costs[t, symbol] = cost
    return costs, path, spelling


@kernel
def likely_trigrams(packed: Array, classes: Array, least: float) -> Array:
    """Trigrams of letter classes, ignoring spaces, expected at least `least` times in the line."""
    costs = unpack(packed)[0]
    size = SYMBOL_COUNT
    expected = np.zeros(size**3, np.float32)
    # Mass of the paths by their last two letters: still on the last, or past it.
    on, past = np.zeros((size, size), np.float32), np.zeros((size, size), np.float32)
    past[BLANK, BLANK] = 1
    alive = [(BLANK, BLANK)]
    for t in range(len(costs)):
        chance = np.zeros(size, np.float32)
        for symbol in range(size):
            if costs[t, symbol] < UNLISTED:
                chance[classes[symbol]] += np.exp(-costs[t, symbol])
        chance /= chance.sum()
        letters = [c for c in range(BOUNDARY + 1, size) if chance[c] > 0]
        before = [(a, b, on[a, b], past[a, b]) for a, b in alive]
        for a, b, was_on, was_past in before:
            on[a, b], past[a, b] = was_on * chance[b], (was_on + was_past) * (chance[BLANK] + chance[BOUNDARY])
        for a, b, was_on, was_past in before:
            for c in letters:
                mass = (was_past + (was_on if c != b else 0)) * chance[c]
                if mass > least / 20:
                    if on[b, c] + past[b, c] == 0 and (b, c) not in alive:
                        alive.append((b, c))
                    on[b, c] += mass
                    expected[(a * size + b) * size + c] += mass
        for a, b in alive:
            if on[a, b] + past[a, b] < least / 20:
                on[a, b] = past[a, b] = 0
        alive = [(a, b) for a, b in alive if on[a, b] + past[a, b] > 0]
    return np.flatnonzero(expected[size * size :] >= least) + size * size


def trigram_codes(symbols: list[int]) -> list[int]:
    return [
        (a * SYMBOL_COUNT + b) * SYMBOL_COUNT + c for a, b, c in zip(symbols, symbols[1:], symbols[2:], strict=False)
    ]


def as_array(stored: bytes) -> Array:
    return np.frombuffer(bytearray(stored), np.uint8)
