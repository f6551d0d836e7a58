"""The words of Arabic, Persian and Urdu with their frequencies, as a trie of folded symbols.

A character n-gram knows what words look like. This knows which of them exist.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.onnx_models import WEIGHTS

WORD_LIST = WEIGHTS / "word-list.npz"
ROOT, UNLISTED = 0, -1  # nodes: at a word's start, and after letters that begin no listed word
_COST_UNIT = 1 / 2  # nats; coarse, so that the file compresses well


class WordList(NamedTuple):
    """Parallel arrays of the trie's nodes, level by level. A node stands for the beginning of some words."""

    symbols: Array  # its last symbol, which is BOUNDARY for a whole word
    costs: Array  # of that symbol after those before it, in _COST_UNITs
    first_children: Array  # with one more at the end; a node's children stop where the next node's start


@cache
def word_list(file: Path = WORD_LIST) -> WordList:
    with np.load(file) as stored:
        first_children = np.cumsum(np.concatenate([[1], stored["children"]], dtype=np.int32), dtype=np.int32)
        return WordList(stored["symbols"], stored["costs"], first_children)


@kernel
def step(words: WordList, node: int, symbol: int) -> tuple[int, float]:
    """Return the node that a symbol leads to and the symbol's probability there, or else UNLISTED and 0."""
    if node != UNLISTED:
        for child in range(words.first_children[node], words.first_children[node + 1]):
            if words.symbols[child] == symbol:
                return child, np.exp(-_COST_UNIT * words.costs[child])
    return UNLISTED, 0.0


def write_word_list(frequencies: Mapping[bytes, float], out: Path) -> None:
    """Store words, each given as its symbols with BOUNDARY after them."""
    masses: dict[bytes, float] = defaultdict(float)
    for word, frequency in frequencies.items():
        for length in range(len(word) + 1):
            masses[word[:length]] += frequency
    nodes = sorted(masses, key=lambda beginning: (len(beginning), beginning))
    children = Counter(node[:-1] for node in nodes[1:])
    nats = np.log([masses[node[:-1]] / masses[node] for node in nodes])
    np.savez_compressed(
        out,
        symbols=np.array([node[-1] if node else 0 for node in nodes], np.uint8),
        costs=np.rint(nats / _COST_UNIT).astype(np.uint8),
        children=np.array([children[node] for node in nodes], np.uint8),
    )
