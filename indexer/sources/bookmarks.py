"""A table of contents, as a file or a manifest gives it."""

from typing import NamedTuple

MOST_BOOKMARKS, DEEPEST_LEVEL = 10_000, 8
_LONGEST_TITLE = 300


class Bookmark(NamedTuple):
    page: int  # from 0
    level: int  # from 0
    title: str

    @classmethod
    def tidied(cls, page: int, level: int, title: str) -> "Bookmark":
        kept = (c if c.isprintable() or c == "\u200c" else " " for c in title[:_LONGEST_TITLE])
        return cls(page, level, " ".join("".join(kept).split()))
