"""Text files as people save them, and CSV as spreadsheets open it."""

import codecs
import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from analyzers.errors import InputError

MOST_BYTES = 32 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: over the limit of {MOST_BYTES >> 20} MB for a text file")
    return data


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 with or without its mark, or else Windows-1256."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}: damaged {encoding or 'UTF-8'} text at line {line}; save it again as UTF-8"
            ) from error
        text = data.decode("cp1256")
    text = text.rstrip("\x1a\0")  # DOS ends a file with one, and some editors pad with the other
    if any(c < " " and not c.isspace() for c in set(text)):
        raise InputError(f"{name}: not a text file; save it as plain text")
    return text


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """The mark makes Excel read UTF-8, and the apostrophe keeps a cell from being taken for a formula."""
    out = io.StringIO()
    writer = csv.writer(out)
    for row in rows:
        writer.writerow(f"'{c}" if isinstance(c, str) and c.lstrip().startswith(tuple("=+-@")) else c for c in row)
    return out.getvalue().encode("utf-8-sig")


def _unmarked_utf16(data: bytes) -> str | None:
    """Every other byte of Arabic or Latin text is 6 or 0, neither of which any 8-bit text has."""
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes and 2 * (high_bytes.count(0) + high_bytes.count(6)) > len(high_bytes):
            return encoding
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return sum("\u0600" <= c <= "\u06ff" for c in text) > 2 * text.count("\ufffd")
