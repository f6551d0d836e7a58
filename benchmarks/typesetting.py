"""Sets words in any font on a sheet, and wears the sheet."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from analyzers.arrays import Grey, Ink
from indexer.synthetic.hands import ALEF, Hand, write
from indexer.synthetic.outlines import Face
from indexer.synthetic.pages import bundled_faces
from indexer.synthetic.wear import scan

_BASELINE = 3.1  # alefs from the top of a piece of type


@dataclass(frozen=True)
class Type:
    font: Path
    alef: float  # the height of a tall letter, in pixels
    spread: float = 0.0  # ink added all round, in alefs: a bold for a font that has none

    def set(self, text: str, right_to_left: bool) -> Ink:
        ink = (
            write(text, Hand([_face(self.font)], bundled_faces()), Random(0))[0] if right_to_left else self._latin(text)
        )
        if self.spread:
            ink = np.clip(cv2.GaussianBlur(ink, (0, 0), self.spread * ALEF) * 4 - 0.3, 0, 1)
        inked = np.flatnonzero(ink.max(axis=0) > 0.2)
        ink, scale = ink[:, inked[0] : inked[-1] + 1], self.alef / ALEF
        size = max(round(ink.shape[1] * scale), 1), round(len(ink) * scale)
        return cv2.resize(
            cv2.GaussianBlur(ink, (0, 0), 0.6), size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
        )

    def _latin(self, text: str) -> Ink:
        font = ImageFont.truetype(self.font, 1.35 * ALEF)
        picture = Image.new("L", (int(font.getlength(text)) + ALEF, 5 * ALEF))
        ImageDraw.Draw(picture).text((ALEF / 2, _BASELINE * ALEF), text, 255, font, anchor="ls")
        return np.asarray(picture, np.float32) / 255


class Sheet:
    def __init__(self, width: int, height: int) -> None:
        self.ink = np.zeros((height, width), np.float32)

    def put(self, piece: Ink, left: float, baseline: float) -> None:
        top, left = max(round(baseline - len(piece) * _BASELINE / 5), 0), max(round(left), 0)
        area = self.ink[top : top + len(piece), left : left + piece.shape[1]]
        np.maximum(area, piece[: len(area), : area.shape[1]], out=area)

    def worn(self, line_height: float, harshness: float, seed: int) -> Grey:
        height, width = self.ink.shape
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), Random(seed).uniform(-1.5, 1.5), 1)
        return scan(
            cv2.warpAffine(self.ink, turn, (width, height)), line_height, harshness, np.random.default_rng(seed)
        )


@cache
def _face(font: Path) -> Face:
    return Face(font)
