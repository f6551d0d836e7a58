"""A page turned level, so that its columns stand upright, and the words that stand on it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import atan, degrees
from pathlib import Path
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Ink
from analyzers.concordance.patterns import Pattern
from analyzers.layout.geometry import body_size, skew_of
from analyzers.ocr.decoding import Reading
from analyzers.ocr.recogniser import Recogniser
from analyzers.records import TYPED_READERS, Box, Line
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import LinePath, cut, ink_of
from analyzers.text.folding import words
from analyzers.text.written import APART

# In line heights.
_BOX_REACH, _BOX_ROOM = 0.5, 0.35  # above and below a row's middle; beyond its ends, so that a missed digit shows
_DIGIT_WIDTH, _BLUR = 0.5, 0.125
_SLOPES, _MOST_LINES = np.array(sorted(np.linspace(-0.04, 0.04, 47), key=abs)), 500
_MAX_LETTERS_OF_A_MISREAD_NUMBER, _PLAIN_WORD = 3, 0.6  # the last is a confidence
_JOINED_NUMBER = re.compile(r"(\D*[^\W\d]{2}\W*)(\d[\d\W]*)")

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Token:
    """A word or some numbers on the level page. `start` and `end` are its x, or minus its x from right to left."""

    text: str
    start: float
    end: float
    y: float
    is_number: bool = False
    confidence: float = 0.0
    reader: str = "model"

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def is_typed(self) -> bool:
        return self.reader in TYPED_READERS

    @property
    def is_plain_word(self) -> bool:
        """Whether the line model is sure enough of it to overrule the number model."""
        letters = self.text.replace(APART, "")
        return self.reader == "model" and self.confidence > _PLAIN_WORD and len(letters) > 2 and letters.isalpha()

    @property
    def is_spelt_out(self) -> bool:
        return sum(map(str.isalpha, self.text)) > _MAX_LETTERS_OF_A_MISREAD_NUMBER


class Rendering(NamedTuple):
    """A way to show some ink to a reader."""

    height: float  # beside the line's
    stretch: float
    blur: float = 0.0  # in pixels
    floor: float = 0.0  # fainter ink is taken to show through from the other side

    def of(self, page: Grey, cell: LinePath, rows: int) -> Ink:
        strip = cut(page, LinePath(cell.points, cell.height * self.height), rows, self.stretch)
        ink = ink_of(cv2.GaussianBlur(strip, (0, 0), self.blur) if self.blur else strip, rows)
        ink = np.maximum(ink - self.floor, 0) / (1 - self.floor)
        beyond = max(round(rows * (1 - 1 / self.height) / 2), 0)  # there lie the neighbouring rows
        ink[:beyond] = ink[rows - beyond :] = 0
        return np.pad(ink, ((0, 0), (rows // 4, rows // 4)))


class Sheet:
    """A page's picture turned level. `height` is that of its writing, in pixels."""

    def __init__(self, page: Grey, lines: Sequence[Line], right_to_left: bool, model: Path | None = None) -> None:
        """`model` is the taught one that read the page, if any."""
        self._recogniser = Recogniser.using(model)
        self.sign, self.height = -1 if right_to_left else 1, body_size(lines)
        ends = np.array([line.track.points[end] for line in lines[:_MOST_LINES] for end in (0, -1)]) / self.height
        slopes = skew_of(line.track for line in lines) + _SLOPES  # an index's lines are too short to show it exactly
        skew = degrees(atan(max(slopes, key=lambda slope: _sharpness(ends, slope))))
        self._to_level = cv2.getRotationMatrix2D((page.shape[1] / 2, len(page) / 2), skew, 1)
        self.grey = cv2.warpAffine(page, self._to_level, page.shape[::-1], borderMode=cv2.BORDER_REPLICATE)

    def level(self, x: float, y: float) -> tuple[float, float]:
        """Return a point of the page as a place along its row, and a y."""
        level_x, level_y = self._to_level @ (x, y, 1)
        return self.sign * float(level_x), float(level_y)

    def path(self, span: Span, y: float, slack: float = 0.0) -> LinePath:
        """Return the path along a stretch of a row, longer by `slack` line heights at each end."""
        left, right = sorted(self.sign * x for x in span)
        return LinePath(np.array([[left - slack * self.height, y], [right + slack * self.height, y]]), self.height)

    def read(self, path: LinePath) -> Reading:
        return self._recogniser.read(FoundLine(self.grey, path))

    def box(self, span: Span, y: float) -> Box:
        """Return the box on the page round a stretch of a row."""
        path, reach = self.path(span, y, _BOX_ROOM), _BOX_REACH * self.height
        corners = [(x, y + dy, 1) for x in (path.left, path.right) for dy in (-reach, reach)]
        points = np.array(corners) @ cv2.invertAffineTransform(self._to_level).T
        return Box(*map(round, (*points.min(axis=0), *points.max(axis=0)))).within((self.grey.shape[1], len(self.grey)))

    def tokens(self, line: Line, pattern: Pattern) -> Iterator[Token]:
        """Yield a line's words. Leaders can join a word to its reference, and those are parted again."""
        for word in line.words:
            (start, y), (end, other_y) = sorted(self.level(*line.track.point_at(at)) for at in (word.start, word.end))
            is_number = bool(words(word.text)) and pattern.is_part(word.text)
            token = Token(word.text, start, end, (y + other_y) / 2, is_number, word.confidence, word.reader)
            if (parts := _JOINED_NUMBER.fullmatch(word.text)) and not pattern.is_part(parts[1]):
                edge = max(end - _DIGIT_WIDTH * self.height * len(parts[2]), start + (end - start) / 4)
                yield replace(token, text=parts[1], end=edge, is_number=False)
                token = replace(token, text=parts[2], start=edge, is_number=True)
            yield token


def _sharpness(ends: Array, slope: float) -> float:
    """Return how well line ends pile up, across rows and down columns, on a page with this skew."""
    gaps = (np.subtract.outer(axis, axis) / _BLUR for axis in (ends @ (1, slope), ends @ (-slope, 1)))
    return sum(float(np.exp(-np.square(gap[abs(gap) < 4])).sum()) for gap in gaps)


def span_of(tokens: Sequence[Token]) -> Span:
    return min(token.start for token in tokens), max(token.end for token in tokens)


def y_of(tokens: Sequence[Token]) -> float:
    """Return the y of a row's words, or else of its numbers."""
    return median([token.y for token in tokens if not token.is_number] or [token.y for token in tokens])


def points_of(row: Sequence[Token]) -> Array:
    """Return the xs and the ys of points that follow a row, which may bend."""
    return np.array(sorted((x, token.y) for token in row for x in (token.start, token.end))).T


def y_at(row: Sequence[Token], x: float) -> float:
    return float(np.interp(x, *points_of(row)))


def lies_in(place: float, spans: Sequence[Span]) -> bool:
    return any(start <= place <= end for start, end in spans)
