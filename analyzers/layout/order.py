"""Reading order by a recursive XY-cut: cut the page at its gutters, and read verse and tables across."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from analyzers.records import Box, Line
from analyzers.text.folding import is_arabic_script, words

_NARROW = 0.4  # a margin's width beside the main column's
_SPARSE = 0.8  # a margin's number of lines beside the main column's
_CORE = 0.2  # line heights above and below a line's middle
_INTO_GUTTER = 0.35  # line heights by which a line's end may reach into a gutter
_FILLS_COLUMN = 0.7  # of its width
_LONGEST_HEMISTICH = 48  # characters
_LEVEL_VERSE = 0.7  # of a poem's lines stand in full rows
_SHORT_HEMISTICH = 0.6  # of the median length; at most a fifth of the lines are shorter
_RHYMING = 0.45  # of the couplets
_LEGIBLE = 0.6  # the confidence from which rhymes can be checked
_TOO_FEW_TO_RHYME = 3  # rows


@dataclass(frozen=True, eq=False)
class Item:
    """A line or a picture, with its box on the page turned level."""

    box: Box
    line: Line | None = None
    whole: Box | None = None  # of a picture or table, on the page itself
    cells: tuple["Item", ...] = ()  # of a table

    @property
    def size(self) -> float:
        return self.line.track.height if self.line else 0.0


@dataclass(frozen=True)
class Block:
    items: list[Item]  # in reading order
    is_margin: bool = False


def blocks_in_order(items: Sequence[Item], right_to_left: bool = True) -> list[Block]:
    """The items as blocks in reading order, with margins last."""
    blocks = list(_cut(list(items), right_to_left)) if items else []
    return sorted(blocks, key=lambda block: block.is_margin)


def across(items: Sequence[Item], right_to_left: bool) -> list[Item]:
    """The items row by row, each row in the direction of writing."""
    return [item for row in rows(items) for item in sorted(row, key=lambda i: i.box.middle[0], reverse=right_to_left)]


def rows(items: Sequence[Item]) -> list[list[Item]]:
    """Items at one height, from the top."""
    found: list[list[Item]] = []
    reach = 0.0
    for item in sorted(items, key=lambda item: _core(item)[0]):
        top, bottom = _core(item)
        if not found or top > reach:
            found.append([])
        found[-1].append(item)
        reach = max(reach, bottom) if len(found[-1]) > 1 else bottom
    return found


def _core(item: Item) -> tuple[float, float]:
    """Lines of a manuscript overlap, so only their middles count."""
    middle = item.box.middle[1]
    return (middle - _CORE * item.size, middle + _CORE * item.size) if item.line else (item.box.top, item.box.bottom)


def _columns(items: Sequence[Item]) -> list[list[Item]]:
    """Groups parted by a gutter that runs their whole height, from the left."""
    found: list[list[Item]] = []
    reach = 0.0
    for item in sorted(items, key=lambda item: item.box.left + _INTO_GUTTER * item.size):
        if not found or item.box.left + _INTO_GUTTER * item.size > reach:
            found.append([])
        found[-1].append(item)
        reach = max(reach, item.box.right - _INTO_GUTTER * item.size)
    return found


def _cut(items: list[Item], right_to_left: bool) -> Iterator[Block]:
    columns = _columns(items)
    if right_to_left:
        columns.reverse()
    if len(columns) > 1 and len(rows(items)) > 1:
        yield from _side_by_side(columns, right_to_left)
        return
    bands = _bands(items)
    if len(bands) == 1:
        yield Block(across(items, right_to_left) if len(columns) > 1 else sorted(items, key=lambda i: i.box.middle[1]))
        return
    plain: list[Item] = []
    for band in bands:
        if len(rows(band)) == 1:
            plain += across(band, right_to_left) if len(_columns(band)) == len(band) else band
            continue
        if plain:
            yield Block(plain)
        plain = []
        yield from _cut(band, right_to_left)
    if plain:
        yield Block(plain)


def _bands(items: Sequence[Item]) -> list[list[Item]]:
    """Runs of rows that share a gutter; any other row stands alone."""
    bands: list[list[Item]] = []
    for row in rows(items):
        if bands and len(_columns(bands[-1])) > 1 and len(_columns(bands[-1] + row)) > 1:
            bands[-1] += row
        else:
            bands.append(row)
            # A column may start above its neighbour.
            while len(bands) > 1 and len(_columns(bands[-1])) > 1 and _heads_a_column(bands[-2], bands[-1]):
                bands[-2:] = [bands[-2] + bands[-1]]
    return bands


def _heads_a_column(above: list[Item], band: list[Item]) -> bool:
    columns = _columns(above + band)
    if len(columns) < 2 or len(rows(above)) > 1:
        return False
    home = next(column for column in columns if above[0] in column)
    return above[0].box.width > _FILLS_COLUMN * Box.around(item.box for item in home).width or not above[0].line


def _side_by_side(columns: list[list[Item]], right_to_left: bool) -> Iterator[Block]:
    widest = max(columns, key=_width)
    for edge in (0, -1):
        is_slight = _width(columns[edge]) < _NARROW * _width(widest) and len(columns[edge]) < _SPARSE * len(widest)
        is_one_of_many = len(columns) > 2 and median(map(_width, columns)) < 2 * _width(columns[edge])
        if len(columns) > 1 and is_slight and not is_one_of_many and all(item.line for item in columns[edge]):
            yield Block(across(columns.pop(edge), right_to_left), is_margin=True)
    if len(columns) > 1 and _is_verse(columns):
        yield Block(across([item for column in columns for item in column], right_to_left))
    else:
        for column in columns:
            yield from _cut(column, right_to_left)


def _width(column: Sequence[Item]) -> int:
    return Box.around(item.box for item in column).width


def _is_verse(columns: list[list[Item]]) -> bool:
    """Hemistichs stand level with each other, are short and alike in length, and rhyme."""
    everything = [item for column in columns for item in column]
    lines = [item.line for item in everything if item.line]
    full = [row for row in rows(everything) if len(row) == len(columns)]
    if len(columns) % 2 or len(lines) < len(everything) or len(full) * len(columns) < _LEVEL_VERSE * len(everything):
        return False
    lengths = sorted(len(line.text) for line in lines)
    if median(lengths) > _LONGEST_HEMISTICH or lengths[len(lengths) // 5] < _SHORT_HEMISTICH * median(lengths):
        return False
    is_legible = median(line.confidence for line in lines) > _LEGIBLE
    return len(full) <= _TOO_FEW_TO_RHYME or not is_legible or _rhymes(full)


def _rhymes(full_rows: list[list[Item]]) -> bool:
    """Within each couplet, as in a masnavi, or down the page, as in a qasida."""
    couplets: list[tuple[str, str]] = []
    for row in full_rows:
        endings = [_ending(item) for item in sorted(row, key=lambda item: -item.box.right)]
        couplets += zip(endings[::2], endings[1::2], strict=True)
    in_couplet = sum(first == second != "" for first, second in couplets)
    down_the_page = sum(above == below != "" for (_, above), (_, below) in itertools.pairwise(couplets))
    return max(in_couplet, down_the_page) >= _RHYMING * len(couplets)


def _ending(item: Item) -> str:
    last = words(item.line.text)[-1:] if item.line else []
    return last[0][-1] if last and is_arabic_script(last[0]) else ""
