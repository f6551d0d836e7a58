"""Runs both kernels over candidate lines, and describes each place where a probe may be."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.posteriors import as_array
from analyzers.shape import codes, dtw
from analyzers.shape.letter_forms import MEASURED_STYLES, STYLES, generation_of
from analyzers.spotting import alignment
from analyzers.spotting.probe import Probe

_SLACK = 6  # cells by which the two kernels may disagree about a word's ends
POOR_ODDS = -15.0  # shapes that fit worse than this say no more
_GOOD_ODDS = 3.5
_FEATURES, _ODDS_COLUMN = 19, 16
_LEAST_ODDS = -2.0


class Batch:
    """Lines' stored letters and shapes, end to end, as the kernels take them."""

    def __init__(self, letters: Sequence[bytes], shapes: Sequence[bytes]) -> None:
        self.letters, self.shapes = _end_to_end(letters), _end_to_end(shapes)
        self.generations = np.array([generation_of(stored) for stored in shapes], np.int8)


def _end_to_end(parts: Sequence[bytes]) -> tuple[Array, Array]:
    return as_array(b"".join(parts)), np.array([0, *accumulate(map(len, parts))], np.int64)


@dataclass(frozen=True, eq=False)
class Detections:
    """Parallel arrays, a row for each place."""

    lines: Array
    places: Array  # start and end
    features: Array
    shape_odds: Array
    posteriors: Array  # of the word by the line model alone, whatever other words are likely

    def taken(self, rows: Array) -> "Detections":
        return Detections(*(column[rows] for column in vars(self).values()))


def whole_lines(lines: Array) -> Array:
    return np.full((len(lines), 2), (0.0, 1.0))


def by_both(batch: Batch, probe: Probe, lines: Array, windows: Array) -> Detections:
    """Places that the posteriors allow, each with how well the shapes there fit too."""
    assert probe.pattern is not None
    spots = alignment.spot(*batch.letters, lines, windows, probe.pattern, alignment.cost_limit(probe.length))
    spot_lines = lines[spots[:, alignment.JOB].astype(np.int64)]
    places = spots[:, [alignment.START, alignment.END]]
    odds = np.full(len(spots), POOR_ODDS if probe.chain else 0.0)
    if probe.chain:
        near = dtw.match(*batch.shapes, spot_lines, widened(batch, spot_lines, places), probe.chain)
        np.maximum.at(odds, near[:, dtw.JOB].astype(np.int64), near[:, dtw.ODDS])
    features = joint_features(spots, odds, np.full(len(spots), probe.length), np.full(len(spots), probe.rarity))
    return Detections(spot_lines, places, features, odds, alignment.posteriors_of(spots))


def by_shape(batch: Batch, probe: Probe, lines: Array, windows: Array) -> Detections:
    assert probe.chain is not None
    found = dtw.match(*batch.shapes, lines, windows, probe.chain)
    found = found[found[:, dtw.ODDS] > _LEAST_ODDS]
    odds, style, length = found[:, dtw.ODDS], found[:, dtw.STYLE], probe.length
    is_worn = (style == STYLES.index("worn print")) | (style == STYLES.index("rough"))
    is_a_hand = (style >= STYLES.index("handwriting")) & (style < len(MEASURED_STYLES))
    columns = (odds, odds / length, found[:, dtw.CELLS] / length, is_worn, is_a_hand, length, probe.rarity)
    found_lines = lines[found[:, dtw.JOB].astype(np.int64)]
    places = found[:, [dtw.START, dtw.END]]
    return Detections(found_lines, places, _side_by_side(columns, len(found)), odds, np.zeros(len(found)))


def without_shapes(features: Array) -> Array:
    """The features of `by_both` as if the shapes had said nothing either way."""
    return np.asarray(features * (np.arange(features.shape[1]) != _ODDS_COLUMN))


def shapes_agree(batch: Batch, probe: Probe, lines: Array, places: Array, odds: Array) -> Array:
    """Good odds, and a code within the edits that its length allows."""
    agree = odds > _GOOD_ODDS
    if agree.any():
        agree[agree] = codes.are_near(probe.codes, *batch.shapes, lines[agree], np.ascontiguousarray(places[agree]))
    return agree


def widened(batch: Batch, lines: Array, places: Array) -> Array:
    """The windows in which to look for the shapes of what the posteriors put at `places`."""
    return _widened(batch.shapes[1], lines, np.ascontiguousarray(places))


@kernel
def _widened(offsets: Array, lines: Array, places: Array) -> Array:
    windows = np.empty((len(lines), 2))
    for n, line in enumerate(lines):
        slack = _SLACK / max((offsets[line + 1] - offsets[line]) // 3 - 1, 1)
        windows[n, 0], windows[n, 1] = max(places[n, 0] - slack, 0.0), min(places[n, 1] + slack, 1.0)
    return windows


@kernel
def joint_features(spots: Array, odds: Array, lengths: Array, rarities: Array) -> Array:
    """What the calibration weighs, a row for each spot. `lengths` and `rarities` are of each spot's word."""
    features = np.empty((len(spots), _FEATURES))
    for n, spot in enumerate(spots):
        cost, total, length, rarity = spot[alignment.COST], spot[alignment.TOTAL_COST], lengths[n], rarities[n]
        right, left = spot[alignment.RIGHT_EDGE], spot[alignment.LEFT_EDGE]
        row = (
            cost,
            np.log1p(cost),
            total,
            np.log1p(total),
            cost / length,
            spot[alignment.WORST_LETTER],
            right,
            left,
            min(right, left),
            spot[alignment.SPACES],
            cost - spot[alignment.RIVAL_COST],
            min(max(spot[alignment.RIVAL_SPELLING] - rarity, -25.0), 25.0),
            min(max(spot[alignment.RIVAL_LETTERS] - length, -3.0), 3.0),
            np.sqrt(spot[alignment.DOUBT_HERE] / length),
            np.sqrt(min(max(spot[alignment.DOUBT_IN_LINE], 0.0), 2.0)),
            min(spot[alignment.FRAMES] / length, 5.0),
            odds[n],
            min(float(length), 10.0),
            min(rarity, 35.0),
        )
        for column, value in enumerate(row):
            features[n, column] = value
    return features


def _side_by_side(columns: Sequence[Array | float], rows: int) -> Array:
    table = np.empty((len(columns), rows))
    for n, column in enumerate(columns):
        table[n] = column
    return table.T
