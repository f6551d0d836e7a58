"""Joins rows into entries: an entry's text, or its list of pages, may run on to further rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from analyzers.concordance.number_model import COMMA
from analyzers.concordance.rows import PrintedRow
from analyzers.concordance.see import see_from
from analyzers.concordance.suras import sura_named
from analyzers.text.folding import bare

# In line heights.
_INDENT, _CENTRED, _SLACK, _GAP = 0.4, 2.5, 1.2, 1.0
_HANGING = 1.5  # the deepest indent of a row that carries on an entry
_APART, _HEAD_APART = 1.45, 1.25  # in the usual steps from row to row
_EVEN = 1.4  # the space after a centred row, at most, beside that before it
_FEW, _MOSTLY = 0.1, 0.6  # shares of the entries
_FEWEST_WORDS = 2  # in a row that runs on
_TITLES = ("فهرس", "الفهرس", "الفهارس", "نمايه", "index", "contents")


@dataclass(frozen=True)
class _Measure:
    """Where a column's text starts, and how far it may reach."""

    start: float
    end: float
    indents: list[float]  # where the rows that have references start
    step: float  # from one row to the next
    height: float

    @classmethod
    def of(cls, rows: Sequence[PrintedRow], step: float, height: float, leads: bool) -> "_Measure":
        texts = [row for row in rows if row.text] or rows
        start = float(np.percentile([row.text[0].start if row.text else row.start for row in texts], 20))
        ends = [row.text[-1].end if row.text else row.end for row in texts]
        cited = [row.cited_at for row in texts if row.cited_at]
        indents = [row.text[0].start for row in rows if row.text and row.readings]
        margin = median(span[1] for span in cited) if cited else 0
        is_at_margin = not leads and 2 * sum(abs(span[1] - margin) < height / 2 for span in cited) > len(cited)
        if is_at_margin and (remarks := _where_remarks_start(rows, height)):
            return cls(start, remarks - height / 2, indents, step, height)
        if is_at_margin:  # the text stops short of the references, though it is not known by how much
            end = min(max(ends), median(span[0] for span in cited) - height / 2)
            return cls(start, max(end, start + 0.6 * (margin - start)), indents, step, height)
        return cls(start, float(np.percentile([row.end for row in rows], 97)), indents, step, height)

    def is_full(self, row: PrintedRow, following: PrintedRow) -> bool:
        """Whether the next row's first word would not have fitted."""
        if len(row.text) < _FEWEST_WORDS or self.is_centred(row):
            return False
        word = following.text[0].end - following.text[0].start if following.text else 0
        end = max(token.end for token in row.text if token.start < self.end or token is row.text[0])
        return end + word + _SLACK * self.height > self.end

    def is_centred(self, row: PrintedRow) -> bool:
        if row.readings or self.starts_as_entries_do(row):
            return False
        before, after = row.text[0].start - self.start, self.end - row.text[-1].end
        is_even = before > _HANGING * self.height and _INDENT * self.height < after < _EVEN * before
        return is_even or before > _CENTRED * self.height

    def starts_as_entries_do(self, row: PrintedRow) -> bool:
        return any(abs(row.text[0].start - indent) < _INDENT * self.height for indent in self.indents)

    def is_indented(self, row: PrintedRow, beside: PrintedRow) -> bool:
        return row.text[0].start - beside.text[0].start > _INDENT * self.height


def _where_remarks_start(rows: Sequence[PrintedRow], height: float) -> float | None:
    """A table may have a column between its text and its references, as for a narrator or a metre."""
    cited = [row for row in rows if row.readings and row.text]
    starts = []
    for row in cited:
        starts += [after.start for before, after in pairwise(row.text) if after.start - before.end > _GAP * height][:1]
    return float(np.percentile(starts, 20)) if len(starts) > _MOSTLY * len(cited) else None


