"""How printed numbers make references: `12، 15-17`, `2:255`, `1/23، 45، 2/10`, or a verse and then its pages."""

import re
from itertools import islice, product
from typing import Literal, NamedTuple

from analyzers.concordance.entries import DITTO

_VALUE = re.compile(rf"(\d+|{DITTO})")
_BINDING, _DASHES, _COMMAS = ":/ص", "-–—−", ",،;؛.وج"
_BEFORE_A_REFERENCE = "ج;؛"
_MOST_DIGITS, MOST_REFERENCES = 9, 500

Joint = Literal["binding", "dash", "comma", "space"]


class Numbers(NamedTuple):
    references: list[tuple[str, ...]]  # a number for each field; none at all if they do not add up
    ranges: tuple[int, ...] = ()  # the references that end a range, which the one before begins
    is_unusual: bool = False  # it is one way to take them among others


class _Value(NamedTuple):
    joint: Joint  # to the value before
    number: str
    ends_range: bool = False


def numbers_of(text: str, fields: int, backward: bool = False) -> Numbers:
    """The references of `fields` numbers each in a folded text. `backward` turns the order of each one's numbers."""
    values = _with_ranges(_values(text))
    if fields == 1:
        return _numbers([[value] for value in values], any(value.joint == "space" for value in values[1:]))
    chains = _parted(values, at=("dash", "comma", "space"))
    if backward and len(chains) < len(values):
        chains = [_turned(chain) for chain in chains]
        values, backward = [value for chain in chains for value in chain], False
    if chains and len(chains[0]) == fields >= max(map(len, chains)):
        return _numbers(_inheriting(chains))
    way, lists = -1 if backward else 1, _parted(values, at=("binding", "space"))
    if len(lists) != fields and not len(values) % fields:
        plain = [value._replace(ends_range=False) for value in values]
        is_unusual = len(values) > fields and any(value.joint == "space" for value in values[1:])
        return _numbers([plain[at : at + fields][::way] for at in range(0, len(plain), fields)], is_unusual)
    if len(values) < fields:
        return Numbers([])
    is_unusual = len(lists) != fields
    if is_unusual:  # a comma was lost, or a speck taken for one
        lists = [*([value] for value in values[: fields - 1]), values[fields - 1 :]]
    combined = [list(each) for each in islice(product(*lists[::way]), MOST_REFERENCES)]
    return _numbers(combined, is_unusual or any(len(listed) > 1 for listed in lists[::way][:-1]))


def _values(text: str) -> list[_Value]:
    parts = _VALUE.split(text)
    pairs = islice(zip(parts[:-1:2], parts[1::2], strict=True), MOST_REFERENCES)
    return [_Value(_joint(before), n if n == DITTO else str(int(n[:_MOST_DIGITS]))) for before, n in pairs]


def _joint(between: str) -> Joint:
    if any(sign in between for sign in _BINDING) and not any(sign in between for sign in _BEFORE_A_REFERENCE):
        return "binding"
    if any(sign in between for sign in _DASHES):
        return "dash"
    return "comma" if any(sign in between for sign in _COMMAS) else "space"


def _with_ranges(values: list[_Value]) -> list[_Value]:
    """A dash between two numbers makes a range. Dashes between more make a list."""
    is_dashed = [False, *(value.joint == "dash" for value in values[1:]), False]
    for n in range(1, len(values)):
        if is_dashed[n] and not is_dashed[n - 1] and not is_dashed[n + 1]:
            values[n] = values[n]._replace(ends_range=True)
    return values


def _parted(values: list[_Value], at: tuple[Joint, ...]) -> list[list[_Value]]:
    runs: list[list[_Value]] = []
    for value in values:
        if not runs or value.joint in at:
            runs.append([])
        runs[-1].append(value)
    return runs


def _turned(chain: list[_Value]) -> list[_Value]:
    return [value._replace(number=other.number) for value, other in zip(chain, chain[::-1], strict=True)]


def _inheriting(chains: list[list[_Value]]) -> list[list[_Value]]:
    """A page without a volume is in the volume before it."""
    whole = [chains[0]]
    for chain in chains[1:]:
        inherited = whole[-1][: len(chains[0]) - len(chain)]
        whole.append([value._replace(ends_range=False) for value in inherited] + chain)
    return whole


def _numbers(listed: list[list[_Value]], is_unusual: bool = False) -> Numbers:
    references, ranges = [tuple(value.number for value in reference) for reference in listed], []
    for n in range(1, len(listed)):
        (*place, first), (*other_place, last) = references[n - 1 : n + 1]
        if listed[n][-1].ends_range and place == other_place and DITTO not in (first, last):
            references[n - 1 : n + 1] = [(*place, end) for end in _ends(first, last)]
            ranges.append(n)
    return Numbers(references, tuple(ranges), is_unusual)


def _ends(first: str, last: str) -> tuple[str, str]:
    """A range that falls was set from the other side, or has its end cut short, as in 123-5."""
    if int(first) <= int(last):
        return first, last
    in_full = first[: -len(last)] + last
    return (first, in_full) if 0 < int(in_full) - int(first) < int(first) - int(last) else (last, first)
