"""Runs both kernels over candidate lines, and describes each place where a probe may be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.posteriors import as_array
from analyzers.shape import codes, dtw
from analyzers.spotting import alignment
from analyzers.spotting.probe import Probe

_SLACK = 6  # cells by which the two kernels may disagree about a word's ends
POOR_ODDS = -15.0  # shapes that fit worse than this say no more
_GOOD_ODDS = 3.5
_ODDS_COLUMN = 16
_LEAST_ODDS = -2.0


class Batch:
    """Lines' stored letters and shapes, end to end, as the kernels take them."""

    def __init__(self, letters: Sequence[bytes], shapes: Sequence[bytes]) -> None:
        self.letters, self.shapes = (
            (as_array(b"".join(parts)), np.cumsum([0, *map(len, parts)], dtype=np.int64)) for parts in (letters, shapes)
        )
        self.has_letters = np.diff(self.letters[1]) > 0
        self.cell_counts = np.maximum(np.diff(self.shapes[1]) // 3 - 1, 1)


@dataclass(frozen=True, eq=False)
class Detections:
    """Parallel arrays, a row for each place."""

    lines: Array
    places: Array  # start and end
    features: Array
    shape_odds: Array
    posteriors: Array  # of the word by the line model alone, whatever other words are likely


def whole_lines(lines: Array) -> Array:
    return np.tile([0.0, 1.0], (len(lines), 1))


def by_both(batch: Batch, probe: Probe, lines: Array, windows: Array) -> Detections:
    """Places that the posteriors allow, each with how well the shapes there fit too."""
    assert probe.pattern is not None
    spots = alignment.spot(*batch.letters, lines, windows, probe.pattern, alignment.cost_limit(probe.length))
    spot_lines = lines[spots[:, alignment.JOB].astype(np.int64)]
    places = spots[:, [alignment.START, alignment.END]]
    odds = np.full(len(spots), POOR_ODDS if probe.chain else 0.0)
    if probe.chain:
        near = _first_of_each(dtw.match(*batch.shapes, spot_lines, widened(batch, spot_lines, places), probe.chain))
        odds[near[:, dtw.JOB].astype(np.int64)] = near[:, dtw.ODDS].clip(POOR_ODDS)
    features = joint_features(spots, odds, probe.length, probe.rarity)
    return Detections(spot_lines, places, features, odds, alignment.posteriors_of(spots))


def by_shape(batch: Batch, probe: Probe, lines: Array, windows: Array) -> Detections:
    assert probe.chain is not None
    found = dtw.match(*batch.shapes, lines, windows, probe.chain)
    found = found[found[:, dtw.ODDS] > _LEAST_ODDS]
    odds, style, length = found[:, dtw.ODDS], found[:, dtw.STYLE], probe.length
    columns = (odds, odds / length, found[:, dtw.CELLS] / length, style == 1, style >= 2, length, probe.rarity)
    found_lines = lines[found[:, dtw.JOB].astype(np.int64)]
    places = found[:, [dtw.START, dtw.END]]
    return Detections(found_lines, places, _side_by_side(columns, len(found)), odds, np.zeros(len(found)))


def without_shapes(features: Array) -> Array:
    """The features of `by_both` as if the shapes had said nothing either way."""
    return np.asarray(features * (np.arange(features.shape[1]) != _ODDS_COLUMN))


def shapes_agree(batch: Batch, probe: Probe, lines: Array, places: Array, odds: Array) -> Array:
    """Good odds, and a code within the edits that its length allows."""
    agree = odds > _GOOD_ODDS
    agree[agree] = codes.are_near(probe.codes, *batch.shapes, lines[agree], np.ascontiguousarray(places[agree]))
    return agree


def _first_of_each(rows: Array) -> Array:
    return np.asarray(rows[np.diff(rows[:, 0], prepend=-1) != 0])


def widened(batch: Batch, lines: Array, places: Array) -> Array:
    """The windows in which to look for the shapes of what the posteriors put at `places`."""
    return np.asarray((places + np.outer(_SLACK / batch.cell_counts[lines], (-1, 1))).clip(0, 1))


def joint_features(spots: Array, odds: Array, length: Array | int, rarity: Array | float) -> Array:
    """What the calibration weighs, a row for each spot. `length` and `rarity` are the word's, or each spot's word's."""
    cost, total = spots[:, alignment.COST], spots[:, alignment.TOTAL_COST]
    right, left = spots[:, alignment.RIGHT_EDGE], spots[:, alignment.LEFT_EDGE]
    columns = (
        *(cost, np.log1p(cost), total, np.log1p(total), cost / length, spots[:, alignment.WORST_LETTER]),
        *(right, left, np.minimum(right, left), spots[:, alignment.SPACES]),
        cost - spots[:, alignment.RIVAL_COST],
        (spots[:, alignment.RIVAL_SPELLING] - rarity).clip(-25, 25),
        (spots[:, alignment.RIVAL_LETTERS] - length).clip(-3, 3),
        np.sqrt(spots[:, alignment.DOUBT_HERE] / length),
        np.sqrt(spots[:, alignment.DOUBT_IN_LINE].clip(0, 2)),
        (spots[:, alignment.FRAMES] / length).clip(0, 5),
        *(odds, np.minimum(length, 10), np.minimum(rarity, 35)),
    )
    return _side_by_side(columns, len(spots))


def _side_by_side(columns: Sequence[Array | float], rows: int) -> Array:
    table = np.empty((len(columns), rows))
    for n, column in enumerate(columns):
        table[n] = column
    return table.T
