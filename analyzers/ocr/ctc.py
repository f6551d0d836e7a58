"""How well given letters fit a stretch of CTC posteriors."""

import math

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.symbols import BOUNDARY


@kernel
def ctc_cost(costs: Array, symbols: Array) -> float:
    """Return the nats that it costs for `symbols` to fill all of `costs` (frames, symbols), summed over every path.

    This is CTC's forward algorithm. Even states are the blanks round the letters, and a space counts as a blank.
    """
    states = np.zeros(2 * len(symbols) + 1)
    states[0], total = 1.0, 0.0
    for frame in costs:
        blank = min(math.exp(-frame[BLANK]) + math.exp(-frame[BOUNDARY]), 1.0)
        for state in range(len(states) - 1, -1, -1):
            reached = states[state] + (states[state - 1] if state else 0.0)
            letter = state // 2
            if state % 2 and letter and symbols[letter] != symbols[letter - 1]:
                reached += states[state - 2]
            states[state] = reached * (math.exp(-frame[symbols[letter]]) if state % 2 else blank)
        scale = states.sum()
        states /= scale
        total -= math.log(scale)
    ended = states[-2:].sum()
    return total - math.log(ended) if ended > 0 else math.inf
