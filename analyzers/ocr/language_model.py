"""A character n-gram language model of Arabic and Persian together, and the CTC beam search that uses it.

A context is up to `ORDER` symbols packed six bits each, the latest lowest. Contexts seen often
enough have a row of costs; any other uses the row of its longest known ending.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.symbols import BOUNDARY
from analyzers.onnx_models import WEIGHTS

ORDER = 6
BITS = 6
COST_UNIT = 1 / 8  # nats
WEIGHT = 0.35  # of the language model against the ink
_LETTER_REWARD = 1.0  # offsets the cost of each letter, or the reading would drop letters
_SPACE_REWARD = 0.25  # less, or it would break words. All three were chosen on the lines kept aside.
_BEAM = 12
_WORST_LETTER = 7.0  # nats; costlier symbols, and readings so far behind the best, are pruned


class LanguageModel(NamedTuple):
    contexts: Array  # sorted
    costs: Array  # uint8, context by symbol


@cache
def language_model() -> LanguageModel:
    with np.load(WEIGHTS / "spelling.npz") as stored:
        return LanguageModel(np.cumsum(stored["context_steps"], dtype=np.int64), stored["costs"])


def word_cost(symbols: Sequence[int]) -> float:
    """Minus the log probability, in nats, that the next word is this one."""
    return float(sequence_cost(np.array([*symbols, BOUNDARY]), *language_model()))


def next_costs(history: int) -> Array:
    """The cost of each symbol after a packed context, in COST_UNITs."""
    contexts, costs = language_model()
    return np.asarray(costs[_row(history & ((1 << BITS * ORDER) - 1), contexts)])


def likeliest_path(costs: Array) -> tuple[Array, Array]:
    """Decode costs (frames, symbols), in nats, by the ink and the language model together.

    Returns two arrays (frames,): the best reading's symbol, and the nats that it paid the language model there.
    """
    return _beam_search(costs, *language_model())


@kernel
def _row(history: int, contexts: Array) -> int:
    for length in range(ORDER, 0, -1):
        ending = history & ((1 << BITS * length) - 1)
        row = np.searchsorted(contexts, ending)
        if row < len(contexts) and contexts[row] == ending:
            return int(row)
    return 0


@kernel
def sequence_cost(symbols: Array, contexts: Array, table: Array) -> float:
    history, total = BOUNDARY, 0.0
    for symbol in symbols:
        total += table[_row(history, contexts), symbol] * COST_UNIT
        history = (history << BITS | symbol) & ((1 << BITS * ORDER) - 1)
    return total


@kernel
def _beam_search(costs: Array, contexts: Array, table: Array) -> tuple[Array, Array]:
    frames, symbols = costs.shape
    came_from, chosen = np.zeros((frames, _BEAM), np.int64), np.zeros((frames, _BEAM), np.int64)
    paid = np.zeros((frames, _BEAM))
    beam = [(0.0, BOUNDARY, BLANK, 0, 0.0)]  # total, history, last symbol, parent, spelling cost
    for t in range(frames):
        options = beam[:0]  # an empty list whose type Numba knows
        for parent, (total, history, last, _, _) in enumerate(beam):
            row = -1
            for symbol in range(symbols):
                if costs[t, symbol] > _WORST_LETTER:
                    continue
                if symbol in (BLANK, last) or (symbol == BOUNDARY and history % (1 << BITS) == BOUNDARY):
                    options.append((total + costs[t, symbol], history, symbol, parent, 0.0))
                    continue
                row = _row(history, contexts) if row < 0 else row
                spelling = table[row, symbol] * COST_UNIT
                longer = (history << BITS | symbol) & ((1 << BITS * ORDER) - 1)
                extra = costs[t, symbol] + WEIGHT * spelling - (_SPACE_REWARD if symbol == BOUNDARY else _LETTER_REWARD)
                options.append((total + extra, longer, symbol, parent, spelling))
        options.sort()
        beam = beam[:0]
        for option in options:
            if len(beam) == _BEAM or option[0] > options[0][0] + _WORST_LETTER:
                break
            is_new = True
            for kept in beam:
                is_new = is_new and (kept[1] != option[1] or kept[2] != option[2])
            if is_new:
                chosen[t, len(beam)], came_from[t, len(beam)], paid[t, len(beam)] = option[2:]
                beam.append(option)
    path, spent, place = np.zeros(frames, np.int64), np.zeros(frames), 0
    for t in range(frames - 1, -1, -1):
        path[t], spent[t], place = chosen[t, place], paid[t, place], came_from[t, place]
    return path, spent
