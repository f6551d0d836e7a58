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
) -> list[Match]:
    """The possible places of a probe. A line with no posteriors is judged by its shapes."""
    uses_posteriors = probe.pattern is not None and not shapes_only
    posteriors = [line.letters if uses_posteriors else b"" for line in lines]
    batch = detections.Batch(posteriors, [line.shapes for line in lines])
    numbers = np.arange(len(lines))
    limits = np.array(windows).reshape(-1, 2) if windows is not None else detections.whole_lines(numbers)
    is_read, matches = np.array([*map(bool, posteriors)], bool), list[Match]()
    if any(posteriors):
        seen, probabilities = _possible(
            "both", batch, detections.by_both(batch, probe, numbers[is_read], limits[is_read])
        )
        if len(probabilities):
            matches += _as_matches(lines, seen, probabilities, _evidence(batch, probe, seen))
    if not all(posteriors) and probe.chain is not None:
        seen, probabilities = _possible(
            "shape", batch, detections.by_shape(batch, probe, numbers[~is_read], limits[~is_read])
        )
        matches += _as_matches(lines, seen, probabilities, [_SHAPE] * len(probabilities))
    return matches


def _possible(
    kind: calibration.Kind, batch: detections.Batch, seen: detections.Detections
) -> tuple[detections.Detections, Array]:
    """Those that are worth keeping, and their probabilities."""
    probabilities = calibration.probability(kind, seen.features, batch.are_measured[seen.lines])
    is_possible = probabilities >= calibration.POSSIBLE[kind]
    return seen.taken(is_possible), probabilities[is_possible]


def _evidence(batch: detections.Batch, probe: Probe, seen: detections.Detections) -> list[frozenset[str]]:
    """The posteriors get credit only for what they would have found alone."""
    features = detections.without_shapes(seen.features)
    alone = calibration.probability("both", features, batch.are_measured[seen.lines])
    by_letters = alone >= calibration.POSSIBLE["both"]
    by_shape = detections.shapes_agree(batch, probe, seen.lines, seen.places, seen.shape_odds)
    both = _LETTERS | _SHAPE
    pairs = zip(by_letters.tolist(), by_shape.tolist(), strict=True)
    return [(both if shape else _LETTERS) if letters else _SHAPE for letters, shape in pairs]


def _as_matches(
    lines: Sequence[StoredLine], seen: detections.Detections, probabilities: Array, evidence: list[frozenset[str]]
) -> list[Match]:
    columns = seen.lines.tolist(), seen.places.tolist(), probabilities.tolist(), evidence, seen.posteriors.tolist()
    return [Match(lines[line], *place, *rest) for line, place, *rest in zip(*columns, strict=True)]
