"""Each kind of request as the searches that a server is sent for it, and the answer that their replies make."""

from collections.abc import Generator, Sequence
from typing import Any, TypeVar

from indexer.engines.conditions import Condition, Weighted, all_of
from indexer.engines.contract import Best, Count, Every, Facet, Few, First, Found, Histogram, Request
from indexer.engines.server_queries import Json, as_query, as_scoring_query

WINDOW = 10_000  # the most hits that a server gives at once

Result = TypeVar("Result")
Exchange = Generator[Json, Json, Result]  # it yields a search, is sent the reply, and returns when it has enough


def exchange(request: Request[Any]) -> Exchange[Any]:
    match request:
        case Count(within, condition):
            reply = yield {"query": as_query(all_of([condition, within])), "size": 0, "track_total_hits": True}
            return reply["hits"]["total"]["value"]
        case Every(within, ranking) | Few(within, ranking):
            most = request.limit + 1 if isinstance(request, Few) else None
            query = as_scoring_query(within, ranking[:1], ranking[1:])
            rows = yield from _sorted(query, ["_score", "order", "id"], most)
            return None if len(rows) == most else _found(sorted(rows, key=lambda row: row[-1]))
        case Best(within, ranking, limit):
            query = as_scoring_query(within, ranking or [[]], ())
            return _found((yield from _sorted(query, ["_score", "lot", "order", "id"], limit)))
        case First(within, choices, limit):
            earliest_first = [Weighted(choice, len(choices) - number) for number, choice in enumerate(choices)]
            query = as_scoring_query(within, [earliest_first], ())
            found = _found((yield from _sorted(query, ["_score", "order", "id"], limit)))
            return found._replace(scores=len(choices) - found.scores)
        case Facet(within):
            return (yield from _facet(within))
        case Histogram(within, ranges):
            by_range = {"range": {"field": "order", "ranges": [{"from": low, "to": high} for low, high in ranges]}}
            reply = yield {"query": as_query(within), "size": 0, "aggs": {"values": by_range}}
            return [bucket["doc_count"] for bucket in reply["aggregations"]["values"]["buckets"]]


def count_together(counts: Sequence[Count]) -> Exchange[list[int]]:
    """Answer many counts by one search. It is quick only on a server that counts each filter by itself."""
    filters = [as_query(all_of([count.condition, count.within])) for count in counts]
    reply = yield {"size": 0, "track_total_hits": False, "aggs": {"values": {"filters": {"filters": filters}}}}
    return [bucket["doc_count"] for bucket in reply["aggregations"]["values"]["buckets"]]


def _facet(within: Condition) -> Exchange[dict[str, int]]:
    """Count by a composite aggregation, which is exact on any number of shards, unlike a terms aggregation."""
    composite: Json = {"size": WINDOW, "sources": [{"shelf": {"terms": {"field": "shelf"}}}]}
    counts: dict[str, int] = {}
    while True:
        reply = yield {"query": as_query(within), "size": 0, "aggs": {"values": {"composite": composite}}}
        values = reply["aggregations"]["values"]
        counts |= {bucket["key"]["shelf"]: bucket["doc_count"] for bucket in values["buckets"]}
        if len(values["buckets"]) < WINDOW:
            return counts
        composite["after"] = values["after_key"]


def _sorted(query: Json, sort: list[str], limit: int | None) -> Exchange[list[list[Any]]]:
    """Return, for each of a query's first hits, the values of the fields that they are sorted by."""
    rows: list[list[Any]] = []
    while True:
        size = WINDOW if limit is None else min(limit - len(rows), WINDOW)
        search = {"query": query, "size": size, "sort": sort, "stored_fields": "_none_", "track_total_hits": False}
        reply = yield search | ({"search_after": rows[-1]} if rows else {})
        hits = reply.get("hits", {}).get("hits", ())
        rows += [hit["sort"] for hit in hits]
        if len(hits) < size or len(rows) == limit:
            return rows


def _found(rows: Sequence[Sequence[Any]]) -> Found:
    """Return rows as a `Found`. Each row starts with a score, and ends with an order and an id."""
    return Found.of([row[-1] for row in rows], [row[-2] for row in rows], [row[0] for row in rows])
