"""Sorts a page's words into columns and rows. A column ends with its references, or starts with them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

import numpy as np

from analyzers.concordance.patterns import Pattern
from analyzers.records import Word
from analyzers.text.folding import bare

_GUTTER, _CROSSING = 0.15, 0.12  # its least width in line heights; the share of the fullest place that may cross it
_SAME_ROW = 0.45
_ROOM = 0.75  # of the step from row to row
_WORD_GAP, _COMMA_GAP = 0.6, 1.0  # line heights, at most
_FEWEST_ALIGNED, _FEWEST_IN_A_BAND = 6, 3  # rows
_FEW_ROWS, _SOME_ROWS, _CARRIED_ON, _MOSTLY = 0.06, 0.25, 0.4, 0.75  # shares of a column's
_JOINED_NUMBER = re.compile(r"(\D*[^\W\d]{2}\W*)(\d[\d\W]*)")
_MISREAD_NUMBER = 3  # letters, at most
_DIGIT_WIDTH = 0.5  # line heights


@dataclass(frozen=True, eq=False)
class Token:
    """A word on the page turned level. `start` and `end` grow in the direction of reading."""

    word: Word
    start: float
    end: float
    y: float
    height: float
    is_reference: bool

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def is_spelt_out(self) -> bool:
        """It has too many letters to be a misread number."""
        return sum(map(str.isalpha, self.word.text)) > _MISREAD_NUMBER


@dataclass(frozen=True)
class Row:
    text: list[Token]
    reference: list[Token]

    @property
    def y(self) -> float:
        return median(token.y for token in self.text or self.reference)


@dataclass(frozen=True)
class Column:
    rows: list[Row]
    start: float
    end: float
    references: tuple[float, float] | None  # where they stand, if they stand apart from the text


def parted_from_number(token: Token, pattern: Pattern) -> list[Token]:
    """Leaders, or ink that shows through, can join a row's last word to its reference."""
    parts = _JOINED_NUMBER.fullmatch(token.word.text)
    if not parts or pattern.is_part(parts[1]):
        return [token]
    edge = max(token.end - _DIGIT_WIDTH * token.height * len(parts[2]), token.start + (token.end - token.start) / 4)
    return [
        replace(token, word=token.word._replace(text=parts[1]), end=edge, is_reference=False),
        replace(token, word=token.word._replace(text=parts[2]), start=edge, is_reference=True),
    ]


Zone = tuple[float, float, list[Token]]


def find_columns(tokens: Sequence[Token], height: float, fields: int = 1) -> tuple[list[Column], bool]:
    """Also says whether references come before their text. A reference has `fields` numbers."""
    zones = _with_scraps_joined(list(_zones(tokens, height)), height)
    opening = _share([row[0].is_reference for row in _rows(zones[0][2], height) if _opens_an_entry(row, tokens)])
    closing = _share([row[-1].is_reference for row in _rows(tokens, height)])
    if opening < _SOME_ROWS or closing > opening / 2:
        return _with_titles_whole([_column(band, height) for band in _bands(zones, height, fields)]), False
    # Seen from the other side, such a page is like any other.
    mirrored = {replace(token, start=-token.end, end=-token.start): token for token in tokens}
    columns = []
    for band in _bands(_with_scraps_joined(list(_zones(list(mirrored), height)), height), height, fields)[::-1]:
        seen = _column(band, height)
        rows = [Row(*([mirrored[t] for t in part[::-1]] for part in (row.text, row.reference))) for row in seen.rows]
        references = seen.references and (-seen.references[1], -seen.references[0])
        columns.append(Column(rows, -seen.end, -seen.start, references))
    return _with_titles_whole(columns), True


def empty_rows(columns: Sequence[Column]) -> list[list[float]]:
    """For each column, the ys next to its rows where there is room for another."""
    steps = [below.y - above.y for column in columns for above, below in pairwise(column.rows)]
    step, gaps = median(steps or [0]), []
    for column in columns:
        taken = [row.y for row in column.rows]
        for y in [row.y + way * step for row in column.rows for way in (-1, 1)]:
            if all(abs(y - other) > _ROOM * step for other in taken):
                taken.append(y)
        gaps.append(taken[len(column.rows) :])
    return gaps


def _with_titles_whole(columns: list[Column]) -> list[Column]:
    """Words that run on over a gutter belong to the column where they start."""
    for before, after in reversed(list(pairwise(columns))):
        for row in [row for row in after.rows if row.text and not row.reference]:
            for start in before.rows:
                if start.text and not start.reference and _is_next_word(row.text[0], start.text[-1]):
                    start.text.extend(row.text)
                    after.rows.remove(row)
                    break
    return columns


def _share(truths: Sequence[bool]) -> float:
    return sum(truths) / max(len(truths), 1)


