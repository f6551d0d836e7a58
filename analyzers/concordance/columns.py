"""Sorts an index's words into columns and rows.

The gap between a text and its references can be clearer than the gutter, so a fitted model says which gaps are gutters.
"""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.concordance.sheets import Span, Token, span_of, y_of
from analyzers.layout.geometry import level_rows
from analyzers.onnx_models import WEIGHTS
from analyzers.records import Box
from analyzers.row_model import row_model

GUTTER_MODEL = WEIGHTS / "index-gutters.npz"
_MAX_CROSSING_SHARE = 0.2  # of the rows, for a gap to be a candidate
# In line heights.
_GRID, _TRIM, _MARGIN = 0.1, 0.2, 2.0  # the last is read beyond the outer columns, for numbers that were missed
_DISTANCES = np.array([0.2, 0.6, 1.2, 2, 3, 5, 8])  # from a gap, at which the model sees what stands there
_MIN_COLUMN_WIDTH, _WORD_GAP, _NUMBER_REACH = 3.0, 0.5, 0.65


class Column(NamedTuple):
    span: Span
    rows: list[list[Token]]  # from the top, each in the direction of reading


def find_columns(tokens: Sequence[Token], height: float, fields: int) -> list[Column]:
    """Return the columns in reading order. A reference has `fields` numbers."""
    gaps, features = gap_features(tokens, height, fields)
    gutters: list[float] = []
    odds = np.diff(row_model(GUTTER_MODEL).log_probabilities(features))[:, 0] if gaps else ()
    for log_odds, gap in sorted(zip(odds, gaps, strict=True), reverse=True):
        if log_odds > 0 and all(abs(gap - gutter) > _MIN_COLUMN_WIDTH * height for gutter in gutters):
            gutters = sorted([*gutters, gap])
    parts: list[list[Token]] = [[] for _ in range(len(gutters) + 1)]
    runs: list[list[Token]] = []
    for token in tokens:
        if runs and _is_next_word(runs[-1][-1], token, height):
            runs[-1].append(token)
        else:
            runs.append([token])
    for run in runs:
        # A title may run over a gutter. A first letter that was read apart may itself stand in one.
        first = next((token for token in run if len(token.text) > 1), run[0])
        parts[bisect(gutters, first.middle)] += run
    start, end = span_of(tokens)
    spans = pairwise([start - _MARGIN * height, *gutters, end + _MARGIN * height])
    return [Column(span, rows_of(part, height)) for span, part in zip(spans, parts, strict=True) if part]


def rows_of(tokens: Sequence[Token], height: float) -> list[list[Token]]:
    """Return one column's rows. Numbers that stand apart are often set higher or lower than their text."""

    def level(some: Sequence[Token]) -> list[list[Token]]:
        boxes = [Box(0, round(token.y - height / 2), 1, round(token.y + height / 2)) for token in some]
        return [[some[n] for n in row] for row in level_rows(boxes)]

    rows = level([token for token in tokens if not token.is_number])
    for numbers in level([token for token in tokens if token.is_number]):
        nearest = min(rows, key=lambda row: abs(y_of(row) - y_of(numbers)), default=None)
        if nearest and abs(y_of(nearest) - y_of(numbers)) < _NUMBER_REACH * height:
            nearest += numbers
        else:
            rows.append(numbers)
    return [sorted(row, key=lambda token: token.middle) for row in sorted(rows, key=y_of)]


def gap_features(tokens: Sequence[Token], height: float, fields: int) -> tuple[list[float], Array]:
    """Return the x of each upright gap that few tokens cross, and what the model sees of it, (gaps, features).

    The chief clue is that a gutter has as large a share of the page's numbers before it as of its words.
    """
    starts, ends = np.array([(token.start, token.end) for token in tokens]).T / height
    kinds = np.array([(not token.is_number, token.is_number) for token in tokens], float).T
    xs = np.arange(starts.min() - _GRID, ends.max() + 2 * _GRID, _GRID)
    cover = kinds @ ((xs > starts[:, None] + _TRIM) & (xs < ends[:, None] - _TRIM))
    total = cover.sum(axis=0)
    rows = max(np.percentile(total[total >= total.max() / 10], 80), 1)
    shares = cover.cumsum(axis=1) / np.maximum(cover.sum(axis=1, keepdims=True), 1)
    is_open = total <= _MAX_CROSSING_SHARE * rows + 0.5
    gaps, features = [], []
    for low, high in np.flatnonzero(np.diff([False, *is_open, False])).reshape(-1, 2)[1:-1]:
        emptiest = low + np.flatnonzero(total[low:high] == total[low:high].min())
        at = emptiest[len(emptiest) // 2]
        around = np.concatenate([xs[low] - _DISTANCES, xs[high] + _DISTANCES])
        seen = [np.interp(around, xs, kind) / rows for kind in cover]
        seen += [kinds @ (abs(edges - xs[side]) < 0.4) / rows for edges, side in ((ends, low), (starts, high))]
        seen += [np.log1p(side * kinds @ (ends - starts) / rows) for side in (ends < xs[at], ends >= xs[at])]
        seen.append(np.cos(2 * np.pi * np.arange(1, 6) * at / len(xs)))  # columns are mostly of one width
        imbalance, sizes = np.subtract(*shares[:, at]), np.log([high - low, at, len(xs) - at, rows, fields])
        features.append([*np.concatenate(seen), *shares[:, at], imbalance, abs(imbalance), total[at] / rows, *sizes])
        gaps.append(float(xs[at] * height))
    return gaps, np.array(features)


def _is_next_word(before: Token, token: Token, height: float) -> bool:
    is_close = max(abs(token.start - before.end), abs(token.y - before.y)) < _WORD_GAP * height
    return is_close and not before.is_number and not token.is_number
