"""The shape of a line's ink, described cell by cell from the right. No reader is involved.

A cell is a sixteenth of the line's height wide, and has two bytes: its body and its dots.
The dots byte holds those of the cell itself, and above them those within one cell, since dots stray.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Mask
from analyzers.page.preparation import nick, smoothed
from analyzers.page.strips import ink_of

ROWS = 64
CELL = 4
# A body is these digits in mixed radix: how high it rises, how low it drops, a loop, two strokes, a new sub-word.
BODY_DIGITS = (6, 3, 2, 2, 2)
DOT_DIGITS = (4, 4)  # above and below: none, one dot, more dots, another mark
DOT_VALUES = 16
NO_DOT, ONE_DOT, MORE_DOTS, OTHER_MARK = range(4)
ASCENDER, DESCENDER = 4, 2  # the least rise and drop that leave the median zone
_RISES = np.array([0.07, 0.14, 0.23, 0.33]) * ROWS
_DROPS = np.array([0.09, 0.17]) * ROWS


@dataclass(frozen=True, eq=False)
class Anatomy:
    """A strip's ink, parted into the bodies of sub-words and their dots."""

    baseline: int
    bodies: Mask
    loops: Mask
    starts: list[int]  # the right edge of each sub-word
    dots: list[tuple[int, bool, int]]  # column, whether above the body, kind


def dissect(strip: Grey) -> Anatomy:
    ink = ink_of(strip, ROWS).clip(0, 1)
    mask = smoothed(nick((255 - 235 * ink).astype(np.uint8), ROWS // 2 + 1) & (ink > 0.42))
    middle = slice(ROWS // 3, ROWS * 3 // 4)
    baseline = middle.start + int(np.convolve(mask.sum(axis=1), np.bartlett(11), "same")[middle].argmax())
    _count, labels, stats, centres = cv2.connectedComponentsWithStats(mask)
    pen = _pen_width(mask)
    _, top, width, height, area = stats.T
    bottom, longest = top + height, np.maximum(width, height)
    on_baseline = (top <= baseline + 0.03 * ROWS) & (bottom >= baseline - 0.07 * ROWS)
    is_large = (area > 7 * pen**2) | (height > 0.24 * ROWS)
    intrudes = ((top == 0) | (bottom == ROWS)) & ~on_baseline
    is_body = ((on_baseline & (longest > 0.11 * ROWS)) | is_large) & ~intrudes
    is_body[0] = False
    bodies = is_body[labels].astype(np.uint8)
    dots = []
    for label in np.flatnonzero(~is_body & ~intrudes & (area > 0.3 * pen**2)):
        if label:
            kind = _dot_kind(int(width[label]), int(height[label]), int(area[label]))
            dots.append((int(centres[label, 0]), bool(centres[label, 1] < baseline), kind))
    starts = (stats[is_body, 0] + width[is_body] - 1).tolist()
    return Anatomy(baseline, bodies, _loops(bodies), starts, dots)


def describe(anatomy: Anatomy) -> Array:
    """One row of (body, dots) for each cell."""
    width = anatomy.bodies.shape[1]
    count = max(width // CELL, 1)

    def by_cell(mask: Mask) -> Array:
        return np.asarray(mask[:, ::-1][:, : count * CELL].reshape(ROWS, count, -1))

    columns = by_cell(anatomy.bodies)
    inked = columns.max(axis=2) > 0
    rise = np.searchsorted(_RISES, anatomy.baseline - inked.argmax(axis=0)) + 1
    drop = np.searchsorted(_DROPS, ROWS - 1 - inked[::-1].argmax(axis=0) - anatomy.baseline)
    present = columns.max(axis=0).sum(axis=1) >= CELL // 2
    doubled = ((np.diff(columns.astype(np.int8), axis=0) > 0).sum(axis=0) > 1).sum(axis=1) >= CELL // 2
    begins, marks = np.zeros(count, int), np.zeros((2, count), int)
    for x in anatomy.starts:
        begins[min((width - 1 - x) // CELL, count - 1)] = 1
    for x, is_above, kind in anatomy.dots:
        side, cell = marks[int(not is_above)], min((width - 1 - x) // CELL, count - 1)
        side[cell] = kind if side[cell] in (NO_DOT, OTHER_MARK) else side[cell] if kind == OTHER_MARK else MORE_DOTS
    digits = rise * present, drop * present, by_cell(anatomy.loops).max(axis=(0, 2)), doubled, begins
    nearby = marks
    for step in (1, -1):
        nearby = np.where(nearby == NO_DOT, np.roll(marks, step, axis=1), nearby)
    own, near = (np.ravel_multi_index(tuple(sides), DOT_DIGITS) for sides in (marks, nearby))
    return np.array([np.ravel_multi_index(digits, BODY_DIGITS), near * DOT_VALUES + own], np.uint8).T.copy()


def _pen_width(mask: Mask) -> float:
    """Twice the ink's area over its outline."""
    outline = np.count_nonzero(mask[1:] != mask[:-1]) + np.count_nonzero(mask[:, 1:] != mask[:, :-1])
    return max(2.5 * np.count_nonzero(mask) / max(outline, 1), 2.0)


def _dot_kind(width: int, height: int, area: int) -> int:
    if area < 0.5 * width * height:
        return OTHER_MARK
    return MORE_DOTS if width > 1.4 * height or width > 0.15 * ROWS else ONE_DOT


def _loops(bodies: Mask) -> Mask:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(1 - np.pad(bodies, 1), connectivity=4)
    is_loop = stats[:, cv2.CC_STAT_AREA] < (ROWS / 4) ** 2
    is_loop[0] = False
    return np.asarray(is_loop[labels[1:-1, 1:-1]], np.uint8)
