"""Sets a scan upright: negatives, sideways pages and upside-down ones."""

from dataclasses import dataclass

import numpy as np

from analyzers.arrays import Grey
from analyzers.page import finder
from analyzers.page.found_lines import FoundLine, level_lines
from analyzers.page.preparation import is_negative
from analyzers.page.values import Page
from analyzers.readers.line_model import letters_likely_right, line_model

_PLAINLY_UPRIGHT = 1.2  # upside-down lines score under 0.4
_SAMPLE_LINES, _SAMPLE_WIDTH = 6, 400
_CLEARLY_BETTER, _NOISE = 1.4, 0.15


@dataclass(frozen=True, eq=False)
class Upright:
    grey: Grey
    maps: finder.Maps
    lines: list[FoundLine]
    quarter_turns: int
    negative: bool


def set_upright(scan: Grey) -> Upright:
    negative = is_negative(scan)
    positive = 255 - scan if negative else scan
    first = finder.first_look(positive)
    page = _turned(positive, int(first.is_sideways), negative, None if first.is_sideways else first)
    if is_upside_down(page.lines, clearly=not first.is_sideways):
        return _turned(positive, page.quarter_turns + 2, negative, None)
    return page


def as_read(scan: Grey, page: Page) -> Grey:
    """The scan turned and inverted as it was when the page was read from it."""
    return np.ascontiguousarray(np.rot90(255 - scan if page.negative else scan, page.quarter_turns))


def is_upside_down(lines: list[FoundLine], clearly: bool) -> bool:
    """`clearly` gives the way they were found the benefit of the doubt."""
    sample = sorted(lines, key=lambda line: (line.path.left - line.path.right) / line.path.height)[:_SAMPLE_LINES]
    if not sample or _legibility(sample[:1]) > _PLAINLY_UPRIGHT:
        return False
    as_found, turned = _legibility(sample), _legibility([line.upside_down() for line in sample])
    return turned > (_CLEARLY_BETTER * as_found + _NOISE if clearly else as_found)


def _turned(positive: Grey, quarter_turns: int, negative: bool, first: finder.Maps | None) -> Upright:
    grey = np.ascontiguousarray(np.rot90(positive, quarter_turns))
    maps = finder.closer_look(grey, first or finder.first_look(grey))
    return Upright(grey, maps, level_lines(grey, maps), quarter_turns, negative)


def _legibility(lines: list[FoundLine]) -> float:
    """Letters likely to be right, for each line height of writing."""
    strips = [line.strip()[:, -_SAMPLE_WIDTH:] for line in lines]
    right = sum(letters_likely_right(line_model().read(strip).words) for strip in strips)
    return right / sum(strip.shape[1] / len(strip) for strip in strips)