def _opens_an_entry(row: Sequence[Token], page: Sequence[Token]) -> bool:
    """A row of nothing but numbers carries on a list."""
    return any(not token.is_reference and abs(token.y - row[0].y) < _SAME_ROW * token.height for token in page)


def _with_scraps_joined(zones: list[Zone], height: float) -> list[Zone]:
    """A title between two columns, a stain in the margin, or the page's number is no band of its own."""
    counts = [len(_rows(zone[2], height)) for zone in zones]
    fewest = min(_FEWEST_IN_A_BAND, max(counts) / 4)
    joined: list[Zone] = []
    for n, zone in enumerate(zones):
        follows_only_scraps = max(counts[:n], default=0) < fewest
        if joined and (follows_only_scraps or counts[n] < fewest <= max(counts[n:])):
            joined[-1] = joined[-1][0], zone[1], joined[-1][2] + zone[2]
        else:
            joined.append(zone)
    return [part for zone in joined for part in _parted_after_references(zone)]


def _bands(zones: Sequence[Zone], height: float, fields: int) -> list[list[Zone]]:
    """The zones of each column."""
    bands: list[list[Zone]] = [[]]
    for n, zone in enumerate(zones):
        bands[-1].append(zone)
        rest = zones[n + 1 :]
        if rest and _opens_a_column(rest, bands[-1], height) and _is_whole(bands[-1], height, fields):
            bands.append([])
    if len(bands) > 1 and not any(token.is_reference for row in _rows_with_words(bands[-1], height) for token in row):
        bands[-2:] = [bands[-2] + bands[-1]]
    return bands


def _is_whole(band: Sequence[Zone], height: float, fields: int) -> bool:
    """Whether it has rows of text that end in whole references."""
    rows = _rows_with_words(band, height)
    numbers = [sum(len(re.findall(r"\d+", token.word.text)) for token in row) for row in rows if row[-1].is_reference]
    has_text = not all(_is_apart(zone, height) for zone in band)
    return has_text and len(numbers) > _SOME_ROWS * len(rows) and median(numbers) >= fields


def _rows_with_words(band: Sequence[Zone], height: float) -> list[list[Token]]:
    rows = _rows([token for zone in band for token in zone[2]], height)
    return [row for row in rows if any(not t.is_reference and len(bare(t.word.text)) > 1 for t in row)]


def _opens_a_column(rest: Sequence[Zone], band: Sequence[Zone], height: float) -> bool:
    if _is_apart(rest[0], height):  # numbers may open every column, as where entries are counted
        is_counted = len(band) > 2 and _is_apart(band[0], height) and _is_apart(band[-1], height)
        return is_counted and len(rest) > 2 and not _is_apart(rest[1], height)
    before = [token for zone in band for token in zone[2]]
    firsts = [row[0] for row in _rows(rest[0][2], height)]
    carried_on = sum(any(_carries_on(first, token) for token in before) for first in firsts)
    return not all(first.is_reference for first in firsts) and carried_on < _CARRIED_ON * len(firsts)


def _carries_on(token: Token, before: Token) -> bool:
    """A word after a number starts another entry. A comma, which is no token, may stand before a number."""
    if token.is_reference:
        return _is_next_word(token, before, _COMMA_GAP)
    return not before.is_reference and _is_next_word(token, before)


def _is_next_word(token: Token, before: Token, gap: float = _WORD_GAP) -> bool:
    return abs(token.y - before.y) < _SAME_ROW * token.height and token.start - before.end < gap * token.height


def _is_apart(zone: Zone, height: float) -> bool:
    """Whether it has references and no text, but for a heading or a misreading. Long lists of pages are not apart."""
    rows = _rows(zone[2], height)
    letters = [sum(len(bare(t.word.text)) for t in row if not t.is_reference) for row in rows if row[-1].is_reference]
    named = sum(count > _MISREAD_NUMBER for count in letters)
    return _is_mostly_references(zone[2]) and named <= max(_FEW_ROWS * len(rows), 1)


