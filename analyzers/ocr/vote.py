"""Chooses the displayed text between readers, stretch by stretch, by confidence and dictionary words.

The vote between engines follows Bergamaschi and others, "The DigitalMaktaba Approach".
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.characters import marked_like
from analyzers.records import Word, confidence_of
from analyzers.text.folding import is_arabic_script, words
from analyzers.text.morphology.analyser import is_known

_UNKNOWN_WORD = 0.75  # the trust in a word that the dictionary lacks
_UNOPPOSED = 0.5  # the merit needed by a word that only the second reader saw
# Tesseract's confidence runs higher than its accuracy on Arabic script, and it misreads the digits.
_TESSERACT_ON_ARABIC, _TESSERACT_ON_DIGITS = 0.75, 0.4
_MODEL_LANGUAGES = ("ar", "fa")
_SAME_STRETCH = 0.4  # of the shorter word


def vote(first: Sequence[Word], second: Sequence[Word], language: str) -> tuple[Word, ...]:
    """One line's words, in logical order, from two readings of it. A tie goes to the first.

    Vowel marks, half-spaces and the script of digits always come from the first.
    """
    chosen: list[Word] = []
    both = [*first, *second]
    differ_in_spacing = _letters(first) == _letters(second) and _spelt(first) != _spelt(second)
    for stretch in [both] if differ_in_spacing else _stretches(both):
        ours = [word for word in stretch if word in first]
        theirs = marked_like([word for word in stretch if word in second], ours)
        if _letters(ours) == _letters(theirs):
            chosen += _agreed(ours, theirs)
        elif not ours:
            chosen += [word for word in theirs if _merit([word], language) > _UNOPPOSED]
        else:
            chosen += max(ours, theirs, key=lambda side: _merit(side, language))
    return in_logical_order(chosen)


def _agreed(ours: list[Word], theirs: list[Word]) -> list[Word]:
    """Two readers saw the same letters, which raises the confidence. The second counts for half."""
    doubt = (1 - confidence_of(ours)) * (1 - confidence_of(theirs) / 2)
    kept = ours or theirs
    return [word._replace(confidence=round(max(word.confidence, 1 - doubt), 3)) for word in kept]


def in_logical_order(line: Iterable[Word]) -> tuple[Word, ...]:
    """From right to left, except that runs of Latin script read from the left."""
    from_right = sorted(line, key=lambda word: word.start + word.end)
    if any(map(is_latin, from_right)) and not any(map(is_arabic_script, _spelt(from_right))):
        return tuple(reversed(from_right))
    ordered: list[Word] = []
    for is_in_run, group in groupby(zip(in_latin_runs(from_right), from_right, strict=True), itemgetter(0)):
        run = [word for _, word in group]
        ordered += reversed(run) if is_in_run else run
    return tuple(ordered)


def in_latin_runs(from_right: Sequence[Word]) -> list[bool]:
    """Return whether each word is Latin, spelt or not, or is a number or a sign between two that are."""
    flags, last_latin = [False] * len(from_right), None
    for n, word in enumerate(from_right):
        if LATIN_WORD in word.text or is_latin(word):
            first = n if last_latin is None else last_latin
            flags[first : n + 1], last_latin = [True] * (n + 1 - first), n
        elif any(map(str.isalpha, word.text)):
            last_latin = None
    return flags


def is_latin(word: Word) -> bool:
    return any(part.isalpha() and not is_arabic_script(part) for part in words(word.text))


def _spelt(side: Sequence[Word]) -> list[str]:
    return [part for word in side for part in words(word.text)]


def _letters(side: Sequence[Word]) -> str:
    return "".join(_spelt(side))


def _stretches(both: list[Word]) -> Iterator[list[Word]]:
    """Groups of words, from either reader, that lie on the same ink."""
    stretch: list[Word] = []
    for word in sorted(both, key=lambda word: word.start):
        rivals = [other for other in stretch if other.reader != word.reader]
        if stretch and not any(_overlaps(rival, word) for rival in rivals):
            yield stretch
            stretch = []
        stretch.append(word)
    if stretch:
        yield stretch


def _overlaps(earlier: Word, later: Word) -> bool:
    shorter = min(earlier.end - earlier.start, later.end - later.start)
    return min(earlier.end, later.end) - later.start > _SAME_STRETCH * shorter


def _merit(side: Sequence[Word], language: str) -> float:
    return confidence_of(word._replace(confidence=word.confidence * _trust(word, language)) for word in side)


def _trust(word: Word, language: str) -> float:
    parts = words(word.text)
    if LATIN_WORD in word.text:
        return 0.0
    if is_latin(word):
        return 1.0
    if language not in _MODEL_LANGUAGES:
        return _UNKNOWN_WORD if word.reader == "model" else 1.0
    known = 1.0 if all(part.isdecimal() or is_known(part, language) for part in parts) else _UNKNOWN_WORD
    if word.reader == "model":
        return known
    return known * (_TESSERACT_ON_DIGITS if any(map(str.isdecimal, parts)) else _TESSERACT_ON_ARABIC)
