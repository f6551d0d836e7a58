"""A stored page as rows in reading order, each in its column, with the measures of the page's type.

Distances are in pixels of the page turned level. They run in the direction of writing, so that `start` is less than
`end` in Arabic and in Latin alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple, Protocol

from analyzers.layout.geometry import body_size, is_slanted, level_rules, levelled, skew_of
from analyzers.layout.margins import slivers
from analyzers.records import Box, Inking, Line, Page, Region, Rule, Track, Word, confidence_of
from analyzers.text.direction import runs_right_to_left
from analyzers.text.vowel_marks import unvowelled, unvowelled_words

# In line heights. They are rules of thumb, checked on the training books.
_SAME_ROW = 0.5
_RAISED = 0.75  # the most that a note's mark stands above the middle of its row
_WIDE_GAP = 0.8  # between two words' frames, on a page that was stored without its inking
_OVERLAP = 0.7  # by which the ends of two lines of one row may cross
_LONG_ROW = 0.7  # of the widest row but one; such rows show the edges of their column
_FEWEST_FOR_EDGES = 4  # rows; with as many, the first is left out, since a running head may be wider than the text
_LONGEST_FURNITURE = 2  # words, in a line of the margin that may be a page number or a catchword


class PrintedLine(Protocol):
    @property
    def track(self) -> Track: ...
    @property
    def words(self) -> Sequence[Word]: ...
    @property
    def text(self) -> str: ...
    @property
    def region(self) -> int: ...


@dataclass(frozen=True)
class PrintedPage:
    """All that structure is told from. An older page has no rules, and no line of it has its inking."""

    size: tuple[int, int]
    lines: Sequence[PrintedLine]  # in reading order
    inkings: Sequence[Inking | None]  # for each line
    regions: Sequence[Region]
    rules: Sequence[Rule] | None
    language: str

    @classmethod
    def of(cls, page: Page) -> "PrintedPage":
        return cls(page.size, page.lines, [line.inking for line in page.lines], page.regions, page.rules, page.language)

    def unvowelled(self) -> "PrintedPage":
        """Return the page without its vowel marks, which would skew its lengths and part its words."""
        lines: list[PrintedLine] = []
        for line in self.lines:
            is_bare = unvowelled(line.text) == line.text
            lines.append(line if is_bare else Line(line.track, unvowelled_words(line.words), region=line.region))
        return replace(self, lines=lines)


class Run(NamedTuple):
    """Words that follow each other in a line, by the indices of the line and of the words."""

    line: int
    first: int
    stop: int


class Piece(NamedTuple):
    """A line, or as much of it as lies between two wide gaps."""

    run: Run
    start: float
    end: float
    y: float
    text: str


class Span(NamedTuple):
    """A rule, a picture or a line."""

    start: float
    end: float
    top: float
    bottom: float


@dataclass(eq=False)
class Row:
    """Lines that stand side by side and are read in turn. A table's row also has the further lines of its cells."""

    pieces: list[Piece]
    start: float
    end: float
    top: float  # the middles of its highest and its lowest line
    bottom: float
    size: float
    stroke: float  # 0 if unknown
    confidence: float
    text: str
    region: str
    opens_raised: bool  # with raised ink, as a note's own mark may be
    column: "Column" = field(init=False)

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def lines(self) -> list[int]:
        return list(dict.fromkeys(piece.run.line for piece in self.pieces))

    def overlaps(self, other: "Row | Span") -> bool:
        """Return whether the two share some width, wherever they are down the page."""
        return min(self.end, other.end) > max(self.start, other.start)


@dataclass(eq=False)
class Column:
    rows: list[Row]
    start: float  # the edges of its text
    end: float

    @property
    def width(self) -> float:
        return max(self.end - self.start, 1.0)


@dataclass(frozen=True)
class Geometry:
    page: PrintedPage
    rows: list[Row]  # in reading order. The lines of marginal notes are in none.
    rules: list[Span]  # from the top
    plumb_rules: list[Span]
    pictures: list[Span]
    middle: float  # of the page's width
    size: float  # of the usual writing
    stroke: float  # 0 if unknown
    pitch: float  # from one row to the next


def geometry_of(page: PrintedPage) -> Geometry:
    """Measure a page. It may have no lines."""
    way = -1 if runs_right_to_left(page.language) else 1
    skew = skew_of(line.track for line in page.lines)
    boxes = {n: levelled(line.track.points, line.track.height, skew) for n, line in enumerate(page.lines) if line.words}

    def span(box: Box) -> Span:
        start, end = sorted((way * box.left, way * box.right))
        return Span(start, end, box.top, box.bottom)

    rules = [span(box) for box in level_rules(page.rules or (), list(boxes.values()), skew)]
    plumb = [span(_plumb_box(rule, skew)) for rule in page.rules or () if not rule.is_level]
    pictures = [span(region.box) for region in page.regions if region.kind == "picture"]
    groups = _grouped(page, {n: span(boxes[n]) for n in _lines_in_rows(page, boxes)}, rules)
    rows = _with_marks_lowered(page, [_row(page, group, boxes, way) for group in groups], way)
    _set_columns(rows)
    size = body_size([page.lines[n] for group in groups for n in group]) if rows else 1.0
    usual = [row for row in rows if 0.85 * size < row.size < 1.15 * size] or rows
    stroke = median(row.stroke for row in usual) if rows else 0.0
    return Geometry(page, rows, rules, plumb, pictures, way * page.size[0] / 2, size, stroke, pitch_of(usual, size))


