"""The terms of a page's tokens: the words that may stand at each, what is related to it, and its neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from analyzers.ocr.symbols import as_model_sees
from analyzers.records import Word
from analyzers.spotting.calibration import SURE
from analyzers.spotting.lattice import InkedLine, word_lattice
from analyzers.text.folding import fold, words
from analyzers.text.morphology.analyser import analyse
from analyzers.text.numbers import Number, is_numeric
from analyzers.text.signs import has_sign
from analyzers.text.spellings import is_quranic
from analyzers.text.tokens import (
    LONGEST_WORD,
    Token,
    compounds,
    half_spaced,
    runs_on,
    separated_numbers,
    spans_of,
    vowelled_tokens,
)
from analyzers.text.vowel_marks import without_marks
from analyzers.text.written import APART, DAGGER
from indexer.catalogue.lines import StoredLine
from indexer.terms import evidence, relatives, spelling_terms, terms
from indexer.terms.text_breaks import Breaks

# A phrase's words bear each other out, but one that is less likely than this leaves the phrase unsure.
LEAST_IN_SURE_PHRASE = 0.1375
_PLAINLY_READ = 0.8
_SURELY_GAF = 0.95  # how likely it must be that a ک stands for گ, to be a sign that its book writes so
# Tesseract's confidence is of the word alone. That it is the very word asked for adds to it.
_TESSERACT_FLOOR, _TESSERACT_RANGE = 0.45, 0.53
_HIGHEST_READ = evidence.probability_at(evidence.HIGHEST_LEVEL)
_WHOLE, _HEAD, _TAIL = range(3)  # how much of its token a word takes


class TokenTerms(NamedTuple):
    by_line: list[list[str]]  # each token's terms, parted by spaces
    words: set[str]  # those shown, and their other spellings
    plainly_read: set[str]


class _Hypotheses(NamedTuple):
    """Parallel lists."""

    words: list[str]
    firsts: list[int]  # tokens, counted through the page
    lasts: list[int]
    parts: list[int]  # _WHOLE, _HEAD or _TAIL
    probabilities: list[float]
    posteriors: list[float]

    def add(
        self, word: str, first: int, last: int, probability: float, part: int = _WHOLE, posterior: float = 1.0
    ) -> None:
        for column, value in zip(self, (word, first, last, part, probability, posterior), strict=True):
            column.append(value)  # type: ignore[attr-defined]


class _Shown(NamedTuple):
    """A word of the page's text."""

    word: str
    written: str  # with any vowel marks
    first: int  # tokens, counted through the page
    last: int
    probability: float  # by its reader
    is_part: bool = False  # of a verb that is written in two pieces, which is analysed as a whole
    number: Number | None = None  # if it is one that has separators


class _Described(NamedTuple):
    """What follows from how a token is written."""

    terms: str
    words: tuple[str, ...]  # itself and its other spellings, folded
    stems: tuple[str, ...]  # and those spellings: all by which its neighbours know it
    is_quranic: bool


def token_terms(lines: Sequence[StoredLine], language: str, breaks: Breaks) -> TokenTerms:
    offsets = [0, *accumulate(len(line.tokens) for line in lines)]
    hypotheses = _in_ink(lines, offsets)
    shown = [word for line, offset in zip(lines, offsets, strict=False) for word in _shown(line, offset, language)]
    numbers = {word.first: word for word in shown if is_numeric(word.word)}
    _doubt_other_numbers(hypotheses, numbers)
    _add_shown(hypotheses, shown)

    # One row for each word on each token: the likeliest, which comes last here.
    keys = list(zip(hypotheses.words, hypotheses.firsts, strict=True))
    rows = {keys[row]: row for row in np.argsort(hypotheses.probabilities, kind="stable").tolist()}
    shown_rows = [rows[word.word, word.first] for word in shown]
    is_shown = np.zeros(len(keys), bool)
    is_shown[shown_rows] = True
    probabilities = np.array(hypotheses.probabilities)
    levels = np.where(probabilities == 1, evidence.TYPED, evidence.levels_of(probabilities)).tolist()
    contests = evidence.contests_of(np.array(hypotheses.posteriors), is_shown).tolist()

    found: list[list[str]] = [[] for _ in range(offsets[-1])]
    for (word, first), row in rows.items():
        found[first].append(terms.hypothesis_term(word, contests[row], levels[row]))

    described = {
        row: _described(word.written, language, word.is_part) for word, row in zip(shown, shown_rows, strict=True)
    }
    is_quranic = any(description.is_quranic for description in described.values())
    vocabulary, plainly_read, graded = set[str](), set(), set()
    for row, description in described.items():
        first, probability = hypotheses.firsts[row], hypotheses.probabilities[row]
        vocabulary.update(description.words)
        found[first].append(description.terms)
        if is_quranic:
            found[first].append(terms.ON_QURANIC_PAGE)
        if first not in graded and (grade := evidence.grade_of(probability)):
            found[first].append(terms.doubt_term(grade))
        graded.add(first)
        if probability > _PLAINLY_READ:
            plainly_read.add(hypotheses.words[row])

    likely = [row for row in rows.values() if hypotheses.probabilities[row] >= LEAST_IN_SURE_PHRASE]
    _add_neighbours(found, hypotheses, sorted({*likely, *described}), described, set(numbers))
    _add_breaks(found, _longer_words(hypotheses, likely), breaks)
    for line, offset in zip(lines, offsets, strict=False):
        if line.tokens[0].text:
            found[offset].append(terms.STARTS_LINE)
            found[offset + len(line.tokens) - 1].append(terms.ENDS_LINE)
        for n, mark in runs_on(line.words, line.tokens).items():
            found[offset + n].append(terms.runs_on_term(line.tokens[n].text, mark))
        for n, pieces in half_spaced(line.words, line.tokens).items():
            found[offset + n].append(terms.half_spaced_term(pieces))

    joined = [" ".join(of_token) for of_token in found]
    return TokenTerms([joined[start:end] for start, end in pairwise(offsets)], vocabulary, plainly_read)


