"""The shape of a line's ink, described cell by cell from the right. No reader is involved.

A cell is a sixteenth of the line's height wide, and has two bytes: its body and its dots.
The dots byte holds those of the cell itself, and above them those within one cell, since dots stray.

Hands differ too much for a ruler. So a small network says what each cell would measure if it were cleanly printed.
"""

from functools import cache
from typing import Any

import cv2
import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.kernels import kernel
from analyzers.onnx_models import WEIGHTS, open_session
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT

CELL_MODEL = WEIGHTS / "cells.onnx"
CELLS_A_HEIGHT = 16
SEEN_ROWS, SEEN_CELL = 32, 2  # pixels, as the network is shown them
# A body is these digits in mixed radix: how high it rises, how low it drops, a loop, two strokes, a new sub-word.
BODY_DIGITS = (6, 3, 2, 2, 2)
DOT_DIGITS = (4, 4)  # above and below: none, one dot, more dots, another mark
DOT_VALUES = 16
NO_DOT, ONE_DOT, MORE_DOTS, OTHER_MARK = range(4)
ASCENDER, DESCENDER = 4, 2  # the least rise and drop that leave the median zone
BEGINS = 1  # the last digit of a body


def describe(strip: Ink) -> Array:
    """Uint8 (cells, 2): the body and the dots of each cell of a strip that is STRIP_HEIGHT pixels high."""
    bodies, dots = _network().run(None, {"strips": as_seen_by_network(strip)[None, None]})
    return packed(bodies[0], dots[0])


def as_seen_by_network(strip: Ink) -> Ink:
    """Smaller, and mirrored so that it runs in the order of reading."""
    count = max(round(strip.shape[1] / STRETCH / STRIP_HEIGHT * CELLS_A_HEIGHT), 1)
    return cv2.flip(cv2.resize(strip, (count * SEEN_CELL, SEEN_ROWS), interpolation=cv2.INTER_AREA), 1)


@kernel
def packed(bodies: Array, nearby_dots: Array) -> Array:
    """The network marks a run of cells for one feature. A sub-word begins in the first, and dots lie in the middle."""
    cells, run_start = np.empty((len(bodies), 2), np.uint8), 0
    for n in range(len(bodies)):
        cells[n, 0] = bodies[n] - (bodies[n] & bodies[n - 1] & BEGINS if n else 0)
        cells[n, 1] = nearby_dots[n] * DOT_VALUES
        if n + 1 == len(bodies) or nearby_dots[n + 1] != nearby_dots[n]:
            cells[(run_start + n) // 2, 1] += nearby_dots[n]
            run_start = n + 1
    return cells


@cache
def _network() -> Any:
    return open_session(CELL_MODEL)