def entries_of(rows: Sequence[PrintedRow], height: float, leads: bool) -> list[list[PrintedRow]]:
    """The rows of each entry and heading, in order. `leads` is whether references come before their text."""
    steps = [below.y - above.y for above, below in pairwise(rows) if above.column == below.column]
    step = median(steps) if steps else 2 * height
    rows = _without_furniture(rows, step, height)
    measures = {
        column: _Measure.of(list(in_column), step, height, leads) for column, in_column in groupby(rows, _column_of)
    }
    entries: list[list[PrintedRow]] = []
    for row, below in pairwise([*rows, None]):
        assert row
        if leads and not row.text:
            continue
        if entries and _carries_on(entries[-1], row, below, measures, leads):
            entries[-1].append(row)
        elif leads and entries and _shares_a_page(entries[-1][0], row, measures[row.column]):
            entries.append([replace(row, readings=entries[-1][0].readings, is_doubtful=True)])
        else:
            entries.append([row])
    for entry, following in zip(entries, [*entries[1:], []], strict=False):
        if _may_have_lost_its_references(entry, following, measures[entry[0].column]):
            entry[0] = replace(entry[0], is_doubtful=True)
    # A list that ends in a comma has lost its end, unless lists do so here, or the page ends.
    cut_short = [entry for entry in entries[:-1] if entry[-1].likeliest.endswith(COMMA)]
    for entry in cut_short if len(cut_short) <= max(_FEW * len(entries), 1) else ():
        entry[-1] = replace(entry[-1], is_doubtful=True)
    return entries


def _column_of(row: PrintedRow) -> int:
    return row.column


def _without_furniture(rows: Sequence[PrintedRow], step: float, height: float) -> list[PrintedRow]:
    """Less a running head with the page's number, and a lone number below all else."""
    if len(rows) < 3:
        return list(rows)
    top, bottom = min(row.y for row in rows), max(row.y for row in rows)
    head, foot = ([row for row in rows if abs(row.y - y) < height / 2] for y in (top, bottom))
    body = [row for row in rows if row not in head + foot]
    if not body:
        return list(rows)
    dropped = []
    if min(row.y for row in body) - top > _HEAD_APART * step:
        is_titled = any(bare(token.word.text).startswith(_TITLES) for row in head for token in row.text[:1])
        is_entry = any(row.text and row.readings for row in head) and not is_titled
        if not is_entry and (any(row.readings for row in head) or any(_is_numbered(row) for row in head)):
            dropped += head
    if not any(row.text and bare(row.text[0].word.text).isalpha() for row in foot):
        above = [row for row in body if row.column == foot[0].column][-1:]
        if not above or bottom - above[0].y > _HEAD_APART * step:
            dropped += foot
    return [row for row in rows if row not in dropped]


def _is_numbered(row: PrintedRow) -> bool:
    return any(bare(token.word.text).isdecimal() for token in row.text[:1])


def _carries_on(
    entry: Sequence[PrintedRow], row: PrintedRow, below: PrintedRow | None, measures: dict[int, _Measure], leads: bool
) -> bool:
    last, measure = entry[-1], measures[entry[-1].column]
    is_cited = any(each.readings for each in entry)
    if row.column == last.column and row.y - last.y > _APART * measure.step:
        return False
    if not row.text or (row.cited_at and row.cited_at[1] <= row.text[0].middle and not leads):
        return not leads and (row.column == last.column or is_cited or not measure.is_centred(last))
    if not last.text or measures[row.column].is_centred(row):
        return False
    is_full = measure.is_full(last, row)
    is_hanging = row.column == last.column and measure.is_indented(row, entry[0] if entry[0].text else last)
    if leads:
        return not row.readings and is_cited and (is_full or is_hanging)
    if see_from([token.word.text for each in entry for token in each.text]):
        return is_hanging and is_full
    if not is_cited:
        return is_full
    # The references may stand beside an entry's first row, and then its last is short.
    if row.readings or row.column != last.column or not is_full or see_from([token.word.text for token in row.text]):
        return False
    if below is None or not below.text:
        return below is None
    return not measures[row.column].is_full(row, below) or (is_hanging and measure.is_indented(row, below))


def _shares_a_page(above: PrintedRow, row: PrintedRow, measure: _Measure) -> bool:
    """Old tables of contents print a page's number once, beside the first of its subjects."""
    return bool(above.readings and row.text) and not row.readings and not measure.is_centred(row)


def _may_have_lost_its_references(entry: Sequence[PrintedRow], below: Sequence[PrintedRow], measure: _Measure) -> bool:
    """It has none, and nothing shows it to be a heading or a "see" reference."""
    texts = [token.word.text for row in entry for token in row.text]
    if any(row.readings for row in entry) or not measure.starts_as_entries_do(entry[0]):
        return False
    if see_from(texts) or sura_named(texts):
        return False
    spelt = bare(" ".join(texts))
    heads_its_word = spelt in bare(" ".join(token.word.text for row in below for token in row.text))
    return len(spelt) > 1 and not heads_its_word and not spelt.startswith(_TITLES)
