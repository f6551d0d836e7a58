"""Whole pages set in the bundled font, with the box of every word."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Grey
from analyzers.records import Box
from indexer.synthetic.hands import ALEF, Hand, write
from indexer.synthetic.outlines import Face
from indexer.synthetic.wear import scan

FONTS = Path(__file__).parent / "vendor" / "amiri"
_MARGIN, _PITCH = 4 * ALEF, int(2.6 * ALEF)


@cache
def bundled_faces() -> list[Face]:
    """Arabic, then Latin, which also has the punctuation."""
    return [Face(FONTS / f"amiri-{script}-400-normal.woff2") for script in ("arabic", "latin")]


def compose(
    lines: Sequence[str], harshness: float = 0.0, seed: int = 0, hand: Hand | None = None
) -> tuple[Grey, list[tuple[str, Box]]]:
    random = Random(seed)
    hand = hand or Hand(bundled_faces()[:1], bundled_faces())
    written = [write(line, hand, random) for line in lines]
    width = max(30 * ALEF, *(ink.shape[1] + 2 * _MARGIN for ink, _ in written))
    page, boxes = np.zeros((2 * _MARGIN + _PITCH * len(lines) + 2 * ALEF, width), np.float32), []
    for row, (line, (ink, spans)) in enumerate(zip(lines, written, strict=True)):
        left, top = width - _MARGIN - ink.shape[1], _MARGIN - ALEF + row * _PITCH
        area = page[top : top + len(ink), left : left + ink.shape[1]]
        np.maximum(area, ink, out=area)
        for word, (start, end) in zip(line.split(), spans, strict=True):
            boxes.append(
                (word, Box(round(left + start), top + int(1.9 * ALEF), round(left + end), top + int(3.7 * ALEF)))
            )
    return scan(cv2.GaussianBlur(page, (0, 0), 0.6), 2 * ALEF, harshness, np.random.default_rng(seed)), boxes
