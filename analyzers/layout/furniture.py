"""Page furniture: running heads, page numbers, catchwords and footnotes, which are no part of the running text.

It is told from a page's stored lines, so an older library needs no scans, and a correction counts at once.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple, Protocol

from analyzers.records import Box, Region, RegionKind, Track
from analyzers.text.direction import is_right_to_left
from analyzers.text.folding import words

FURNITURE: frozenset[RegionKind] = frozenset({"running-head", "page-number", "catchword", "footnote"})

# Rules of thumb, from how books are set.
_SAME_ROW = 0.5  # line heights
_APART = 1.25  # line pitches, between furniture and the text
_FLUSH = 1.5  # line heights from the edge of the text
_SLIGHT, _CATCHWORD_WIDTH = 0.75, 0.3  # of the text's width
_SMALL, _SMALLISH = 0.87, 0.95  # beside the text above
_ORNAMENT = 4  # letters that an ornament round a number may be read as, or that stand for "page"
_YEAR = frozenset(words("سنة عام سال"))
_CATCHWORDS = 2  # words
_NOTE_START = re.compile(r"\W*(\d{1,2}) ?[()\]\[.-].*\w{2}|\W*\*.*\w{2}")
_ROMAN = re.compile("(?=.)c{0,3}(?:x[cl]|l?x{0,3})(?:i[xv]|v?i{0,3})")


class PlacedLine(Protocol):
    @property
    def track(self) -> Track: ...
    @property
    def text(self) -> str: ...
    @property
    def region(self) -> int: ...


class _Row(NamedTuple):
    lines: list[int]  # indices
    box: Box
    ink_width: int
    size: float  # of the writing, in pixels
    text: str


class _Block(NamedTuple):
    """The measures of a page's text."""

    box: Box
    pitch: float
    size: float
    right_to_left: bool

    def starts_flush(self, row: _Row) -> bool:
        indent = self.box.right - row.box.right if self.right_to_left else row.box.left - self.box.left
        return indent < _FLUSH * self.size

    def are_apart(self, upper: _Row, lower: _Row) -> bool:
        return lower.box.middle[1] - upper.box.middle[1] > _APART * self.pitch


def line_kinds(lines: Sequence[PlacedLine], regions: Sequence[Region]) -> list[RegionKind]:
    """Each line's kind: its region's, unless it is furniture that the region does not tell of."""
    kinds: list[RegionKind] = [regions[line.region].kind if line.region < len(regions) else "text" for line in lines]
    rows = _rows(lines, kinds)
    if len(rows) < 2:
        return kinds
    block = _block(rows)

    if _is_head(rows, block, lines) or kinds[rows[0].lines[0]] == "running-head":
        for n in rows.pop(0).lines:
            kinds[n] = "page-number" if _is_number(lines[n].text) else "running-head"
    below: set[RegionKind] = set()  # a page has one catchword and one number at its foot, in either order
    while len(rows) > 1 and (at_foot := _at_the_foot(rows, block, lines)) and below.isdisjoint(at_foot):
        below.update(at_foot)
        for n, kind in zip(rows.pop().lines, at_foot, strict=True):
            kinds[n] = kind
    for row in rows[_first_note(rows, block) :]:
        for n in row.lines:
            kinds[n] = "footnote"
    for n, line in enumerate(lines):  # a scribe writes the catchword aslant
        if kinds[n] == "margin" and line.track.box().middle[1] > rows[-1].box.bottom and _is_catchword(line, block):
            kinds[n] = "catchword"
    return kinds


def is_aside(kind: RegionKind) -> bool:
    """Whether the running text steps over it."""
    return kind in FURNITURE or kind == "margin"


def doubtful_head(lines: Sequence[PlacedLine], kinds: Sequence[RegionKind]) -> list[int]:
    """The lines of a short first row that stands off from the text. It may be a heading, or a running head."""
    rows = _rows(lines, kinds)
    if len(rows) < 2 or kinds[rows[0].lines[0]] in FURNITURE:
        return []
    block, first = _block(rows), rows[0]
    is_slight = first.ink_width < _SLIGHT * block.box.width
    stands_off = block.are_apart(first, rows[1]) or not block.starts_flush(first) or first.size < _SMALL * block.size
    return first.lines if is_slight and stands_off else []


