"""A document's text as every exporter takes it: page by page, in blocks, in reading order."""

import re
import time
from collections.abc import Container, Iterator
from dataclasses import dataclass

from analyzers.errors import LimitError
from analyzers.records import Box, Word
from analyzers.structure.blocks import Block
from indexer.catalogue import blocks, lines, pages
from indexer.catalogue.database import Database
from indexer.catalogue.documents import Document
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class PageContent:
    """A page with its blocks and lines. It has none if it has not been read."""

    page: StoredPage
    blocks: list[Block]  # in reading order
    all_lines: list[StoredLine]

    @property
    def lines(self) -> list[StoredLine]:
        """The lines that have any text, in the order of their blocks."""
        return [line for _, held in self.with_lines() for line in held]

    def with_lines(self) -> list[tuple[Block, list[StoredLine]]]:
        """Return each block with its lines. A line that blocks share goes to the first, and only a picture has none."""
        free = {line.number: line for line in self.all_lines if line.words}
        found = []
        for block in self.blocks:
            held = [free.pop(number) for number in block.lines if number in free]
            if held or block.kind == "picture":
                found.append((block, held))
        return found

    def box(self, line: StoredLine, word: Word | None = None) -> Box:
        """Return the box of a line, or of one of its words, clipped to the upright page."""
        return (line.track.box(word.start, word.end) if word else line.track.box()).within(self.page.read_size)


@dataclass(frozen=True)
class Book:
    """A document that is being exported."""

    db: Database
    document: Document
    deadline: float  # on the monotonic clock
    positions: Container[int]  # of the pages to export
    vowels: bool = True  # whether its text keeps its vowel marks

    def page_contents(self) -> Iterator[PageContent]:
        """Yield each page in turn, so that only one has its lines in memory.

        Raises LimitError once the deadline has passed.
        """
        for page in pages.of_document(self.db, self.document.id):
            if time.monotonic() > self.deadline:
                raise LimitError("export_time_up")
            if page.position in self.positions:
                on_page = lines.of_page(self.db, page.id, vowels=self.vowels)
                yield PageContent(page, blocks.of_page(self.db, page, on_page), on_page)


def xml_safe(text: str) -> str:
    """Return text with a space for each character that XML cannot hold. A title from a file's name may have some."""
    return _NOT_XML.sub(" ", text)


def split_names(people: str) -> list[str]:
    """Return the names in a field of a record, which parts them by semicolons."""
    return [name.strip() for name in re.split("[;؛]", people) if name.strip()]
