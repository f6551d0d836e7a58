"""A stretch of a line where something was found, and the weighing of lines that gives such stretches."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting import calibration, detections
from analyzers.spotting.probe import Probe
from indexer.catalogue.lines import StoredLine

_LETTERS, _SHAPE = frozenset({"letters"}), frozenset({"shape"})


class Match(NamedTuple):
    """A tuple, since a search may make thousands."""

    line: StoredLine
    start: float
    end: float
    probability: float  # that the ink here is what was found
    matched_by: frozenset[str]
    posterior: float = 1.0  # of that reading, by the line model alone
    shape_odds: float = 0.0  # the log of how much better it explains the ink's shape than any writing does

    @property
    def covered_words(self) -> list[int]:
        """Indices of the line's words that lie here."""
        low, high = self.start, self.end
        spans = enumerate(self.line.spans)
        return [n for n, (start, end) in spans if low <= end and start <= high and self.shares_with(start, end)]

    def shares_with(self, start: float, end: float) -> bool:
        """Whether half of the shorter stretch lies in the other."""
        return min(self.end, end) - max(self.start, start) >= 0.5 * min(self.end - self.start, end - start)


def weigh(
    probe: Probe,
    lines: Sequence[StoredLine],
    windows: Sequence[tuple[float, float]] | None = None,
    *,
    shapes_only: bool = False,
    with_credit: bool = False,
) -> list[Match]:
    """Return the possible places of a probe. A line with no posteriors is judged by its shapes.

    With `with_credit`, a match that both kernels found says in `matched_by` which of them bear it out.
    """
    uses_posteriors = probe.pattern is not None and not shapes_only
    posteriors = [line.letters if uses_posteriors else b"" for line in lines]
    batch = detections.Batch(posteriors, [line.shapes for line in lines])
    limits = np.array(windows or [(0.0, 1.0)] * len(lines)).reshape(-1, 2)
    is_read, matches = np.array([*map(bool, posteriors)], bool), list[Match]()
    ways: dict[calibration.Kind, Array] = {"both": is_read, "shape": ~is_read & bool(probe.chain)}
    for kind, is_chosen in ways.items():
        if is_chosen.any():
            detect = detections.by_both if kind == "both" else detections.by_shape
            seen = detect(batch, probe, np.flatnonzero(is_chosen), limits[is_chosen])
            probabilities = calibration.probability(kind, seen.features, batch.generations[seen.lines])
            is_possible = probabilities >= calibration.POSSIBLE[kind]
            seen = seen.taken(is_possible)
            credits = (
                repeat(_SHAPE)
                if kind == "shape"
                else _credits(batch, probe, seen)
                if with_credit
                else repeat(frozenset[str]())
            )
            places = (column.tolist() for column in (*seen.places.T, probabilities[is_possible]))
            on_lines = [lines[number] for number in seen.lines.tolist()]
            matches += map(
                Match._make,
                zip(on_lines, *places, credits, seen.posteriors.tolist(), seen.shape_odds.tolist(), strict=False),
            )
    return matches


def _credits(batch: detections.Batch, probe: Probe, seen: detections.Detections) -> Iterator[frozenset[str]]:
    """The posteriors get credit only for what they would have found alone."""
    alone = calibration.probability("both", detections.without_shapes(seen.features), batch.generations[seen.lines])
    by_shape = detections.shapes_agree(batch, probe, seen.lines, seen.places, seen.shape_odds)
    for letters, shape in zip((alone >= calibration.POSSIBLE["both"]).tolist(), by_shape.tolist(), strict=True):
        yield (_LETTERS | _SHAPE if shape else _LETTERS) if letters else _SHAPE
