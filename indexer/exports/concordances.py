"""A concordance as HTML, DOCX or CSV. The first two keep its columns and its bold headwords.

They give the pages that have no entries as text, since an index is usually the end of a book.
"""

from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from indexer.concordance.listing import ConcordanceEntry, entries_of
from indexer.exports.content import Book, Leaf, plain
from indexer.exports.texts import add_label, add_leaf, html_head, html_label, html_section, new_docx, turn_right_to_left
from indexer.sources.plain_text import as_csv

_STYLE = """<style>
.entries { display: flex; gap: 2em; align-items: start; border-top: 1px solid; padding: 1em 0 }
table { flex: 1 }
td + td { text-align: end; white-space: nowrap }
.repaired { text-decoration: underline dotted }
</style>
"""
Columns = list[list[ConcordanceEntry]]


def write_html(book: Book, path: Path) -> None:
    direction = "rtl" if book.document.right_to_left else "ltr"
    with path.open("w", encoding="utf-8") as file:
        file.write(html_head(book.document) + _STYLE)
        for leaf, columns in _pages(book):
            if not columns:
                file.write(html_section(leaf))
                continue
            file.write(html_label(leaf.page.label))
            file.write(f'<section id="page-{leaf.page.position}" class="entries" dir="{direction}">\n')
            file.writelines(f"<table>\n{''.join(map(_html_row, column))}</table>\n" for column in columns)
            file.write("</section>\n")
        file.write("</html>\n")


def write_docx(book: Book, path: Path) -> None:
    """A page is a table, with a pair of its columns for each printed one."""
    made, right_to_left = new_docx(book.document), book.document.right_to_left
    for leaf, columns in _pages(book):
        if leaf.page.position > 1:
            made.add_page_break()
        if not columns:
            add_leaf(made, leaf)
            continue
        add_label(made, leaf.page.label)
        table = made.add_table(max(map(len, columns)), 2 * len(columns))
        table.table_direction = right_to_left
        cells = [row.cells for row in table.rows]
        for n, column in enumerate(columns):
            for row, entry in zip(cells, column, strict=False):
                _fill(row[2 * n], entry.parts, right_to_left)
                _fill(row[2 * n + 1], [entry.cited], right_to_left)
    made.save(str(path))


def write_csv(book: Book, path: Path) -> None:
    """A row for each reference, with a column for each field, which a spreadsheet cannot take for a time."""
    entries = entries_of(book.db, book.document.id)
    fields = list(dict.fromkeys(name for entry in entries for reference in entry.references[:1] for name in reference))
    rows = (
        [
            entry.position,
            entry.column,
            entry.headword,
            entry.context,
            *map(reference.get, fields),
            _repairs(entry),
            entry.label,
            int(entry.doubtful),
            int(n in entry.ranges),
        ]
        for entry in entries
        for n, reference in enumerate(entry.references or [dict.fromkeys(fields)])
    )
    headings = ["scan page", "column", "headword", "context", *fields, "repairs", "label", "doubtful", "ends a range"]
    path.write_bytes(as_csv([headings, *rows]))


WRITERS: dict[str, Callable[[Book, Path], None]] = {"html": write_html, "docx": write_docx, "csv": write_csv}


def _pages(book: Book) -> Iterator[tuple[Leaf, Columns]]:
    entries = entries_of(book.db, book.document.id)
    by_page = {position: list(page) for position, page in groupby(entries, lambda entry: entry.position)}
    for leaf in book.leaves():
        yield leaf, [list(column) for _, column in groupby(by_page.get(leaf.page.position, ()), lambda e: e.column)]


def _repairs(entry: ConcordanceEntry) -> str:
    return "; ".join(f"{repair.original} → {repair.repaired}" for repair in entry.repairs if not repair.undone)


def _html_row(entry: ConcordanceEntry) -> str:
    before, headword, after = map(escape, entry.parts)
    repairs = _repairs(entry)
    flag = f' class="repaired" title="{escape(repairs)}"' if repairs else ""
    return f"<tr{flag}><td>{before}<b>{headword}</b>{after}</td><td>{escape(entry.cited)}</td></tr>\n"


def _fill(cell: Any, parts: Sequence[str], right_to_left: bool) -> None:
    """The second part is bold. Word keeps a bold of its own for right-to-left scripts."""
    paragraph = cell.paragraphs[0]
    for n, part in enumerate(parts):
        font = paragraph.add_run(plain(part)).font
        font.bold, font.cs_bold, font.rtl = n == 1, n == 1, right_to_left
    if right_to_left:
        turn_right_to_left(paragraph)
