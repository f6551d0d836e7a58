"""Joins the pieces of a line that a long kashida runs between. The finder takes so bare a stroke for a gap."""

import numpy as np

from analyzers.arrays import Grey
from analyzers.segmentation.nearby import Nearby
from analyzers.segmentation.strips import LinePath, cut, ink_of

# In line heights.
_SAME_ROW, _LONGEST = 0.4, 25
_INSIDE = 0.7  # of each piece is looked at with the gap, since a path overhangs its ink
_ALIKE_IN_HEIGHT = 1.8  # the greatest ratio
_ROWS, _CORE = 32, 0.6  # pixels to a line's height, and the part of it in which a kashida lies
_STROKE, _UNBROKEN = 0.45, 0.985  # how dark its ink is, and in what share of the columns


def joined_by_kashidas(page: Grey, paths: list[LinePath]) -> list[LinePath]:
    lines: list[LinePath] = []
    nearby = Nearby(paths)
    for piece in sorted(paths, key=lambda path: path.left):
        beside = [number for number in nearby.around(piece) if _are_in_a_row(lines[number], piece)]
        nearest = max(beside, key=lambda number: lines[number].right, default=None)
        if nearest is not None and _is_bridged(page, lines[nearest], piece):
            line = lines[nearest]
            points = np.concatenate([line.points, piece.points[piece.points[:, 0] > line.right]])
            lines[nearest] = LinePath(points, max(line.height, piece.height))
            nearby.add(nearest, piece)
        else:
            nearby.add(len(lines), piece)
            lines.append(piece)
    return lines


def _are_in_a_row(line: LinePath, piece: LinePath) -> bool:
    height = max(line.height, piece.height)
    return bool(
        abs(line.points[-1, 1] - piece.points[0, 1]) < _SAME_ROW * height
        and -_INSIDE * height < piece.left - line.right < _LONGEST * height
        and height < _ALIKE_IN_HEIGHT * min(line.height, piece.height)
    )


def _is_bridged(page: Grey, line: LinePath, piece: LinePath) -> bool:
    height = max(line.height, piece.height)
    reach = np.array([_INSIDE * height, 0])
    gap = LinePath(np.array([line.points[-1] - reach, piece.points[0] + reach]), height)
    strip = cut(page, gap, _ROWS, reach=_CORE)
    margin = round(_INSIDE * _ROWS / 2)
    darkest = ink_of(strip, _ROWS).max(axis=0)[margin:-margin]
    return bool(len(darkest) and np.mean(darkest > _STROKE) > _UNBROKEN)
