"""Gathers what a stored book says about itself: on its first pages, at the heads of later ones, and in its file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import PureWindowsPath

from analyzers.errors import InputError, NotFoundError
from analyzers.records import Line
from analyzers.text.speller import Speller
from analyzers.text.vowel_marks import unvowelled_words
from analyzers.title_page import wording
from analyzers.title_page.books import RowsOnPage, front_passages, page_merits
from analyzers.title_page.passages import Passage
from analyzers.title_page.respelling import respelt
from analyzers.title_page.rows import Row, is_prose, rows_of
from analyzers.title_page.witnesses import Witness, clearest, repeated_heads
from indexer.catalogue import blocks, documents, lines, pages
from indexer.catalogue.pages import StoredPage
from indexer.sources import pdfs
from indexer.sources.names import shown
from indexer.store import Store

FRONT_PAGES = 10
_PAGES_TO_SPELL_BY = 40


class FrontMatter:
    def __init__(self, store: Store, document: str, position: int | None) -> None:
        """Given a `position`, only that page has passages, and the rest are witnesses."""
        read = read_pages(store, document)[:_PAGES_TO_SPELL_BY]
        self._document = documents.get(store.db, document)
        self._front = [pages.get(store.db, document, position)] if position is not None else read[:FRONT_PAGES]
        if not self._front:
            raise NotFoundError("document_not_read", title=self._document.title)
        self._pages = {page.position: page for page in (*read, *self._front)}
        self._lines = {
            position: [
                Line(line.track, unvowelled_words(line.words), line.letters)
                for line in lines.of_page(store.db, page.id)
            ]
            for position, page in self._pages.items()
        }
        self._rows = {position: rows_of(self._lines[position], page.language) for position, page in self._pages.items()}
        self._sheets = {n: RowsOnPage(self._rows[n], page.read_size, page.language) for n, page in self._pages.items()}
        self._merits = page_merits({page.position: self._sheets[page.position] for page in self._front})
        self.likeliest_position = max(self._merits, key=self._merits.__getitem__)
        self._heads = []
        for page, kinds in blocks.kinds_of_lines(store.db, [page.id for page in read]).items():
            on_page = self._lines[next(each.position for each in read if each.id == page)]
            self._heads += [line.text for line, kind in zip(on_page, kinds, strict=True) if kind == "running-head"]

    @cached_property
    def passages(self) -> list[Passage]:
        return front_passages(self._sheets, self._merits, self._heads, self._names)

    def rows_of_imprints(self) -> Iterator[tuple[int, list[Row]]]:
        """By position. A preface names other books' editors and publishers."""
        for position in sorted({*list(self._pages)[:FRONT_PAGES], *self._merits}):
            rows = self._rows[position]
            if not is_prose(rows) or sum(row.role is not None for row in rows) > 1:
                yield position, rows

    def spelt(self, passage: Passage, is_name: bool) -> str:
        tidy = wording.as_name if is_name else wording.tidied
        witnesses = [Witness(name, 1) for name in self._names] + repeated_heads(self._heads)
        for position, rows in self._rows.items():
            if position != passage.position:
                witnesses += [Witness(row.text, row.confidence) for row in rows]
        witnesses += [Witness(p.text, p.clues["legibility"]) for p in self.passages if p.position != passage.position]
        as_read, language = tidy(passage.text), self._pages[passage.position].language
        if (clearer := clearest(as_read, passage.clues["legibility"], witnesses, language)) != as_read:
            return tidy(clearer)
        inside = (line for position, on_page in self._lines.items() if position != passage.position for line in on_page)
        book = Speller((line.text.split() for line in inside), language)
        better: dict[str, str] = {}
        for line in (self._lines[passage.position][number] for number in passage.lines):
            better |= zip(line.text.split(), respelt(line, book, is_name).split(), strict=False)
        return tidy(" ".join(better.get(word, word) for word in passage.text.split()))

    @cached_property
    def _names(self) -> list[str]:
        """The file's name, and a PDF's own title and author. They may be anything, so alone they suggest nothing."""
        first = self._front[0]
        names = [re.sub(r"\.\w{2,4}$|[_+.]", " ", PureWindowsPath(shown(self._document.path)).name)]
        if first.path.suffix.lower() == ".pdf":
            with suppress(InputError, OSError):  # the scans may be away
                names += pdfs.title_and_author(first.path)
        return names


def read_pages(store: Store, document: str) -> list[StoredPage]:
    return [page for page in pages.of_document(store.db, document) if page.size]
