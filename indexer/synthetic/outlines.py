"""A font's shaped text as polygons, so that each stroke and dot can be moved by itself."""

from dataclasses import dataclass
from functools import lru_cache
from io import BytesIO
from pathlib import Path

import cv2
import numpy as np
import uharfbuzz as hb
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont

from analyzers.arrays import Array
from analyzers.ocr.alphabet import MARKS

_ALEF_PIXELS = 90  # the size at which glyphs are traced
_LARGEST_DOT = 0.075  # in square alefs
# Some fonts claim these signs, but leave them blank, or draw a plain bracket for the Quran's ornate one.
_FEWEST_RINGS = dict.fromkeys("٪٫٬۰۱۲۳۴۵۶۷۸۹", 1) | dict.fromkeys("﴿﴾", 2)
_CUBIC_STEPS = np.array([[(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3] for t in (0.25, 0.5, 0.75, 1)])

Point = tuple[float, float]


@dataclass(frozen=True)
class Outline:
    """Shaped text, in alef heights, with y pointing down from the baseline."""

    points: Array
    components: list[list[slice]]  # each connected component: its rim, then its holes
    dots: list[int]  # the components that are a letter's dots, or as small
    marks: list[list[int]]  # those of each vowel mark
    advance: float


class _Flattener(BasePen):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.contours: list[list[Point]] = []

    def _moveTo(self, point: Point) -> None:
        self.contours.append([point])

    def _lineTo(self, point: Point) -> None:
        self.contours[-1].append(point)

    def _curveToOne(self, b: Point, c: Point, d: Point) -> None:
        self.contours[-1].extend(_CUBIC_STEPS.dot((self.contours[-1][-1], b, c, d)).tolist())


class Face:
    def __init__(self, path: Path) -> None:
        self.name = path.stem
        data = path.read_bytes()
        if path.suffix.startswith(".woff"):
            unpacked = TTFont(path)
            unpacked.flavor = None
            unpacked.save(buffer := BytesIO())
            data = buffer.getvalue()
        face = hb.Face(data)
        self._font = hb.Font(face)
        self.characters = frozenset(map(chr, face.unicodes))
        optional = ("ss", "cv", "salt", "dlig", "swsh", "jalt")
        features = face.get_language_feature_tags("GSUB") if face.has_layout_substitution else []
        self.alternates = sorted({tag for tag in features if tag.startswith(optional)})
        upright = self._shaped("ا" if "ا" in self.characters else "l")  # some fonts draw nothing until it is shaped
        self._alef = max(abs(self._font.get_glyph_extents(glyph.codepoint).height) for glyph in upright.glyph_infos)
        self._glyph = lru_cache(maxsize=None)(self._trace)
        self.shape = lru_cache(maxsize=3000)(self._shape)
        self.characters -= {sign for sign, fewest in _FEWEST_RINGS.items() if self._rings_of(sign) < fewest}
        if ")" not in self.characters:  # from right to left, ( is drawn with that glyph
            self.characters -= {"("}

    def _rings_of(self, sign: str) -> int:
        return sum(len(rings) for glyph in self._shaped(sign).glyph_infos for _, rings in self._glyph(glyph.codepoint))

    def _shaped(self, text: str, alternate: str = "") -> hb.Buffer:
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        buffer.cluster_level = hb.BufferClusterLevel.CHARACTERS  # so that a mark's glyph names its own character
        if not text[0].isalpha():
            buffer.direction = "rtl"  # brackets are mirrored, and digits come in pen order
        hb.shape(self._font, buffer, {alternate: True} if alternate else {})
        return buffer

    def _shape(self, text: str, alternate: str = "") -> Outline:
        buffer = self._shaped(text, alternate)
        rings: list[Array] = []
        components: list[list[slice]] = []
        marks: list[list[int]] = []
        dots, pen, count = [], 0, 0
        for glyph, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            offset = np.array([pen + place.x_offset, -place.y_offset], np.float32) / self._alef
            if is_mark := text[glyph.cluster] in MARKS:
                marks.append([])
            for rank, (area, component) in enumerate(self._glyph(glyph.codepoint)):
                if is_mark:
                    marks[-1].append(len(components))
                elif area < _LARGEST_DOT and (rank or not place.x_advance):
                    dots.append(len(components))
                components.append([])
                for ring in component:
                    rings.append(ring + offset)
                    components[-1].append(slice(count, count := count + len(ring)))
            pen += place.x_advance
        points = np.concatenate(rings) if rings else np.zeros((1, 2), np.float32)
        return Outline(points, components, dots, [mark for mark in marks if mark], pen / self._alef)

    def _trace(self, glyph: int) -> list[tuple[float, list[Array]]]:
        """Draw and retrace a glyph, which merges overlapping contours. Largest component first."""
        self._font.draw_glyph_with_pen(glyph, pen := _Flattener())
        scale = np.array([1, -1], np.float32) * _ALEF_PIXELS / self._alef
        contours = [np.array(c, np.float32) * scale for c in pen.contours if len(c) > 2]
        if not contours:
            return []
        corner = np.concatenate(contours).min(axis=0) - 2
        width, height = (np.concatenate(contours).max(axis=0) - corner + 3).astype(int)
        winding = np.zeros((height, width), np.int8)
        for contour in contours:
            inside: Array = cv2.fillPoly(np.zeros_like(winding), [np.rint(contour - corner).astype(np.int32)], (1,))
            winding += inside if cv2.contourArea(contour, oriented=True) > 0 else -inside
        traced, family = cv2.findContours((winding != 0).astype(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_TC89_L1)
        components = []
        for index, rim in enumerate(traced):
            if family[0, index, 3] < 0:
                holes = [ring for ring, kin in zip(traced, family[0], strict=True) if kin[3] == index]
                rings = [((r[:, 0] + corner) / _ALEF_PIXELS).astype(np.float32) for r in (rim, *holes)]
                components.append((cv2.contourArea(rim) / _ALEF_PIXELS**2, rings))
        return sorted(components, key=lambda component: -component[0])
