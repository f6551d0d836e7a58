"""Conditions and rankings in the query language of Elasticsearch and OpenSearch."""

from collections.abc import Sequence
from typing import Any

from indexer.engines.conditions import EVERYTHING, AllOf, Condition, Not, Prefix, Ranking, Weighted, Wildcard
from indexer.engines.factoring import factor_group

Json = dict[str, Any]
_MOST_TERMS = 65_536  # that a server takes in one list


def as_query(condition: Condition) -> Json:
    """Return a condition as a filter. A list of plain terms becomes one clause, however long it is."""
    if isinstance(condition, str):
        return {"term": {"terms": condition}}
    if isinstance(condition, Prefix):
        return {"prefix": {"terms": condition.start}}
    if isinstance(condition, Wildcard):
        return {"regexp": {"terms": {"value": condition.regex, "flags": "NONE"}}}
    if isinstance(condition, Not):
        return {"bool": {"must_not": [as_query(condition.part)]}}
    if isinstance(condition, AllOf):
        wanted = [as_query(part) for part in condition.parts if not isinstance(part, Not)]
        unwanted = [as_query(part.part) for part in condition.parts if isinstance(part, Not)]
        return {"bool": {"filter": wanted or [{"match_all": {}}], "must_not": unwanted}}
    terms = [part for part in condition.parts if isinstance(part, str)]
    choices = [{"terms": {"terms": terms[at : at + _MOST_TERMS]}} for at in range(0, len(terms), _MOST_TERMS)]
    choices += [as_query(part) for part in condition.parts if not isinstance(part, str)]
    if len(choices) > 1:
        return {"bool": {"should": choices}}
    return choices[0] if choices else {"match_none": {}}


def as_scoring_query(within: Condition, required: Ranking, optional: Ranking) -> Json:
    """Return a query that adds up both rankings. A record must score in a `required` group, if there is one."""
    must = [{"bool": {"should": [*map(_highest, required)]}}] if required else []
    clauses = {"filter": [as_query(within)], "must": must, "should": [*map(_highest, optional)]}
    return {"bool": clauses | {"minimum_should_match": 0}}


def _highest(group: Sequence[Weighted]) -> Json:
    queries = []
    for shared, choices in factor_group(group).items():
        scored = [{"constant_score": {"filter": as_query(condition), "boost": weight}} for condition, weight in choices]
        best = _best_of(scored)
        queries.append(best if shared == EVERYTHING else {"bool": {"must": best, "filter": as_query(shared)}})
    return _best_of(queries)


def _best_of(queries: Sequence[Json]) -> Json:
    if len(queries) > 1:
        return {"dis_max": {"queries": queries}}
    return queries[0] if queries else {"match_none": {}}
