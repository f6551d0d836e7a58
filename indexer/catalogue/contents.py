"""Documents' tables of contents."""

from collections.abc import Sequence
from dataclasses import dataclass

from indexer.catalogue.sqlite import Database
from indexer.sources.bookmarks import Bookmark


@dataclass(frozen=True)
class ContentsEntry:
    title: str
    level: int  # from 0
    position: int
    label: str | None


_OF_DOCUMENT = "files f JOIN pages p ON p.file = f.id JOIN bookmarks b ON b.page = p.id WHERE document = ? AND position"


def replace(db: Database, pages: Sequence[int], bookmarks: Sequence[Bookmark]) -> None:
    """`pages` has the ids of the pages that the bookmarks count."""
    db.run_many("DELETE FROM bookmarks WHERE page = ?", ((page,) for page in pages))
    rows = ((pages[index], level, title) for index, level, title in bookmarks if title and index < len(pages))
    db.run_many("INSERT INTO bookmarks VALUES (NULL, ?, ?, ?)", rows)


def of_document(db: Database, document: str) -> list[ContentsEntry]:
    rows = db.rows(f"SELECT title, level, position, label FROM {_OF_DOCUMENT} ORDER BY b.id", document)
    return [ContentsEntry(*row) for row in rows]


def any_in(db: Database, document: str) -> bool:
    return bool(db.value(f"SELECT 1 FROM {_OF_DOCUMENT} LIMIT 1", document))
