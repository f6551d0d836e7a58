"""Pages as a reader would give them, made without images: recombined text, misread by a model of confusions."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.posteriors import COST_UNIT, FRAME_START, LARGEST_KEPT, SPELLING
from analyzers.ocr.symbols import BOUNDARY, SKELETON, SYMBOLS, spell
from analyzers.records import Box, Line, Page, Region, Track, Word
from analyzers.shape.cells import DOT_VALUES
from analyzers.shape.letter_forms import CELL_WEIGHT, learned_costs, states_of
from analyzers.text.folding import words
from training.corpus import Corpus

LINES, WORDS_A_LINE = 20, 12
# Print, worn print and handwriting: their shares, and the mean log odds of a letter over each rival.
_SHARES, _CLARITY = (0.65, 0.3, 0.05), (10.0, 7.8, 4.4)
_SPREAD, _RIVALS, _LETTER_SPELLING = 4.0, 3, 2.3
_FIRST_DIGIT = SYMBOLS.index("0")
_ALIKE = np.array(
    [
        np.resize(np.flatnonzero((kind == SKELETON) & (np.arange(len(SKELETON)) != symbol)), 5)
        for symbol, kind in enumerate(SKELETON)
    ]
)


class Text:
    """Running text of folded words, as numbers."""

    def __init__(self, running: list[str]) -> None:
        self.words = [word for word in sorted(set(running)) if spell(word) and states_of(word) is not None]
        numbers = {word: number for number, word in enumerate(self.words)}
        self._running = np.array([numbers[word] for word in running if word in numbers], np.int32)
        self.symbols = [np.array([*(spell(word) or ()), BOUNDARY]) for word in self.words]
        self.states = [states_of(word)[2:] for word in self.words]  # type: ignore[index]

    @classmethod
    def of(cls, corpus: Corpus) -> "Text":
        return cls(words(" ".join(corpus.running["ar"])))

    def page(self, seed: int) -> Array:
        """The words of each line: runs of four, each from anywhere in the corpus."""
        starts = np.random.default_rng(seed).integers(len(self._running) - 4, size=LINES * WORDS_A_LINE // 4)
        return self._running[starts[:, None] + np.arange(4)].reshape(LINES, WORDS_A_LINE)


def made_up_pages(text: Text, seeds: Iterable[int], shares: Sequence[float] = _SHARES) -> Iterator[Page]:
    costs = learned_costs()
    odds = [np.cumsum(np.exp(-table), axis=2) for table in costs]
    for seed in seeds:
        (style,) = Random(seed).choices(range(len(shares)), shares)
        lines = []
        for row, numbers in enumerate(text.page(seed).tolist()):
            packed, read, places = _misread(
                np.concatenate([text.symbols[n] for n in numbers])[:-1], _CLARITY[style], seed * LINES + row
            )
            spelt = "".join([SYMBOLS[symbol] for symbol in read.tolist()]).split(" ")
            in_line = tuple(
                Word(word, *place, "model") for word, place in zip(spelt, places.tolist(), strict=True) if word
            )
            states = np.concatenate([text.states[n] for n in numbers])
            cells = _cells(states, *(table[style] for table in odds), costs.body[style], costs.dots[style])
            track = Track(tuple((x, 90 * row + 100) for x in range(1500, 0, -200)), 70.0)
            lines.append(Line(track, in_line, packed.tobytes(), bytes((style, 0, 0)) + cells.tobytes()))
        yield Page((1600, 2000), tuple(lines), (Region("text", Box(100, 60, 1500, 1900)),), "ar")


@kernel
def _misread(symbols: Array, clarity: float, seed: int) -> tuple[Array, Array, Array]:
    """Stored letters, the likeliest reading, and each word's start, end and confidence.

    Each letter has three rivals: one with its outline, nothing at all, and any letter.
    """
    np.random.seed(seed)
    packed, size, frames = np.empty((len(symbols) * 12, 2), np.uint8), 0, 3 * len(symbols)
    read, count, places, word = np.empty(len(symbols), np.int64), 0, np.ones((len(symbols), 3)), 0
    places[0, 0] = 0
    for at, symbol in enumerate(symbols):
        rivals = np.array([symbol, _ALIKE[symbol, np.random.randint(5)], BLANK, np.random.randint(2, _FIRST_DIGIT)])
        weights = np.exp(-np.random.normal(clarity, _SPREAD, _RIVALS + 1) - np.array([0.0, 0.0, 1.5, 2.0]))
        weights[0] = 1
        for n in (1, 3):
            weights[n] *= rivals[n] != BLANK and np.count_nonzero(rivals[:n] == rivals[n]) == 0
        costs, best = -np.log(weights / weights.sum() + 1e-12), weights.argmax()
        packed[size], size = (FRAME_START + rivals[best], round(costs[best] / COST_UNIT)), size + 1
        for n in range(_RIVALS + 1):
            if n != best and costs[n] <= LARGEST_KEPT:
                packed[size], size = (rivals[n], round(costs[n] / COST_UNIT)), size + 1
        packed[size], size = (SPELLING, round(np.random.exponential(_LETTER_SPELLING) % 9 / COST_UNIT)), size + 1
        packed[size : size + 3] = np.array(
            [[FRAME_START, 0], [rivals[best] or symbol, np.random.randint(25, 68)], [FRAME_START, 0]]
        )
        size += 3
        places[word, 2] *= np.exp(-costs[best])
        if rivals[best] != BLANK:
            read[count], count = rivals[best], count + 1
        if rivals[best] == BOUNDARY:
            places[word, 1], places[word + 1, 0], word = 3 * at / frames, (3 * at + 2) / frames, word + 1
    return packed[:size].ravel(), read[:count], places[: word + 1]


@kernel
def _cells(states: Array, bodies: Array, dots: Array, moves: Array, body_costs: Array, dot_costs: Array) -> Array:
    """A random walk along the learned letter forms."""
    cells, count, at, before = np.empty((len(states) * 6, 3), np.uint8), 0, 0, 0
    while at < len(states) and count < len(cells):
        state = states[at]
        body, near = _drawn(bodies[state]), _drawn(dots[state])
        surprise = CELL_WEIGHT * (body_costs[state, body] + dot_costs[state, near]) + 1.2
        cells[count] = body, near * DOT_VALUES + near * (near != before), min(round(surprise / COST_UNIT), 255)
        count, at, before = count + 1, at + _drawn(moves[state]), near
    return cells[:count]


@kernel
def _drawn(cumulative: Array) -> int:
    return int(np.searchsorted(cumulative, np.random.random() * cumulative[-1]))
