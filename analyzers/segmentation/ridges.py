"""Follows the finder's ridges to give each line's path."""

from collections.abc import Iterator

import cv2
import numpy as np

from analyzers.arrays import Array, Mask
from analyzers.segmentation.finder import HEIGHT, MIDDLE, Maps
from analyzers.segmentation.nearby import Nearby
from analyzers.segmentation.strips import LinePath

_FAINT, _CLEAR = 0.22, 0.4  # a ridge runs while it is faint, and must be clear somewhere
_TRACE = 0.12  # even this much, all across a gap, shows that the line goes on
_CREST = 0.75  # of the highest probability within two rows
_FEWEST_PIXELS = 6  # in a ridge
_ROW_CHANGE = 0.4  # what a strand pays, in probability, to move up or down a row
_ALIKE_IN_HEIGHT = 1.5  # the greatest ratio between two fragments of a line
# The rest are in line heights.
_SHORTEST = 0.3
_SAME_ROW = 0.35  # ridges nearer than this, up or down, belong to one line
_INSIDE = 0.4  # a ridge this near a longer one's is its shadow
_BRIDGE = 0.3  # how far up and down a trace is looked for
_NEIGHBOURS = 2.2  # how far up and down the next lines are looked for
_CLOSE, _FAR = 0.9, 3.0  # gaps
_OVERHANG = 0.3  # added at each end
_STIFFNESS = 1.5  # bends shorter than this are smoothed away


def trace_lines(maps: Maps) -> list[LinePath]:
    """The level lines' paths, in page pixels, ordered by their left ends."""
    heat = cv2.blur(maps.planes[MIDDLE], (3, 1))
    crest = (heat > _FAINT) & (heat > _CREST * cv2.dilate(heat, np.ones((5, 1), np.uint8)))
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
        if area < _FEWEST_PIXELS or weight.max() < _CLEAR:
            continue
        height = float((heights[window] * weight**2).sum() / (weight**2).sum())
        if width >= _SHORTEST * height:
            for xs, ys in _strands(weight, height):
                yield LinePath(np.stack([xs + left, ys + top], axis=1), height)


def _strands(weight: Array, height: float) -> Iterator[tuple[Array, Array]]:
    """One ridge as a rule; where touching lines have joined their ridges, each is followed in turn."""
    rows = np.arange(len(weight))[:, None]
    mass = weight.sum(axis=0)
    middle = (weight * rows).sum(axis=0) / mass
    if ((weight > 0) & (np.abs(rows - middle) > _SAME_ROW * height)).sum() < 3:
        yield np.arange(len(mass), dtype=float), middle
        return
    weight = weight.copy()
    while weight.max() >= _CLEAR:
        xs, ys = _strongest_strand(weight)
        weight[:, xs] *= np.abs(rows - ys) > _SAME_ROW * height
        if len(xs) > height:
            yield xs.astype(float), ys.astype(float)


def _strongest_strand(weight: Array) -> tuple[Array, Array]:
    """The columns and rows of the heaviest path from left to right, by dynamic programming."""
    totals = np.zeros((len(weight) + 2, weight.shape[1] + 1))
    for x, column in enumerate(weight.T):
        reached = np.maximum(totals[1:-1, x], np.maximum(totals[:-2, x], totals[2:, x]) - _ROW_CHANGE)
        totals[1:-1, x + 1] = np.where(column > 0, reached + column, 0)
    y, x = divmod(int(totals.argmax()), totals.shape[1])
    points = []
    while totals[y, x] > 0:
        points.append((x - 1, y - 1))
        x -= 1
        y += int((totals[y - 1 : y + 2, x] - (_ROW_CHANGE, 0, _ROW_CHANGE)).argmax()) - 1
    xs, ys = np.array(points[::-1]).T
    return xs, ys


def _without_shadows(pieces: list[LinePath]) -> list[LinePath]:
    """Drop short ridges that run inside a longer line, along its vowel marks or tails."""
    kept: list[LinePath] = []
    nearby = Nearby(pieces)
    for piece in sorted(pieces, key=lambda piece: piece.left - piece.right):
        x, y = piece.points[len(piece.points) // 2]
        others = (kept[number] for number in nearby.around(piece))
        if not any(o.left <= x <= o.right and abs(o.y_at(x) - y) < _INSIDE * o.height for o in others):
            nearby.add(len(kept), piece)
            kept.append(piece)
    return kept


def _merged(pieces: list[LinePath], heat: Array) -> list[LinePath]:
    """Join the fragments of a line, but never across the gutter between columns."""
    lines: list[LinePath] = []
    nearby = Nearby(pieces)
    for piece in sorted(pieces, key=lambda piece: piece.left):
        fits = [(piece.left - lines[n].right, n) for n in nearby.around(piece) if _continues(lines[n], piece, heat)]
        nearby.add(min(fits)[1] if fits else len(lines), piece)
        if not fits:
            lines.append(piece)
            continue
        _, n = min(fits)
        line = lines[n]
        height = np.average([line.height, piece.height], weights=[len(line.points), len(piece.points)])
        lines[n] = LinePath(np.concatenate([line.points, piece.points[piece.points[:, 0] > line.right]]), float(height))
    return lines


def _continues(line: LinePath, piece: LinePath, heat: Array) -> bool:
    """Whether a piece to the right of a line is more of it."""
    height, gap = max(line.height, piece.height), piece.left - line.right
    if not -height < gap < _FAR * height or height > _ALIKE_IN_HEIGHT * min(line.height, piece.height):
        return False
    end = int(height)
    y, next_y = line.points[-end:, 1].mean(), piece.points[:end, 1].mean()
    if abs(y - next_y) > _SAME_ROW * height:
        return False
    if gap < 2:  # no column lies between them
        return True
    between = heat[:, int(line.right) + 1 : int(piece.left)]
    bridge = between[max(int(y - _BRIDGE * height), 0) : int(y + _BRIDGE * height) + 1]
    if bridge.max(axis=0).min() > _TRACE:
        return True
    # A gutter runs through the neighbouring lines too. A space between words does not.
    above = between[max(int(y - _NEIGHBOURS * height), 0) : int(y) + 1]
    below = between[int(y) : int(y + _NEIGHBOURS * height)]
    is_spanned = [bool((side.max(axis=0) > _FAINT).all()) for side in (above, below)]
    return all(is_spanned) or (any(is_spanned) and gap < _CLOSE * height)


def _smoothed(path: LinePath) -> LinePath:
    xs = np.arange(path.left, path.right + 1)
    ys = path.y_at(xs)
    middle, level, across = xs.mean(), ys.mean(), xs - xs.mean()
    slope = across.dot(ys) / across.dot(across) if len(xs) > max(2 * path.height, 1) else 0.0  # by least squares
    window = (int(_STIFFNESS * path.height) | 1, 1)
    bends = cv2.blur(cv2.blur((ys - level - slope * across)[None], window), window)[0]
    left, right = path.left - _OVERHANG * path.height, path.right + _OVERHANG * path.height
    knots = np.linspace(left, right, int((right - left) / path.height) + 2)
    return LinePath(
        np.stack([knots, level + slope * (knots - middle) + np.interp(knots, xs, bends)], axis=1), path.height
    )
