"""A large library at a small cost: each made-up book is read once, and shelved ten times under other names.

The index then has as many records and postings as if every page were new, but fewer distinct terms.
"""

import pickle
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from benchmarks.large_libraries import PAGES_A_BOOK, add_unread_book
from benchmarks.made_up_pages import Text, made_up_pages
from indexer.catalogue import documents, ledger, lines, pages
from indexer.engines.contract import PageRecords
from indexer.store import Store
from indexer.terms import feeding
from indexer.terms.page_terms import PreparedPage, records_of

COPIES = 10
_ROUND = 10 * PAGES_A_BOOK  # pages that come before their next copy, and go to the engine together


def seed_of(page: int) -> int:
    """Of the made-up page that stands at this place in the library, from 0."""
    return page // (COPIES * _ROUND) * _ROUND + page % _ROUND


class RepeatedBooks:
    def __init__(self, work: Path, text: Text) -> None:
        self._folder, self._text = work / f"made-up-books-{ledger.rules_digest('terms')}", text
        self._book = lru_cache(_ROUND // PAGES_A_BOOK)(self._read_once)

    def library(self, folder: Path, count: int, engine_name: str) -> Store:
        """Of `count` pages, all searchable. A stopped run goes on where it was."""
        store = Store(folder)
        if not pages.count_read(store.db):
            store.builder.prepare(engine_name)
        engine = store.searchable_engine()
        assert engine is not None
        for first in range(0, count, _ROUND):
            places = range(first, min(first + _ROUND, count))
            if pages.count_read(store.db) < places.stop or ledger.stale(store.db, "terms", [places.stop]):
                books = [self._shelved(store, place, count) for place in places[::PAGES_A_BOOK]]
                engine.put([page._replace(is_first=True) for book in books for page in book])
                # Or the first correction would find every page's blocks, and make its terms again, which takes hours.
                for stage in ("blocks", "labels", "terms"):
                    ledger.record(store.db, stage, ledger.stale(store.db, stage, [place + 1 for place in places]))
        return store

    def _shelved(self, store: Store, first: int, count: int) -> list[PageRecords]:
        """The records of the book that starts at this place, once the catalogue has it."""
        book, path = self._book(seed_of(first))[: count - first], Path(f"/made-up/{first // PAGES_A_BOOK:04}.pdf")
        stored = pages.of_document(store.db, documents.id_at(store.db, path) or _catalogued(store, path, book))
        made = {page.id: prepared.terms for page, prepared in zip(stored, book, strict=True) if prepared.terms}
        if first % (COPIES * _ROUND) < _ROUND:  # a copy adds nothing to the vocabulary
            return feeding.records(store.db, stored, made)
        return [records_of(page, lines.id_range(page.id)[0], made[page.id]) for page in stored]

    def _read_once(self, first_seed: int) -> list[PreparedPage]:
        file = self._folder / f"{first_seed}.pickle"
        if not file.exists():
            self._folder.mkdir(exist_ok=True)
            read = made_up_pages(self._text, range(first_seed, first_seed + PAGES_A_BOOK))
            unfinished = file.with_suffix(".part")
            unfinished.write_bytes(pickle.dumps([_lightened(PreparedPage.of(page)) for page in read]))
            unfinished.replace(file)
        return list(pickle.loads(file.read_bytes()))


def _lightened(prepared: PreparedPage) -> PreparedPage:
    """Its packed lines have all that the page's own do. One is left, to give the page a quality."""
    return replace(prepared, page=replace(prepared.page, lines=prepared.page.lines[:1]))


def _catalogued(store: Store, path: Path, book: list[PreparedPage]) -> str:
    with store.db.transaction():
        document = add_unread_book(store, path, len(book))
        for stored, prepared in zip(pages.of_document(store.db, document), book, strict=True):
            store.feed.write_page(stored, replace(prepared, terms=None), "made up")
    return document
