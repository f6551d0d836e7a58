"""Sets a scan upright: negatives, sideways pages and upside-down ones."""

from dataclasses import dataclass

import numpy as np

from analyzers.arrays import Grey
from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.decoding import letters_likely_right
from analyzers.ocr.recogniser import Recogniser
from analyzers.records import Page, Word
from analyzers.segmentation import finder
from analyzers.segmentation.binarisation import is_negative
from analyzers.segmentation.found_lines import FoundLine, level_lines
from analyzers.segmentation.rules import Rules, find_rules
from analyzers.segmentation.strips import STRETCH

_PLAINLY_UPRIGHT = 1.2  # upside-down lines score under 0.4
_SAMPLE_LINES = 6  # the longest are read both ways up
_FEWEST_SIDEWAYS = 4  # lines, for a page to be turned on the finder's word alone
_SAMPLE_LENGTH = 8  # line heights of each
_CLEARLY_BETTER = 1.4  # times as legible
_NOISE = 0.15  # the legibility that any ink may reach
_STROKE = 0.6  # ink darker than this is part of a letter

Readings = list[tuple[tuple[Word, ...], float]]  # each line's words, and its strip's length in line heights


@dataclass(frozen=True, eq=False)
class Upright:
    grey: Grey
    maps: finder.Maps
    rules: Rules
    lines: list[FoundLine]
    quarter_turns: int
    negative: bool


def set_upright(scan: Grey, recogniser: Recogniser) -> Upright:
    """The page as dark writing on light, the right way up, with its level lines found."""
    negative = is_negative(scan)
    positive = 255 - scan if negative else scan
    first = finder.first_look(positive)
    page = _turned(positive, 1, negative, None) if first.is_sideways else _turned(positive, 0, negative, first)
    if not page.lines and first.ink.any() and (turned := _found_another_way(positive, negative, recogniser)):
        return turned
    if first.is_sideways and len(page.lines) < _FEWEST_SIDEWAYS and not _reads_either_way(page.lines, recogniser):
        return _turned(positive, 0, negative, first)  # it was the ornament down a cover's sides
    if is_upside_down(page.lines, recogniser, clearly=not first.is_sideways):
        return _turned(positive, page.quarter_turns + 2, negative, None)
    return page


def as_read(scan: Grey, page: Page) -> Grey:
    """The scan turned and inverted as it was when the page was read from it."""
    return np.ascontiguousarray(np.rot90(255 - scan if page.negative else scan, page.quarter_turns))


def is_upside_down(lines: list[FoundLine], recogniser: Recogniser, clearly: bool) -> bool:
    """Whether the lines read better turned round. `clearly` gives the way they were found the benefit of the doubt."""
    longest_first = sorted(lines, key=_length_of, reverse=True)
    sample = longest_first[:_SAMPLE_LINES]
    as_found = _readings(sample[:1], recogniser)
    if not sample or _legibility(as_found) > _PLAINLY_UPRIGHT:
        return False
    turned = _readings([sample[0].upside_down()], recogniser)
    for line in sample[1:]:
        as_found += _readings([line], recogniser)
        turned += _readings([line.upside_down()], recogniser)
        if _legibility(as_found) > _CLEARLY_BETTER * _legibility(turned) + 2 * _NOISE:
            return False
    if _is_latin(as_found) and _is_latin(turned):
        return _ascent(sample) < (1 / _CLEARLY_BETTER if clearly else 1)
    to_beat = _legibility(as_found)
    if clearly:
        to_beat = _CLEARLY_BETTER * to_beat + _NOISE
    return _legibility(turned) > to_beat


def _found_another_way(positive: Grey, negative: bool, recogniser: Recogniser) -> Upright | None:
    """A word or two upside down pass for an ornament."""
    for quarter_turns in (2, 1, 3):
        first = finder.first_look(np.ascontiguousarray(np.rot90(positive, quarter_turns)))
        page = _turned(positive, quarter_turns, negative, first) if first.usual_height else None
        if page and page.lines and _legibility(_readings(page.lines[:_SAMPLE_LINES], recogniser)) > 2 * _NOISE:
            return page
    return None


def _reads_either_way(lines: list[FoundLine], recogniser: Recogniser) -> bool:
    both_ways = (_readings(way, recogniser) for way in (lines, [line.upside_down() for line in lines]) if way)
    return any(_is_latin(readings) or _legibility(readings) > _PLAINLY_UPRIGHT / 2 for readings in both_ways)


def _turned(positive: Grey, quarter_turns: int, negative: bool, first: finder.Maps | None) -> Upright:
    grey = np.ascontiguousarray(np.rot90(positive, quarter_turns))
    maps = finder.closer_look(grey, first or finder.first_look(grey))
    rules = find_rules(maps)
    return Upright(grey, maps, rules, level_lines(grey, maps, rules), quarter_turns, negative)


def _readings(lines: list[FoundLine], recogniser: Recogniser) -> Readings:
    beginnings = (line.between(0, min(_SAMPLE_LENGTH / _length_of(line), 1)) for line in lines)
    return [(recogniser.read(line).words, STRETCH * _length_of(line)) for line in beginnings]


def _length_of(line: FoundLine) -> float:
    """In line heights."""
    return max(line.path.right - line.path.left, 1) / line.path.height


def _legibility(readings: Readings) -> float:
    """Arabic letters likely to be right, for each line height of writing."""
    right = 0.0
    for words, _ in readings:
        right += letters_likely_right(word for word in words if LATIN_WORD not in word.text)
    return right / sum(length for _, length in readings)


def _is_latin(readings: Readings) -> bool:
    """The model sees that a word is Latin whichever way up it is."""
    latin = sum(LATIN_WORD in word.text for words, _ in readings for word in words)
    return latin >= len(readings) and _legibility(readings) < _NOISE


def _ascent(lines: list[FoundLine]) -> float:
    """Latin script has more ink above its small letters than below them."""
    above = below = 1e-6
    for line in lines:
        profile = (line.strip() > _STROKE).sum(axis=1)
        band = np.flatnonzero(profile >= 0.5 * profile.max())
        reach = max((band[-1] - band[0]) // 2, 1)
        above += profile[max(band[0] - reach - 1, 0) : max(band[0] - 1, 0)].sum()
        below += profile[band[-1] + 2 : band[-1] + reach + 2].sum()
    return float(above / below)
