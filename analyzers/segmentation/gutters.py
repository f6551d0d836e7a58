"""Parts the lines that the finder ran from one column into the next.

A newspaper's gutter may be no wider than a space between words. What tells them apart is that it has a rule down it,
or that it stays open through line after line. Lengths are in the pixels that the finder was shown.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analyzers.arrays import Array, Grey, Mask
from analyzers.kernels import kernel
from analyzers.segmentation.finder import Maps
from analyzers.segmentation.rules import Rules
from analyzers.segmentation.strips import LinePath

_INKED, _PALE = 0.35, 0.75  # of the darkness of the line's own strokes
_FEWEST_ROWS, _FEWEST_IF_NARROW = 7, 12  # that end at a white gutter, on each side; spaces line up in fewer by chance
_WIDER_THAN_A_SPACE = 1.25  # or it is only the same words, line under line, as in a litany
_FEW_SPACES = 4  # in a line; they say nothing of how wide a space is
_CLEAR_OF_A_RULE = 0.5  # the share of lines that leave room round a rule; none do round a scratch
_ALIKE_IN_HEIGHT = 1.4  # a taller line is a headline
_MOSTLY_FLUSH = 0.7  # of the lines on one side of a gutter. A river of spaces has ragged banks.
_NEAR_ROWS = 6  # above and below, that a line is flush with
_MOST_BLOTTED, _NEXT_LINE = 2, 1.25  # lines running; and their pitches, since a line that spans columns is set apart
_AS_WIDE = 0.55  # of the gutter's usual width, in a line that it parts
# The rest are in line heights.
_CORE = 0.3  # above and below a line's middle
_SPACE, _NARROWEST, _OPEN = 0.08, 0.2, 0.1  # a gap between words; a gutter where it starts; and farther on
_NARROW = 0.6  # a gutter that one blot can close; across a wider one, dark ink is writing
_AS_A_SPACE = 0.45  # a gutter that is no wider than some spaces
_DOT = 0.2
_WANDER = 0.05  # from one line to the next
_BESIDE = 0.6  # from the gutter
_FLUSH = 0.07  # from a straight edge
_OFF_A_LINE = 0.5  # from its middle; what is nearer may be a kashida
_FARTHEST = 8  # between two lines along a gutter
_NARROWEST_COLUMN, _BETWEEN_CELLS, _NEXT_CELL = 4, 0.4, 12
_OVERHANG, _SHORTEST = 0.3, 0.35


class _Gap(NamedTuple):
    left: float
    right: float

    @property
    def width(self) -> float:
        return self.right - self.left


@dataclass(eq=False)
class _Row:
    """A line, and the gaps in its ink from the left. The first and last gaps are endless."""

    path: LinePath
    y: float
    gaps: list[_Gap]
    darkness: Array  # for each x from the path's left; 1 is a stroke's
    is_ruled: Array
    cuts: set[_Gap] = field(default_factory=set)

    def gap_within(self, left: float, right: float) -> _Gap:
        """The one with most of its width there, or else the nearest."""
        after = bisect(self.gaps, (right,))
        return max(self.gaps[max(after - 3, 0) : after + 1], key=lambda gap: min(gap[1], right) - max(gap[0], left))

    def along(self, values: Array, gap: _Gap) -> Array:
        first, last = np.clip(np.subtract(gap, int(self.path.left)), 0, len(values)).astype(int)
        return values[first:last]

    def reaches(self, left: float, right: float) -> bool:
        return self.gaps[0].right < right and self.gaps[-1].left > left


Crossing = tuple[_Row, _Gap]


def parted_at_gutters(paths: list[LinePath], maps: Maps, rules: Rules) -> list[LinePath]:
    """The paths are in page pixels. Those that cross no gutter are returned as they came."""
    scale = 2 * maps.scale
    rows = [_row(LinePath(path.points * scale, path.height * scale), maps.ink, rules.plumb_mask) for path in paths]
    from_the_top = sorted((row for row in rows if len(row.gaps) > 1), key=lambda row: row.y)
    for rule in rules.plumb:
        _cut_along_rule(from_the_top, rule * scale)
    _cut_along_white_gutters(from_the_top, rules.level_mask)
    parted = []
    for path, row in zip(paths, rows, strict=True):
        parted += [LinePath(part.points / scale, path.height) for part in _parts(row)] if row.cuts else [path]
    return parted


def _row(path: LinePath, ink: Grey, plumb: Mask) -> _Row:
    left = int(path.left)
    middles = path.y_at(np.arange(left, int(path.right) + 1))
    darkest, is_ruled = _profile(ink, plumb, left, middles, _CORE * path.height)
    darkness = darkest / max(np.sort(darkest)[len(darkest) * 9 // 10], 1)
    is_inked = np.concatenate([[False], darkness > _INKED, [False]])
    edges = [-np.inf, *(np.flatnonzero(is_inked[1:] != is_inked[:-1]) + left).tolist(), np.inf]
    gaps = [_Gap(left, right) for left, right in zip(edges[::2], edges[1::2], strict=True)]
    gaps = _outside_leaders([gap for gap in gaps if gap.width > _SPACE * path.height], path.height)
    return _Row(path, float(middles.mean()), gaps, darkness, is_ruled)


def _outside_leaders(gaps: list[_Gap], height: float) -> list[_Gap]:
    """The gaps between a leader's dots line up down the page too."""
    blots = "".join("." if after.left - before.right < _DOT * height else "w" for before, after in pairwise(gaps))
    in_leaders = {number for run in re.finditer(r"\.{4,}", blots) for number in range(run.start(), run.end() + 1)}
    return [gap for number, gap in enumerate(gaps) if number not in in_leaders or gap.width > height]


