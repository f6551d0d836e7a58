"""Which of a page's level lines are in its margins."""

from collections.abc import Sequence

import numpy as np

from analyzers.layout.geometry import Item, body_size, box_of, columns, is_slanted
from analyzers.records import Box, Line

_FEWEST_LINES = 3  # of text, for there to be a margin beside it
_LONG, _NARROW = 0.6, 0.55  # a line of the text, and a margin, beside the usual line's length
_SPARSE = 0.7  # a margin's number of lines beside the text's
_SLIVER, _AT_THE_EDGE = 0.35, 0.7  # of the longest line, at most; and line heights from the scan's edge
_GUTTER, _OUTER_MARGIN = 2.0, 1.0  # line heights, at least
_SMALL = 0.8  # beside the text's writing


def margins_of(items: Sequence[Item]) -> list[list[Item]]:
    """The narrow columns that stand clear of all the page's long lines."""
    lines = [item for item in items if item.line]
    if len(lines) <= _FEWEST_LINES:
        return []
    size, widths = _size(lines), np.sort([item.box.width for item in lines])
    usual = widths[np.searchsorted(np.cumsum(widths), widths.sum() / 2)]  # half of the writing is in longer lines
    text = [item for item in lines if item.box.width > _LONG * usual and item.size > _SMALL * size]
    if len(text) < _FEWEST_LINES:
        return []
    blocks = columns(text)
    spans = [(min(item.across[0] for item in block), max(item.across[1] for item in block)) for block in blocks]
    outside = [item for item in lines if all(item.across[1] < left or item.across[0] > right for left, right in spans)]
    found = []
    for column in columns(outside):
        if sum(box_of(column).meet(box_of(block)).width > 0 for block in blocks) > 1:
            continue  # centred over a gutter, as between the stanzas of a poem
        is_narrow = np.median([item.box.width for item in column]) < _NARROW * usual
        if _size(column) < _SMALL * size or (is_narrow and len(column) < _SPARSE * max(map(len, blocks))):
            found.append(column)
    return found


def slivers(boxes: Sequence[Box], page_width: int) -> set[int]:
    """Return the indices of the lines that are ends of the facing page's, which the scan's edge has cut off.

    They are short, stand clear of the page's long lines, and most of them reach that edge.
    """
    widest = max((box.width for box in boxes), default=0)
    long = [box for box in boxes if box.width > _LONG * widest]
    found: set[int] = set()
    if len(long) >= _FEWEST_LINES:
        text, short = Box.around(long), [(n, box) for n, box in enumerate(boxes) if box.width < _SLIVER * widest]
        on_the_left = [(n, box.left / box.height) for n, box in short if box.right < text.left]
        on_the_right = [(n, (page_width - box.right) / box.height) for n, box in short if box.left > text.right]
        for side in (on_the_left, on_the_right):
            if len(side) > _FEWEST_LINES and 2 * sum(room < _AT_THE_EDGE for _, room in side) > len(side):
                found.update(n for n, _ in side)
    return found


def without_facing_page(lines: Sequence[Line], page_width: int) -> list[Line]:
    """Return a page's lines without the ends of the facing page's lines, which the scan's edge has cut off.

    Those are words of the text's own size, beyond a gutter, on a page with a margin on its other side. So a trimmed
    note, a column of numbers and the first column of a closely cropped table are all kept.
    """
    level = [line for line in lines if not is_slanted(line.track)]
    cut_off = slivers([line.track.box() for line in level], page_width)
    if not cut_off:
        return list(lines)
    ends, own = [level[n] for n in cut_off], [line for n, line in enumerate(level) if n not in cut_off]
    size, written = body_size(own), "".join(line.text for line in ends)
    widest = max(line.track.length for line in own)
    text = Box.around(line.track.box() for line in own if line.track.length > _LONG * widest)
    edge = Box.around(line.track.box() for line in ends)
    other_margin = text.left if edge.left > text.left else page_width - text.right
    is_beyond_a_gutter = max(edge.left - text.right, text.left - edge.right) > _GUTTER * size
    is_text = body_size(ends) > _SMALL * size and sum(map(str.isalpha, written)) > sum(map(str.isdecimal, written))
    is_facing = is_text and is_beyond_a_gutter and other_margin > _OUTER_MARGIN * size
    return [line for line in lines if not (is_facing and line in ends)]


def _size(items: Sequence[Item]) -> float:
    return body_size([item.line for item in items if item.line])
