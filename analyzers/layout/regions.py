"""Puts a page's lines in reading order and groups them into named regions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from analyzers.layout.order import Block, Item, across, blocks_in_order, rows
from analyzers.records import Box, Line, Region, RegionKind

_LARGE, _SMALL = 1.28, 0.87  # beside the body text
_SMALLISH = _SMALL + 0.06  # a single line of a footnote may measure this large
_WIDE_GAP = 1.5  # line pitches
_SAME_ROW, _WIDEST_PITCH = 0.4, 1.8  # line heights
_SLANTED = 0.4  # the slope from which a line is a marginal note
_SKEW_LINES = 15  # the longest, whose median slope is the page's skew
_BODY = 55  # a percentile of the lines' heights
_HEAD_ZONE, _FOOT_ZONE = 0.17, 0.55  # of the page's height: a running head lies above, and footnotes below
_HEAD_GAP = 1.15  # line pitches between a running head and the text
_HEAD_WIDTH = 0.75  # the most of the text's width that a running head fills

Group = tuple[RegionKind, list[Item]]


def body_size(lines: Sequence[Line]) -> float:
    """The height of most of the page's writing, in pixels. Longer lines count for more; there must be one."""
    heights = [line.track.height for line in lines]
    weights = [int(2 * line.track.length / line.track.height) + 1 for line in lines]
    return float(np.percentile(np.repeat(heights, weights), _BODY))


def arrange(
    lines: Sequence[Line], pictures: Sequence[Box], tables: Sequence[Box], page_height: int, right_to_left: bool
) -> tuple[tuple[Line, ...], tuple[Region, ...]]:
    """The lines and the regions, both in reading order. Each line is given its region's index."""
    level = [line for line in lines if abs(_slope(line)) < _SLANTED]
    slanted = [line for line in lines if abs(_slope(line)) >= _SLANTED]
    items = _deskewed_items(level, pictures, tables, right_to_left)
    size = body_size(level) if level else 1.0

    head = _running_head(items, size, page_height)
    groups: list[Group] = [("running-head", across(head, right_to_left))] if head else []
    for block in blocks_in_order([item for item in items if item not in head], right_to_left):
        groups += _named(block, size, page_height)
    groups += [("margin", note) for note in _notes(slanted)]

    ordered, regions = [], []
    for number, (kind, group) in enumerate(groups):
        regions.append(Region(kind, Box.around(map(_page_box, group))))
        for item in group:
            ordered += [replace(part.line, region=number) for part in (item, *item.cells) if part.line]
    return tuple(ordered), tuple(regions)


def _deskewed_items(
    lines: Sequence[Line], pictures: Sequence[Box], tables: Sequence[Box], right_to_left: bool
) -> list[Item]:
    """Everything on the page, as if it had been scanned straight. A table takes in the lines that it holds."""
    longest = sorted(lines, key=lambda line: -line.track.length)[:_SKEW_LINES]
    slope = float(np.median([_slope(line) for line in longest])) if longest else 0.0
    items = [Item(_levelled(line.track.points, line.track.height / 2, slope), line) for line in lines]
    for table in tables:
        cells = [item for item in items if item.line and table.holds(*item.line.track.box().middle)]
        items = [item for item in items if item not in cells]
        items.append(Item(_levelled_box(table, slope), whole=table, cells=tuple(across(cells, right_to_left))))
    return items + [Item(_levelled_box(picture, slope), whole=picture) for picture in pictures]


def _page_box(item: Item) -> Box:
    return item.line.track.box() if item.line else item.whole or item.box


def _slope(line: Line) -> float:
    (x0, y0), (x1, y1) = line.track.points[0], line.track.points[-1]
    return (y0 - y1) / (x0 - x1) if x0 > x1 else np.inf


def _levelled(points: Sequence[tuple[float, float]], reach: float, slope: float) -> Box:
    xs = [x + y * slope for x, y in points]
    middle = sum(y - x * slope for x, y in points) / len(points)
    return Box(round(min(xs)), round(middle - reach), round(max(xs)), round(middle + reach))


def _levelled_box(box: Box, slope: float) -> Box:
    y, slack = box.middle[1], abs(slope) * box.height / 2 + 0.03 * box.width
    return _levelled(
        [(box.left + slack, y), (box.right - slack, y)], (box.height - abs(slope) * box.width) * 0.47, slope
    )


def _running_head(items: list[Item], size: float, page_height: int) -> list[Item]:
    first, *rest = rows(items) or [[]]
    if len(rest) < 3 or not all(item.line and item.size < _LARGE * size for item in first):
        return []
    middles = [float(np.mean([item.box.middle[1] for item in row])) for row in (first, *rest)]
    is_apart = middles[1] - middles[0] > _HEAD_GAP * max(float(np.median(np.diff(middles))), 0.9 * size)
    is_slight = sum(item.box.width for item in first) < _HEAD_WIDTH * Box.around(item.box for item in items).width
    return first if is_apart and is_slight and middles[0] < _HEAD_ZONE * page_height else []


def _named(block: Block, size: float, page_height: int) -> Iterator[Group]:
    if block.is_margin:
        yield "margin", block.items
        return
    kinds = [_kind(item, size) for item in block.items]
    tail = len(kinds)
    while tail and block.items[tail - 1].line and block.items[tail - 1].size < _SMALLISH * size:
        tail -= 1
    notes = block.items[tail:]
    is_low = notes and notes[0].box.top > _FOOT_ZONE * page_height
    if is_low and body_size([item.line for item in notes if item.line]) < _SMALL * size:
        kinds[tail:] = ["footnote"] * len(notes)
    for kind, run in groupby(zip(kinds, block.items, strict=True), key=lambda pair: pair[0]):
        items = [item for _, item in run]
        parts = [[figure] for figure in items] if items[0].whole else _paragraphs(items)
        for part in parts:
            yield kind, part


def _kind(item: Item, size: float) -> RegionKind:
    if item.line is None:
        return "table" if item.cells else "picture"
    return "heading" if item.size > _LARGE * size else "text"


def _paragraphs(items: list[Item]) -> list[list[Item]]:
    steps = np.diff([item.box.middle[1] for item in items])
    height = items[0].size
    to_next_row = steps[steps > _SAME_ROW * height]
    pitch = float(np.median(to_next_row)) if len(to_next_row) else height
    pitch = min(max(pitch, height), _WIDEST_PITCH * height)
    starts = np.flatnonzero(steps > _WIDE_GAP * pitch) + 1
    return [items[start:end] for start, end in pairwise([0, *starts.tolist(), len(items)])]


def _notes(slanted: list[Line]) -> list[list[Item]]:
    """Slanted lines come note by note, each in its own order; a jump starts the next note."""
    notes: list[list[Item]] = []
    for line in slanted:
        box = line.track.box()
        if not notes or not notes[-1][-1].box.grown(line.track.height).meet(box).area:
            notes.append([])
        notes[-1].append(Item(box, line))
    return notes
