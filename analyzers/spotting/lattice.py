"""A page's word lattice: each word that may stand at each token, with its calibrated probability."""

import re
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.posteriors import as_array
from analyzers.ocr.symbols import SYMBOL_INDEX, as_model_sees
from analyzers.spotting.detections import Batch
from analyzers.spotting.hypotheses import word_hypotheses
from analyzers.spotting.probe import LONGEST
from analyzers.spotting.word_batch import Spelt, weigh_words
from analyzers.text.joining import JOINS_BACKWARD_ONLY
from analyzers.text.tokens import Covered, Token, compounds, covered_tokens, spans_of

LEAST_POSTERIOR = 0.01  # that makes a word a hypothesis
LEAST_KEPT = 0.02  # probability; the index would be a third larger with all that are possible
_SLACK = 0.02  # of a line, around the stretch in which a word is weighed
_SHORTEST_PART = 2  # letters on each side of a lost space
_RESPACING = 4.0  # nats by which words may be less likely, with a space lost or added, than those that were read
_SYMBOLS = frozenset(SYMBOL_INDEX)
_LETTERS_OR_DIGITS = re.compile(r"\d+|\D+")  # a note's mark may touch its word


class InkedLine(NamedTuple):
    posteriors: bytes  # empty for a line that is not to be weighed
    shapes: bytes
    tokens: Sequence[Token]


class Lattice(NamedTuple):
    """Parallel sequences, a row for each word in each place."""

    words: list[str]  # folded
    lines: Array
    tokens: Covered
    places: Array  # start and end
    probabilities: Array
    posteriors: Array


_Trial = tuple[float, float, int]  # between which places to weigh a word, and after which letter a space is free


def word_lattice(lines: Sequence[InkedLine]) -> Lattice:
    """The hypotheses are the words that the posteriors allow, those shown, and those with a space lost or added."""
    words: list[str] = []
    on_lines: list[int] = []
    trials: list[_Trial] = []
    respaced = _respaced([line.tokens if line.posteriors else () for line in lines])
    for number, line in enumerate(lines):
        if line.posteriors:
            in_line = _trials(line, respaced[number])
            words += in_line
            trials += in_line.values()
            on_lines += [number] * len(in_line)

    table, line_numbers = (
        np.fromiter(chain.from_iterable(trials), np.float64).reshape(-1, 3),
        np.array(on_lines, np.int64),
    )
    windows = (table[:, :2] + (-_SLACK, _SLACK)).clip(0, 1)
    batch = Batch([line.posteriors for line in lines], [line.shapes for line in lines])
    spelt = Spelt.of([_in_other_order(word) for word in words])
    weighed = weigh_words(batch, spelt, line_numbers, windows, table[:, 2].astype(np.int64))

    indices, places, probabilities, posteriors = (column[weighed.probabilities >= LEAST_KEPT] for column in weighed)
    tokens = covered_tokens([spans_of(line.tokens) for line in lines], line_numbers[indices], places)
    kept = [words[index] for index in indices.tolist()]
    return Lattice(kept, line_numbers[indices], tokens, places, probabilities, posteriors)


def _trials(line: InkedLine, respaced: list[tuple[str, _Trial]]) -> dict[str, _Trial]:
    hypotheses = word_hypotheses(as_array(line.posteriors), LEAST_POSTERIOR)
    trials: dict[str, _Trial] = {}
    for word, (start, end) in zip(hypotheses.words, hypotheses.windows.tolist(), strict=True):
        for run in (word,) if word.isalpha() else _LETTERS_OR_DIGITS.findall(word):
            if len(run) <= LONGEST:
                low, high, _ = trials.get(run := _in_other_order(run), (start, end, 0))
                trials[run] = min(start, low), max(end, high), 0

    shown = [(as_model_sees(token.text), (token.start, token.end, 0)) for token in line.tokens]
    for index, compound in compounds(line.tokens).items():
        first, second = line.tokens[index : index + 2]
        shown.append((as_model_sees(compound), (first.start, second.end, len(first.text))))
    for word, (start, end, joint) in shown + respaced:
        if earlier := trials.get(word):
            trials[word] = min(start, earlier[0]), max(end, earlier[1]), joint or earlier[2]
        elif _can_be_spelt(word):
            trials[word] = start, end, joint
    return trials


def _respaced(lines: Sequence[Sequence[Token]]) -> list[list[tuple[str, _Trial]]]:
    """A gap after a letter that never joins looks like a space. The language model picks the likely other readings."""
    changes: list[tuple[int, bool, _Trial]] = []  # the line, whether the text has the space, and where
    spellings: list[str] = []  # three for each change: two words, and both as one
    for number, tokens in enumerate(lines):
        usable = [token for token in tokens if token.text.isalpha() and _can_be_spelt(token.text)]
        for text, _, start, end in usable:
            for cut in range(_SHORTEST_PART, len(text) - _SHORTEST_PART + 1):
                if text[cut - 1] in JOINS_BACKWARD_ONLY:
                    changes.append((number, False, (start, end, 0)))
                    spellings += text[:cut], text[cut:], text
        for first, second in pairwise(usable):
            if first.text[-1] in JOINS_BACKWARD_ONLY:
                changes.append((number, True, (first.start, second.end, 0)))
                spellings += first.text, second.text, first.text + second.text

    costs_of_parting = Spelt.of(spellings).rarities().reshape(-1, 3).dot((1, 1, -1)).tolist()
    respaced: list[list[tuple[str, _Trial]]] = [[] for _ in lines]
    for n, (number, has_space, trial) in enumerate(changes):
        head, tail, joined = spellings[3 * n : 3 * n + 3]
        if has_space and -costs_of_parting[n] <= _RESPACING:
            respaced[number].append((joined, trial))
        elif not has_space and costs_of_parting[n] <= _RESPACING:
            respaced[number] += (head, trial), (tail, trial)
    return respaced


def _can_be_spelt(word: str) -> bool:
    return 0 < len(word) <= LONGEST and _SYMBOLS.issuperset(word)


def _in_other_order(word: str) -> str:
    """Between logical order and the pen's, which differ for a number."""
    return word[::-1] if word.isdecimal() else word
