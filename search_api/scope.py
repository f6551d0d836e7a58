"""Which lines a search may see. Every route to a line, and every count, goes through here."""

import math
import time
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from analyzers.arrays import Array
from analyzers.errors import LimitError
from indexer.catalogue import documents, lines, pages
from indexer.catalogue.lines import LINES_A_PAGE, StoredLine
from indexer.catalogue.pages import PagePlace, StoredPage
from indexer.engines.conditions import EVERYTHING, AnyOf, Condition, all_of, any_of, none_of
from indexer.engines.contract import Count, Engine, Every, Found, Request, page_term
from indexer.sources.names import shown
from indexer.store import Store
from indexer.terms import keys, terms

MOST_NAMED_PAGES = 5000  # past this, it is quicker to fetch a word's tokens and drop those on other pages
_MOST_REMEMBERED = 4096  # plans of words, or lines; each takes about 10 kB
_MOST_COUNTS = 1 << 17  # that are remembered

Value = TypeVar("Value")


@dataclass(frozen=True)
class Scope:
    documents: frozenset[str] | None = None
    language: str | None = None
    sees_restricted: bool = True
    seconds: float = math.inf  # that one search may take
    sees_folders: bool = True  # or only the names of the scans' files
    vowels: bool = True  # whether hits show their lines' vowel marks
    # If this is given, every line is checked against the ink. It is told how many have been, and how many there are.
    thorough: Callable[[int, int], None] | None = field(default=None, compare=False)

    def shown_path(self, path: Path) -> str:
        """Return a scan's path as this scope may show it. Whatever names a scan to a person goes through here."""
        return shown(path if self.sees_folders else path.name)

    def narrowed(self, document: str | None, language: str | None) -> "Scope":
        """Return the part of this scope that lies in one document, or in one language, or both."""
        documents = self.documents
        if document is not None:
            documents = frozenset({document}) if documents is None else documents & {document}
        if language and self.language not in (None, language):
            documents = frozenset()
        return replace(self, documents=documents, language=language or self.language)