@kernel
def _profile(ink: Grey, plumb: Mask, left: int, middles: Array, reach: float) -> tuple[Array, Array]:
    """For each x along a line: the darkest ink of its core that is no rule, and whether a rule passes."""
    darkest, is_ruled = np.zeros(len(middles), np.uint8), np.zeros(len(middles), np.bool_)
    for step in range(max(-left, 0), min(len(middles), ink.shape[1] - left)):
        for y in range(max(int(middles[step] - reach), 0), min(int(middles[step] + reach) + 1, len(ink))):
            if plumb[y, left + step]:
                is_ruled[step] = True
            else:
                darkest[step] = max(darkest[step], ink[y, left + step])
    return darkest, is_ruled


def _cut_along_rule(rows: list[_Row], rule: Array) -> None:
    top, bottom = rule[[0, -1], 1]
    crossing, clear, passed = [], 0, 0
    for row in rows[bisect(rows, top, key=lambda row: row.y) : bisect(rows, bottom, key=lambda row: row.y)]:
        height, x = row.path.height, float(np.interp(row.y, rule[:, 1], rule[:, 0]))
        if bottom - top < 2 * height or not row.reaches(x - height, x + height):
            continue  # the first is a stroke of this line's own
        gap = row.gap_within(x - 1, x + 1)
        ruled = row.along(row.is_ruled, gap).sum()
        is_clear = gap.left <= x <= gap.right and gap.width - ruled > _OPEN * height
        clear, passed = clear + is_clear, passed + 1
        if row.reaches(x, x):
            crossing.append((row, gap if is_clear else _Gap(x - 1, x + 1)))
    if passed > 1 and clear > _CLEAR_OF_A_RULE * passed:
        for row, gap in crossing:
            row.cuts.add(gap)


def _cut_along_white_gutters(rows: list[_Row], level_rules: Mask) -> None:
    channels, followed = [], set[Crossing]()
    for number, row in enumerate(rows):
        spaces = [gap.width for gap in row.gaps[1:-1]]
        least = max(_NARROWEST * row.path.height, median(spaces) if len(spaces) > _FEW_SPACES else 0)
        for gap in row.gaps[1:-1]:
            if gap.width <= least or gap in row.cuts or (row, gap) in followed:
                continue
            above, below = (list(_follow(rows, number, gap, step, level_rules)) for step in (-1, 1))
            channel = [*above[::-1], (row, gap), *below]
            if _is_gutter(channel):
                followed.update(channel)
                channels.append(channel)
    for channel in sorted(channels, key=len, reverse=True):  # the surest first, since each bounds the next's columns
        if not _parts_columns(channel, rows):
            continue
        height, width = _measures(channel)
        channel = [*_past_blots(channel[::-1], rows, -1)[::-1], *channel, *_past_blots(channel, rows, 1)]
        for place, (row, gap) in enumerate(channel):
            may_span = place in (0, len(channel) - 1) or width > _NARROW * height  # as prose does between two poems
            is_only_a_space = may_span and gap.width < _AS_WIDE * width
            if np.isfinite(gap.width) and not is_only_a_space and row.path.height < _ALIKE_IN_HEIGHT * height:
                row.cuts.add(gap)


def _follow(rows: list[_Row], start: int, gap: _Gap, step: int, level_rules: Mask) -> Iterator[Crossing]:
    """The lines that leave a gap open, going up or down from it until one closes it, or a rule does."""
    (left, right), height, y = gap, rows[start].path.height, rows[start].y
    for number in range(start + step, len(rows) if step > 0 else -1, step):
        row = rows[number]
        if abs(row.y - y) > _FARTHEST * height:
            return
        if not row.reaches(left - _BESIDE * height, right + _BESIDE * height):
            continue
        top, bottom = int(min(y, row.y) + _OFF_A_LINE * height), int(max(y, row.y) - _OFF_A_LINE * height)
        if level_rules[max(top, 0) : max(bottom, 0), max(int(left), 0) : int(right) + 1].any():
            return
        slack = _WANDER * min(abs(row.y - y), 2 * height)
        through = row.gap_within(left - slack, right + slack)
        left, right, y = max(through.left, left - slack), min(through.right, right + slack), row.y
        if right - left < _OPEN * height:
            return
        yield row, through


