"""Takes documents' records from a spreadsheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PureWindowsPath

from analyzers.errors import InputError
from analyzers.text.folding import bare, fold
from indexer.catalogue import documents
from indexer.metadata import records
from indexer.sources.spreadsheets import MOST_ROWS, Table, possible_tables
from indexer.store import Store

_HEADINGS = {
    "document": "id, document, file, filename, file name, path, folder,"
    " الملف, اسم الملف, المجلد, پرونده, فایل, نام فایل",
    "title": "title, العنوان, عنوان, عنوان الكتاب, اسم الكتاب, نام کتاب",
    "author": "author, creator, المؤلف, مؤلف, اسم المؤلف, نویسنده, پدیدآور",
    "category": "category, subject, التصنيف, الموضوع, موضوع, رده",
    "year": "year, date, السنة, سنة, التاريخ, سنة النشر, سال, تاریخ",
    "hijri": "hijri, hijri year, year hijri, year ah, السنة الهجرية, التاريخ الهجري, سال قمری",
}
_FIELDS = {bare(name): field for field, names in _HEADINGS.items() for name in names.split(",")}
_HIJRI_YEAR = re.compile(r"(\d{1,4})\s*(?:ه\.?(?:\s*ق)?|ق|هجري(?:ه)?|a\.?\s?h|h)\.?")
_HEADER_WITHIN = 20  # rows


@dataclass(frozen=True)
class RecordsReport:
    updated: int
    skipped: tuple[str, ...]  # each row that was not used, with why


def import_records(store: Store, data: bytes, name: str) -> RecordsReport:
    """An empty cell leaves its field as it is."""
    named: dict[str, set[str]] = defaultdict(set)
    for own in documents.listed(store.db):
        path = PureWindowsPath(own.path)
        for key in (own.id, own.path, path.name, path.stem):
            named[fold(key)].add(own.id)
    rows_of: dict[str, int] = {}
    skipped = []
    with store.db.transaction():
        for number, fields in read_records(data, name):
            key = fields.pop("document", "")
            found = named.get(fold(key)) or named.get(fold(PureWindowsPath(key).name), set())
            try:
                if len(found) != 1:
                    raise InputError(f"{key!r} names {len(found) or 'no'} documents; use an id from `tanqib documents`")
                if (document := min(found)) in rows_of:
                    raise InputError(f"row {rows_of[document]} is about the same document")
                records.describe(store, document, **fields)
                rows_of[document] = number
            except InputError as error:
                skipped.append(f"{name}, row {number}: {error}")
    return RecordsReport(len(rows_of), tuple(skipped))


def read_records(data: bytes, name: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's number and fields."""
    table, top, columns = _with_header(possible_tables(data, name), name)
    for number, row in enumerate(table[top + 1 :], top + 2):
        if any(cell.strip() for cell in row[len(columns) :]):
            raise InputError(f"{name}, row {number}: more cells than headings; put text with a separator in quotes")
        fields = {field: cell.strip() for field, cell in zip(columns, row, strict=False) if field and cell.strip()}
        years = [_year(fields.pop(kind), kind == "hijri") for kind in ("hijri", "year") if kind in fields]
        if fields or years:
            yield number, fields | ({"year": " / ".join(years)} if years else {})


def _with_header(tables: list[Table], name: str) -> tuple[Table, int, list[str | None]]:
    for table in tables:
        for top, row in enumerate(table[:_HEADER_WITHIN]):
            columns = [_FIELDS.get(bare(cell)) for cell in row]
            if "document" in columns and len(known := [field for field in columns if field]) > 1:
                if len(set(known)) < len(known):
                    raise InputError(
                        f"{name}, row {top + 1}: two columns mean {max(known, key=known.count)}; rename one"
                    )
                if len(table) > MOST_ROWS:
                    raise InputError(f"{name}: over the limit of {MOST_ROWS:,} rows")
                return table, top, columns
    raise InputError(f"{name}: no row of headings has `file` or `id`, with any of title, author, category and year")


def _year(text: str, is_hijri: bool) -> str:
    """A Hijri year stays one, since it spans two others."""
    if found := _HIJRI_YEAR.fullmatch(fold(text)):
        return f"{found[1]} AH"
    plain = "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in text).removesuffix(".0")
    return f"{plain} AH" if is_hijri and plain.isdecimal() else plain
