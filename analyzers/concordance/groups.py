"""Gathers a row's digits into groups of numbers, and lists the ways in which a group may be read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from analyzers.concordance.entries import DITTO
from analyzers.concordance.marks import Mark
from analyzers.concordance.number_model import (
    COLON,
    COMMA,
    DASH,
    DIGITS,
    LEADER,
    PAGE,
    PAPER,
    SEE,
    SLASH,
    TEXT,
    VOLUME,
    WITHIN,
)
from analyzers.concordance.references import Readings

SEPARATORS = COMMA + COLON + SLASH + DASH + VOLUME + PAGE
# In line heights.
_WIDE_GAP = 1.4  # numbers further apart, with no sign between them, are of different groups
_SPECK = 0.3  # a leader or a text that is narrower parts nothing
_MARGIN = 0.45  # around a group, a faint digit may still belong to it
_THIN_SPACE = 0.22
_MOST_READINGS = 24


@dataclass(frozen=True)
class Group:
    """Numbers and the signs between them."""

    marks: Sequence[Mark]

    @property
    def values(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.symbol in DIGITS + DITTO]

    @property
    def start(self) -> float:
        return self.values[0].start

    @property
    def end(self) -> float:
        return self.values[-1].end

    @property
    def text(self) -> str:
        """From the right, digit by digit."""
        return "".join(mark.symbol for mark in self.marks).replace(WITHIN, "")

    def numbers(self) -> list["Group"]:
        """Each number by itself."""
        runs = groupby(self.marks, lambda mark: mark.symbol in DIGITS + WITHIN)
        numbers = [Group(list(run)) for is_number, run in runs if is_number]
        return [number for number in numbers if number.values]

    @property
    def fields(self) -> int:
        """How many fields its numbers could fill."""
        return len(re.findall(rf"\d+|{DITTO}", self.text))


def groups_of(marks: Sequence[Mark], height: float, values: str = DIGITS) -> list[Group]:
    """Each takes in the signs and the paper at its ends. `values` are the symbols that make one."""
    spans: list[list[int]] = []
    for n, mark in enumerate(marks):
        if mark.symbol in values:
            if spans and not _parts(marks[spans[-1][1] + 1 : n], height):
                spans[-1][1] = n
            else:
                spans.append([n, n])
    groups = []
    for first, last in spans:
        start, end = marks[first].start - _MARGIN * height, marks[last].end + _MARGIN * height
        while first and _is_at_hand(marks[first - 1], height) and marks[first - 1].end > start:
            first -= 1
        while last + 1 < len(marks) and _is_at_hand(marks[last + 1], height) and marks[last + 1].start < end:
            last += 1
        groups.append(Group(marks[first : last + 1]))
    return groups


def is_solid(mark: Mark, height: float) -> bool:
    """Whether it is text or a leader, and no speck."""
    return mark.symbol in TEXT + LEADER and mark.end - mark.start > _SPECK * height


def _is_at_hand(mark: Mark, height: float) -> bool:
    return not is_solid(mark, height) and mark.symbol not in DIGITS + DITTO


def _parts(between: Sequence[Mark], height: float) -> bool:
    if any(is_solid(mark, height) for mark in between):
        return True
    is_wide = bool(between) and between[-1].end - between[0].start > _WIDE_GAP * height
    return is_wide and not any(mark.symbol in SEPARATORS for mark in between)


def readings_of(groups: Sequence[Group], height: float) -> Readings:
    """The likeliest texts, with numbers in their order from the right."""
    beam = {"": 1.0}
    for group in groups:
        for mark in group.marks:
            longer: dict[str, float] = defaultdict(float)
            for symbol, share in mark.choices.items():
                for text, probability in beam.items():
                    longer[_extended(text, symbol, mark.end - mark.start < _THIN_SPACE * height)] += probability * share
            beam = dict(sorted(longer.items(), key=lambda reading: -reading[1])[:_MOST_READINGS])
        beam = {text + PAPER: probability for text, probability in beam.items()}
    readings: Readings = defaultdict(float)
    for text, probability in beam.items():
        spelt = re.sub(r"\d+", lambda number: number[0][::-1], text)
        readings[re.sub(r"(?<=\d)_(?=\d)", PAPER, spelt).replace("_", "").strip()] += probability
    return dict(readings)


def _extended(text: str, symbol: str, is_thin: bool) -> str:
    """A thin space is written _, since it parts numbers but leaves a colon close-set."""
    if symbol == WITHIN:
        return text
    if symbol in PAPER + TEXT + LEADER + SEE:
        return text if text.endswith((PAPER, "_")) else text + ("_" if is_thin else PAPER)
    return text + symbol
