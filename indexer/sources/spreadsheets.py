"""CSV and Excel files as rows of text."""

import csv
import io
import warnings
from datetime import date
from zipfile import BadZipFile, ZipFile

from analyzers.errors import InputError
from indexer.sources.plain_text import decode

MOST_ROWS, MOST_COLUMNS = 500_000, 200
_MOST_UNPACKED = 512 << 20
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Table = list[list[str]]


def possible_tables(data: bytes, name: str) -> list[Table]:
    """Each sheet of a workbook, or a text file split by each usual separator. The caller knows which makes sense."""
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{name}: an old or locked Excel file; save it as .xlsx or CSV")
    if data.startswith(b"PK"):
        return _sheets(data, name)
    text, tables, failure = decode(data, name), [], None
    for separator in ",;\t|؛":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True, skipinitialspace=True)
        try:
            tables.append(list(reader))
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
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            rows = (sheet.iter_rows(max_row=MOST_ROWS + 1, max_col=MOST_COLUMNS, values_only=True) for sheet in sheets)
            return [[[_text(cell) for cell in row] if any(row) else [] for row in own] for own in rows]
    except (BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError(f"{name}: not an Excel workbook, or a damaged one") from error


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
