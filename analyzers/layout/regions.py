"""Puts a page's lines in reading order and groups them into named regions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from analyzers.layout.order import Block, Item, across, blocks_in_order, rows
from analyzers.records import Box, Line, Region, RegionKind

_LARGE, _SMALL = 1.28, 0.87  # beside the body text
_WIDE_GAP = 1.5  # line pitches

Group = tuple[RegionKind, list[Item]]


def body_size(lines: Sequence[Line]) -> float:
    """The height of most of the page's writing."""
    heights = np.repeat(
        [line.track.height for line in lines], [int(2 * x.track.length / x.track.height) + 1 for x in lines]
    )
    return float(np.percentile(heights, 55))


def arrange(
    lines: Sequence[Line], pictures: Sequence[Box], tables: Sequence[Box], page_height: int, right_to_left: bool
) -> tuple[tuple[Line, ...], tuple[Region, ...]]:
    level = [line for line in lines if abs(_slope(line)) < 0.4]
    slope = float(np.median([_slope(line) for line in sorted(level, key=lambda x: -x.track.length)[:15]] or [0]))
    items = [Item(_levelled(line.track.points, line.track.height / 2, slope), line) for line in level]
    for table in tables:
        cells = [item for item in items if item.line and table.holds(*item.line.track.box().middle)]
        items = [item for item in items if item not in cells]
        items.append(Item(_levelled_box(table, slope), whole=table, cells=tuple(across(cells, right_to_left))))
    items += [Item(_levelled_box(picture, slope), whole=picture) for picture in pictures]
    size = body_size(level) if level else 1.0
    head = _running_head(items, size, page_height)
    groups: list[Group] = [("running-head", across(head, right_to_left))] if head else []
    for block in blocks_in_order([item for item in items if item not in head], right_to_left):
        groups += _named(block, size, page_height)
    groups += [("margin", note) for note in _notes([line for line in lines if abs(_slope(line)) >= 0.4])]
    ordered = (
        replace(part.line, region=number)
        for number, (_, group) in enumerate(groups)
        for item in group
        for part in (item, *item.cells)
        if part.line
    )
    return tuple(ordered), tuple(Region(kind, Box.around(map(_page_box, group))) for kind, group in groups)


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
    is_apart = middles[1] - middles[0] > 1.15 * max(float(np.median(np.diff(middles))), 0.9 * size)
    is_slight = sum(item.box.width for item in first) < 0.75 * Box.around(item.box for item in items).width
    return first if is_apart and is_slight and middles[0] < 0.17 * page_height else []


def _named(block: Block, size: float, page_height: int) -> Iterator[Group]:
    if block.is_margin:
        yield "margin", block.items
        return
    kinds = [_kind(item, size) for item in block.items]
    tail = len(kinds)
    while tail and block.items[tail - 1].line and block.items[tail - 1].size < (_SMALL + 0.06) * size:
        tail -= 1
    notes = block.items[tail:]
    if notes and notes[0].box.top > 0.55 * page_height and body_size([i.line for i in notes if i.line]) < _SMALL * size:
        kinds[tail:] = ["footnote"] * len(notes)
    for kind, run in groupby(zip(kinds, block.items, strict=True), key=lambda pair: pair[0]):
        items = [item for _, item in run]
        yield from ((kind, part) for part in ([[i] for i in items] if items[0].whole else _paragraphs(items)))


def _kind(item: Item, size: float) -> RegionKind:
    if item.line is None:
        return "table" if item.cells else "picture"
    return "heading" if item.size > _LARGE * size else "text"


def _paragraphs(items: list[Item]) -> list[list[Item]]:
    steps = np.diff([item.box.middle[1] for item in items])
    pitch = min(float(np.median(steps[steps > 0.4 * items[0].size].tolist() or [0])), 1.8 * items[0].size)
    cuts = [0, *(np.flatnonzero(steps > _WIDE_GAP * max(pitch, items[0].size)) + 1).tolist(), len(items)]
    return [items[start:end] for start, end in pairwise(cuts)]


def _notes(slanted: list[Line]) -> list[list[Item]]:
    """Slanted lines come note by note, each in its own order; a jump starts the next note."""
    notes: list[list[Item]] = []
    for line in slanted:
        box = line.track.box()
        if not notes or not notes[-1][-1].box.grown(line.track.height).meet(box).area:
            notes.append([])
        notes[-1].append(Item(box, line))
    return notes
