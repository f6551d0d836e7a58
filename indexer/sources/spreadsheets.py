"""CSV and Excel files as rows of text."""

import csv
import io
import warnings
from datetime import date
from itertools import islice
from typing import Any
from zipfile import ZipFile

from analyzers.errors import InputError
from indexer.sources.plain_text import decode

MOST_ROWS, MOST_COLUMNS = 500_000, 200
_MOST_UNPACKED = 512 << 20
_SEPARATORS = ",;\t|؛"
_HEAD = 1 << 16  # characters within which a separator must first appear
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Table = list[list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK")


def possible_tables(data: bytes, name: str) -> list[Table]:
    """Each sheet of a workbook, or a text file split by each usual separator. The caller knows which makes sense.

    A table has at most one row more than `MOST_ROWS`.
    """
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{name}: an old or locked Excel file; save it as .xlsx or CSV")
    if is_workbook(data):
        return _sheets(data, name)
    text, tables, failure = decode(data, name), [], None
    for separator in [separator for separator in _SEPARATORS if separator in text[:_HEAD]]:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True, skipinitialspace=True)
        try:
            tables.append(list(islice(reader, MOST_ROWS + 1)))
        except csv.Error as error:
            failure = failure or f"{name}, line {reader.line_num}: {error}; check its quotation marks"
    if failure and not any(len(row) > 1 for table in tables for row in table[:20]):
        raise InputError(failure)
    return tables


def _sheets(data: bytes, name: str) -> list[Table]:
    import openpyxl

    try:
        if sum(entry.file_size for entry in ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED:
            raise InputError(f"{name}: it unpacks to over the limit of {_MOST_UNPACKED >> 20} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and validation, which are not used
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_table(sheet) for sheet in workbook.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its parsers raise
        raise InputError(f"{name}: not an Excel workbook, or a damaged one") from error


def _table(sheet: Any) -> Table:
    sheet.reset_dimensions()  # some programs state a wrong size, and rows beyond it would be lost
    rows = islice(sheet.iter_rows(values_only=True), MOST_ROWS + 1)
    table = [[_text(cell) for cell in row[:MOST_COLUMNS]] for row in rows]
    width = max(map(len, table), default=0)
    for row in filter(None, table):
        row += [""] * (width - len(row))
    return table


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
