"""ZIP and CBZ members. They are unpacked under names of our own, so none can escape its folder."""

import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile, ZipInfo

from analyzers.errors import InputError
from indexer.sources import limits
from indexer.sources.names import in_natural_order, is_clutter

_ENCRYPTED = 0x1
_OFFICE_MARKERS = {"[Content_Types].xml", "mimetype"}


def members(path: Path) -> list[str]:
    with _opened(path) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        if _OFFICE_MARKERS & {entry.filename for entry in entries}:
            raise InputError("an office document or e-book, not a scan; save it as PDF")
        _check(entries, path.stat().st_size)
        names = {entry.filename for entry in entries}
        return in_natural_order(name for name in names if not any(map(is_clutter, PurePosixPath(name).parts)))


@contextmanager
def unpacked(path: Path, member: str) -> Iterator[Path]:
    with TemporaryDirectory(prefix="tanqib-") as folder:
        copy = Path(folder) / "member"
        with _opened(path) as archive, archive.open(member) as packed, copy.open("wb") as out:
            shutil.copyfileobj(packed, out)  # zipfile stops at the size that the entry states
        yield copy


@contextmanager
def _opened(path: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            yield archive
    except (BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError) as error:
        raise InputError(f"the archive is damaged or truncated ({error})") from error


def _check(entries: list[ZipInfo], packed_size: int) -> None:
    total = sum(entry.file_size for entry in entries)
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise InputError("the archive is locked with a password")
    if len(entries) > limits.MOST_MEMBERS:
        raise InputError(f"over the limit of {limits.MOST_MEMBERS:,} files in an archive")
    if any(entry.file_size > limits.MOST_MEMBER_BYTES for entry in entries):
        raise InputError(f"a member is over the limit of {limits.MOST_MEMBER_BYTES >> 30} GB")
    if total > limits.MOST_ARCHIVE_BYTES:
        raise InputError(f"it unpacks to over the limit of {limits.MOST_ARCHIVE_BYTES >> 30} GB")
    if total > limits.MOST_EXPANSION * packed_size + limits.EXPANSION_ALLOWANCE:
        raise InputError(f"it unpacks to over the limit of {limits.MOST_EXPANSION} times its own size")
