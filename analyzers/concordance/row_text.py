"""The words of a right-to-left row, read again without its leaders and references."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from analyzers.concordance.columns import Token
from analyzers.concordance.consensus import consensus
from analyzers.concordance.entries import DITTO
from analyzers.concordance.marks import Mark
from analyzers.concordance.number_model import DIGITS, LEADER, PAPER, SEE, TEXT
from analyzers.concordance.sheets import Sheet
from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.line_model import QUICK_MODEL, SHIPPED_MODEL, line_model
from analyzers.records import Word, confidence_of
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT, LinePath, cut, ink_of
from analyzers.text.folding import words
from analyzers.text.language import respell

# In line heights.
_WIDE_GAP, _LEADER, _SMALLEST, _SLACK = 1.6, 0.9, 0.3, 0.2
_SAME_EDGE = 0.45  # by which two models may differ on a word's width
_HEIGHTS = 1.0, 1.2, 1.4  # leaders and short words make the finder's lines too low
_AGREED = 0.6  # two readings that agree with this confidence need no third
_NEW_INK = 0.5  # the confidence that words need where the page had none
_TRIAL_ROWS, _TRIAL_WORDS, _WAYS = 10, 3, 3
_UNTYPED = 0.999  # a confidence of 1 is a person's

Span = tuple[float, float]


class _Way(NamedTuple):
    model: Path
    height: float


class TextReader:
    """For one page. It tries each line model at several heights on some `rows`, and keeps to the surest ways."""

    def __init__(self, sheet: Sheet, language: str, rows: Sequence[Sequence[Token]]) -> None:
        self._sheet, self._language = sheet, language
        spelt = [text[:_TRIAL_WORDS] for row in rows if (text := [t for t in row if not t.is_reference])]
        self._trials = spelt[:: max(-(-len(spelt) // _TRIAL_ROWS), 1)]
        self._ways = self._surest_ways()

    def between(self, indexed: Sequence[Token], marks: Sequence[Mark], cited: Sequence[Span]) -> list[Token]:
        """The tokens of a row outside the `cited` spans. Ditto marks and the = of a "see" reference are tokens too."""
        height = self._sheet.height
        if any(token.word.reader != "model" for token in indexed):  # typed, in Latin letters, or a PDF's own
            return [token for token in indexed if not _lies_in(token.middle, cited)]
        y = median([token.y for token in indexed if not token.is_reference] or [indexed[0].y])
        outside = [mark for mark in marks if not _lies_in(mark.middle, cited)]
        signs = [mark for mark in outside if mark.symbol in (DITTO if cited else DITTO + SEE)]
        signs = [mark for mark in signs if mark.end - mark.start > _SMALLEST * height / 2]
        text = [
            Token(Word(mark.symbol, 0, 1, _UNTYPED, "model"), mark.start, mark.end, y, height, False) for mark in signs
        ]
        for start, end in _runs(marks, [*cited, *((mark.start, mark.end) for mark in signs)], height):
            within = [token for token in indexed if token.start < end and start < token.end]
            written = [mark for mark in marks if mark.symbol in TEXT + DIGITS and start <= mark.middle <= end]
            is_whole = all(_is_covered(mark, within, height) for mark in written)
            text += self._words((start, end), within, y, is_whole)
        return _without_echoes(sorted(text, key=lambda token: token.middle))

    def _surest_ways(self) -> list[_Way]:
        def sureness(way: _Way) -> float:
            readings = (self._read((row[0].start, row[-1].end), row, row[0].y, way) for row in self._trials)
            return sum(confidence_of(token.word for token in reading) for reading in readings)

        ways = [_Way(*way) for way in product((SHIPPED_MODEL, QUICK_MODEL), _HEIGHTS)]
        return sorted(ways, key=sureness, reverse=True)[:_WAYS]

    def _words(self, span: Span, indexed: Sequence[Token], y: float, is_whole: bool) -> list[Token]:
        spelt = [token for token in indexed if not token.is_reference]
        readings = [spelt] if is_whole and spelt else []
        for way in self._ways:
            readings.append(self._read(span, spelt, y, way))
            if len(readings) == 2 and _agree(*readings):
                break
        voted = consensus(readings, self._sheet.height)
        return voted if spelt or confidence_of(token.word for token in voted) > _NEW_INK else []

    def _read(self, span: Span, indexed: Sequence[Token], y: float, way: _Way) -> list[Token]:
        height = self._sheet.height
        start, end = span[0] - _SLACK * height, span[1] + _SLACK * height
        points = [(-token.middle, token.y) for token in indexed[::-1] if start < token.middle < end] or [(-span[0], y)]
        path = LinePath(np.array([(-end, points[0][1]), *points, (-start, points[-1][1])]), way.height * height)
        tokens = []
        for word in line_model(way.model).read(ink_of(cut(self._sheet.grey, path, STRIP_HEIGHT, STRETCH))).words:
            if text := respell(word.text.replace(LATIN_WORD, ""), self._language):
                first, last = (start + place * (end - start) for place in (word.start, word.end))
                read = word._replace(text=text, confidence=min(word.confidence, _UNTYPED))
                tokens.append(Token(read, first, last, float(path.y_at(-(first + last) / 2)), height, False))
        return tokens


def _without_echoes(text: list[Token]) -> list[Token]:
    """A wide sign, such as a blessing or an ornate bracket, is often read twice."""
    return [
        token
        for before, token in zip([None, *text], text, strict=False)
        if not before or before.word.text != token.word.text or len(token.word.text) > 1 or token.word.text == DITTO
    ]


def _lies_in(place: float, spans: Sequence[Span]) -> bool:
    return any(start <= place <= end for start, end in spans)


def _runs(marks: Sequence[Mark], breaks: Sequence[Span], height: float) -> list[Span]:
    """Stretches of writing."""
    runs: list[list[Mark]] = [[]]
    for mark in marks:
        if _lies_in(mark.middle, breaks) or (mark.symbol == LEADER and mark.end - mark.start > _LEADER * height):
            runs.append([])
        elif mark.symbol not in PAPER + LEADER:
            if runs[-1] and mark.start - runs[-1][-1].end > _WIDE_GAP * height:
                runs.append([])
            runs[-1].append(mark)
    spans = [(run[0].start, run[-1].end) for run in runs if any(mark.symbol in TEXT + DIGITS for mark in run)]
    return [(start, end) for start, end in spans if end - start > _SMALLEST * height]


def _is_covered(mark: Mark, indexed: Sequence[Token], height: float) -> bool:
    """Whether the page's own reading took it in. The finder may cut off a line's first or last letter."""
    covered = sum(max(min(mark.end, t.end) - max(mark.start, t.start), 0) for t in indexed if not t.is_reference)
    return covered > max(mark.end - mark.start - _SAME_EDGE * height, 0)


def _agree(first: Sequence[Token], second: Sequence[Token]) -> bool:
    spelt = [words(" ".join(token.word.text for token in reading)) for reading in (first, second)]
    return spelt[0] == spelt[1] and all(token.word.confidence > _AGREED for token in second)
