"""Mends the doubtful words of a title or a name with words from inside the book, where the ink bears them out."""

import numpy as np

from analyzers.ocr.posteriors import as_array
from analyzers.records import Line, Word
from analyzers.spotting import alignment
from analyzers.spotting.probe import Probe
from analyzers.text.folding import bare
from analyzers.text.speller import Speller, core

_DOUBTED = 0.9
_FOR_A_NAME, _FOR_A_TITLE = 14.0, 4.0  # nats that a better word may cost beyond the one read
_SLACK = 0.03  # of the line


def respelt(line: Line, book: Speller, is_name: bool) -> str:
    allowed = _FOR_A_NAME if is_name else _FOR_A_TITLE
    return " ".join(_respelt(word, line.letters, book, allowed) for word in line.words)


def _respelt(word: Word, letters: bytes, book: Speller, allowed: float) -> str:
    spelt = core(word.text)
    if not letters or word.confidence > _DOUBTED or len(bare(spelt)) < 4 or book.knows(bare(spelt)):
        return word.text
    # A name is often given as "by" it, which the book's own pages leave off.
    plain = f"ال{spelt[2:]}" if spelt.startswith("لل") else spelt
    others = (f"لل{near.removeprefix('ال')}" if plain != spelt else near for near in book.in_book_near(bare(plain)))
    best = min((spelt, *others), key=lambda spelling: _cost(spelling, word, letters) + allowed * (spelling == spelt))
    return word.text.replace(spelt, best)


def _cost(spelt: str, place: Word, letters: bytes) -> float:
    if (pattern := Probe.typed(bare(spelt)).pattern) is None:
        return np.inf
    window = np.array([[max(place.start - _SLACK, 0), min(place.end + _SLACK, 1)]])
    spots = alignment.spot(
        as_array(letters), np.array([0, len(letters)]), np.zeros(1, np.int64), window, pattern, np.inf
    )
    return float(spots[:, [alignment.COST, alignment.RIGHT_EDGE, alignment.LEFT_EDGE]].sum(axis=1).min(initial=np.inf))
