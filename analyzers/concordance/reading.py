"""One page of a concordance or an index: its lines in, its entries out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from analyzers.arrays import Grey
from analyzers.concordance.arabic_rows import arabic_rows
from analyzers.concordance.boldness import against_the_page, terms_of
from analyzers.concordance.entries import DITTO, Entry, Reference
from analyzers.concordance.latin_rows import latin_rows
from analyzers.concordance.named_fields import with_names
from analyzers.concordance.patterns import Pattern
from analyzers.concordance.references import Choice, Cited, chosen
from analyzers.concordance.rows import PrintedRow, entries_of
from analyzers.concordance.see import see_from
from analyzers.concordance.sheets import Sheet
from analyzers.concordance.tidying import tidied
from analyzers.records import Box, Line
from analyzers.text.direction import runs_right_to_left
from analyzers.text.folding import words


def read_entries(
    page: Grey,
    lines: Sequence[Line],
    language: str,
    pattern: Pattern,
    above: Sequence[Reference] = (),
    model: Path | None = None,
) -> list[Entry]:
    """Return the entries and headings in reading order, with no headwords or repairs yet.

    `above` are the last references of the page before, for a ditto mark or a sura that carries over. `model` is
    the taught one that read the page, if any.
    """
    if not (lines := [line for line in lines if words(line.text)]):
        return []
    sheet = Sheet(page, lines, right_to_left := runs_right_to_left(language), model)
    rows = list((arabic_rows if right_to_left else latin_rows)(sheet, lines, language, pattern))
    joined = entries_of(tidied(rows, sheet.height), sheet.height)
    joined = with_names(joined, pattern, sheet.height) if right_to_left else joined
    cited = [Cited([row.readings for row in entry if row.readings], any(r.is_typed for r in entry)) for entry in joined]
    entries, is_above_doubtful = [], False
    for entry_rows, choice in zip(joined, chosen(cited, pattern, right_to_left), strict=True):
        entry = _entry(sheet, entry_rows, choice)
        is_doubtful = entry.doubtful or bool(entry.doubts)
        if any(DITTO in reference for reference in entry.references):
            is_doubtful |= is_above_doubtful and set(entry.references[0]) == {DITTO}
            references = _repeated(entry.references, above)
            entry = replace(entry, references=references, rivals=(), doubts=(), doubtful=is_doubtful)
        if entry.references:
            above, is_above_doubtful = entry.references, is_doubtful
        entries.append(entry)
    return against_the_page(entries)


def _entry(sheet: Sheet, rows: Sequence[PrintedRow], choice: Choice) -> Entry:
    terms = tuple(term for row in rows for term in terms_of(sheet, row.text))
    by_column = groupby(rows, lambda row: row.column)
    first, *more = (Box.around(sheet.box(row.span, row.y) for row in part) for _, part in by_column)
    references, ranges, _ = choice.citation
    see = 0 if references else see_from([term.text for term in terms])
    entry = Entry(first, rows[0].column, terms, references, choice.rivals, ranges=ranges, see=see)
    return replace(entry, doubtful=any(row.is_doubtful for row in rows), more_boxes=tuple(more), doubts=choice.doubts)


def _repeated(references: Sequence[Reference], above: Sequence[Reference]) -> tuple[Reference, ...]:
    """Put what ditto marks repeat in their place. A field with nothing above it is left unread."""
    if above and [set(reference) for reference in references] == [{DITTO}]:
        return tuple(above)
    last = above[-1] if above else (None,) * len(references[0])
    return tuple(tuple(last[n] if value == DITTO else value for n, value in enumerate(each)) for each in references)
