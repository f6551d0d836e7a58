"""How a search's hits divide among documents, languages, authors and categories."""

from collections import Counter
from dataclasses import dataclass

from indexer.catalogue import documents
from search_api.search import Results

BINS = 24


@dataclass(frozen=True)
class Facet:
    value: str
    label: str
    count: int
    spread: tuple[int, ...] = ()  # for a document: its hits in each equal part, from first page to last


@dataclass(frozen=True)
class Facets:
    document: list[Facet]
    language: list[Facet]
    author: list[Facet]
    category: list[Facet]


def facets_of(results: Results) -> Facets:
    pages = [results.view.page_of(match.line) for match in results.matches]
    shelf = {own.id: own for own in documents.listed(results.view.store.db, {page.document for page in pages})}
    spreads = {id_: [0] * min(own.pages, BINS) for id_, own in shelf.items()}
    for page in pages:
        spread, length = spreads[page.document], shelf[page.document].pages
        spread[(min(page.position, length) - 1) * len(spread) // length] += 1

    def counted(values: list[str]) -> list[Facet]:
        return [Facet(value, value, count) for value, count in Counter(filter(None, values)).most_common()]

    levels = [shelf[page.document].category.split(" / ") for page in pages]
    by_document = Counter(page.document for page in pages).most_common()
    return Facets(
        [Facet(id_, shelf[id_].title, count, tuple(spreads[id_])) for id_, count in by_document],
        counted([page.language for page in pages]),
        counted([shelf[page.document].author for page in pages]),
        counted([" / ".join(own[: depth + 1]) for own in levels for depth in range(len(own))]),
    )
