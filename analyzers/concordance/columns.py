"""Sorts a page's words into columns and rows. A column ends with its references, or starts with them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

import numpy as np

from analyzers.concordance.patterns import Pattern
from analyzers.records import Word

_GUTTER, _CROSSING = 0.15, 0.12  # its least width in line heights; the share of the fullest place that may cross it
_SAME_ROW = 0.45
_FEWEST_ALIGNED, _MOSTLY = 6, 0.75
_JOINED_NUMBER = re.compile(r"(\D*[^\W\d]{2}\W*)(\d[\d\W]*)")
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
        return sum(map(str.isalpha, self.word.text)) > 3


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


def find_columns(tokens: Sequence[Token], height: float) -> tuple[list[Column], bool]:
    """Also says whether references come before their text."""
    zones = [part for zone in _zones(tokens, height) for part in _parted_after_references(zone)]
    apart = [_is_mostly_references(in_zone) for _, _, in_zone in zones]
    leads = len(zones) > 1 and apart[0] and not apart[-1]
    if leads:
        zones, apart = zones[::-1], apart[::-1]
    columns, first = [], 0
    for n, (_, _, in_zone) in enumerate(zones):
        closes = apart[n] or _is_mostly_references([row[-1] for row in _rows(in_zone, height)])
        if n + 1 == len(zones) or (closes and not apart[n + 1]):
            columns.append(_column(zones[first : n + 1], apart[first : n + 1], height))
            first = n + 1
    return columns[:: -1 if leads else 1], leads


Zone = tuple[float, float, list[Token]]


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


def _column(zones: Sequence[Zone], apart: Sequence[bool], height: float) -> Column:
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
    return follow and _is_mostly_references([row[-1] for row in _rows(text, height)])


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
