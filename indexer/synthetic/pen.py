"""Lines by a made-up person with a pen, who has a way of their own with each letter.

Fonts give every letter its printed skeleton. Everyday writing and ruq'a do not, so this draws strokes instead.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.text.joining import sub_words

_UNIT = 4.0  # pixels to a tenth of an alef; all other lengths are in those tenths
_SUBPIXEL_BITS = 3
_DOT_DISTANCE = 2.0
_AFTER_ALEF = 1.7  # the least gap, or it would be lost in the next letter
_STEPS = 4  # points drawn between two of a stroke's own
# The skeleton of each letter, and its marks above (+) or below (-).
_LETTERS = {
    letter: (skeleton, mark)
    for skeleton, letters in {
        "alef": "ا أ+hamza إ-hamza آ+madda",
        "beh": "ب-one ت+two ث+three پ-three",
        "noon": "ن+one",
        "yeh": "ي-two ى ئ+hamza",
        "hah": "ح ج-one خ+one چ-three",
        "dal": "د ذ+one",
        "reh": "ر ز+one ژ+three",
        "seen": "س ش+three",
        "sad": "ص ض+one",
        "tah": "ط ظ+one",
        "ain": "ع غ+one",
        "feh": "ف+one",
        "qaf": "ق+two",
        "kaf": "ك گ+bar",
        "lam": "ل",
        "meem": "م",
        "heh": "ه ة+two",
        "waw": "و ؤ+hamza",
        "hamza": "ء",
        "comma": "،",
        "stop": ".",
    }.items()
    for letter, mark in ((entry[0], entry[1:]) for entry in letters.split())
}
PEN_LETTERS = frozenset(_LETTERS) | {" "}
_WHEN_JOINED = {"noon": "beh", "yeh": "beh", "qaf": "feh"}
_GLYPH = re.compile("ل[اأإآ]|.")


@dataclass(frozen=True, eq=False)
class _Form:
    strokes: list[Array]  # each (points, 2)
    above: Array  # where its marks go
    below: Array
    has_own_dots: bool


@cache
def _forms() -> dict[tuple[str, str], list[_Form]]:
    listed = tomllib.loads(Path(__file__).with_name("pen_forms.toml").read_text("utf-8"))
    return {(name, place): [_parsed(way) for way in ways] for name in listed for place, ways in listed[name].items()}


def _parsed(way: str) -> _Form:
    def point(text: str) -> Array:
        return np.array(text.split(","), float)

    strokes = [np.array([point(p) for p in part.split() if p[0] not in "^_!"]) for part in way.split("|")]
    middle = (strokes[0][:, 0].min() + strokes[0][:, 0].max()) / 2
    places = {
        "^": np.array([middle, strokes[0][:, 1].max() + _DOT_DISTANCE]),
        "_": np.array([middle, min(strokes[0][:, 1].min(), 0) - _DOT_DISTANCE]),
    }
    places |= {part[0]: point(part[1:]) for part in way.split() if part[0] in places}
    return _Form(strokes, places["^"], places["_"], "!" in way)


class Pen:
    """One person's habits. With `is_reed`, a scribe's: a broad nib, close words and dots that are often left out."""

    def __init__(self, random: Random, is_reed: bool = False) -> None:
        self._random, self._rng = random, np.random.default_rng(random.getrandbits(32))
        self._is_reed = is_reed
        self._ways: dict[tuple[str, str], _Form] = {}
        self._tremor = random.uniform(0.4, 1.1 if is_reed else 1.5)
        self._haste = random.choice((0, 0, 3, 3, 5, 7))  # how many drawn points are averaged, which wears off corners
        self._width = np.exp(random.gauss(-0.1 if is_reed else 0, 0.17))
        self._rise, self._drop = random.uniform(0.4, 1.1), random.uniform(0.6, 1.4)
        self._join = random.choice((-0.5, 0, 0, 0.6, 1.4))
        self._sub_word_gap = random.uniform(-0.2, 1.4) if is_reed else random.uniform(0.4, 2.4)
        self._word_gap = random.uniform(-0.5, 2.5) if is_reed else random.uniform(0.5, 6)
        self._tilt = random.choice((0, 1, 1)) * random.uniform(-0.03, 0.22)
        self._lost_dots = random.choice((0, 0, 0.1, 0.3, 0.6) if is_reed else (0, 0, 0, 0.03, 0.1))
        self._vowels = random.choice((0, 0, 0, 0.1, 0.4) if is_reed else (0, 0, 0.02, 0.06))
        self._dot_drift = np.array([random.gauss(0.4, 0.7), random.uniform(-0.4, 1.2)])
        self._mark_size = random.uniform(0.8, 1.5)

    @property
    def writes_vowels(self) -> bool:
        """Whether it adds small strokes like vowel marks, which are in no text."""
        return self._vowels > 0

    def write(self, text: str) -> Ink:
        """`text` has only PEN_LETTERS, and at least one that is not a space."""
        strokes, left = [], 0.0
        for word in text.split():
            lift = self._jitter(0.6)
            for piece in sub_words(word):
                drawn, start, end = self._sub_word(piece)
                strokes += [stroke + np.array([left - start, lift]) for stroke in drawn]
                gap = self._sub_word_gap + self._jitter(0.5)
                left += end - start + (max(gap, _AFTER_ALEF) if _LETTERS[piece[-1]][0] == "alef" else gap)
            left += self._word_gap * self._random.uniform(0.5, 1.5)
        return self._inked(strokes)

    def _sub_word(self, letters: str) -> tuple[list[Array], float, float]:
        """Its strokes, and where its body starts and ends."""
        glyphs = _GLYPH.findall(letters)
        body, others, marks, at, baseline = [], [], [], np.zeros(2), 0.0
        for number, glyph in enumerate(glyphs):
            is_first, is_last = number == 0, number == len(glyphs) - 1
            place = ("alone" if is_last else "initial") if is_first else ("final" if is_last else "medial")
            skeleton, mark = _LETTERS[glyph[-1]]
            skeleton = "lam_alef" if len(glyph) > 1 else skeleton if is_last else _WHEN_JOINED.get(skeleton, skeleton)
            form, size = self._way(skeleton, place), np.exp([self._jitter(0.14), self._jitter(0.12)])
            if not is_first:
                body.append(at[None])
                at = at + np.array([self._join + abs(self._jitter(0.5)) + 6 * (self._random.random() < 0.02), 0])
            main, *rest = (at + self._shaken(stroke, 0.13) * size for stroke in form.strokes)
            body.append(main)
            others += rest
            if mark and not form.has_own_dots and self._random.random() >= self._lost_dots:
                side = 1 if mark[0] == "+" else -1
                marks += self._mark(mark[1:], at + (form.above if side > 0 else form.below) * size, side)
            if self._random.random() < self._vowels:
                marks += self._mark("vowels", at + form.above * size + np.array([0, 2.5 if mark else 1]), 1)
            baseline, at = at[1], main[-1]
        joined = _smoothed(np.concatenate(body), self._haste)
        strokes = [joined, *(_smoothed(stroke, 0) for stroke in others + marks)]
        # A stacked or sloping sub-word starts high, and comes down to the line.
        slope = self._tilt + self._jitter(0.05)
        matrix = np.array([[self._width, -slope], [self._jitter(0.08), 1]])
        lift = np.array([0, slope * joined[:, 0].max() * 0.7 - baseline * 0.8])
        strokes = [stroke @ matrix + lift for stroke in strokes]
        on_line = strokes[0][strokes[0][:, 1] > -2 * self._random.uniform(0.5, 2.5), 0]
        return strokes, strokes[0][:, 0].min(), (on_line if len(on_line) else strokes[0][:, 0]).max()

    def _way(self, name: str, place: str) -> _Form:
        """People mostly keep to one way, which is not quite anyone else's."""
        if (name, place) not in self._ways or place == "vowels" or self._random.random() < 0.15:
            form = self._random.choice(_forms()[name, place])
            if name != "marks":
                matrix = np.diag(np.exp(self._rng.normal(0, 0.14, 2))) + self._rng.normal(0, 0.05, (2, 2))
                strokes = [self._proportioned(self._shaken(stroke, 0.2) @ matrix) for stroke in form.strokes]
                above, below = self._proportioned(np.array([form.above, form.below]) @ matrix)
                form = _Form(strokes, above + np.array([0, 0.4]), below, form.has_own_dots)
            self._ways[name, place] = form
        return self._ways[name, place]

    def _proportioned(self, points: Array) -> Array:
        x, y = points.T
        return np.column_stack([x, y + (y - 4.5).clip(0) * (self._rise - 1) + y.clip(None, 0) * (self._drop - 1)])

    def _mark(self, name: str, place: Array, side: int) -> list[Array]:
        if self._is_reed and name in ("one", "two", "three") and self._random.random() < 0.7:
            form = _forms()["marks", name][0]
        else:
            form = self._way("marks", name)
        place = place + self._dot_drift * (1, side) + (self._jitter(0.6), self._jitter(0.45))
        flip = side if name == "three" else 1
        return [place + self._shaken(stroke, 0.12) * (1, flip) * self._mark_size for stroke in form.strokes]

    def _shaken(self, stroke: Array, spread: float) -> Array:
        """The two points of a corner move together."""
        moves = self._rng.normal(0, spread * self._tremor, stroke.shape)
        is_corner = (stroke[1:] == stroke[:-1]).all(axis=1)
        moves[1:][is_corner] = moves[:-1][is_corner]
        return np.asarray(stroke + moves)

    def _jitter(self, spread: float) -> float:
        return self._random.gauss(0, spread * self._tremor)

    def _inked(self, strokes: list[Array]) -> Ink:
        everything = np.concatenate(strokes)
        corner = everything.max(axis=0) + 4
        width, height = ((corner - everything.min(axis=0) + 4) * _UNIT).astype(int)
        pixels = [np.rint((corner - stroke) * _UNIT * (1 << _SUBPIXEL_BITS)).astype(np.int32) for stroke in strokes]
        ink = np.zeros((height, width), np.uint8)
        thickness = 1 if self._is_reed else self._random.choice((1, 2, 2, 2, 2, 3))
        cv2.polylines(ink, pixels, False, (255,), thickness, cv2.LINE_AA, _SUBPIXEL_BITS)
        if self._is_reed:
            nib = np.zeros((9, 9), np.uint8)
            size = self._random.uniform(2.5, 6), self._random.uniform(0.8, 2.8)
            cv2.ellipse(nib, ((4, 4), size, self._random.uniform(30, 90)), (1,), -1)
            return np.asarray(cv2.dilate(ink, nib), np.float32) / 255
        return ink.astype(np.float32) / 255


def _smoothed(points: Array, haste: int) -> Array:
    """A Catmull-Rom spline through the points."""
    padded = np.concatenate([points[:1], points, points[-1:]])
    t = np.arange(_STEPS)[:, None, None] / _STEPS
    a, b, c, d = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    curve = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
    drawn = np.concatenate([curve.transpose(1, 0, 2).reshape(-1, 2), points[-1:]])
    return np.asarray(cv2.blur(drawn, (1, haste), borderType=cv2.BORDER_REPLICATE)) if haste else drawn