@dataclass
class View:
    """The library as one search sees it, with the lines and pages that it has fetched."""

    store: Store
    scope: Scope
    passes: Callable[[str], bool] = lambda document: True  # whether the query's own filters leave any of a document
    _started: tuple[float, float] = field(default_factory=lambda: (time.monotonic(), time.thread_time()))
    _pages: dict[int, StoredPage | None] = field(default_factory=dict)
    _lines: dict[int, StoredLine] = field(default_factory=dict)
    _expected: list[tuple[Request[Any], Array | None]] = field(default_factory=list)
    _answers: dict[Request[Any], list[tuple[Array | None, Any]]] = field(default_factory=dict)

    def narrowed(self, only: Condition, passes: Callable[[str], bool] = lambda document: True) -> "View":
        """Return a view of those of this one's records that meet a condition. The two share all that they fetch."""
        within, _ = all_of([self.within, only]), self._memory  # before the copy, which then keeps to the same commit
        twin = copy(self)
        twin.within, twin.passes = within, passes
        return twin

    @property
    def is_empty(self) -> bool:
        """Whether nothing has been read yet, so that there is no engine to ask."""
        return self._engine is None

    @property
    def engine(self) -> Engine:
        self.require_time_left()
        assert self._engine is not None
        return self._engine

    def require_time_left(self) -> None:
        """Raise LimitError if the search has taken all the time that its scope allows."""
        # The processor's clock is slow to read, and cannot be ahead of the wall's.
        seconds, (on_the_wall, on_the_processor) = self.scope.seconds, self._started
        if time.monotonic() - on_the_wall > seconds and time.thread_time() - on_the_processor > seconds:
            raise LimitError("search_timed_out", seconds=self.scope.seconds)

    @cached_property
    def visible(self) -> Condition:
        """The records that this person may know of. The catalogue is asked, so a restriction holds at once."""
        return none_of(map(terms.document_term, sorted(self.hidden)))

    @cached_property
    def within(self) -> Condition:
        """The visible records that pass the filters."""
        parts = [self.visible]
        if self.scope.documents is not None:
            parts = [any_of(map(terms.document_term, sorted(self.scope.documents - self.hidden)))]
        if self.scope.language:
            parts.append(terms.language_term(self.scope.language))
        return all_of(parts)

    def expect(self, requests: Callable[[], Iterable[Request[Any]]], on: Array | None = None) -> None:
        """Say what may be asked soon, `on` some pages or everywhere. It changes no answer.

        A server is sent these with the next request that it must be sent anyway. Otherwise they are not even made.
        """
        if self.engine.is_remote:
            self._expected += [(request, on) for request in requests() if not self._is_remembered(request)]

    def ask(self, request: Request[Value]) -> Value:
        return self.ask_all([request])[0]

    def ask_all(self, requests: Sequence[Request[Value]], on: Array | None = None) -> list[Value]:
        """Return the engine's answers. With `on`, the requests are for `Every` record on those pages."""
        if not self.engine.is_remote:
            return self.engine.ask([_on_pages(request, on) for request in requests])
        if any(self._known(request, on) is None for request in requests):
            self._expected += [(request, on) for request in requests]
            distinct = {(request, id(where)): (request, where) for request, where in self._expected}
            new = [asked for asked in distinct.values() if self._known(*asked) is None]
            self._expected.clear()
            for (request, where), answer in zip(
                new, self.engine.ask([_on_pages(*asked) for asked in new]), strict=True
            ):
                self._answers.setdefault(request, []).append((where, answer))
        return [known[1] for request in requests if (known := self._known(request, on))]

    def every(self, request: Every, on: Array | None) -> Found:
        """Return the records that a request finds on some pages, or everywhere."""
        if on is not None and not len(on):
            return Found.of([], [], [])
        (found,) = self.ask_all([request], on)
        has_others = on is not None and (self.engine.is_remote or len(on) > MOST_NAMED_PAGES)
        return found.taken(np.isin(keys.page_of(found.ids), on)) if on is not None and has_others else found

    def frequencies(self, of_terms: Sequence[Condition]) -> list[int]:
        """How many visible records have each term. Filters do not count, so they never change a score."""
        counts = self._remembered("counts", _MOST_COUNTS)
        if new := [term for term in dict.fromkeys(of_terms) if term not in counts]:
            counts.update(zip(new, self.ask_all([Count(self.visible, term) for term in new]), strict=True))
        return [counts[term] for term in of_terms]

    def count(self, condition: Condition) -> int:
        """Return how many records in scope meet the condition."""
        is_library_wide = self.within == self.visible
        return self.frequencies([condition])[0] if is_library_wide else self.ask(Count(self.within, condition))

    def remembered(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return what `make` returns, which may depend on nothing but the key, the index and what is hidden."""
        values = self._remembered("values", _MOST_REMEMBERED)
        if key not in values:
            values[key] = make()
        value: Value = values[key]
        return value

    @cached_property
    def languages(self) -> list[str]:
        """Every language in which a page of the library has been read."""
        return pages.languages(self.store.db)

    def indexed_lines(self, ids: Collection[int]) -> dict[int, StoredLine]:
        """Return lines that the engine gave, to weigh. They are as new as the index, and so may lack a correction."""
        known = self._remembered("lines", _MOST_REMEMBERED)
        found = {id_: known[id_] for id_ in ids if id_ in known}
        if new := {line.id: line for line in lines.by_ids(self.store.db, set(ids) - found.keys())}:
            known.update(new if len(new) < _MOST_REMEMBERED else ())
        return found | new

    def lines(self, ids: Collection[int]) -> list[StoredLine]:
        allowed = self.pages({id_ // LINES_A_PAGE for id_ in ids})
        return self.candidate_lines([id_ for id_ in ids if id_ // LINES_A_PAGE in allowed])

    def candidate_lines(self, ids: Collection[int]) -> list[StoredLine]:
        """Lines that the engine gave as within the scope. Their pages are checked only if they have a match."""
        if new := [id_ for id_ in ids if id_ not in self._lines]:
            self._lines.update((line.id, line) for line in lines.by_ids(self.store.db, new))
        return [self._lines[id_] for id_ in ids if id_ in self._lines]

    def lines_of(self, page: int) -> list[StoredLine]:
        stored = lines.of_page(self.store.db, page) if self.pages([page]) else []
        return [self._lines.setdefault(line.id, line) for line in stored]

    def pages(self, ids: Collection[int]) -> dict[int, StoredPage]:
        if new := {id_ for id_ in ids if id_ not in self._pages}:
            self._pages |= dict.fromkeys(new)
            self._pages |= {id_: page for id_, page in pages.by_ids(self.store.db, new).items() if self._allows(page)}
        return {id_: page for id_ in ids if (page := self._pages[id_])}

    def page_of(self, line: StoredLine) -> StoredPage:
        return self._pages.get(line.page) or self.pages([line.page])[line.page]

    def places(self, page_ids: Collection[int]) -> dict[int, PagePlace]:
        """Return the document and position of each of the pages that is in scope. It is quick enough for thousands."""
        return {id_: place for id_, place in pages.places(self.store.db, page_ids).items() if self._allows(place)}

    def allows_document(self, document: str) -> bool:
        """Return whether a document is in scope, and may have lines that pass the query's filters."""
        return self._is_in_scope(document) and self.passes(document)

    def _is_in_scope(self, document: str) -> bool:
        return document not in self.hidden and (self.scope.documents is None or document in self.scope.documents)

    def _is_remembered(self, request: Request[Any]) -> bool:
        if not isinstance(request, Count) or request.within != self.visible:
            return False
        return request.condition in self._remembered("counts", _MOST_COUNTS)

    def _known(self, request: Request[Any], on: Array | None) -> tuple[Array | None, Any] | None:
        """Return a server's earlier answer to a request, on these pages and perhaps others."""
        for pages_asked, answer in self._answers.get(request, ()):
            if pages_asked is None or (on is not None and np.isin(on, pages_asked).all()):
                return pages_asked, answer
        return None

    def _remembered(self, name: str, most: int) -> dict[Any, Any]:
        """A full one is replaced and not emptied, since other searches may be using it."""
        if name not in self._memory or len(self._memory[name]) > most:
            self._memory[name] = {}
        return self._memory[name]

    @cached_property
    def _memory(self) -> dict[str, dict[Any, Any]]:
        """What is kept beside the index for everyone from whom the same documents are hidden."""
        if self._engine is None:
            return {}
        memory = self._engine.memory()
        if self.hidden not in memory and len(memory) > 1:  # a restriction has changed
            memory.clear()
        kept: dict[str, dict[Any, Any]] = memory.setdefault(self.hidden, {})
        return kept

    @cached_property
    def _engine(self) -> Engine | None:
        engine = self.store.searchable_engine()
        self._started = time.monotonic(), time.thread_time()  # an old index may have been rebuilt just now
        return engine and engine.pinned()

    @cached_property
    def hidden(self) -> frozenset[str]:
        """The ids of the documents that this person may not know of."""
        return documents.hidden_ids(self.store.db, with_restricted=not self.scope.sees_restricted)

    def _allows(self, page: StoredPage | PagePlace) -> bool:
        return self._is_in_scope(page.document) and self.scope.language in (None, page.language)


def on_pages(page_ids: Array | None) -> Condition:
    """Return a condition that these pages' records meet. If they are None or very many, any record does."""
    is_too_many = page_ids is None or len(page_ids) > MOST_NAMED_PAGES
    return EVERYTHING if page_ids is None or is_too_many else AnyOf(tuple(map(page_term, page_ids.tolist())))


def _on_pages(request: Request[Value], page_ids: Array | None) -> Request[Value]:
    return request if page_ids is None else replace(request, within=all_of([request.within, on_pages(page_ids)]))
