"""Cells measured by rules, as older libraries have them. They anchor what the cell model learns."""

from dataclasses import dataclass

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Mask
from analyzers.kernels import kernel
from analyzers.segmentation.binarisation import nick, smoothed
from analyzers.segmentation.components import chosen, connected_components
from analyzers.segmentation.strips import ink_of
from analyzers.shape.cells import BODY_DIGITS, DOT_DIGITS, DOT_VALUES, MORE_DOTS, NO_DOT, ONE_DOT, OTHER_MARK

ROWS = 64
CELL = 4
_RISES = np.array([0.07, 0.14, 0.23, 0.33]) * ROWS
_DROPS = np.array([0.09, 0.17]) * ROWS
_SMOOTHING = np.bartlett(11)
# The shipped letter forms were learned from cells made by these rules, so a change to one needs new weights.
_ABOVE_BASELINE, _BELOW_BASELINE = 0.07 * ROWS, 0.03 * ROWS  # a component this near it stands on it
_SMALLEST_BODY, _TALL = 0.11 * ROWS, 0.24 * ROWS
_SPECK, _LARGE = 0.3, 7  # areas, in squares of the pen's width
_WIDEST_DOT = 0.15 * ROWS
_TWO_DOTS = 1.4  # width over height


@dataclass(frozen=True, eq=False)
class Anatomy:
    """A strip's ink, parted into the bodies of sub-words and their dots."""

    baseline: int
    bodies: Mask
    loops: Mask
    starts: list[int]  # the right edge of each sub-word
    dots: list[tuple[int, bool, int]]  # column, whether above the body, kind


def dissect(strip: Grey) -> Anatomy:
    """Binarise a strip (ROWS, width), find its baseline, and sort its connected components."""
    faded = cv2.convertScaleAbs(np.minimum(ink_of(strip, ROWS), 1), alpha=-235, beta=255)
    mask = smoothed(nick(faded, ROWS // 2 + 1) & (faded < 157))
    middle, mass = slice(ROWS // 3, ROWS * 3 // 4), cv2.reduce(mask, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[:, 0]
    baseline = middle.start + int(np.convolve(mass, _SMOOTHING, "same")[middle].argmax())
    runs, stats = connected_components(mask, 1)
    pen = _pen_width(mask)
    left, top, width, height, area, middle_x, middle_y = stats.T
    bottom, longest = top + height, np.maximum(width, height)
    on_baseline = (top <= baseline + _BELOW_BASELINE) & (bottom >= baseline - _ABOVE_BASELINE)
    is_large = (area > _LARGE * pen**2) | (height > _TALL)
    intrudes = ((top == 0) | (bottom == ROWS)) & ~on_baseline
    is_body = ((on_baseline & (longest > _SMALLEST_BODY)) | is_large) & ~intrudes
    bodies = chosen(runs, is_body, mask.shape)
    dots = []
    for label in np.flatnonzero(~is_body & ~intrudes & (area > _SPECK * pen**2)):
        kind = _dot_kind(int(width[label]), int(height[label]), int(area[label]))
        dots.append((int(middle_x[label]), bool(middle_y[label] < baseline), kind))
    starts = (left[is_body] + width[is_body] - 1).tolist()
    return Anatomy(baseline, bodies, _loops(bodies), starts, dots)


def describe(anatomy: Anatomy) -> Array:
    """Uint8 (cells, 2): the body and the dots of each cell, from the right."""
    width = anatomy.bodies.shape[1]
    count = max(width // CELL, 1)

    rise, drop, looped, doubled = _outline(anatomy.bodies, anatomy.loops, anatomy.baseline, count)
    begins, marks = np.zeros(count, int), np.zeros((2, count), int)
    for x in anatomy.starts:
        begins[min((width - 1 - x) // CELL, count - 1)] = 1
    for x, is_above, kind in anatomy.dots:
        side, cell = marks[0 if is_above else 1], min((width - 1 - x) // CELL, count - 1)
        if side[cell] in (NO_DOT, OTHER_MARK):
            side[cell] = kind
        elif kind != OTHER_MARK:
            side[cell] = MORE_DOTS
    digits = rise, drop, looped, doubled, begins
    nearby = marks
    for step in (1, -1):
        nearby = np.where(nearby == NO_DOT, np.roll(marks, step, axis=1), nearby)
    in_cell, near = (np.ravel_multi_index(tuple(sides), DOT_DIGITS) for sides in (marks, nearby))
    return np.array([np.ravel_multi_index(digits, BODY_DIGITS), near * DOT_VALUES + in_cell], np.uint8).T.copy()


@kernel
def _outline(bodies: Mask, loops: Mask, baseline: int, count: int) -> Array:
    """By cell: how high the ink rises, how low it drops, whether it has a loop, and whether two strokes."""
    width = bodies.shape[1]
    tops, bottoms = np.full(width, ROWS, np.int32), np.full(width, -1, np.int32)
    strokes, holes = np.zeros(width, np.int32), np.zeros(width, np.int32)
    for y in range(ROWS):
        for x in range(width):
            tops[x] = min(tops[x], y if bodies[y, x] else ROWS)
            bottoms[x] = y if bodies[y, x] else bottoms[x]
            strokes[x] += bodies[y, x] > bodies[max(y - 1, 0), x]
            holes[x] |= loops[y, x]
    digits = np.zeros((4, count), np.int64)
    for cell in range(count):
        top, bottom, inked, doubled = ROWS, -1, 0, 0
        for x in range(max(width - (cell + 1) * CELL, 0), width - cell * CELL):
            top, bottom = min(top, tops[x]), max(bottom, bottoms[x])
            inked, doubled = inked + (bottoms[x] >= 0), doubled + (strokes[x] > 1)
            digits[2, cell] |= holes[x]
        if inked >= CELL // 2:
            digits[0, cell] = np.searchsorted(_RISES, baseline - top) + 1
            digits[1, cell] = np.searchsorted(_DROPS, bottom - baseline)
        digits[3, cell] = doubled >= CELL // 2
    return digits


def _pen_width(mask: Mask) -> float:
    """Twice the ink's area over its outline."""
    outline = np.count_nonzero(mask[1:] != mask[:-1]) + np.count_nonzero(mask[:, 1:] != mask[:, :-1])
    return max(2.5 * np.count_nonzero(mask) / max(outline, 1), 2.0)


def _dot_kind(width: int, height: int, area: int) -> int:
    if area < 0.5 * width * height:
        return OTHER_MARK
    return MORE_DOTS if width > _TWO_DOTS * height or width > _WIDEST_DOT else ONE_DOT


def _loops(bodies: Mask) -> Mask:
    runs, stats = connected_components(bodies, 0)
    left, top, width, height, area = stats.T[:5]
    is_enclosed = (left > 0) & (top > 0) & (left + width < bodies.shape[1]) & (top + height < ROWS)
    return chosen(runs, is_enclosed & (area < (ROWS / 4) ** 2), bodies.shape)