def _shown(line: StoredLine, offset: int, language: str) -> Iterator[_Shown]:
    """`offset` is how many tokens come before the line."""
    tokens, has_posteriors = line.tokens, bool(line.letters)
    written, joined = vowelled_tokens(line.words, tokens), compounds(tokens)
    numbers, probabilities = separated_numbers(line.words, tokens), []
    for token in tokens:
        if not token.text:
            probabilities.append(0.0)
        elif _is_a_number_in_a_run(token, line):  # it bears only its own share of the doubt about the run
            word = line.words[token.word]
            probabilities.append(_probability(word, is_weighed=False) ** (len(token.text) / len(word.text)))
        else:
            probabilities.append(_probability(line.words[token.word], has_posteriors))
    for n, token in enumerate(tokens):
        if token.text:
            is_part = n - 1 in joined and analyse(joined[n - 1], language)[0].lemma.kind == "verb"
            yield _Shown(token.text, written[n], offset + n, offset + n, probabilities[n], is_part, numbers.get(n))
    for n, compound in joined.items():
        apart = APART.join(written[n : n + 2]) if len(compound) < LONGEST_WORD else compound
        yield _Shown(compound, apart, offset + n, offset + n + 1, min(probabilities[n : n + 2]))


def _is_a_number_in_a_run(token: Token, line: StoredLine) -> bool:
    """As in ١٢٫٥, ٢/١٤٥ and ٦٥٦هـ. The lattice has such a number in pieces, or may put it on its neighbour's token."""
    return is_numeric(token.text) and len(words(line.words[token.word].text)) > 1


def _probability(word: Word, is_weighed: bool) -> float:
    if word.reader == "tesseract":
        return _TESSERACT_FLOOR + _TESSERACT_RANGE * word.confidence
    if word.reader == "model" and is_weighed and not has_sign(word.text):
        return 0.0  # it is weighed like any other hypothesis
    return 1.0 if word.is_typed else min(word.confidence, _HIGHEST_READ)


def _doubt_other_numbers(hypotheses: _Hypotheses, numbers: dict[int, _Shown]) -> None:
    """Make each number in the ink only possible where the text shows another. `numbers` are by their tokens.

    The ink has a number with separators in pieces. So a piece that differs from the text's stands for the whole.
    """
    for row, (word, first) in enumerate(zip(hypotheses.words, hypotheses.firsts, strict=True)):
        shown = numbers.get(first)
        if shown and is_numeric(word) and word != shown.word:
            hypotheses.words[row] = shown.number.with_nearest_group(word) if shown.number else word
            hypotheses.probabilities[row] = min(hypotheses.probabilities[row], evidence.AS_ANOTHER_NUMBER)
            hypotheses.posteriors[row] = 0.0  # so that no count of the library raises it


def _add_shown(hypotheses: _Hypotheses, shown: Sequence[_Shown]) -> None:
    """A word with letters that the posteriors lack is as likely as its nearest spelling in them."""
    in_ink = dict(zip(zip(hypotheses.words, hypotheses.firsts, strict=True), hypotheses.probabilities, strict=True))
    for word, _, first, last, probability, _, number in shown:
        if (nearest := as_model_sees(word)) != word:
            probability = max(probability, in_ink.get((nearest, first), 0.0))
        hypotheses.add(word, first, last, probability)
        if number:
            _add_other_readings(hypotheses, number, first, probability)


