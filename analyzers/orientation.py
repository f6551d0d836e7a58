"""Sets a scan upright: negatives, sideways pages and upside-down ones."""

from dataclasses import dataclass

import numpy as np

from analyzers.arrays import Grey
from analyzers.page import finder
from analyzers.page.found_lines import FoundLine, level_lines
from analyzers.page.preparation import is_negative
from analyzers.readers.alphabet import LATIN_WORD
from analyzers.readers.line_model import line_model

_PLAINLY_UPRIGHT = 0.7
_SAMPLE_LINES, _SAMPLE_WIDTH = 4, 500
_BENEFIT_OF_DOUBT = 0.08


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
    if is_upside_down(page.lines, 0 if first.is_sideways else _BENEFIT_OF_DOUBT):
        return _turned(positive, page.quarter_turns + 2, negative, None)
    return page


def is_upside_down(lines: list[FoundLine], margin: float) -> bool:
    sample = sorted(lines, key=lambda line: (line.path.left - line.path.right) / line.path.height)[:_SAMPLE_LINES]
    if not sample or (as_found := _legibility(sample[:2])) > _PLAINLY_UPRIGHT:
        return False
    as_found = _legibility(sample) if len(sample) > 2 else as_found
    return _legibility([line.upside_down() for line in sample]) > as_found + margin


def _turned(positive: Grey, quarter_turns: int, negative: bool, first: finder.Maps | None) -> Upright:
    grey = np.ascontiguousarray(np.rot90(positive, quarter_turns))
    maps = finder.closer_look(grey, first or finder.first_look(grey))
    return Upright(grey, maps, level_lines(grey, maps), quarter_turns, negative)


def _legibility(lines: list[FoundLine]) -> float:
    """The mean confidence of a letter, so that long and short words compare."""
    words = [word for line in lines for word in line_model().read(line.strip()[:, -_SAMPLE_WIDTH:]).words]
    sizes = np.array([5 if LATIN_WORD in word.text else len(word.text) for word in words])
    logs = np.log([max(word.confidence, 1e-3) for word in words])
    return float(np.exp(2 * logs.sum() / sizes.sum())) if sizes.sum() > 3 else 0.0
