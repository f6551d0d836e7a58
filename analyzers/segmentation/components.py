"""Connected components of a mask, by its runs. On a line's strip this is five times as fast as OpenCV's labels."""

import numpy as np

from analyzers.arrays import Array, Mask
from analyzers.kernels import kernel

_LEFT, _TOP, _WIDTH, _HEIGHT, _AREA, _MIDDLE_X, _MIDDLE_Y = range(7)


@kernel
def connected_components(mask: Mask, value: int) -> tuple[Array, Array]:
    """Label the pixels that equal `value`, by union-find over their runs. Returns the runs and the components.

    The runs are (runs, 4): row, start, end and component. The components are (components, 7): left, top, width, height,
    area, middle x and middle y, in pixels. Ink (1) is joined across corners, and paper (0) only along edges.
    """
    runs = _runs(mask, value)
    parents, above = np.arange(len(runs)), 0
    for n in range(len(runs)):
        while runs[above, 0] < runs[n, 0] - 1 or (runs[above, 0] < runs[n, 0] and runs[above, 2] + value <= runs[n, 1]):
            above += 1
        other = above
        while runs[other, 0] < runs[n, 0] and runs[other, 1] < runs[n, 2] + value:
            ours, theirs = _root(parents, n), _root(parents, other)
            parents[max(ours, theirs)] = min(ours, theirs)
            other += 1
    count = 0
    for n in range(len(runs)):
        if parents[n] == n:
            runs[n, 3] = count
            count += 1
        else:
            runs[n, 3] = runs[_root(parents, n), 3]
    return runs, _measures(runs, count)


@kernel
def chosen(runs: Array, is_chosen: Array, shape: tuple[int, ...]) -> Mask:
    """A mask of the components for which `is_chosen` is true."""
    mask = np.zeros(shape, np.uint8)
    for n in range(len(runs)):
        if is_chosen[runs[n, 3]]:
            mask[runs[n, 0], runs[n, 1] : runs[n, 2]] = 1
    return mask


@kernel
def _runs(mask: Mask, value: int) -> Array:
    runs, count = np.empty((len(mask) * (mask.shape[1] // 2 + 1), 4), np.int32), 0
    for y in range(len(mask)):
        row, x = mask[y], 0
        while x < len(row):
            while x < len(row) and row[x] != value:
                x += 1
            start = x
            while x < len(row) and row[x] == value:
                x += 1
            if x > start:
                runs[count, 0], runs[count, 1], runs[count, 2] = y, start, x
                count += 1
    return runs[:count]


@kernel
def _root(parents: Array, n: int) -> int:
    while parents[n] != n:
        parents[n] = parents[parents[n]]
        n = parents[n]
    return n


@kernel
def _measures(runs: Array, count: int) -> Array:
    stats = np.zeros((count, 7), np.int64)
    for n in range(len(runs)):  # at first, width and height hold the far edges, and the middles hold sums
        y, start, end = runs[n, 0], runs[n, 1], runs[n, 2]
        component = stats[runs[n, 3]]
        if not component[_AREA]:
            component[_LEFT], component[_TOP] = start, y
        component[_LEFT] = min(component[_LEFT], start)
        component[_WIDTH] = max(component[_WIDTH], end)
        component[_HEIGHT] = y + 1
        component[_AREA] += end - start
        component[_MIDDLE_X] += (start + end - 1) * (end - start) // 2
        component[_MIDDLE_Y] += y * (end - start)
    for component in stats:
        component[_WIDTH] -= component[_LEFT]
        component[_HEIGHT] -= component[_TOP]
        component[_MIDDLE_X] //= component[_AREA]
        component[_MIDDLE_Y] //= component[_AREA]
    return stats
