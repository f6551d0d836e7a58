"""Takes the common parts out of conditions, so that an engine goes through each term's records once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from indexer.engines.conditions import EVERYTHING, AllOf, AnyOf, Condition, Not, Weighted, all_of, any_of, none_of


def factor_group(group: Iterable[Weighted]) -> dict[Condition, list[Weighted]]:
    """Return a ranking's group as the choices that lie behind each shared filter.

    (a and x) for 1, (b and x) or (c and y) for 2 becomes {x: [a for 1, b for 2], y: [c for 2]}.
    """
    by_filter: dict[Condition, list[Weighted]] = defaultdict(list)
    for condition, weight in group:
        heads: dict[Condition, list[Condition]] = defaultdict(list)
        for alternative in _alternatives(condition):
            head, rest = _head_and_rest(alternative)
            heads[rest].append(head)
        for rest, sharing in heads.items():
            by_filter[rest].append(Weighted(any_of(sharing), weight))
    return by_filter


def factor_union(conditions: Iterable[Condition]) -> Condition:
    """Return a condition that means `any_of(conditions)`, with common parts taken out.

    (a and x) or (a and not x) or (b and y) or (c and y) becomes a or ((b or c) and y).
    """
    rests: dict[Condition, list[Condition]] = defaultdict(list)
    for condition in _alternatives(any_of(conditions)):
        if condition == EVERYTHING:
            return EVERYTHING
        head, rest = _head_and_rest(condition)
        for alternative in _alternatives(head):
            rests[alternative].append(rest)

    heads: dict[tuple[Condition, ...], list[Condition]] = defaultdict(list)
    for head, of_head in rests.items():
        heads[tuple(of_head)].append(head)

    # A union of rests is multiplied out again. Inside it, a negation would go through every record of the index.
    by_rest: dict[Condition, list[Condition]] = defaultdict(list)
    for shared, sharing in heads.items():
        for rest in _alternatives(factor_union(shared)):
            by_rest[rest] += sharing
    return any_of(all_of([_either(sharing), rest]) for rest, sharing in by_rest.items())


def _either(conditions: Sequence[Condition]) -> Condition:
    """Return a union, with a negation taking in the rest: (not x) or y becomes not (x and not y)."""
    for n, condition in enumerate(conditions):
        if isinstance(condition, Not):
            others = [*conditions[:n], *conditions[n + 1 :]]
            unwanted = any_of(part for part in _alternatives(condition.part) if part not in others)
            return none_of([all_of([unwanted, none_of(others)])])
    return any_of(conditions)


def _head_and_rest(condition: Condition) -> tuple[Condition, Condition]:
    """Return the first part of a conjunction, which by custom names the terms that are sought, and the others."""
    if isinstance(condition, AllOf) and condition.parts:
        return condition.parts[0], all_of(condition.parts[1:])
    return condition, EVERYTHING


def _alternatives(condition: Condition) -> Sequence[Condition]:
    return condition.parts if isinstance(condition, AnyOf) else [condition]
