"""The terms that stand for a line in any engine. A term is one ASCII letter for its kind, then a value."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple
from zlib import crc32

import numpy as np

from analyzers.ocr.posteriors import as_array
from analyzers.ocr.symbols import SKELETON
from analyzers.records import confidence_of
from analyzers.shape import codes
from analyzers.shape.letter_forms import stored_cells
from analyzers.spotting.hypotheses import trigram_hypotheses, word_hypotheses
from analyzers.text import minhash
from analyzers.text.folding import belong_together, words
from analyzers.text.morphology import Analysis
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage

VERSION = 1
ANY_LINE, DOUBTFUL, UNREAD = "fline", "fdoubtful", "funread"
LONGEST_WORD = 60

_LEAST_LETTERS, _LEAST_SKELETON = 0.004, 0.01  # expected occurrences that earn a trigram its term
_LEAST_WORD = 0.002
_PAIR_CODES = 1 << 12  # few will do, since a pair is only asked for together with its two words
_DOUBTFUL_BELOW = 0.85
_EVERY_LETTER = np.arange(len(SKELETON))


class Token(NamedTuple):
    """A folded word of a line, and the words as read that it covers."""

    text: str
    first: int
    last: int


@lru_cache(maxsize=1 << 15)
def _parts(word: str) -> tuple[str, ...]:
    return tuple(part[:LONGEST_WORD] for part in words(word))


def tokens(line: Sequence[str], start: int = 0) -> list[Token]:
    """Each word, and each Persian word written in two pieces once more as one."""
    single = [Token(part, n, n) for n, word in enumerate(line[start:], start) for part in _parts(word)]
    pairs = itertools.pairwise(single)
    return single + [Token(a.text + b.text, a.first, b.last) for a, b in pairs if belong_together(a.text, b.text)]


def word_term(word: str) -> str:
    return "w" + word[:LONGEST_WORD]


def pair_term(first: str, second: str) -> str:
    return f"b{crc32(f'{first} {second}'.encode()) % _PAIR_CODES:x}"


def pair_terms(line: Sequence[Token]) -> list[str]:
    """Neighbouring words. A number between them may be a footnote's."""
    spelt = (token.text for token in line if token.first == token.last and token.text.isalpha())
    return list(itertools.starmap(pair_term, itertools.pairwise(spelt)))


def analysis_terms(analysis: Analysis, level: str) -> list[str]:
    """`level` is stems, lemmas or roots."""
    return [level[0] + value.replace(" ", "") for value in getattr(analysis, level)]


def hypothesis_term(word: int) -> str:
    return f"p{word:x}"


@cache
def letters_term(trigram: int) -> str:
    return f"t{trigram:x}"


@cache
def skeleton_term(trigram: int) -> str:
    return f"k{trigram:x}"


@cache
def shape_term(gram: str) -> str:
    return "c" + gram.replace("#", "x")


def band_terms(text: str) -> list[str]:
    return [f"m{band:x}" for band in minhash.bands(text)]


def document_term(document: str) -> str:
    return "d" + document


def language_term(language: str) -> str:
    return "g" + language


def text_terms(word: str, analysis: Analysis) -> list[str]:
    return [
        word_term(word),
        *(term for level in ("stems", "lemmas", "roots") for term in analysis_terms(analysis, level)),
    ]


def line_terms(line: StoredLine, page: StoredPage, of_its_words: Iterable[str]) -> str:
    found = [
        ANY_LINE,
        document_term(page.document),
        language_term(page.language),
        *of_its_words,
        *band_terms(line.text),
    ]
    code = codes.ink_code(stored_cells(line.shapes))
    found += map(shape_term, codes.grams(code, codes.SHORT_GRAM) + codes.grams(code, codes.LONG_GRAM))
    return " ".join(dict.fromkeys(found + (_letter_terms(line) if line.letters else [UNREAD])))


def _letter_terms(line: StoredLine) -> list[str]:
    letters = as_array(line.letters)
    found = [*map(hypothesis_term, word_hypotheses(letters, _LEAST_WORD))]
    found += map(letters_term, trigram_hypotheses(letters, _EVERY_LETTER, _LEAST_LETTERS))
    if confidence_of(line.words_as_read) < _DOUBTFUL_BELOW:
        found += [DOUBTFUL, *map(skeleton_term, trigram_hypotheses(letters, SKELETON, _LEAST_SKELETON))]
    return found