def _rows(lines: Sequence[PlacedLine], kinds: Sequence[RegionKind]) -> list[_Row]:
    """From the top. A page number beside a narrow text may have been taken for a marginal note."""
    boxes = {}
    for n, line in enumerate(lines):
        if words(line.text) and (kinds[n] != "margin" or _is_number(line.text)):
            boxes[n] = line.track.box()
    groups: list[list[int]] = []
    for n in sorted(boxes, key=lambda n: boxes[n].middle[1]):
        above = groups[-1][0] if groups else None
        if above is None or boxes[n].middle[1] - boxes[above].middle[1] > _SAME_ROW * lines[above].track.height:
            groups.append([])
        groups[-1].append(n)
    rows = []
    for group in map(sorted, groups):
        longest = max(group, key=lambda n: boxes[n].width)
        box, ink_width = Box.around(boxes[n] for n in group), sum(boxes[n].width for n in group)
        rows.append(_Row(group, box, ink_width, lines[longest].track.height, " ".join(lines[n].text for n in group)))
    return rows


def _block(rows: Sequence[_Row]) -> _Block:
    steps = sorted(lower.box.middle[1] - upper.box.middle[1] for upper, lower in pairwise(rows))
    long_rows = [row for row in rows if 2 * row.ink_width >= max(other.ink_width for other in rows)]
    box, size = Box.around(row.box for row in long_rows), median(row.size for row in long_rows)
    return _Block(box, steps[(len(steps) - 1) // 2], size, is_right_to_left(" ".join(row.text for row in long_rows)))


def _is_number(text: str) -> bool:
    found = words(text)
    letters = "".join(word for word in found if not word.isdecimal())
    has_digits = any(word.isdecimal() for word in found)
    return len(letters) <= _ORNAMENT and _YEAR.isdisjoint(found) if has_digits else bool(_ROMAN.fullmatch(letters))


def _has_number(row: _Row, lines: Sequence[PlacedLine]) -> bool:
    return any(_is_number(lines[n].text) for n in row.lines)


def _stands_alone(row: _Row, block: _Block, is_apart: bool) -> bool:
    """Or it may be the end of a paragraph: a short word and a number."""
    return is_apart or not block.starts_flush(row) or not any(word.isalpha() for word in words(row.text))


def _is_head(rows: Sequence[_Row], block: _Block, lines: Sequence[PlacedLine]) -> bool:
    """A first row with the page's number. In a table or an index, the next row has a number too."""
    first, second = rows[:2]
    if _is_number(first.text):
        return _stands_alone(first, block, block.are_apart(first, second)) and not _is_number(second.text)
    is_apart, is_slight = block.are_apart(first, second), first.ink_width < _SLIGHT * block.box.width
    if _has_number(first, lines):
        return (is_apart or is_slight) and not _has_number(second, lines)
    found = words(first.text)
    return is_apart and (found[0].isdecimal() or found[-1].isdecimal())


def _at_the_foot(rows: Sequence[_Row], block: _Block, lines: Sequence[PlacedLine]) -> list[RegionKind]:
    """The kinds of the last row's lines, if they are all furniture."""
    above, last = rows[-2:]
    stands_off, kinds = _stands_alone(last, block, block.are_apart(above, last)), list[RegionKind]()
    for n in last.lines:
        if _is_number(lines[n].text) and stands_off and not _has_number(above, lines):
            kinds.append("page-number")
        elif _is_catchword(lines[n], block):
            kinds.append("catchword")
        else:
            return []
    return kinds


def _is_catchword(line: PlacedLine, block: _Block) -> bool:
    """A word or two under the end of the last line, where the next page's first would come."""
    box = line.track.box()
    from_the_end = box.middle[0] - block.box.left if block.right_to_left else block.box.right - box.middle[0]
    return 0 < len(words(line.text)) <= _CATCHWORDS and from_the_end < _CATCHWORD_WIDTH * block.box.width


def _first_note(rows: Sequence[_Row], block: _Block) -> int:
    """The row at which the footnotes start, or one past the last."""
    for n in range(1, len(rows)):
        numbered, is_apart = _NOTE_START.match(rows[n].text), block.are_apart(rows[n - 1], rows[n])
        if not (numbered or is_apart):
            continue
        text_size, sizes = median(row.size for row in rows[:n]), [row.size for row in rows[n:]]
        if numbered and median(sizes) < (_SMALLISH if is_apart else _SMALL) * text_size:
            return n
        if numbered and is_apart and any(_calls(row.text, numbered[1] or "*") for row in rows[:n]):
            return n
        if (
            is_apart
            and 2 * n >= len(rows)
            and max(sizes) < _SMALLISH * text_size
            and median(sizes) < _SMALL * text_size
        ):
            return n
    return len(rows)


def _calls(text: str, mark: str) -> bool:
    """Whether the text has a note's mark in brackets, after a word."""
    return bool(re.search(f"\\w.*[()\\[\\]] ?{re.escape(mark)} ?[()\\[\\]]", text))
