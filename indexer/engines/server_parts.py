"""Parts a request that has too many clauses for a server into several, and makes one answer of theirs.

OpenSearch refuses a query of over 1,024 clauses, and so does Elasticsearch on a small heap.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from indexer.engines.conditions import AllOf, AnyOf, Condition, Not, Weighted
from indexer.engines.contract import Every, Few, First, Found, Request
from indexer.engines.factoring import factor_group

MOST_CLAUSES = 1000


class Parted(NamedTuple):
    requests: list[Request[Any]]
    merge: Callable[[Sequence[Any]], Any]  # makes the whole request's answer from those of `requests`


def in_parts(request: Request[Any]) -> Parted:
    """Return requests that share out this one's choices, or its first group. A small one is its own only part."""
    if isinstance(request, Every | Few) and request.ranking:
        first, *others = request.ranking
        room = MOST_CLAUSES - count_clauses(request.within) - sum(map(_clauses_of_group, others))
        if len(groups := _runs_that_fit(first, room)) > 1:
            most = request.limit if isinstance(request, Few) else None
            parts = [replace(request, ranking=(group, *others)) for group in groups]
            return Parted(list(parts), lambda answers: _merge_by_highest_score(answers, most))
    if isinstance(request, First):
        choices, limit = [Weighted(choice, 1) for choice in request.choices], request.limit
        if len(runs := _runs_that_fit(choices, MOST_CLAUSES - count_clauses(request.within))) > 1:
            firsts = [replace(request, choices=[choice for choice, _ in run]) for run in runs]
            return Parted(list(firsts), lambda answers: _merge_by_first_choice(answers, list(map(len, runs)), limit))
    return Parted([request], lambda answers: answers[0])


def count_clauses(condition: Condition) -> int:
    """Return how many clauses `as_query` makes of a condition, at most. A list of plain terms is one."""
    if isinstance(condition, Not):
        return 1 + count_clauses(condition.part)
    if isinstance(condition, AllOf):
        return max(sum(map(count_clauses, condition.parts)), 1)
    if isinstance(condition, AnyOf):
        return 1 + sum(count_clauses(part) for part in condition.parts if not isinstance(part, str))
    return 1


def _clauses_of_group(group: Sequence[Weighted]) -> int:
    clauses = 0
    for shared, choices in factor_group(group).items():
        clauses += count_clauses(shared) + sum(count_clauses(condition) for condition, _ in choices)
    return clauses


def _runs_that_fit(group: Sequence[Weighted], room: int) -> list[Sequence[Weighted]]:
    """Return a group halved until each run has at most `room` clauses, or only one choice."""
    if len(group) < 2 or _clauses_of_group(group) <= room:
        return [group]
    half = len(group) // 2
    return _runs_that_fit(group[:half], room) + _runs_that_fit(group[half:], room)


def _merge_by_highest_score(answers: Sequence[Found | None], most: int | None) -> Found | None:
    """Return each record once, by id. Return None if there are over `most`, or were for one part."""
    whole = [answer for answer in answers if answer is not None]
    if len(whole) < len(answers):
        return None
    found = _joined(whole)
    found = _first_of_each_id(found.taken(np.argsort(-found.scores, kind="stable")))
    return None if most is not None and len(found.ids) > most else found


def _merge_by_first_choice(answers: Sequence[Found], lengths: Sequence[int], limit: int) -> Found:
    """Return the first records of all the parts. `lengths` are how many choices each part had."""
    starts = np.cumsum([0, *lengths])
    found = _joined([each._replace(scores=each.scores + start) for each, start in zip(answers, starts, strict=False)])
    found = _first_of_each_id(found)
    return found.taken(np.lexsort((found.ids, found.orders, found.scores))[:limit])


def _joined(answers: Sequence[Found]) -> Found:
    return Found(*map(np.concatenate, zip(*answers, strict=True)))


def _first_of_each_id(found: Found) -> Found:
    return found.taken(np.unique(found.ids, return_index=True)[1])
