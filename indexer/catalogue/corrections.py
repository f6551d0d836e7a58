"""Every correction ever made. Nothing here is changed or deleted: an undo is one more row."""

import json
from dataclasses import dataclass

from analyzers.records import Track
from indexer.catalogue.sqlite import Database


@dataclass(frozen=True)
class Correction:
    id: int
    track: Track  # on the page at its present size
    text: str | None
    author: str
    made: str
    undoes: int | None


def of_page(db: Database, page: int, size: tuple[int, int]) -> list[Correction]:
    """Oldest first."""
    found = []
    for id_, stored, *rest in db.rows(
        "SELECT id, track, text, author, made, undoes FROM corrections WHERE page = ? ORDER BY id", page
    ):
        found.append(Correction(id_, Track.from_fractions(json.loads(stored), size), *rest))
    return found


def add(
    db: Database,
    page: int,
    size: tuple[int, int],
    track: Track,
    text: str | None,
    author: str,
    undoes: int | None = None,
) -> None:
    """The track is stored in fractions of the page's `size`, so that it outlives a rescan. An undo has no text."""
    values = page, json.dumps(track.in_fractions(size)), text, author, undoes
    db.run("INSERT INTO corrections (page, track, text, author, undoes) VALUES (?, ?, ?, ?, ?)", *values)


def corrected_pages(db: Database) -> list[int]:
    return [page for (page,) in db.rows("SELECT DISTINCT page FROM corrections ORDER BY page")]
