"""Follows the finder's ridges to give each line's path."""

from collections.abc import Iterator

import cv2
import numpy as np

from analyzers.arrays import Array, Mask
from analyzers.segmentation.finder import HEIGHT, MIDDLE, Maps
from analyzers.segmentation.strips import LinePath

_FAINT, _CLEAR = 0.22, 0.4  # a ridge runs while it is faint, and must be clear somewhere
_OVERHANG = 0.3  # line heights added at each end
_CLOSE, _FAR = 0.45, 3.0  # gaps, in line heights


def trace_lines(maps: Maps) -> list[LinePath]:
    heat = cv2.blur(maps.planes[MIDDLE], (3, 1))
    crest = (heat > _FAINT) & (heat > 0.75 * cv2.dilate(heat, np.ones((5, 1), np.uint8)))
    pieces = list(_pieces(crest.astype(np.uint8), heat, maps.planes[HEIGHT]))
    paths = (_smoothed(path) for path in _merged(_without_shadows(pieces), heat))
    return [LinePath((path.points + 0.5) / maps.scale, path.height / maps.scale) for path in paths]


def _pieces(crest: Mask, heat: Array, heights: Array) -> Iterator[LinePath]:
    count, labels, stats, _ = cv2.connectedComponentsWithStats(crest)
    for label in range(1, count):
        left, top, width, tall, area = stats[label]
        window = np.s_[top : top + tall, left : left + width]
        is_ridge = labels[window] == label
        weight = heat[window] * is_ridge
        if area < 6 or weight.max() < _CLEAR:
            continue
        height = float((heights[window] * weight**2).sum() / (weight**2).sum())
        if width >= 0.3 * height:
            for xs, ys in _strands(weight, height):
                yield LinePath(np.stack([xs + left, ys + top], axis=1), height)


def _strands(weight: Array, height: float) -> Iterator[tuple[Array, Array]]:
    """One ridge as a rule; where touching lines have joined their ridges, each is followed in turn."""
    rows = np.arange(len(weight))[:, None]
    mass = weight.sum(axis=0)
    middle = (weight * rows).sum(axis=0) / mass
    if ((weight > 0) & (np.abs(rows - middle) > 0.35 * height)).sum() < 3:
        yield np.arange(len(mass), dtype=float), middle
        return
    weight = weight.copy()
    while weight.max() >= _CLEAR:
        xs, ys = _strongest_strand(weight)
        weight[:, xs] *= np.abs(rows - ys) > 0.35 * height
        if len(xs) > height:
            yield xs.astype(float), ys.astype(float)


def _strongest_strand(weight: Array) -> tuple[Array, Array]:
    totals = np.zeros((len(weight) + 2, weight.shape[1] + 1))
    for x, column in enumerate(weight.T):
        reached = np.maximum(totals[1:-1, x], np.maximum(totals[:-2, x], totals[2:, x]) - 0.4)
        totals[1:-1, x + 1] = np.where(column > 0, reached + column, 0)
    y, x = divmod(int(totals.argmax()), totals.shape[1])
    points = []
    while totals[y, x] > 0:
        points.append((x - 1, y - 1))
        x -= 1
        y += int((totals[y - 1 : y + 2, x] - (0.4, 0, 0.4)).argmax()) - 1
    xs, ys = np.array(points[::-1]).T
    return xs, ys


def _without_shadows(pieces: list[LinePath]) -> list[LinePath]:
    """Drop short ridges that run inside a longer line, along its vowel marks or tails."""
    kept: list[LinePath] = []
    for piece in sorted(pieces, key=lambda piece: piece.left - piece.right):
        x, y = piece.points[len(piece.points) // 2]
        if not any(o.left <= x <= o.right and abs(o.y_at(x) - y) < 0.4 * o.height for o in kept):
            kept.append(piece)
    return kept


def _merged(pieces: list[LinePath], heat: Array) -> list[LinePath]:
    """Join the fragments of a line, but never across the gutter between columns."""
    lines: list[LinePath] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        fits = [(piece.left - line.right, n) for n, line in enumerate(lines) if _continues(line, piece, heat)]
        if not fits:
            lines.append(piece)
            continue
        line = lines[n := min(fits)[1]]
        height = np.average([line.height, piece.height], weights=[len(line.points), len(piece.points)])
        lines[n] = LinePath(np.concatenate([line.points, piece.points[piece.points[:, 0] > line.right]]), float(height))
    return lines


def _continues(line: LinePath, piece: LinePath, heat: Array) -> bool:
    height, gap = max(line.height, piece.height), piece.left - line.right
    if not -height < gap < _FAR * height or height > 1.5 * min(line.height, piece.height):
        return False
    end = int(height)
    y, next_y = line.points[-end:, 1].mean(), piece.points[:end, 1].mean()
    if abs(y - next_y) > 0.35 * height:
        return False
    if gap < 2:
        return True
    top, between = max(int(y - 2.2 * height), 0), slice(int(line.right) + 1, int(piece.left))
    bridge = heat[max(int(y - 0.3 * height), 0) : int(y + 0.3 * height) + 1, between].max(axis=0)
    above, below = heat[top : int(y) + 1, between], heat[int(y) : int(y + 2.2 * height), between]
    covered = [bool((side.max(axis=0) > _FAINT).all()) for side in (above, below)]
    return bool(bridge.min() > 0.12 or all(covered) or (any(covered) and gap < 2 * _CLOSE * height))


def _smoothed(path: LinePath) -> LinePath:
    xs = np.arange(path.left, path.right + 1)
    ys = path.y_at(xs)
    trend = np.polyfit(xs, ys, 1) if len(xs) > 2 * path.height else np.array([0, ys.mean()])
    window = (int(1.5 * path.height) | 1, 1)
    bends = cv2.blur(cv2.blur((ys - np.polyval(trend, xs))[None], window), window)[0]
    left, right = path.left - _OVERHANG * path.height, path.right + _OVERHANG * path.height
    knots = np.linspace(left, right, int((right - left) / path.height) + 2)
    return LinePath(np.stack([knots, np.polyval(trend, knots) + np.interp(knots, xs, bends)], axis=1), path.height)
