"""Chooses the displayed text between readers, stretch by stretch, by confidence and dictionary words."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.records import Word, confidence_of
from analyzers.text.folding import is_arabic_script, words
from analyzers.text.morphology import is_known

_UNKNOWN_WORD = 0.75
# Tesseract's confidence runs higher than its accuracy on Arabic script, and it misreads the digits.
_TESSERACT_ON_ARABIC, _TESSERACT_ON_DIGITS = 0.75, 0.4
_MODEL_LANGUAGES = ("ar", "fa")
_SAME_STRETCH = 0.4  # of the shorter word


def vote(first: Sequence[Word], second: Sequence[Word], language: str) -> tuple[Word, ...]:
    chosen: list[Word] = []
    differ_in_spacing = _letters(first) == _letters(second) and _spelt(first) != _spelt(second)
    for stretch in [[*first, *second]] if differ_in_spacing else _stretches([*first, *second]):
        ours, theirs = [w for w in stretch if w in first], [w for w in stretch if w in second]
        if _letters(ours) == _letters(theirs):
            doubt = (1 - confidence_of(ours)) * (1 - confidence_of(theirs) / 2)
            # A layer knows its spelling, but its spaces are guessed from the gaps between glyphs.
            better = (
                theirs if theirs and theirs[0].reader == "layer" and _spelt(theirs) == _spelt(ours) else ours or theirs
            )
            chosen += [word._replace(confidence=round(max(word.confidence, 1 - doubt), 3)) for word in better]
        elif not ours:
            chosen += [word for word in theirs if _merit([word], language) > 0.5]
        else:
            chosen += max(ours, theirs, key=lambda side: _merit(side, language))
    return in_logical_order(chosen)


def in_logical_order(line: Iterable[Word]) -> tuple[Word, ...]:
    """From right to left, except that runs of Latin script read from the left."""
    from_right = sorted(line, key=lambda word: word.start + word.end)
    if any(map(_is_latin, from_right)) and not any(
        is_arabic_script(w) for word in from_right for w in words(word.text)
    ):
        return tuple(reversed(from_right))
    runs = ((latin, list(run)) for latin, run in groupby(from_right, _is_latin))
    return tuple(word for latin, run in runs for word in (run[::-1] if latin else run))


def _is_latin(word: Word) -> bool:
    return any(part.isalpha() and not is_arabic_script(part) for part in words(word.text))


def _spelt(side: Sequence[Word]) -> list[str]:
    return [part for word in side for part in words(word.text)]


def _letters(side: Sequence[Word]) -> str:
    return "".join(_spelt(side))


def _stretches(both: list[Word]) -> Iterator[list[Word]]:
    stretch: list[Word] = []
    for word in sorted(both, key=lambda word: word.start):
        shared = (
            min(word.end, other.end) - word.start > _SAME_STRETCH * min(word.end - word.start, other.end - other.start)
            for other in stretch
            if other.reader != word.reader
        )
        if stretch and not any(shared):
            yield stretch
            stretch = []
        stretch.append(word)
    if stretch:
        yield stretch


def _merit(side: Sequence[Word], language: str) -> float:
    return confidence_of(word._replace(confidence=word.confidence * _trust(word, language)) for word in side)


def _trust(word: Word, language: str) -> float:
    parts = words(word.text)
    if LATIN_WORD in word.text:
        return 0.0
    if _is_latin(word):
        return 1.0
    if language not in _MODEL_LANGUAGES:
        return _UNKNOWN_WORD if word.reader == "model" else 1.0
    known = 1.0 if all(part.isdecimal() or is_known(part, language) for part in parts) else _UNKNOWN_WORD
    if word.reader == "layer":
        return 1.0 if min(map(len, parts), default=2) > 1 else _UNKNOWN_WORD
    if word.reader == "model":
        return known
    return known * (_TESSERACT_ON_DIGITS if any(map(str.isdecimal, parts)) else _TESSERACT_ON_ARABIC)
