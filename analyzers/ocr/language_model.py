"""A character n-gram language model of Arabic and Persian together.

A context is up to `ORDER` symbols packed six bits each, the latest lowest. Contexts seen often
enough have a row of costs; any other uses the row of its longest known ending.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.symbols import BOUNDARY
from analyzers.onnx_models import WEIGHTS

ORDER = 6
BITS = 6
COST_UNIT = 1 / 8  # nats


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
    return np.asarray(costs[context_row(history, contexts)])


@kernel
def with_symbol(history: int, symbol: int) -> int:
    """Return the context that follows a symbol."""
    return (history << BITS | symbol) & ((1 << BITS * ORDER) - 1)


@kernel
def context_row(history: int, contexts: Array) -> int:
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
        total += table[context_row(history, contexts), symbol] * COST_UNIT
        history = with_symbol(history, symbol)
    return total