def pitch_of(rows: Sequence[Row], size: float) -> float:
    """Return the usual distance from one of these rows to the next. It leans to the smaller, which paragraphs have."""
    steps = sorted(
        step for upper, lower in pairwise(rows) if 0.6 * size < (step := lower.top - upper.bottom) < 3 * size
    )
    return steps[(len(steps) - 1) * 2 // 5] if steps else 1.3 * size


def edges_of(rows: Sequence[Row]) -> tuple[float, float]:
    """Return where the long ones among these rows start and end, leaving out indents and short last rows."""
    widths = sorted(row.width for row in rows)
    long = [row for row in rows if row.width >= _LONG_ROW * widths[-2 if len(widths) >= _FEWEST_FOR_EDGES else -1]]
    starts, ends = sorted(row.start for row in long), sorted((row.end for row in long), reverse=True)
    return starts[len(starts) // 5], ends[len(ends) // 5]


def _plumb_box(rule: Rule, skew: float) -> Box:
    return levelled([((rule.x0 + rule.x1) / 2, (rule.y0 + rule.y1) / 2)], rule.y1 - rule.y0, skew)


def _kind_of_region(page: PrintedPage, line: int) -> str:
    number = page.lines[line].region
    return page.regions[number].kind if number < len(page.regions) else "text"


def _lines_in_rows(page: PrintedPage, boxes: dict[int, Box]) -> list[int]:
    """Return the text's lines, and those short ones of the margin that lie above or below it all."""
    numbers = list(boxes)
    facing = {numbers[n] for n in slivers(list(boxes.values()), page.size[0])}
    text = [n for n in boxes if _kind_of_region(page, n) != "margin" and n not in facing]
    if not text:
        return []
    heights = sorted(boxes[n].middle[1] for n in text)
    above, below = [], []
    for n in sorted(boxes.keys() - set(text) - facing):
        line, y = page.lines[n], boxes[n].middle[1]
        if len(line.words) <= _LONGEST_FURNITURE or not any(c.isalpha() for word in line.words for c in word.text):
            if y < heights[0] + _SAME_ROW * line.track.height and not is_slanted(line.track):
                above.append(n)
            elif y > heights[-1] - _SAME_ROW * line.track.height:
                below.append(n)
    return [*above, *text, *below]


def _grouped(page: PrintedPage, spans: dict[int, Span], rules: Sequence[Span]) -> list[list[int]]:
    """Part the lines, which come in reading order, wherever one is not in the row of the one before."""
    groups: list[list[int]] = []
    for n, span in spans.items():
        if groups and _is_in_row(page, n, span, groups[-1][-1], spans[groups[-1][-1]], rules):
            groups[-1].append(n)
        else:
            groups.append([n])
    return groups


def _is_in_row(page: PrintedPage, line: int, span: Span, earlier: int, before: Span, rules: Sequence[Span]) -> bool:
    y, y_before = (span.top + span.bottom) / 2, (before.top + before.bottom) / 2
    size = max(span.bottom - span.top, before.bottom - before.top)
    shared = min(span.end, before.end) - max(span.start, before.start)
    if abs(y - y_before) < _SAME_ROW * size and shared < max(_OVERLAP * size, 0):
        return True
    if _kind_of_region(page, line) != "table" or page.lines[line].region != page.lines[earlier].region:
        return False
    # A ruled table's cells are read from the top, so its next row starts back at the first cell, or under a rule.
    middle = (span.start + span.end) / 2
    if any(y_before < rule.top < y and rule.start < middle < rule.end for rule in rules):
        return False
    return span.end > before.start


def _row(page: PrintedPage, group: Sequence[int], boxes: dict[int, Box], way: int) -> Row:
    pieces = [piece for n in group for piece in _pieces(page, n, boxes[n], way)]
    longest = max(group, key=lambda n: boxes[n].width)
    inking, heights = page.inkings[longest], [piece.y for piece in pieces]
    region = _kind_of_region(page, longest)
    opening, of_opening = page.lines[group[0]].track, page.inkings[group[0]]
    raised = of_opening.raised if of_opening and way < 0 else ()
    if region != "table":
        heights = [boxes[longest].middle[1]]
    return Row(
        pieces,
        min(piece.start for piece in pieces),
        max(piece.end for piece in pieces),
        min(heights),
        max(heights),
        page.lines[longest].track.height,
        inking.stroke if inking else 0.0,
        confidence_of(page.lines[longest].words),
        " ".join(piece.text for piece in pieces),
        region,
        any(start * opening.length < opening.height / 2 for start, *_ in raised),
    )


def _pieces(page: PrintedPage, number: int, box: Box, way: int) -> list[Piece]:
    """Cut a line at its wide gaps, and at the plumb rules that cross it."""
    line, inking = page.lines[number], page.inkings[number]
    words, length = line.words, line.track.length
    if inking:
        gaps = list(inking.gaps)
    else:
        widest = _WIDE_GAP * line.track.height / length
        gaps = [(one.end, other.start) for one, other in pairwise(words) if other.start - one.end > widest]
    (right, _), (_, y) = line.track.points[0], line.track.points[len(line.track.points) // 2]
    for rule in page.rules or ():
        if not rule.is_level and rule.y0 < y < rule.y1:
            place = (right - rule.x0 - (rule.x1 - rule.x0) * (y - rule.y0) / (rule.y1 - rule.y0)) / length
            gaps.append((place, place))

    def piece(first: int, stop: int, *places: float) -> Piece:
        start, end = sorted(way * (box.right - place * box.width) for place in places)
        return Piece(Run(number, first, stop), start, end, box.middle[1], " ".join(w.text for w in words[first:stop]))

    runs_leftward = words[0].middle <= words[-1].middle
    pieces, first, edge = [], 0, 0.0 if runs_leftward else 1.0
    for n in range(1, len(words)) if gaps else ():
        low, high = sorted((words[n - 1].middle, words[n].middle))
        between = sorted(place for gap in gaps if low < (gap[0] + gap[1]) / 2 < high for place in gap)
        if between and (words[n - 1].middle < words[n].middle) == runs_leftward:
            near, far = (between[0], between[-1]) if runs_leftward else (between[-1], between[0])
            pieces.append(piece(first, n, edge, near))
            first, edge = n, far
    return [*pieces, piece(first, len(words), edge, 1.0 if runs_leftward else 0.0)]


def _with_marks_lowered(page: PrintedPage, rows: list[Row], way: int) -> list[Row]:
    """A raised mark may have been found as a line of its own. Put it in its place in the row that it stands over."""
    kept = []
    for n, row in enumerate(rows):
        below = rows[n + 1] if n + 1 < len(rows) else None
        if not (below and _is_mark_over(row, below)):
            kept.append(row)
            continue
        mark, pieces = row.pieces[0], []
        for piece in below.pieces:
            line, first, stop = piece.run
            track, words = page.lines[line].track, page.lines[line].words
            at = way * page.lines[mark.run.line].track.point_at(0.5)[0]
            cut = next((k for k in range(first, stop) if way * track.point_at(words[k].middle)[0] > at), stop)
            if mark in pieces or (cut == stop and piece is not below.pieces[-1]):
                pieces.append(piece)
                continue
            before = piece._replace(run=Run(line, first, cut), end=min(mark.start, piece.end))
            after = piece._replace(run=Run(line, cut, stop), start=mark.end, text="")
            pieces += [*[before] * (cut > first), mark, *[after] * (cut < stop)]
        below.pieces = pieces
    return kept


def _is_mark_over(row: Row, below: Row) -> bool:
    is_slight = len(row.pieces) == 1 and row.width < 1.5 * below.size and sum(map(str.isalpha, row.text)) < 2
    is_over = below.start + below.size < row.start < below.end + below.size
    return is_slight and is_over and below.region == "text" and 0 < below.top - row.top < _RAISED * below.size


def _set_columns(rows: Sequence[Row]) -> None:
    """Give each row its column: a run of rows down the page, with the same neighbour beside it or none."""
    runs: list[list[Row]] = []
    for row in rows:
        if not runs or row.top < runs[-1][-1].top - row.size:
            runs.append([])
        runs[-1].append(row)
    extents = [Span(*edges_of(run), run[0].top - run[0].size, run[-1].bottom + run[-1].size) for run in runs]
    for run, own in zip(runs, extents, strict=True):
        others = [extent for extent, its in zip(extents, runs, strict=True) if extent is not own and len(its) > 1]
        parts: list[list[Row]] = []
        was_beside = None
        for row in run:
            is_beside = any(other.top < row.top < other.bottom for other in others)
            # Below its neighbour's end a column may just go on. Only a row across both starts a wider one.
            is_across = any(row.overlaps(other) and row.width > 1.3 * (other.end - other.start) for other in others)
            if was_beside is None or (is_beside and not was_beside) or (was_beside and not is_beside and is_across):
                parts.append([])
                was_beside = is_beside
            parts[-1].append(row)
        for part in parts:
            column = Column(part, *edges_of(part[1:] if len(part) > _FEWEST_FOR_EDGES else part))
            for row in part:
                row.column = column
