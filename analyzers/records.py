"""What reading a page gives: frozen values that travel from the workers to the store."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple
from unicodedata import combining

import numpy as np

RegionKind = Literal[
    "text", "heading", "picture", "table", "margin", "footnote", "running-head", "page-number", "catchword"
]
Reader = Literal["model", "tesseract", "layer", "person", "aligned"]  # the last is a typed text laid over the page
TYPED_READERS: tuple[Reader, ...] = ("person", "aligned")

_MARK_HEIGHT = 0.85  # of the line's


class Box(NamedTuple):
    """In pixels, with y growing downward."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def area(self) -> int:
        return max(self.width, 0) * max(self.height, 0)

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def meet(self, other: "Box") -> "Box":
        """The intersection. Where there is none, its area is 0."""
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def grown(self, margin: float) -> "Box":
        by = round(margin)
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def within(self, size: tuple[int, int]) -> "Box":
        """Clipped to a page of this width and height, and at least one pixel each way."""
        left, top = min(max(self.left, 0), size[0] - 1), min(max(self.top, 0), size[1] - 1)
        return Box(left, top, min(max(self.right, left + 1), size[0]), min(max(self.bottom, top + 1), size[1]))

    def in_fractions(self, size: tuple[int, int]) -> list[float]:
        """Of a page of this width and height. Stored so, a box outlives a rescan."""
        return [round(edge / side, 6) for edge, side in zip(self, size * 2, strict=True)]

    @classmethod
    def from_fractions(cls, fractions: Iterable[float], size: tuple[int, int]) -> "Box":
        return cls(*(round(fraction * side) for fraction, side in zip(fractions, size * 2, strict=True)))

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True)
class Track:
    """The middle of a line on the upright page, as evenly spaced points from its right end to its left.

    A place on the line is a fraction from 0 at the first point to 1 at the last.
    """

    points: tuple[tuple[int, int], ...]
    height: float  # of the writing, in pixels

    @classmethod
    def across(cls, box: Box) -> "Track":
        """The level track whose whole box is this one."""
        y = round(box.middle[1])
        return cls(((box.right, y), (box.left, y)), box.height / _MARK_HEIGHT)

    @classmethod
    def from_fractions(cls, stored: Sequence[Any], size: tuple[int, int]) -> "Track":
        height, *points = stored
        return cls(tuple((round(x * size[0]), round(y * size[1])) for x, y in points), round(height * size[1], 1))

    def in_fractions(self, size: tuple[int, int]) -> list[Any]:
        """The height and then the points, on a page of this width and height. Stored so, a track outlives a rescan."""
        points = ([round(x / size[0], 6), round(y / size[1], 6)] for x, y in self.points)
        return [round(self.height / size[1], 6), *points]

    def between(self, start: float, end: float) -> "Track":
        """The stretch between two places."""
        points = (self.point_at(place) for place in np.linspace(start, end, len(self.points)))
        return Track(tuple((round(x), round(y)) for x, y in points), self.height)

    def point_at(self, place: float) -> tuple[float, float]:
        """The x and y of a place."""
        position = min(max(place, 0), 1) * (len(self.points) - 1)
        index = min(int(position), len(self.points) - 2)
        (x0, y0), (x1, y1) = self.points[index : index + 2]
        return x0 + (x1 - x0) * (position - index), y0 + (y1 - y0) * (position - index)

    @property
    def length(self) -> float:
        """In pixels, straight from end to end."""
        (x0, y0), (x1, y1) = self.points[0], self.points[-1]
        return max(float(((x1 - x0) ** 2 + (y1 - y0) ** 2) ** 0.5), 1.0)

    def box(self, start: float = 0, end: float = 1) -> Box:
        """The box that marks the writing between two places."""
        last = len(self.points) - 1
        between = [point for index, point in enumerate(self.points) if start < index / last < end]
        xs, ys = zip(self.point_at(start), *between, self.point_at(end), strict=True)
        (x0, y0), (x1, y1) = self.points[0], self.points[-1]
        reach = self.height * _MARK_HEIGHT / 2 / self.length
        dx, dy = abs(y1 - y0) * reach, abs(x1 - x0) * reach
        return Box(round(min(xs) - dx), round(min(ys) - dy), round(max(xs) + dx), round(max(ys) + dy))

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """The place nearest a point, and how many line heights away the point is."""
        (x0, y0), (x1, y1) = self.points[0], self.points[-1]
        place = min(max(((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / self.length**2, 0), 1)
        nearest = self.point_at(place)
        return place, float(np.hypot(x - nearest[0], y - nearest[1])) / self.height


class Word(NamedTuple):
    text: str  # as read, with its punctuation
    start: float  # places on the line's track
    end: float
    confidence: float
    reader: Reader

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def is_typed(self) -> bool:
        """Whether someone typed it, on this line or in a text that was laid over it."""
        return self.reader in TYPED_READERS


class Inking(NamedTuple):
    """What a line's text does not show of its ink. Stretches are pairs of places on its track, from the right."""

    stroke: float  # the mean width of its strokes, in pixels
    gaps: tuple[tuple[float, float], ...]  # white, and far wider than a space
    # With ink only above the baseline, as a note's mark has. A third number is that ink's height, in line heights.
    raised: tuple[tuple[float, float, float], ...]


class Rule(NamedTuple):
    """A printed rule, by its ends in pixels: the left one first, or the upper one."""

    x0: int
    y0: int
    x1: int
    y1: int

    @property
    def is_level(self) -> bool:
        return self.x1 - self.x0 > self.y1 - self.y0


@dataclass(frozen=True)
class Line:
    track: Track
    words: tuple[Word, ...]  # in logical order
    letters: bytes = b""  # the CTC posteriors; see analyzers.ocr.posteriors
    shapes: bytes = b""  # see analyzers.shape.cells
    region: int = 0  # an index into the page's regions
    inking: Inking | None = None

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def confidence(self) -> float:
        return confidence_of(self.words)


class Region(NamedTuple):
    kind: RegionKind
    box: Box


@dataclass(frozen=True)
class Page:
    size: tuple[int, int]  # of the upright page
    lines: tuple[Line, ...]  # in reading order
    regions: tuple[Region, ...] = ()
    language: str = "und"
    quarter_turns: int = 0  # anticlockwise, that made the scan upright
    negative: bool = False
    model: str = ""  # the name of the line model that read it
    lacks_latin: bool = False  # whether it has Latin words that Tesseract was not there to spell
    rules: tuple[Rule, ...] | None = None  # None if they were not looked for

    @property
    def quality(self) -> float:
        """The share of the text that the readers expect to have read right."""
        return confidence_of(word for line in self.lines for word in line.words)


def confidence_of(words: Iterable[Word]) -> float:
    """The mean confidence, from 0 to 1, with each word weighted by its length less any marks. It is 0 for no words."""
    weighed = [(list(map(combining, word.text)).count(0), word.confidence) for word in words]
    return sum(size * confidence for size, confidence in weighed) / max(sum(size for size, _ in weighed), 1)
