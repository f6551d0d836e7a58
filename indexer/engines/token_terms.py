"""The terms of a page's tokens: the words that may stand at each, what is related to it, and its neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from analyzers.records import Word
from analyzers.spotting.lattice import InkedLine, word_lattice
from analyzers.text.analysis import Analysis
from analyzers.text.morphology import analyse
from analyzers.text.tokens import compounds
from indexer.catalogue.lines import StoredLine
from indexer.engines import evidence, terms

# A phrase's words bear each other out, but one that is less likely than this leaves the phrase unsure.
LEAST_IN_SURE_PHRASE = 0.1375
_PLAINLY_READ = 0.8
# Tesseract's confidence is of the word alone. That it is the very word asked for adds to it.
_TESSERACT_FLOOR, _TESSERACT_RANGE = 0.45, 0.53
_HIGHEST_READ = evidence.probability_at(evidence.HIGHEST_LEVEL)
_WHOLE, _HEAD, _TAIL = range(3)  # how much of its token a word takes


class TokenTerms(NamedTuple):
    by_line: list[list[str]]  # each token's terms, parted by spaces
    analyses: dict[str, Analysis]
    plainly_read: set[str]


class _Hypotheses(NamedTuple):
    """Parallel lists."""

    words: list[str]
    firsts: list[int]  # tokens, counted through the page
    lasts: list[int]
    parts: list[int]  # _WHOLE, _HEAD or _TAIL
    probabilities: list[float]
    posteriors: list[float]

    def add(self, word: str, first: int, last: int, probability: float) -> None:
        for column, value in zip(self, (word, first, last, _WHOLE, probability, 1.0), strict=True):
            column.append(value)  # type: ignore[attr-defined]


def token_terms(lines: Sequence[StoredLine], language: str) -> TokenTerms:
    offsets = [0, *accumulate(len(line.tokens) for line in lines)]
    hypotheses, shown = _in_ink(lines, offsets), list[tuple[str, int]]()
    for line, offset in zip(lines, offsets, strict=False):
        for word, first, last, probability in _shown(line):
            hypotheses.add(word, offset + first, offset + last, probability)
            shown.append((word, offset + first))

    # One row for each word on each token: the likeliest, which comes last here.
    keys = list(zip(hypotheses.words, hypotheses.firsts, strict=True))
    rows = {keys[row]: row for row in np.argsort(hypotheses.probabilities, kind="stable").tolist()}
    is_shown = np.zeros(len(keys), bool)
    is_shown[[rows[key] for key in shown]] = True
    probabilities = np.array(hypotheses.probabilities)
    levels = np.where(probabilities == 1, evidence.TYPED, evidence.levels_of(probabilities)).tolist()
    contests = evidence.contests_of(np.array(hypotheses.posteriors), is_shown).tolist()

    found: list[list[str]] = [[] for _ in range(offsets[-1])]
    for (word, first), row in rows.items():
        found[first].append(terms.hypothesis_term(word, contests[row], levels[row]))

    analyses, plainly_read, graded = {}, set(), set()
    for word, first in shown:
        analyses[word], of_word = _analysed(word, language)
        found[first].append(of_word)
        probability = hypotheses.probabilities[rows[word, first]]
        if first not in graded and (grade := evidence.grade_of(probability)):
            found[first].append(terms.doubt_term(grade))
        graded.add(first)
        if probability > _PLAINLY_READ:
            plainly_read.add(word)

    stems = {rows[word, first]: analyses[word].stems for word, first in shown}
    numbers = {first for word, first in shown if word.isdecimal()}
    likely = [row for row in rows.values() if hypotheses.probabilities[row] >= LEAST_IN_SURE_PHRASE]
    _add_neighbours(found, hypotheses, likely, stems, numbers)

    joined = [" ".join(of_token) for of_token in found]
    return TokenTerms([joined[start:end] for start, end in pairwise(offsets)], analyses, plainly_read)


def _shown(line: StoredLine) -> Iterator[tuple[str, int, int, float]]:
    """The line's text: each word, its first and last token, and its reader's probability for it."""
    tokens, has_posteriors = line.tokens, bool(line.letters)
    probabilities = [_probability(line.words[token.word], has_posteriors) if token.text else 0.0 for token in tokens]
    for n, token in enumerate(tokens):
        if token.text:
            yield token.text, n, n, probabilities[n]
    for n, compound in compounds(tokens).items():
        yield compound, n, n + 1, min(probabilities[n : n + 2])


def _probability(word: Word, has_posteriors: bool) -> float:
    if word.reader == "tesseract":
        return _TESSERACT_FLOOR + _TESSERACT_RANGE * word.confidence
    if word.reader == "model" and has_posteriors:
        return 0.0  # it is weighed like any other hypothesis
    return 1.0 if word.reader == "person" else min(word.confidence, _HIGHEST_READ)


def _in_ink(lines: Sequence[StoredLine], offsets: list[int]) -> _Hypotheses:
    """What a person typed is not second-guessed."""
    lattice = word_lattice(
        [InkedLine(b"" if line.is_typed else line.letters, line.shapes, line.tokens) for line in lines]
    )
    first, last, is_part = lattice.tokens
    line_offsets = np.array(offsets)[lattice.lines]
    spans = np.array([(token.start, token.end) for line in lines for token in line.tokens]).reshape(-1, 2)
    is_tail = lattice.places.mean(axis=1) > spans[line_offsets + first].mean(axis=1)
    parts = np.where(is_part, np.where(is_tail, _TAIL, _HEAD), _WHOLE)
    columns = (
        line_offsets + first,
        line_offsets + last,
        parts,
        lattice.probabilities.clip(max=_HIGHEST_READ),
        lattice.posteriors,
    )
    return _Hypotheses(lattice.words, *(column.tolist() for column in columns))


def _add_neighbours(
    found: list[list[str]],
    hypotheses: _Hypotheses,
    rows: list[int],
    stems: dict[int, tuple[str, ...]],
    numbers: set[int],
) -> None:
    """Tells each token which words may follow and precede it: in the next token, past a number, or within itself."""
    starting: dict[int, set[str]] = defaultdict(set)
    ending: dict[int, set[str]] = defaultdict(set)
    extents = set()
    for row in rows:
        first, last, part = hypotheses.firsts[row], hypotheses.lasts[row], hypotheses.parts[row]
        extents.add((first, last))
        for spelling in (hypotheses.words[row], *stems.get(row, ())):
            code = terms.neighbour_code(spelling)
            starting[first].add(terms.next_term(code))
            ending[last].add(terms.previous_term(code))
            if part != _WHOLE:
                found[first].append(terms.next_term(code) if part == _TAIL else terms.previous_term(code))
    for first, last in extents:
        found[first] += starting[last + 1] | ending[first - 1]
        if last + 1 in numbers:  # it may be a footnote's
            found[first] += starting[last + 2]
        if first - 1 in numbers:
            found[first] += ending[first - 2]


@lru_cache(maxsize=1 << 16)
def _analysed(word: str, language: str) -> tuple[Analysis, str]:
    """With the terms of a token that shows the word."""
    analysis = analyse(word, language)
    return analysis, " ".join([terms.shown_term(word), *terms.analysis_terms(word, analysis, language)])