def _add_other_readings(hypotheses: _Hypotheses, number: Number, token: int, probability: float) -> None:
    for other, is_as_likely in number.other_readings().items():
        if is_as_likely:
            hypotheses.add(other, token, token, probability, _HEAD if other == number.groups[0] else _TAIL)
        else:
            hypotheses.add(other, token, token, min(probability, evidence.AS_ANOTHER_NUMBER), posterior=0.0)


def _in_ink(lines: Sequence[StoredLine], offsets: list[int]) -> _Hypotheses:
    """What a person typed is not second-guessed."""
    lattice = word_lattice(
        [InkedLine(b"" if line.is_typed else line.letters, line.shapes, line.tokens) for line in lines]
    )
    first, last, is_part = lattice.tokens
    line_offsets = np.array(offsets)[lattice.lines]
    spans = spans_of([token for line in lines for token in line.tokens])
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
    described: dict[int, _Described],
    numbers: set[int],
) -> None:
    """Tells each token which words may follow and precede it: in the next token, past a number, or within itself."""
    starting: dict[int, set[str]] = defaultdict(set)
    ending: dict[int, set[str]] = defaultdict(set)
    extents = set()
    for row in rows:
        first, last, part = hypotheses.firsts[row], hypotheses.lasts[row], hypotheses.parts[row]
        extents.add((first, last))
        for spelling in (hypotheses.words[row], *(described[row].stems if row in described else ())):
            code = terms.neighbour_code(spelling)
            starting[first].add(terms.next_term(code))
            ending[last].add(terms.previous_term(code))
            if last > first:
                found[first].append(terms.longer_term(code))
            if part != _WHOLE:
                found[first].append(terms.next_term(code) if part == _TAIL else terms.previous_term(code))
    for first, last in extents:
        found[first] += starting[last + 1] | ending[first - 1]
        if last + 1 in numbers:  # it may be a footnote's
            found[first] += [terms.BEFORE_NUMBER, *starting[last + 2]]
        if first - 1 in numbers:
            found[first] += ending[first - 2]


def _longer_words(hypotheses: _Hypotheses, likely: list[int]) -> dict[int, int]:
    """Return the first and last tokens of the words that take several, if they are sure or the likeliest there."""
    likeliest = {hypotheses.firsts[row]: row for row in sorted(likely, key=hypotheses.probabilities.__getitem__)}
    rows = [*likeliest.values(), *(row for row in likely if hypotheses.probabilities[row] >= SURE)]
    return {
        hypotheses.firsts[row]: hypotheses.lasts[row] for row in rows if hypotheses.lasts[row] > hypotheses.firsts[row]
    }


def _add_breaks(found: list[list[str]], longer: dict[int, int], breaks: Breaks) -> None:
    """Tells the tokens at which the running text breaks off or goes on. A word of two tokens is told by its first."""
    for token, is_of_page in breaks.before:
        found[token].append(terms.STARTS_PAGE if is_of_page else terms.BESIDE_ASIDE)
    for token, is_of_page in breaks.after:
        for first in (token, *(first for first, last in longer.items() if last == token)):
            found[first].append(terms.ENDS_PAGE if is_of_page else terms.BESIDE_ASIDE)


@lru_cache(maxsize=1 << 16)
def _described(vowelled: str, language: str, is_part: bool) -> _Described:
    written, word = without_marks(vowelled), fold(vowelled)
    found = [terms.shown_term(word), *spelling_terms.of_token(written)]
    found += spelling_terms.of_marks(vowelled) if vowelled != written else []
    readings = []
    if not is_part and DAGGER not in written:  # without its dagger, it would be taken for another word
        readings.append(relatives.relatives_of(vowelled, language))
        found += relatives.of_token(readings[-1], language)

    others = {fold(other): other for other in spelling_terms.respellings(written) if fold(other) != word}
    for other, spelling in others.items():
        readings.append(relatives.relatives_of(spelling, language))
        found += map(
            terms.respelt, [terms.with_clitics_term(other, language), *relatives.of_token(readings[-1], language)]
        )

    if language == "fa" and relatives.GAF in word:
        found.append(terms.HAS_GAF)
    if language == "fa" and relatives.KAF in word and (old := relatives.read_with_gaf(written)):
        readings.append(relatives.relatives_of(old[0], language))
        found += map(terms.with_gaf, [terms.shown_term(readings[-1].word), *relatives.of_token(readings[-1], language)])
        found += [terms.LACKS_GAF] if old[1] > _SURELY_GAF else []

    stems = {stem for each in readings for stem in (each.word, *each.stems, each.singular) if stem}
    return _Described(" ".join(found), (word, *others), tuple(sorted(stems)), is_quranic(word, written))
