"""The name that an export gives a page, by which an import knows it again. Other tools keep an image's name."""

import re
from typing import NamedTuple

_DIGEST_DIGITS = 8
_KEY = re.compile(rf"tanqib-([0-9a-f]{{12}})-([0-9]{{4,9}})-([0-9a-f]{{{_DIGEST_DIGITS}}})")


class PageKey(NamedTuple):
    document: str
    position: int
    digest: str  # the start of the scan's, which is the same in any library

    @classmethod
    def of(cls, document: str, position: int, digest: str) -> "PageKey":
        return cls(document, position, digest[:_DIGEST_DIGITS])

    @classmethod
    def within(cls, text: str) -> "PageKey | None":
        found = _KEY.search(text)
        return cls(found[1], int(found[2]), found[3]) if found else None

    def __str__(self) -> str:
        return f"tanqib-{self.document}-{self.position:04}-{self.digest}"
