"""Many words at once: how often each stands in each document."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from indexer.sources.plain_text import as_csv
from indexer.store import Store
from search_api.hits import Hit, as_hit
from search_api.query import parse
from search_api.retrieval.word_search import Mode
from search_api.scope import Scope
from search_api.search import MOST_HITS, search

_EXAMPLES = 3


@dataclass(frozen=True)
class DocumentCount:
    document: str
    title: str
    count: int
    examples: tuple[Hit, ...]


@dataclass(frozen=True)
class WordCount:
    word: str
    total: int  # sure hits
    documents: tuple[DocumentCount, ...]


def count_words(
    store: Store, listed: Sequence[str], mode: Mode, scope: Scope, shown: Callable[[Hit], Hit] = lambda hit: hit
) -> list[WordCount]:
    """Spellings that fold alike are counted once, under the first."""
    distinct = set({parse(word): word for word in reversed(listed)}.values())
    return [_count(store, word, mode, scope, shown) for word in dict.fromkeys(listed) if word in distinct]


def counts_as_csv(counts: Sequence[WordCount]) -> bytes:
    titles = {own.document: own.title for count in counts for own in count.documents}
    rows: list[list[object]] = [["word", "total", *titles.values()]]
    for count in counts:
        by_document = {own.document: own.count for own in count.documents}
        rows.append([count.word, count.total, *(by_document.get(document, 0) for document in titles)])
    return as_csv(rows)


def _count(store: Store, word: str, mode: Mode, scope: Scope, shown: Callable[[Hit], Hit]) -> WordCount:
    results = search(store, word, mode, scope, depth=MOST_HITS).only_sure()
    placed = [(results.view.page_of(match.line), match) for match in results.matches]
    documents = []
    for (document, title), count in Counter((page.document, page.title) for page, _ in placed).most_common():
        first = [match for page, match in placed if page.document == document][:_EXAMPLES]
        documents.append(
            DocumentCount(document, title, count, tuple(shown(as_hit(results.view, word, match)) for match in first))
        )
    return WordCount(word, len(placed), tuple(documents))
