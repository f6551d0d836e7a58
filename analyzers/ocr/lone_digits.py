"""Reads the digits that stand alone in a table's cells. The line finder takes many of them for specks."""

from collections.abc import Sequence

from analyzers.arrays import Grey
from analyzers.ocr.page_numbers import PageNumber, lone_clusters, read_number
from analyzers.ocr.recogniser import Recogniser
from analyzers.records import Box, Line

# In heights of the page's usual line.
_WIDEST_CELL = 6
_NEXT_ROW = 3.5  # from one cell's middle to that of the next, at most
_SAME_ROW = 0.4
_CLEAR = 0.25  # the white between a digit and the next line in its row, at least
_DIGIT_HEIGHTS = 0.22, 0.8

_FEWEST_CELLS = 3  # one under another
_SURELY_READ = 0.9  # a confidence; a line of one character that has less is read again


def missed_cells(page: Grey, lines: Sequence[Line], size: float, recogniser: Recogniser) -> list[PageNumber]:
    """Return the numbers that stand in a row and a column with short lines, and that none of `lines` has read.

    `size` is the height of the page's usual line, in pixels. A short line that lies under one is a misreading of it.
    """
    boxes = [line.track.box() for line in lines]
    short = [box for box in boxes if box.width < _WIDEST_CELL * size]
    cells = [box for box in short if _has_one_above_or_below(box, short, _NEXT_ROW * size)]
    if len(cells) < _FEWEST_CELLS:
        return []
    written = [box for box, line in zip(boxes, lines, strict=True) if _is_settled(line)]
    table = Box.around(cells).grown(size).within((page.shape[1], len(page)))
    clusters = []
    for cluster in lone_clusters(page, table.top, table.bottom, size, written):
        is_a_digit = not cluster.is_light and _DIGIT_HEIGHTS[0] < cluster.box.height / size < _DIGIT_HEIGHTS[1]
        if is_a_digit and _stands_in_a_row(cluster.box, written, size):
            clusters.append(cluster)
    column = short + [cluster.box for cluster in clusters]
    in_columns = (each for each in clusters if _has_one_above_or_below(each.box, column, _NEXT_ROW * size))
    return [number for cluster in in_columns if (number := read_number(page, cluster, recogniser))]


def _is_settled(line: Line) -> bool:
    return sum(map(str.isalnum, line.text)) > 1 or (line.text.isdecimal() and line.confidence > _SURELY_READ)


def _has_one_above_or_below(box: Box, others: Sequence[Box], reach: float) -> bool:
    y = box.middle[1]
    return any(box.meet(other).width > 0 and box.height < abs(other.middle[1] - y) < reach for other in others)


def _stands_in_a_row(box: Box, written: Sequence[Box], size: float) -> bool:
    """Return whether there are lines at a box's height, and it stands clear of them all."""
    row = [other for other in written if abs(other.middle[1] - box.middle[1]) < _SAME_ROW * size]
    return bool(row) and all(-other.meet(box).width > _CLEAR * size for other in row)
