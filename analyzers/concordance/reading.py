"""One page of a concordance: its lines in, its entries out."""

from collections.abc import Iterator, Sequence
from statistics import median

import cv2
import numpy as np

from analyzers.arrays import Grey
from analyzers.concordance.boldness import against_the_page, stroke_widths
from analyzers.concordance.columns import Column, Row, Token, find_columns, parted_from_number
from analyzers.concordance.entries import Entry, Reference, Term
from analyzers.concordance.patterns import Pattern
from analyzers.concordance.references import read_by_model, read_by_tesseract, runs_backward, voted
from analyzers.concordance.rereading import read_again
from analyzers.concordance.sheets import Sheet, levelled
from analyzers.records import Box, Line
from analyzers.segmentation.strips import LinePath, cut
from analyzers.text.direction import runs_right_to_left
from analyzers.text.folding import words

_LONGEST_HEADING = 3  # words
_FAINTEST = 0.35  # contrast of a reference, beside that of its text


def read_entries(page: Grey, lines: Sequence[Line], language: str, pattern: Pattern) -> list[Entry]:
    if not (lines := [line for line in lines if words(line.text)]):
        return []
    sheet = levelled(page, lines, runs_right_to_left(language))
    columns, leads = find_columns(list(_tokens(sheet, lines, pattern)), sheet.height)
    rows = [(n, row, _reference_cell(sheet, column, row)) for n, column in enumerate(columns, 1) for row in column.rows]
    cited = iter(_references(sheet, [(row, cell) for _, row, cell in rows if cell], pattern, language))
    texts = [row.text for _, row, _ in rows] if sheet.sign < 0 else read_again(sheet, columns, language)
    entries = []
    for (column, row, cell), text in zip(rows, texts, strict=True):
        references, rivals = next(cited) if cell else ((), ())
        entries.append(Entry(sheet.box(row.text + row.reference), column, _terms(sheet, text), references, rivals))
    return against_the_page(_joined(_without_page_numbers(entries), leads))


def _tokens(sheet: Sheet, lines: Sequence[Line], pattern: Pattern) -> Iterator[Token]:
    to_level = cv2.invertAffineTransform(sheet.to_page)
    for line in lines:
        for word in (word for word in line.words if words(word.text)):
            xs, ys = to_level @ np.array([(*line.track.point_at(place), 1) for place in (word.start, word.end)]).T
            start, end = sorted(sheet.sign * xs)
            token = Token(word, start, end, float(ys.mean()), line.track.height, pattern.is_part(word.text))
            yield from parted_from_number(token, pattern)


def _reference_cell(sheet: Sheet, column: Column, row: Row) -> LinePath | None:
    """Where references stand apart, one is looked for even if no line was found there."""
    edges, slack = [x for token in row.reference for x in (token.start, token.end)], 0.25 * sheet.height
    if column.references:
        edges += column.references
    if not edges:
        return None
    y = median(token.y for token in row.reference or row.text)
    start, end = max(min(edges) - slack, column.start), min(max(edges) + slack, column.end)
    cell = sheet.path(start, end, y)
    if row.reference:
        return cell
    is_covered = any(token.start < end and start < token.end for token in row.text)
    darkness, text = (
        np.ptp(np.percentile(cut(sheet.grey, path, 32, reach=0.6), (2, 70)))
        for path in (cell, sheet.path(row.text[0].start, row.text[-1].end, y))
    )
    return cell if darkness > _FAINTEST * text and not is_covered else None


def _terms(sheet: Sheet, text: Sequence[Token]) -> tuple[Term, ...]:
    spans = [(sheet.sign * token.start, sheet.sign * token.end) for token in text]
    widths = stroke_widths(sheet.grey, sheet.along(text), spans) if text else []
    return tuple(Term(t.word.text, t.word.confidence, width) for t, width in zip(text, widths, strict=True))


def _references(
    sheet: Sheet, cells: Sequence[tuple[Row, LinePath]], pattern: Pattern, language: str
) -> Iterator[tuple[tuple[Reference, ...], ...]]:
    paths, known = [path for _, path in cells], [" ".join(t.word.text for t in row.reference) for row, _ in cells]
    if sheet.sign < 0:
        readings = read_by_model(sheet.grey, paths, pattern)
    else:
        readings = read_by_tesseract(sheet.grey, paths, pattern, language)
    backward = runs_backward(readings, pattern) if sheet.sign < 0 else None
    for (row, _), texts, indexed in zip(cells, readings, known, strict=True):
        is_typed = row.reference and all(token.word.reader == "person" for token in row.reference)
        yield voted([indexed], pattern, None) if is_typed else voted([*texts, indexed], pattern, backward)


def _without_page_numbers(entries: list[Entry]) -> list[Entry]:
    """A lone number, above or below all else."""
    tops = [entry.box.middle[1] for entry in entries if entry.words and entry.references] or [0]
    is_inside = [min(tops) - 5 < entry.box.middle[1] < max(tops) + 5 for entry in entries]
    return [
        e for e, inside in zip(entries, is_inside, strict=True) if inside or any(map(str.isalpha, "".join(e.texts)))
    ]


def _joined(rows: list[Entry], leads: bool) -> list[Entry]:
    """A long row without a reference is part of a longer entry; references without text belong to the entry above."""
    entries: list[Entry] = []
    for row in rows:
        last = entries[-1] if entries and entries[-1].column == row.column else None
        is_near = last and row.box.top - last.box.bottom < row.box.height
        runs_on = last and (not row.references if leads else not last.references and len(last.words) > _LONGEST_HEADING)
        if last and is_near and (runs_on or not row.words):
            parts = last.words + row.words, last.references + row.references, last.rivals + row.rivals
            entries[-1] = Entry(Box.around([last.box, row.box]), row.column, *parts)
        else:
            entries.append(row)
    return entries
