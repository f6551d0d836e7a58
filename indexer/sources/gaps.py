"""A file that holds the place of a page which could not be had, so that the pages after it keep their numbers."""

from pathlib import Path

MARK = b"Tanqib has no picture of this page: "


def leave(path: Path, cause: str) -> None:
    path.write_bytes(MARK + cause.encode(errors="replace"))


def is_gap(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MARK)) == MARK


def cause_of(path: Path) -> str:
    return path.read_bytes().removeprefix(MARK).decode(errors="replace")
