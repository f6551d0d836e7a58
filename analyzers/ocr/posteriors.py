"""A line's CTC posteriors, stored sparsely.

The stored form is (symbol, cost) byte pairs, frame after frame from the right of the line. The
first pair of a frame has `FRAME_START` added to its symbol, and is the likeliest reading's choice.
A pair whose symbol is `SPELLING` gives what that reading paid the character language model in this frame.
"""

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.symbols import SYMBOLS

FRAME_START, SPELLING = 128, 127
COST_UNIT = 1 / 8  # nats
LARGEST_KEPT = 8.5  # nats: a probability of 0.0002
UNLISTED = 11.0  # the cost of a symbol that was too unlikely to keep
SYMBOL_COUNT = len(SYMBOLS)
_MOST_IN_FRAME = 10


@kernel
def pack(costs: Array, path: Array, spelling: Array) -> Array:
    """The stored bytes of costs (frames, symbols) in nats, with the two arrays from `likeliest_path`."""
    packed = np.empty((len(costs) * (_MOST_IN_FRAME + 2), 2), np.uint8)
    count = 0
    for t in range(len(costs)):
        packed[count] = FRAME_START + path[t], round(costs[t, path[t]] / COST_UNIT)
        count += 1
        worst = LARGEST_KEPT
        if np.count_nonzero(costs[t] <= worst) > _MOST_IN_FRAME:
            worst = np.sort(costs[t])[_MOST_IN_FRAME] - 1e-4
        for symbol in range(costs.shape[1]):
            if symbol != path[t] and costs[t, symbol] <= worst:
                packed[count] = symbol, _stored(costs[t, symbol])
                count += 1
        if spelling[t] > 0:
            packed[count] = SPELLING, _stored(spelling[t])
            count += 1
    return packed[:count].ravel()


@kernel
def _stored(cost: float) -> int:
    """Large costs need less precision, and compress better without it."""
    step = 1 if cost < 3 else 4
    return round(cost / COST_UNIT / step) * step


@kernel
def unpack(packed: Array) -> tuple[Array, Array, Array, Array]:
    """Returns costs (frames, symbols) in nats, and three arrays (frames,).

    Those are each frame's least cost, the likeliest reading's symbol, and what it paid the language model.
    """
    frames = np.count_nonzero(packed[::2] >= FRAME_START)
    costs = np.full((frames, SYMBOL_COUNT), UNLISTED, np.float32)
    path, spelling = np.zeros(frames, np.int64), np.zeros(frames, np.float32)
    best, t = np.full(frames, UNLISTED, np.float32), -1
    for at in range(0, len(packed), 2):
        symbol, cost = np.int64(packed[at]), packed[at + 1] * COST_UNIT
        if symbol >= FRAME_START:
            t += 1
            path[t] = symbol = symbol - FRAME_START
        if symbol == SPELLING:
            spelling[t] = cost
        else:
            costs[t, symbol], best[t] = cost, min(best[t], cost)
    return costs, best, path, spelling


def as_array(stored: bytes) -> Array:
    """A writable copy, since Numba compiles a kernel again for read-only arrays."""
    return np.frombuffer(bytearray(stored), np.uint8)
