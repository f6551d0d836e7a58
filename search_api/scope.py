"""Which lines a search may see. Every route to a line goes through here."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from analyzers.errors import LimitError
from indexer.catalogue import lines, pages
from indexer.catalogue.lines import LINES_A_PAGE, StoredLine
from indexer.catalogue.pages import StoredPage
from indexer.engines import terms
from indexer.engines.contract import Condition, Engine, all_of, any_of
from indexer.store import Store

_MOST_DOCUMENT_TERMS = 2000
_MOST_ROUNDS = 20


@dataclass(frozen=True)
class Scope:
    documents: frozenset[str] | None = None
    language: str | None = None
    sees_restricted: bool = True
    seconds: float = math.inf  # that one search may take

    def allows(self, page: StoredPage) -> bool:
        return (
            not page.removed
            and (self.sees_restricted or not page.restricted)
            and (self.documents is None or page.document in self.documents)
            and self.language in (None, page.language)
        )

    def narrowed(self, document: str | None, language: str | None) -> "Scope":
        documents = self.documents
        if document is not None:
            documents = frozenset({document}) if documents is None else documents & {document}
        if language and self.language not in (None, language):
            documents = frozenset()
        return replace(self, documents=documents, language=language or self.language)


@dataclass
class View:
    """The lines and pages that one search has fetched, all within its scope."""

    store: Store
    scope: Scope
    is_complete: bool = True  # false once a limit has cut candidates off
    _started: float = field(default_factory=time.thread_time)
    _pages: dict[int, StoredPage | None] = field(default_factory=dict)
    _lines: dict[int, StoredLine] = field(default_factory=dict)

    def find(self, condition: Condition, limit: int, least_share: float = 0.0) -> list[int] | None:
        """The first lines in scope that meet a condition.

        None if they are so many that the limit is reached within `least_share` of the library.
        """
        parts = [condition]
        if self.scope.documents is not None and len(self.scope.documents) <= _MOST_DOCUMENT_TERMS:
            parts.append(any_of(map(terms.document_term, sorted(self.scope.documents))))
        if self.scope.language:
            parts.append(terms.language_term(self.scope.language))
        found, after = [], -1
        for _ in range(_MOST_ROUNDS):
            (ids,) = self.find_each([all_of(parts)], limit, after)
            is_cut = len(ids) == limit and self.scope.documents is None
            if is_cut and ids[-1] // LINES_A_PAGE < least_share * pages.last_id(self.store.db):
                return None
            found += self._visible(ids)
            if len(ids) < limit or len(found) >= limit:
                return found[:limit]
            after = ids[-1]
        self.is_complete = False
        return found

    def find_each(self, conditions: Sequence[Condition], limit: int, after: int) -> list[list[int]]:
        """As the engine gives them: `lines` leaves out those that are not in scope."""
        return self._engine.find(conditions, limit, after) if self._engine else [[] for _ in conditions]

    def lines(self, ids: Collection[int]) -> list[StoredLine]:
        ids = self._visible(ids)
        self._lines |= {line.id: line for line in lines.by_ids(self.store.db, [i for i in ids if i not in self._lines])}
        return [self._lines[id_] for id_ in ids if id_ in self._lines]

    def lines_of(self, page: int) -> list[StoredLine]:
        own = lines.of_page(self.store.db, page) if self.pages([page]) else []
        return [self._lines.setdefault(line.id, line) for line in own]

    def pages(self, ids: Collection[int]) -> dict[int, StoredPage]:
        if new := {id_ for id_ in ids if id_ not in self._pages}:
            self._pages |= dict.fromkeys(new)
            self._pages |= {id_: p for id_, p in pages.by_ids(self.store.db, new).items() if self.scope.allows(p)}
        return {id_: page for id_ in ids if (page := self._pages[id_])}

    def page_of(self, line: StoredLine) -> StoredPage:
        return self._pages.get(line.page) or self.pages([line.page])[line.page]

    @cached_property
    def _engine(self) -> Engine | None:
        return self.store.searchable_engine()

    def _visible(self, ids: Collection[int]) -> list[int]:
        if time.thread_time() - self._started > self.scope.seconds:
            raise LimitError(f"the search took over {self.scope.seconds:g} seconds; narrow it")
        allowed = self.pages({id_ // LINES_A_PAGE for id_ in ids})
        return [id_ for id_ in ids if id_ // LINES_A_PAGE in allowed]