def _past_blots(channel: list[Crossing], rows: list[_Row], step: int) -> list[Crossing]:
    """How a gutter goes on from its last line, where a blot or a watermark closes it for a line or two."""
    height, width = _measures(channel)
    steps = np.abs(np.diff([row.y for row, _ in channel]))
    pitch = np.median(steps[steps > height / 2]) if steps.max() > height / 2 else height
    middles = [(gap.left + gap.right) / 2 for _, gap in channel if gap.width < 2 * width][-_NEAR_ROWS:]
    last, found, blotted = channel[-1][0], list[Crossing](), list[Crossing]()
    for row in rows[rows.index(last) :: step][1:] if middles else ():
        x = median(middles[-_NEAR_ROWS:])
        if abs(row.y - last.y) > _NEXT_LINE * pitch or len(blotted) > _MOST_BLOTTED:
            break
        if not row.reaches(x - height, x + height):
            continue
        across = _Gap(x - width / 3, x + width / 3)
        gap, last = row.gap_within(*across), row
        if gap.left - 1 <= x <= gap.right + 1 and gap.width > _AS_WIDE * width:
            found += [*blotted, (row, gap)]
            blotted = []
        elif width < _NARROW * height or row.along(row.darkness, across).max(initial=0) < _PALE:
            blotted.append((row, across))
        else:
            break
    return found


def _is_gutter(channel: list[Crossing]) -> bool:
    lefts = [(row.y, gap.left) for row, gap in channel if gap.left > -np.inf]
    rights = [(row.y, gap.right) for row, gap in channel if gap.right < np.inf]
    if min(len(lefts), len(rights)) < _FEWEST_ROWS:
        return False
    height, width = _measures(channel)
    if width < _AS_A_SPACE * height and min(len(lefts), len(rights)) < _FEWEST_IF_NARROW:
        return False
    spaces = [other.width for row, gap in channel for other in row.gaps[1:-1] if other != gap]
    if width < max(_NARROWEST * height, _WIDER_THAN_A_SPACE * median(spaces or [0])):
        return False
    return max(_share_in_line(np.array(edge), _FLUSH * height) for edge in (lefts, rights)) >= _MOSTLY_FLUSH


def _measures(channel: list[Crossing]) -> tuple[float, float]:
    """The usual height of its lines, and its usual width."""
    left = median(gap.left for _, gap in channel if gap.left > -np.inf)
    right = median(gap.right for _, gap in channel if gap.right < np.inf)
    return median(row.path.height for row, _ in channel), right - left


def _parts_columns(channel: list[Crossing], rows: list[_Row]) -> bool:
    """The numbers of a list stay with their items. Short cells are parted, and they have more cells beyond them."""
    height, width = _measures(channel)
    for side in (-1, 1):
        lengths, with_more_beyond = [], 0
        for row, gap in channel:
            edge = gap.right if side > 0 else gap.left
            if np.isfinite(edge):
                ends = (other.left if side > 0 else other.right for other in (row.gaps[0], *row.cuts, row.gaps[-1]))
                lengths.append(min((side * (end - edge) for end in ends if side * (end - edge) > 0), default=0))
                with_more_beyond += _has_a_neighbour(row, side, rows)
        is_cells = width > _BETWEEN_CELLS * height and 2 * with_more_beyond >= len(lengths)
        if median(lengths) < _NARROWEST_COLUMN * height and not is_cells:
            return False
    return True


def _share_in_line(points: Array, slack: float) -> float:
    """Of points (y, x) down a page, which may be askew. Each is held against those near it, since pages also bend."""
    ys, xs = points.T
    half = len(points) // 2
    slope = np.median((xs[half:][:half] - xs[:half]) / np.maximum(ys[half:][:half] - ys[:half], 1))
    upright = xs - np.clip(slope, -_WANDER, _WANDER) * ys
    around = np.median(sliding_window_view(np.pad(upright, _NEAR_ROWS, "reflect"), 2 * _NEAR_ROWS + 1), axis=1)
    return float(np.mean(np.abs(upright - around) <= slack))


def _has_a_neighbour(row: _Row, side: int, rows: list[_Row]) -> bool:
    height, end = row.path.height, row.gaps[-1].left if side > 0 else row.gaps[0].right
    first, last = (bisect(rows, row.y + reach, key=lambda other: other.y) for reach in (-height / 2, height / 2))
    return any(other.reaches(*sorted((end + side, end + side * _NEXT_CELL * height))) for other in rows[first:last])


def _parts(row: _Row) -> Iterator[LinePath]:
    path, ends = row.path, [row.path.left]
    for gap in sorted(row.cuts):
        overhang = min(_OVERHANG * path.height, gap.width / 3)  # short of a rule down the middle
        ends += [gap.left + overhang, gap.right - overhang]
    ends.append(path.right)
    for left, right in zip(ends[::2], ends[1::2], strict=True):
        if right - left > (_SHORTEST + _OVERHANG) * path.height:
            xs = np.linspace(left, right, int((right - left) / path.height) + 2)
            yield LinePath(np.column_stack([xs, path.y_at(xs)]), path.height)
