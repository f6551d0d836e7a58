"""A stretch of a line where something was found, and the weighing of lines that gives such stretches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting import calibration, detections
from analyzers.spotting.probe import Probe
from indexer.catalogue.lines import StoredLine

# Every kind of evidence, in the order in which a hit lists them.
EVIDENCE = (
    "confirmed",
    "rejected",
    "keyword",
    "word",
    "spelling",
    "prefix",
    "stem",
    "root",
    "synonym",
    "passage",
    "letters",
    "picture",
    "shape",
)
_LETTERS, _SHAPE = frozenset({"letters"}), frozenset({"shape"})


class Match(NamedTuple):
    """A tuple, since a search may make thousands."""

    line: StoredLine
    start: float
    end: float
    probability: float  # that the ink here is what was found
    matched_by: frozenset[str]
    posterior: float = 1.0  # of that reading, by the line model alone

    @property
    def covered_words(self) -> list[int]:
        """Indices of the line's words that lie here."""
        return [n for n, (start, end) in enumerate(self.line.spans) if self.shares_with(start, end)]

    def shares_with(self, start: float, end: float) -> bool:
        """Whether half of the shorter stretch lies in the other."""
        return min(self.end, end) - max(self.start, start) >= 0.5 * min(self.end - self.start, end - start)


def weigh(
    probe: Probe,
    lines: Sequence[StoredLine],
    windows: Sequence[tuple[float, float]] | None = None,
    *,
    shapes_only: bool = False,
) -> list[Match]:
    """The possible places of a probe. A line with no posteriors is judged by its shapes."""
    uses_posteriors = probe.pattern is not None and not shapes_only
    posteriors = [line.letters if uses_posteriors else b"" for line in lines]
    batch = detections.Batch(posteriors, [line.shapes for line in lines])
    numbers = np.arange(len(lines))
    limits = np.array(windows).reshape(-1, 2) if windows is not None else detections.whole_lines(numbers)
    read, unread = batch.has_letters, ~batch.has_letters
    matches = []
    if read.any():
        seen = detections.by_both(batch, probe, numbers[read], limits[read])
        probabilities = calibration.probability("both", seen.features) if len(seen.lines) else np.zeros(0)
        if (probabilities >= calibration.POSSIBLE).any():
            matches += _possible(lines, seen, probabilities, _evidence(batch, probe, seen, probabilities))
    if unread.any() and probe.chain is not None:
        seen = detections.by_shape(batch, probe, numbers[unread], limits[unread])
        matches += _possible(lines, seen, calibration.probability("shape", seen.features), [_SHAPE] * len(seen.lines))
    return matches


def _evidence(
    batch: detections.Batch, probe: Probe, seen: detections.Detections, probabilities: Array
) -> list[frozenset[str]]:
    """The posteriors get credit only for what they would have found alone."""
    by_letters = calibration.probability("both", detections.without_shapes(seen.features)) >= calibration.POSSIBLE
    odds = np.where(probabilities >= calibration.POSSIBLE, seen.shape_odds, 0.0)
    by_shape = detections.shapes_agree(batch, probe, seen.lines, seen.places, odds)
    both = _LETTERS | _SHAPE
    pairs = zip(by_letters.tolist(), by_shape.tolist(), strict=True)
    return [(both if shape else _LETTERS) if letters else _SHAPE for letters, shape in pairs]


def _possible(
    lines: Sequence[StoredLine], seen: detections.Detections, probabilities: Array, evidence: list[frozenset[str]]
) -> list[Match]:
    rows = np.flatnonzero(probabilities >= calibration.POSSIBLE)
    columns = rows, seen.lines[rows], seen.places[rows], probabilities[rows], seen.posteriors[rows]
    return [
        Match(lines[line], start, end, probability, evidence[row], posterior)
        for row, line, (start, end), probability, posterior in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]
