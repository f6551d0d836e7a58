"""Pages whose reading order is hard: newspapers, facing pages, verse, tables, contents and indexes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Grey, Ink
from analyzers.records import Box, Page
from analyzers.text.language import with_eastern_digits
from benchmarks.typesetting import Sheet, Type
from indexer.synthetic.wear import scan

_SPACE = 0.35  # alefs between words, before a line is justified


@dataclass
class Compositor:
    """Sets lines of random words, and lists them in the order in which they were set, which is that of reading."""

    font: Path
    words: Sequence[str]
    random: Random
    size: tuple[int, int]
    alef: float
    skew: float = 0.0  # degrees
    lines: list[tuple[Box, str]] = field(default_factory=list)
    _pieces: dict[tuple[str, float], Ink] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sheet, self.pitch = Sheet(*self.size), self.alef * self.random.uniform(2.1, 2.6)

    def line(self, left: float, right: float, y: float, fill: float = 1, scale: float = 1, last: str = "") -> None:
        """Justified if it fills its measure, and else flush with the right. `y` is its baseline."""
        alef, wanted = self.alef * scale, (right - left) * fill
        chosen = [last or self.random.choice(self.words)]
        for word in self.random.choices(self.words, k=60):
            if sum(self._piece(each, alef).shape[1] + _SPACE * alef for each in (word, *chosen)) < wanted:
                chosen.insert(0, word)
        spare = wanted - sum(self._piece(word, alef).shape[1] for word in chosen)
        self.put(chosen, right, y, scale, spare / max(len(chosen) - 1, 1) if fill == 1 else None)

    def put(self, words: Sequence[str], right: float, y: float, scale: float = 1, space: float | None = None) -> Box:
        alef, x = self.alef * scale, right
        for word in words:
            self.sheet.put(piece := self._piece(word, alef), left := x - piece.shape[1], y)
            x = left - (space or _SPACE * alef)
        box = Box(round(left), round(y - 1.1 * alef), round(right), round(y + 0.5 * alef))
        self.lines.append((box, " ".join(words)))
        return box

    def number(self, left: float, y: float) -> Box:
        digits = with_eastern_digits(str(self.random.randint(10, 399)), "ar")
        return self.put([digits], left + self._piece(digits, self.alef).shape[1], y)

    def prose(self, left: float, right: float, top: float, bottom: float, scale: float = 1) -> None:
        starts = True
        for y in np.arange(top + 1.3 * self.alef, bottom - 0.6 * self.alef, self.pitch * scale):
            ends = not starts and self.random.random() < 0.14
            fill = self.random.uniform(0.25, 0.8) if ends else 1
            self.line(left, right - starts * 1.5 * self.alef, y, fill, scale)
            starts = ends

    def headline(self, left: float, right: float, top: float) -> float:
        """Returns where the text under it starts."""
        scale, inset = self.random.uniform(1.5, 2.3), (right - left) * self.random.uniform(0.05, 0.15)
        self.line(left + inset, right - inset, top + 1.7 * self.alef * scale, 1, scale)
        return top + 2.8 * self.alef * scale

    def rule(self, left: float, top: float, right: float, bottom: float) -> None:
        self.sheet.ink[round(top) : round(bottom) + 2, round(left) : round(right) + 2] = 1

    def scanned(self, harshness: float) -> Grey:
        ink = cv2.warpAffine(self.sheet.ink, self._turn(self.skew), self.size)
        return scan(ink, 2 * self.alef, harshness, np.random.default_rng(self.random.randrange(1 << 30)))

    def places(self, page: Page) -> list[list[tuple[int, float]]]:
        """For each line that was set, the lines of `page` that run through its middle, and where along them."""
        middles = np.array([(*box.middle, 1) for box, _ in self.lines]) @ self._turn(self.skew).T
        boxes = np.array([line.track.box() for line in page.lines]).reshape(-1, 4)
        found = []
        for x, y in middles:
            near = np.flatnonzero((boxes[:, :2] <= (x, y)).all(axis=1) & (boxes[:, 2:] >= (x, y)).all(axis=1))
            located = ((int(n), *page.lines[n].track.locate(x, y)) for n in near)
            found.append([(n, place) for n, place, distance in located if distance < 0.4])
        return found

    def _turn(self, degrees: float) -> np.ndarray:
        return cv2.getRotationMatrix2D((self.size[0] / 2, self.size[1] / 2), degrees, 1)

    def _piece(self, word: str, alef: float) -> Ink:
        if (word, alef) not in self._pieces:
            self._pieces[word, alef] = Type(self.font, alef).set(word, True)
        return self._pieces[word, alef]


def newspaper(page: Compositor, count: int = 0) -> None:
    """A masthead over three to six columns, whose articles have headlines across some of them."""
    random, alef, (width, height) = page.random, page.alef, page.size
    count, is_ruled = count or random.randint(3, 6), random.random() < 0.6
    gutter = alef * (random.uniform(0.7, 1.4) if is_ruled else random.uniform(0.9, 2))
    edges = np.linspace(width - 3 * alef + gutter / 2, 3 * alef - gutter / 2, count + 1)
    top = page.headline(0.3 * width, 0.7 * width, alef) + alef
    page.rule(edges[-1], top, edges[0], top)
    first = 0
    while first < count:
        span = min(random.choice((1, 2, 2, 3)), count - first)
        its_edges, bottom = edges[first : first + span + 1], height - 3 * alef
        middle = [random.uniform(0.4, 0.6) * height] if random.random() < 0.5 else []
        for start, end in pairwise([top + alef, *middle, bottom]):
            if random.random() < 0.7 or start > top + alef:
                start = page.headline(its_edges[-1], its_edges[0], start)
            for right, left in pairwise(its_edges):
                page.prose(left + gutter / 2, right - gutter / 2, start, end)
                if is_ruled and left > its_edges[-1]:
                    page.rule(left - 1, start, left - 1, end)
        first += span
        if is_ruled and first < count:
            page.rule(its_edges[-1] - 1, top, its_edges[-1] - 1, bottom)


def facing_pages(page: Compositor) -> None:
    """Each has footnotes under a rule. Notes in the outer margins are read last."""
    random, (width, height) = page.random, page.size
    for left, right in ((0.54 * width, 0.86 * width), (0.14 * width, 0.46 * width)):
        foot = random.uniform(0.55, 0.8) * height
        page.prose(left, right, 0.08 * height, foot)
        page.rule(right - 0.1 * width, foot + page.alef, right, foot + page.alef)
        page.prose(left, right, foot + 1.5 * page.alef, 0.93 * height, 0.8)
    for left in (0.885 * width, 0.025 * width):
        top = random.uniform(0.1, 0.6) * height
        page.prose(left, left + 0.09 * width, top, top + random.uniform(2, 5) * page.pitch, 0.75)


def verse(page: Compositor) -> None:
    """A poem in two columns with one rhyme, or in four with a rhyme for each couplet, between lines of prose."""
    random, (width, height) = page.random, page.size
    count = 4 if width > 70 * page.alef else 2
    gutter, edges = page.alef * random.uniform(1.2, 4), np.linspace(0.92 * width, 0.08 * width, count + 1)
    page.prose(edges[-1], edges[0], 0.06 * height, 0.2 * height)
    rhymes = [rhyming for letter in "رمنل" if (rhyming := [word for word in page.words if word[-1] == letter])]
    for y in np.arange(0.2 * height + page.pitch, 0.8 * height, page.pitch):
        for number, (right, left) in enumerate(pairwise(edges)):
            if count == 4 and number % 2 == 0:
                random.shuffle(rhymes)
            last = random.choice(rhymes[0]) if count == 4 or number % 2 else ""
            page.line(left + gutter / 2, right - gutter / 2, y, last=last)
    page.prose(edges[-1], edges[0], y + page.pitch / 2, 0.94 * height)


def table(page: Compositor) -> None:
    """Ruled all round. Some cells have two lines."""
    random, (width, height) = page.random, page.size
    shares = np.cumsum([0] + [random.uniform(1, 2.2) for _ in range(random.randint(2, 4))])
    edges, top = 0.92 * width - shares / shares[-1] * 0.84 * width, 0.1 * height
    while top < 0.85 * height:
        counts = [random.choice((1, 1, 1, 2)) for _ in shares[1:]]
        bottom = top + max(counts) * page.pitch + page.alef
        for (right, left), count in zip(pairwise(edges), counts, strict=True):
            for row in range(count):
                y = top + 2 * page.alef + row * page.pitch
                page.line(left + page.alef, right - page.alef, y, random.uniform(0.6, 0.95))
        for x in edges:
            page.rule(x, top, x, bottom)
        for y in (top, bottom):
            page.rule(edges[-1], y, edges[0], y)
        top = bottom


def entries(page: Compositor, count: int) -> None:
    """Contents in one column, or an index in several. Leaders run to the page numbers, or nothing does."""
    random, alef, (width, height) = page.random, page.alef, page.size
    has_leaders, gutter = random.random() < 0.6, alef * random.uniform(1.5, 3)
    for right, left in pairwise(np.linspace(0.93 * width, 0.07 * width, count + 1)):
        for y in np.arange(0.1 * height, 0.9 * height, page.pitch):
            page.line(left + gutter + 4 * alef, right, y, random.uniform(0.3, 0.95))
            entry, number = page.lines[-1][0], page.number(left + gutter, y)
            for x in np.arange(number.right + 0.7 * alef, entry.left - 0.5 * alef, 0.6 * alef) if has_leaders else ():
                page.rule(x, y - 2, x + alef / 20, y - 2 + alef / 20)


# How each kind of page is set, and its width and height in alefs.
KINDS: dict[str, tuple[Callable[[Compositor], None], int, int]] = {
    "Newspapers": (newspaper, 110, 80),
    "Facing pages with notes": (facing_pages, 105, 60),
    "Verse in two columns": (verse, 50, 60),
    "Verse in four columns": (verse, 85, 50),
    "Ruled tables": (table, 60, 50),
    "Contents": (lambda page: entries(page, 1), 50, 55),
    "Indexes in four columns": (lambda page: entries(page, 4), 85, 45),
}


def column_page(kind: str, font: Path, words: Sequence[str], seed: int) -> Compositor:
    random, (fill, width, height) = Random(seed), KINDS[kind]
    alef = random.randint(15, 22)
    fill(page := Compositor(font, words, random, (width * alef, height * alef), alef, random.uniform(-1.5, 1.5)))
    return page


def order_of(page: Compositor, read: Page) -> tuple[float, int]:
    """The share of the lines that were found, and how many of them do not come after the one before."""
    places = [found[0] for found in page.places(read) if found]
    return len(places) / len(page.lines), sum(after < before for before, after in pairwise(places))
