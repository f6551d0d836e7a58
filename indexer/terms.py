"""The terms that stand for a line in any engine. A term is one ASCII letter for its kind, then a value."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analyzers.page.values import Word, confidence_of
from analyzers.readers.letters import as_array, likely_trigrams
from analyzers.readers.symbols import SKELETON
from analyzers.shape import codes
from analyzers.shape.letter_forms import stored_cells
from analyzers.text import minhash
from analyzers.text.folding import belong_together, words
from analyzers.text.morphology import Analysis
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage

VERSION = 1
ANY_LINE, DOUBTFUL, UNREAD = "fline", "fdoubtful", "funread"
LONGEST_WORD = 60

_LEAST_LETTERS, _LEAST_SKELETON = 0.004, 0.01  # expected occurrences that earn a trigram its term
_DOUBTFUL_BELOW = 0.85
_EVERY_LETTER = np.arange(len(SKELETON))


class Token(NamedTuple):
    """A folded word of a line, and the words as read that it covers."""

    text: str
    first: int
    last: int


def tokens(line: Sequence[Word]) -> list[Token]:
    """Each word, and each Persian word written in two pieces once more as one."""
    single = [Token(part[:LONGEST_WORD], n, n) for n, word in enumerate(line) for part in words(word.text)]
    pairs = itertools.pairwise(single)
    return single + [Token(a.text + b.text, a.first, b.last) for a, b in pairs if belong_together(a.text, b.text)]


def word_term(word: str) -> str:
    return "w" + word[:LONGEST_WORD]


def analysis_terms(analysis: Analysis, level: str) -> list[str]:
    """`level` is stems, lemmas or roots."""
    return [level[0] + value for value in getattr(analysis, level)]


def letters_term(trigram: int) -> str:
    return f"t{trigram:x}"


def skeleton_term(trigram: int) -> str:
    return f"k{trigram:x}"


def shape_term(gram: str) -> str:
    return "c" + gram.replace("#", "x")


def band_terms(text: str) -> list[str]:
    return [f"m{band:x}" for band in minhash.bands(text)]


def document_term(document: str) -> str:
    return "d" + document


def language_term(language: str) -> str:
    return "g" + language


def line_terms(line: StoredLine, page: StoredPage, analyses: Mapping[str, Analysis]) -> str:
    return " ".join(dict.fromkeys(_terms(line, page, analyses)))


def _terms(line: StoredLine, page: StoredPage, analyses: Mapping[str, Analysis]) -> Iterator[str]:
    yield from (ANY_LINE, document_term(page.document), language_term(page.language))
    for token in tokens(line.words):
        yield word_term(token.text)
        for level in ("stems", "lemmas", "roots"):
            yield from analysis_terms(analyses[token.text], level)
    yield from band_terms(line.text)
    yield from map(shape_term, codes.grams(codes.ink_code(stored_cells(line.shapes))))
    if not line.letters:
        yield UNREAD
        return
    letters = as_array(line.letters)
    yield from map(letters_term, likely_trigrams(letters, _EVERY_LETTER, _LEAST_LETTERS).tolist())
    if confidence_of(line.words_as_read) < _DOUBTFUL_BELOW:
        yield DOUBTFUL
        yield from map(skeleton_term, likely_trigrams(letters, SKELETON, _LEAST_SKELETON).tolist())
