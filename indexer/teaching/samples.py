"""A transcribed line of ink at a standard size, and the worn strips made from it."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from analyzers.arrays import Array, Grey, Ink
from analyzers.ocr.alphabet import as_seen
from analyzers.ocr.traits import untold_by
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT, LinePath, cut, ink_of, measure
from indexer.synthetic.wear import clouds, reweigh, scan

ROWS = 48  # pixels in a sample's line height
REACH = 1.5  # line heights in its picture
PLAIN_MARGIN = 12


@dataclass(frozen=True, eq=False)
class TrainingSample:
    ink: Array  # uint8, 255 for a full stroke
    text: str
    source: str = ""  # the book or hand
    from_page: bool = False  # cut from a page, with its real neighbours and paper
    untold: str = ""  # the traits that the text cannot be trusted about

    @classmethod
    def alone(cls, ink: Ink, text: str, source: str = "", zoom: float = 1.0) -> "TrainingSample":
        """`zoom` enlarges the writing within its line's height."""
        padded = np.pad((ink.clip(0, 1) * 255).astype(np.uint8), 4)
        path = measure(ink)
        return cls(cut(padded, LinePath(path.points + 4, path.height / zoom), ROWS, reach=REACH), text, source)

    @classmethod
    def on_page(cls, page: Grey, path: LinePath, text: str, source: str = "") -> "TrainingSample":
        ink = ink_of(cut(page, path, ROWS, reach=REACH), ROWS)
        return cls((ink.clip(0, 1) * 255).astype(np.uint8), text, source, from_page=True, untold=untold_by(text))

    def found(self) -> FoundLine:
        """The line as the line finder would give it."""
        paper = 255 - np.pad(self.ink, ((0, 0), (PLAIN_MARGIN, PLAIN_MARGIN)))
        middle = len(paper) / 2
        return FoundLine(paper, LinePath(np.array([[0, middle], [paper.shape[1], middle]]), ROWS))

    def worn(self, rows: int, bend: float, harshness: float, rng: Generator, is_crisp: bool = False) -> Ink:
        """A strip of so many rows. Crisp ink is neither spread nor starved."""
        margins = rng.integers(2, 36, 2)
        ink = np.pad(self.ink, ((0, 0), margins.tolist())).astype(np.float32) / 255
        if rng.random() < (0.3 if self.from_page else 0.55) and not is_crisp:
            ink = reweigh(ink, rng)
        if not self.from_page and rng.random() < 0.8:
            ink = _among_neighbours(ink, rng.uniform(0.8 - 0.22 * bend, 1.15 - 0.22 * bend) * ROWS, rng)
        if rng.random() < 0.12:
            _rule(ink, margins, rng)
        narrowest = 6.3 * len(as_seen(self.text)) / ink.shape[1]
        return ink_of(scan(_warped(ink, rows, bend, narrowest, rng), STRIP_HEIGHT, harshness, rng))


def _among_neighbours(ink: Ink, pitch: float, rng: Generator) -> Ink:
    """Shifted copies of the line stand in for those above and below it."""
    crowded = ink.copy()
    for side in (slice(None), slice(None, None, -1)):
        shift = int(pitch * rng.uniform(0.95, 1.08))
        if shift < len(ink) and rng.random() < 0.92:
            neighbour = np.roll(ink, int(rng.integers(ink.shape[1])), axis=1)
            np.maximum(crowded[side][shift:], neighbour[side][:-shift], out=crowded[side][shift:])
    return crowded


def _rule(ink: Ink, margins: Array, rng: Generator) -> None:
    thickness, strength = int(rng.integers(1, 4)), rng.uniform(0.4, 1)
    if rng.random() < 0.5:
        x = int(rng.choice([margins[0] // 3, ink.shape[1] - 1 - margins[1] // 3]))
        ink[:, x : x + thickness] = strength
    else:
        y = int(len(ink) / 2 + rng.choice([-1, 1]) * rng.uniform(0.28, 0.5) * ROWS)
        left, right = np.sort(rng.integers(-100, ink.shape[1] + 100, 2).clip(0))
        ink[y : y + thickness, left:right] = strength


def _warped(ink: Ink, height: int, bend: float, narrowest: float, rng: Generator) -> Ink:
    """Resample to strip height, with the line finder's errors and a scribe's slant and unevenness."""
    scale = STRIP_HEIGHT / ROWS * np.exp(rng.normal(0.05 * bend, 0.1))
    scale_x = max(scale * STRETCH * np.exp(rng.normal(-0.09 * bend, 0.08 + 0.08 * bend)), narrowest)
    shape = height, max(int(ink.shape[1] * scale_x), 16)
    rows = (np.arange(height, dtype=np.float32)[:, None] + 0.5 - height / 2) / scale
    xs = np.arange(shape[1], dtype=np.float32) / scale_x + rows * rng.normal(0, 0.04 + 0.12 * bend)
    drift = clouds((1, shape[1]), 140, rng) * (0.9 + 0.9 * bend)
    ys = rows + len(ink) / 2 - 0.5 + rng.normal(0, 1.3) + drift
    if bend:
        xs = xs + clouds(shape, 13, rng) * rng.uniform(0.3, 1.5) * bend + clouds((1, shape[1]), 26, rng) * 2.2 * bend
        ys = ys + clouds(shape, 15, rng) * rng.uniform(0.3, 1.5) * bend
    return cv2.remap(ink, xs.astype(np.float32), ys.astype(np.float32), cv2.INTER_LINEAR)
