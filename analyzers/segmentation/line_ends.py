"""Lengthens lines over the ink at their ends. The finder's ridge often stops short of a note's mark or a last stop."""

import numpy as np

from analyzers.arrays import Grey, Mask
from analyzers.kernels import kernel
from analyzers.segmentation.finder import Maps
from analyzers.segmentation.rules import Rules
from analyzers.segmentation.strips import LinePath

_INKED = 110  # of the 255 that a full stroke has
_TALLEST = 60  # pixels of the maps. A larger line is a title, whose own dots and gaps are as large as a stop.
# In line heights.
_ABOVE, _BELOW = 0.4, 0.2  # a line's middle, where its marks and stops lie
_OVERHANG = 0.15  # of a path beyond its last ink
_CLEAR = 0.3  # white that ends a line
_FARTHEST = 1.2  # ink that goes on for longer is another line's, or a picture


def with_whole_ends(paths: list[LinePath], maps: Maps, rules: Rules) -> list[LinePath]:
    """The paths are in page pixels. Those that end on clear paper are returned as they came."""
    scale, whole = 2 * maps.scale, []
    for path in paths:
        added = []
        for (x, y), way in zip(path.points[[0, -1]].tolist(), (-1, 1), strict=True):
            more = _ink_beyond(maps.ink, rules.plumb_mask, x * scale, y * scale, path.height * scale, way) / scale
            is_free = (
                more
                and path.height * scale < _TALLEST
                and not any(_covers(other, x + way * more, y) for other in paths if other is not path)
            )
            added.append(more if is_free else 0.0)
        if any(added):
            xs = np.linspace(path.left - added[0], path.right + added[1], len(path.points))
            path = LinePath(np.column_stack([xs, path.y_at(xs)]), path.height)
        whole.append(path)
    return whole


def _covers(path: LinePath, x: float, y: float) -> bool:
    """Return whether a point is on a line or just beside it, as across a narrow gutter."""
    room = _CLEAR * path.height
    return path.left - room < x < path.right + room and bool(abs(path.y_at(x) - y) < path.height / 2)


@kernel
def _ink_beyond(ink: Grey, plumb: Mask, x: float, y: float, height: float, way: int) -> float:
    """Return by how many pixels to move a line's end outward, which `way` is, so that it ends on clear paper."""
    top, bottom = max(int(y - _ABOVE * height), 0), min(int(y + _BELOW * height) + 1, len(ink))
    last = -_OVERHANG * height
    for step in range(int(last), int((_FARTHEST + _CLEAR) * height) + 1):
        column = int(x) + way * step
        if step - last > _CLEAR * height or not 0 <= column < ink.shape[1] or plumb[top:bottom, column].any():
            return last + _OVERHANG * height if last > 0 else 0.0
        if (ink[top:bottom, column] > _INKED).any():
            last = float(step)
    return 0.0
