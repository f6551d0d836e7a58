"""Searches one commit of the tantivy index."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from tantivy import DocAddress, Occur, Order, Query, Schema, Searcher

from indexer.engines.conditions import EVERYTHING, AllOf, AnyOf, Condition, Not, Prefix, Ranking, Wildcard
from indexer.engines.contract import (
    TIE_BREAKERS,
    Best,
    Count,
    Every,
    Facet,
    Few,
    First,
    Found,
    Histogram,
    Request,
)

TERMS = "terms"
ANY_RECORD = "*"  # a term of every record, deleted or not
# tantivy breaks ties by a record's place on disk. So it is asked to multiply each score by log2(2 + weight), where
# the weight is this less the tie-breaker. The factor then varies by less than one part in HIGHEST_RANKED_SCORE.
TIE_BREAKER_BASE = (1 << 19) + TIE_BREAKERS
_LEAST_FACTOR = 19.0
_SPARE = 32  # records asked for beyond a limit, to see whether a tie crosses it
_MOST_CLAUSES = 48  # more terms than this are quicker to gather in a bit set
_MOST_LOOKED_UP = 128  # terms; a longer list is of pages or documents, which are there
_MOST_AT_FIRST = 500_000  # records; room for as many as are asked for is reserved in each segment
_QUICKER_UNSORTED = 500  # records; fetching so many takes less time than opening a column to sort by
# A search would score each record to count it. This reads nothing, since every record lacks the field.
_COUNTING = {"records": {"value_count": {"field": "none", "missing": 1}}}
_SIBLINGS, _ENDING = 8, 2  # so many terms that differ only in their last characters are looked up as one range
_MOST_VALUES = 1_000_000
_REMEMBERED = 1 << 15  # terms
_NONE = Found.of([], [], [])


class Snapshot:
    """Answers `Engine`'s requests from one commit."""

    def __init__(self, schema: Schema, searcher: Searcher) -> None:
        self._schema, self._searcher = schema, searcher
        self._frequencies: dict[str, int] = {}
        self._has_deletions = self._frequency(ANY_RECORD) != searcher.num_docs
        self._scope = lru_cache(maxsize=16)(self._query)  # a list of documents or pages serves many requests
        self.memory: dict[Any, Any] = {}

    def answer(self, request: Request[Any]) -> Any:
        match request:
            case Count(within, condition):
                return self._count(condition, within)
            case Every(within, ranking):
                return self._every(within, ranking, None)
            case Few(within, ranking, limit):
                return self._every(within, ranking, limit)
            case Best(within, ranking, limit):
                return self._best(within, ranking, limit)
            case First(within, choices, limit):
                return self._first(within, choices, limit)
            case Facet(within):
                return self._facet(within)
            case Histogram(within, ranges):
                return self._histogram(within, ranges)

    def present(self, terms: Sequence[str]) -> list[str]:
        if len(terms) >= _SIBLINGS and len(starts := {term[:-_ENDING] for term in terms}) == 1 and all(starts):
            return list(filter(self._starting_with(*starts).__contains__, terms))
        return list(filter(self._frequency, terms))

    def _frequency(self, term: str) -> int:
        """Return how many records have a term, counting deleted ones."""
        if (frequency := self._frequencies.get(term)) is None:
            self._remember({term: (frequency := self._searcher.doc_freq(TERMS, term))})
        return frequency

    def _starting_with(self, start: str) -> dict[str, int]:
        self._remember(found := dict(self._searcher.terms_with_prefix(TERMS, start)))
        return found

    def _remember(self, frequencies: dict[str, int]) -> None:
        if len(self._frequencies) > _REMEMBERED:
            self._frequencies = {}
        self._frequencies.update(frequencies)

    def _count(self, condition: Condition, within: Condition) -> int:
        """tantivy's own frequencies serve only while no record has been deleted."""
        if isinstance(condition, str) and within == EVERYTHING and not self._has_deletions:
            return self._frequency(condition)
        query = self._filtered(self._query(condition), within)
        return int(self._searcher.aggregate(query, _COUNTING)["records"]["value"]) if query else 0

    def _every(self, within: Condition, ranking: Ranking, limit: int | None) -> Found | None:
        required = self._scoring(ranking[:1]) if ranking else Query.const_score_query(Query.all_query(), 0.0)
        if (query := self._filtered(required, within)) is None:
            return _NONE
        if optional := self._scoring(ranking[1:]):
            query = Query.boolean_query([(Occur.Must, query), (Occur.Should, optional)])
        if (hits := self._all(query, limit)) is None:
            return None
        found = self._found(hits)
        return found.taken(np.argsort(found.ids))

    def _best(self, within: Condition, ranking: Ranking, limit: int) -> Found:
        if not limit or (query := self._filtered(self._scoring(ranking), within)) is None:
            return _NONE
        hits = self._past_ties(query, limit, weight_by_field="lot")
        found = self._found([(score / _LEAST_FACTOR + 1e-3, address) for score, address in hits])
        tie_breakers = TIE_BREAKER_BASE - np.array(self._values("lot", hits), np.int64)
        return found.taken(np.lexsort((found.ids, found.orders, tie_breakers, -found.scores))[:limit])

    def _first(self, within: Condition, choices: Sequence[Condition], limit: int) -> Found:
        """tantivy sorts by one thing only, so it is asked for one choice after another.

        A choice with few records is sorted here, so that the columns are opened once for all of them.
        """
        chosen: dict[tuple[int, int], tuple[int, DocAddress]] = {}
        for number, choice in enumerate(choices):
            if len(chosen) < limit and (query := self._filtered(self._query(choice), within)):
                hits = self._all(query, max(limit, _QUICKER_UNSORTED))
                if hits is None:
                    hits = self._past_ties(query, limit, order_by_field="order", order=Order.Asc)
                for _, address in hits:
                    chosen.setdefault((address.segment_ord, address.doc), (number, address))
        found = self._found(list(chosen.values()))
        return found.taken(np.lexsort((found.ids, found.orders, found.scores))[:limit])

    def _facet(self, within: Condition) -> dict[str, int]:
        request = {"values": {"terms": {"field": "shelf", "size": _MOST_VALUES, "segment_size": _MOST_VALUES}}}
        buckets = (
            self._searcher.aggregate(query, request)["values"]["buckets"] if (query := self._query(within)) else []
        )
        return {bucket["key"]: bucket["doc_count"] for bucket in buckets}

    def _histogram(self, within: Condition, ranges: Sequence[tuple[int, int]]) -> list[int]:
        """tantivy's own aggregation takes 4 µs for each range in each segment, so the orders are counted here."""
        hits = self._all(self._query(within), self._searcher.num_docs, order_by_field="order")
        orders = np.sort(np.array([order for order, _ in hits or ()], np.int64))
        return list(np.diff(orders.searchsorted(np.array(ranges))).ravel().tolist())

    def _all(self, query: Query | None, limit: int | None, **order: Any) -> list[Any] | None:
        """Return all of a query's hits, or None if there are more than a limit."""
        if query is None:
            return []
        room = min(limit or self._searcher.num_docs + 1, _MOST_AT_FIRST)
        result: Any = self._searcher.search(query, room, **order)
        if limit is not None and result.count > limit:
            return None
        if result.count > room:
            result = self._searcher.search(query, result.count, **order)
        return list(result.hits)

    def _past_ties(self, query: Query, limit: int, **order: Any) -> list[Any]:
        """Return the first `limit` hits, with all that tie with the last of them."""
        spare = _SPARE
        while True:
            asked = min(limit + spare, self._searcher.num_docs + 1)
            hits = self._searcher.search(query, asked, count=False, **order).hits
            if len(hits) < asked or hits[-1][0] != hits[limit - 1][0]:
                return hits
            spare *= 8

    def _found(self, hits: Sequence[tuple[float, DocAddress]]) -> Found:
        return Found.of(self._values("id", hits), self._values("order", hits), [score for score, _ in hits])

    def _values(self, field: str, hits: Sequence[Any]) -> list[Any]:
        """Return a field's value for each hit. Each call opens the field's column, which is slow in a large index."""
        return self._searcher.fast_field_values(field, [address for _, address in hits]) if hits else []

    def _scoring(self, ranking: Ranking) -> Query | None:
        """A group is not factored, as it is for a server: tantivy is slower to seek in unions within unions."""
        groups = []
        for group in ranking:
            queries = [(self._query(condition), weight) for condition, weight in group]
            if choices := [Query.const_score_query(query, weight) for query, weight in queries if query]:
                groups.append(Query.disjunction_max_query(choices) if len(choices) > 1 else choices[0])
        return _sum_of(groups)

    def _filtered(self, query: Query | None, within: Condition) -> Query | None:
        """Return a query for only those of another's records that meet a condition, with the same scores."""
        if query is None or within == EVERYTHING:
            return query
        clauses = [(Occur.Must, query)]
        for part in within.parts if isinstance(within, AllOf) else [within]:
            if isinstance(part, Not):
                clauses += [(Occur.MustNot, unwanted)] if (unwanted := self._scope(part.part)) else []
            elif wanted := self._scope(part):
                clauses.append((Occur.Must, Query.const_score_query(wanted, 0.0)))
            else:
                return None
        return Query.boolean_query(clauses)

    def _query(self, condition: Condition) -> Query | None:
        """Return a condition as a tantivy query, or None if no record can meet it."""
        if isinstance(condition, str):
            return Query.term_query(self._schema, TERMS, condition, "basic") if self._frequency(condition) else None
        if isinstance(condition, Prefix):  # it is quicker than compiling a regular expression
            return self._union(list(self._starting_with(condition.start)))
        if isinstance(condition, Wildcard):
            return Query.regex_query(self._schema, TERMS, condition.regex)
        if isinstance(condition, AnyOf):
            return self._union(condition.parts)
        clauses = self._clauses(condition.parts if isinstance(condition, AllOf) else [condition])
        if clauses is None:
            return None
        if all(occur == Occur.MustNot for occur, _ in clauses):
            clauses.append((Occur.Must, Query.all_query()))
        return Query.boolean_query(clauses) if len(clauses) > 1 else clauses[0][1]

    def _clauses(self, all_parts: Sequence[Condition]) -> list[tuple[Occur, Query]] | None:
        clauses = []
        for part in all_parts:
            if isinstance(part, Not):
                if query := self._query(part.part):
                    clauses.append((Occur.MustNot, query))
            elif query := self._query(part):
                clauses.append((Occur.Must, query))
            else:
                return None
        return clauses

    def _union(self, parts: Sequence[Condition]) -> Query | None:
        terms = [part for part in parts if isinstance(part, str)]
        terms = terms if len(terms) > _MOST_LOOKED_UP else list(filter(self._frequency, terms))
        queries = [query for part in parts if not isinstance(part, str) and (query := self._query(part))]
        if len(terms) > _MOST_CLAUSES:
            queries.append(Query.term_set_query(self._schema, TERMS, terms))
        else:
            queries += [Query.term_query(self._schema, TERMS, term, "basic") for term in terms]
        return _sum_of(queries)


def _sum_of(queries: Sequence[Query]) -> Query | None:
    if len(queries) > 1:
        return Query.boolean_query([(Occur.Should, query) for query in queries])
    return queries[0] if queries else None
