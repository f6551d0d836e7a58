"""Many words at once: how often each stands in each document."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analyzers.text.spellings import standard_words
from indexer.catalogue import documents
from indexer.sources.plain_text import as_csv
from indexer.store import Store
from search_api.hits import Hit, hits_of
from search_api.query import Query, parse
from search_api.results import Results
from search_api.retrieval.tiers import Mode
from search_api.scope import Scope
from search_api.search import search

_EXAMPLES = 3
_ARABIC_WORD = re.compile("[\u0620-\u06ff\u0750-\u077f\u200c]+")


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
    complete: bool = True  # false if some doubtful lines were not verified


def count_words(
    store: Store,
    listed: Sequence[str],
    mode: Mode,
    scope: Scope,
    shown: Callable[[Hit], Hit] = lambda hit: hit,
    as_typed: bool = False,
) -> list[WordCount]:
    """Spellings of one word are counted once, under the first; with `as_typed`, each is counted alone."""
    firsts: dict[Query, str] = {}
    for word in listed:
        firsts.setdefault(parse(word if as_typed else _ARABIC_WORD.sub(_standardised, word)), word)
    return [_count(store, search(store, word, mode, scope, as_typed=as_typed), shown) for word in firsts.values()]


def counts_as_csv(counts: Sequence[WordCount]) -> bytes:
    titles = {share.document: share.title for count in counts for share in count.documents}
    rows: list[list[object]] = [["word", "total", *titles.values()]]
    for count in counts:
        by_document = {share.document: share.count for share in count.documents}
        rows.append([count.word, count.total, *(by_document.get(document, 0) for document in titles)])
    return as_csv(rows)


def _standardised(word: re.Match[str]) -> str:
    return " ".join(standard_words(word[0]))


def _count(store: Store, found: Results, shown: Callable[[Hit], Hit]) -> WordCount:
    results, word = found.only_sure(), found.query
    totals = Counter[str]()
    for (document, _), count in results.by_shelf.items():
        totals[document] += count
    whole, rows = results.fetched(), defaultdict(list)
    for row, page in enumerate(whole.answer.table.pages.tolist()):
        rows[whole.places[page].document].append(row)
    examples = defaultdict(list)
    first_rows = np.array([row for of_document in rows.values() for row in of_document[:_EXAMPLES]], np.int64)
    for hit in hits_of(results.view, word, whole.answer.table.taken(first_rows)):
        examples[hit.document].append(shown(hit))

    records = documents.shown_records(store.db, totals)
    counts = [DocumentCount(id_, record.title, totals[id_], tuple(examples[id_])) for id_, record in records.items()]
    counts.sort(key=lambda count: (-count.count, count.title, count.document))
    return WordCount(word, results.total, tuple(counts), results.is_complete)