def _zones(tokens: Sequence[Token], height: float) -> Iterator[Zone]:
    """Upright bands of words, parted where next to no word crosses."""
    xs = np.arange(min(t.start for t in tokens) - height, max(t.end for t in tokens) + height, height / 20)
    cover = sum((xs > t.start + 0.06 * height) & (xs < t.end - 0.06 * height) for t in tokens)
    cover = np.asarray(cover)
    is_open = np.concatenate([[False], cover <= _CROSSING * np.percentile(cover[cover > 0], 80) + 0.5, [False]])
    cuts = [xs[0]]
    for low, high in np.flatnonzero(np.diff(is_open)).reshape(-1, 2)[1:-1]:
        if high - low >= 20 * _GUTTER:
            emptiest = np.flatnonzero(cover[low:high] == cover[low:high].min())
            cuts.append(xs[low + emptiest[len(emptiest) // 2]])
    for start, end in pairwise([*cuts, xs[-1]]):
        if in_zone := [token for token in tokens if start <= token.middle < end]:
            yield float(start), float(end), in_zone


def _parted_after_references(zone: Zone) -> list[Zone]:
    """Stains can hide the gutter between a band of references and the text that follows it."""
    start, end, tokens = zone[0], zone[1], sorted(zone[2], key=lambda token: token.middle)
    count = int(np.argmax(np.cumsum([2 * token.is_reference - 1 for token in tokens]))) + 1
    first, rest = tokens[:count], tokens[count:]
    if min(len(first), len(rest)) < _FEWEST_ALIGNED or not _is_mostly_references(first) or _is_mostly_references(rest):
        return [zone]
    edge = float(np.percentile([token.end for token in first], 90))
    return [(start, edge, first), (edge, end, rest)]


def _is_mostly_references(tokens: Sequence[Token]) -> bool:
    return sum(token.is_reference for token in tokens) > 0.6 * len(tokens)


def _rows(tokens: Sequence[Token], height: float) -> list[list[Token]]:
    rows: list[list[Token]] = []
    for token in sorted(tokens, key=lambda token: token.y):
        if not rows or token.y - median(placed.y for placed in rows[-1]) > _SAME_ROW * height:
            rows.append([])
        rows[-1].append(token)
    return [sorted(row, key=lambda token: token.middle) for row in rows]


def _column(zones: Sequence[Zone], height: float) -> Column:
    apart = [_is_apart(zone, height) for zone in zones]
    if apart[0] and apart[-1]:  # the first only count the entries, or are another field
        apart[0] = False
    start, end = min(zone[0] for zone in zones), max(zone[1] for zone in zones)
    text = [token for zone, is_apart in zip(zones, apart, strict=True) if not is_apart for token in zone[2]]
    cited = [token for zone, is_apart in zip(zones, apart, strict=True) if is_apart for token in zone[2]]
    if not text or not cited or _begin_in_the_text(cited, text, height):
        return _with_margin(Column([_run_on(row) for row in _rows(text + cited, height)], start, end, None), height)
    # A heading may stand over the references, but is none.
    text += [token for token in cited if not token.is_reference and token.is_spelt_out]
    cited = [token for token in cited if token not in text]
    rows = [Row(row_tokens, []) for row_tokens in _rows(text, height)]
    for row_tokens in _rows(cited, height):
        y = median(token.y for token in row_tokens)
        nearest = min(rows, key=lambda row: abs(row.y - y))
        if abs(nearest.y - y) < 0.65 * height and not nearest.reference:
            nearest.reference.extend(row_tokens)
        else:
            rows.append(Row([], row_tokens))
    span = np.percentile([t.start for t in cited], 3), np.percentile([t.end for t in cited], 97)
    return Column(sorted(rows, key=lambda row: row.y), start, end, (float(span[0]), float(span[1])))


def _begin_in_the_text(cited: Sequence[Token], text: Sequence[Token], height: float) -> bool:
    """The gap between two fields of the references can be clearer than the one before them."""
    follow = median(token.middle for token in cited) > median(token.middle for token in text)
    lasts = [row[-1] for row in _rows(text, height)]
    are_more = sum(token.is_reference for token in lasts) > len(_rows(cited, height))  # only long lists stand out
    return follow and (_is_mostly_references(lasts) or are_more)


def _with_margin(column: Column, height: float) -> Column:
    """References that all end at one margin stand apart, even where long rows or stains hide the gap before them."""
    spans = np.array([(row.reference[0].start, row.reference[-1].end) for row in column.rows if row.reference])
    if len(spans) < max(_FEWEST_ALIGNED, _MOSTLY * len(column.rows)):
        return column
    start, end = np.median(spans, axis=0).tolist()
    if np.mean(abs(spans[:, 1] - end) < height / 2) < _MOSTLY:
        return column
    rows = []
    for row in column.rows:
        misread = [token for token in row.text if token.start > start and not token.is_spelt_out]
        rows.append(_run_on([token for token in row.text if token not in misread], misread + row.reference))
    return replace(column, rows=rows, references=(start, end))


def _run_on(row: list[Token], cited: Sequence[Token] = ()) -> Row:
    """A row whose references follow its last word. `cited` is what is already known to belong to them."""
    count = len(row)
    while count and row[count - 1].is_reference:
        count -= 1
    has_number = any(c.isdecimal() for token in row[count:] for c in token.word.text)
    return Row(row[:count], [*row[count:], *cited]) if has_number else Row(row, list(cited))
