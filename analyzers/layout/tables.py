"""What is read by rows: tables, and the entries of contents and indexes with their page numbers."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from analyzers.layout.geometry import Item, between_rules, box_of, by_rows, columns, rows
from analyzers.records import Box

_FEWEST_NUMBERS = 3  # in a column of them
_IN_A_COLUMN = 3.5  # line heights to the next number, up or down
_SAME_ROW = 0.5  # line heights
_SHORT = 2.2  # line heights; so short a line among numbers is one that was misread
_A_FULL_LINE = 6  # line heights
_FULL_ROWS = 0.8  # of a table's cells
_UNEQUAL = 1.8  # a ratio of widths that the columns of a page do not have
_TALLEST_CELL = 4  # rows
_DIGITS_A_LETTER = 4  # in a number that is partly misread, or that has a sign for "page"
_LETTER = re.compile(r"[^\W\d]")


def with_numbers_joined(items: Sequence[Item], right_to_left: bool) -> list[Item]:
    """Each number of a column of them is made one item with its entry, so that no cut falls between them."""
    numbers = _in_columns_of_numbers(items)
    if len(numbers) < _FEWEST_NUMBERS:
        return list(items)
    neighbours = _neighbours(numbers, [item for item in items if item.line], right_to_left)
    come_first = sum(before is None and after is not None for before, after in neighbours.values())
    come_last = sum(after is None and before is not None for before, after in neighbours.values())
    entries = {item: [item] for item in items}
    for number, (before, after) in neighbours.items():
        if max(come_first, come_last) >= _FEWEST_NUMBERS:
            its_own = before or after if come_last >= come_first else after or before
        else:  # they stand inside the page
            its_own = max(filter(None, (before, after)), key=lambda item: item.box.meet(number.box).width, default=None)
        if its_own and entries[its_own] is not entries[number]:
            entry = entries[its_own] + entries[number]
            entries.update(dict.fromkeys(entry, entry))
    joined = []
    for item, entry in entries.items():
        first, *rest = sorted(entry, key=lambda part: part.box.middle[0], reverse=right_to_left)
        if item is first:
            joined.append(replace(first, box=box_of(entry), cells=tuple(rest), is_stray=False) if rest else first)
    return joined


def is_table(side_by_side: Sequence[Sequence[Item]]) -> bool:
    """The columns of a page are alike in width. Those of a table are not, and their cells stand level."""
    everything = [item for column in side_by_side for item in column]
    full = [row for row in rows(everything) if len(row) == len(side_by_side)]
    if len(full) * len(side_by_side) < _FULL_ROWS * len(everything):
        return False
    if all(2 * sum(item.ends_in_a_number for item in column) > len(column) for column in side_by_side):
        return False  # each column is an index of its own
    widths = [median(item.box.width for item in column) for column in side_by_side]
    return max(widths) > _UNEQUAL * min(widths)


def by_cells(items: Sequence[Item], rules: Sequence[Box], right_to_left: bool) -> list[Item]:
    """The lines of a ruled table: row by row, and each cell's from its top."""
    ordered = []
    for band in between_rules(items, rules):
        cells = columns(band)[:: -1 if right_to_left else 1]
        row_count = len(rows(band))
        are_rows_unruled = row_count > _TALLEST_CELL or (row_count > 2 and len(band) == row_count * len(cells))
        for cell in [band] if are_rows_unruled else cells:
            ordered += by_rows(cell, right_to_left)
    return ordered


def _in_columns_of_numbers(items: Sequence[Item]) -> list[Item]:
    """A number alone may be the end of a paragraph."""
    numbers = [item for item in items if _is_number(item)]
    if len(numbers) < 2:
        return []
    anchors = sorted(numbers + [item for item in items if item.ends_in_a_number], key=lambda item: item.box.top)
    found = []
    for item in items:
        if item.line and (_is_number(item) or item.box.width < _SHORT * item.size):
            reach = _IN_A_COLUMN * item.size
            first, last = (bisect(anchors, item.box.top + way * reach, key=lambda a: a.box.top) for way in (-1, 1))
            near = [other for other in anchors[first:last] if other is not item and item.overlaps(other.box)]
            if near and (_is_number(item) or sum(map(_is_number, set(near))) > 1):
                found.append(item)
    return found


def _is_number(item: Item) -> bool:
    text = item.line.text if item.line else ""
    return sum(map(str.isdecimal, text)) > _DIGITS_A_LETTER * max(len(_LETTER.findall(text)) - 1, 0)


def _neighbours(
    numbers: Sequence[Item], lines: Sequence[Item], right_to_left: bool
) -> dict[Item, tuple[Item | None, Item | None]]:
    """The lines just before and after each number in its row."""
    from_the_top, found = sorted(lines, key=lambda item: item.box.middle[1]), {}
    heights = [item.box.middle[1] for item in from_the_top]

    def level_with(number: Item, reach: float) -> list[Item]:
        first, last = (bisect(heights, number.box.middle[1] + way * reach * number.size) for way in (-1, 1))
        return from_the_top[first:last]

    for number in numbers:
        in_its_row = sorted(level_with(number, _SAME_ROW), key=lambda item: item.box.middle[0], reverse=right_to_left)
        row, near = [None, *in_its_row, None], level_with(number, _IN_A_COLUMN)
        before, after = (
            other if other and not _is_beyond_a_column(other, number, near) else None
            for other in (row[row.index(number) - 1], row[row.index(number) + 1])
        )
        found[number] = before, after
    return found


def _is_beyond_a_column(other: Item, number: Item, lines: Sequence[Item]) -> bool:
    """Return whether a full line of text lies between a number and another line that is level with it."""
    left, right = sorted((other, number), key=lambda item: item.box.middle[0])
    for line in lines:
        is_between = left.box.right < line.across[0] and line.across[1] < right.box.left
        if is_between and line.box.width > _A_FULL_LINE * line.size and line.box.meet(number.box).height > 0:
            return True
    return False
