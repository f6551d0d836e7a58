"""A place on a line where something was found, and the weighing that gives such places."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from analyzers.spotting import calibration, detections
from analyzers.spotting.probe import Probe
from indexer.catalogue.lines import StoredLine

# Every kind of evidence, in the order in which a hit lists them.
EVIDENCE = (
    "confirmed",
    "rejected",
    "keyword",
    "word",
    "prefix",
    "stem",
    "root",
    "synonym",
    "letters",
    "picture",
    "shape",
)
_IN_INK = {1: frozenset({"letters"}), 2: frozenset({"shape"}), 3: frozenset({"letters", "shape"})}


class Match(NamedTuple):
    """A tuple, since a search makes and remakes thousands."""

    line: StoredLine
    start: float
    end: float
    probability: float  # that the ink here is what was found
    matched_by: frozenset[str]
    closeness: float = 1.0  # of what was found to what was asked
    is_remote: bool = False  # too far from what was asked to be shown unasked, however well it was read
    rest: "Match | None" = None  # of a phrase that goes on in the next line

    @property
    def score(self) -> float:
        return self.probability * self.closeness

    @property
    def is_sure(self) -> bool:
        return self.probability >= calibration.SURE and not self.is_remote

    @property
    def covered_words(self) -> list[int]:
        """Indices of the line's words that lie here."""
        start, end = self.start, self.end
        spans = enumerate(self.line.spans)
        return [n for n, (low, high) in spans if low <= end and start <= high and _mostly_shared(start, end, low, high)]

    def overlaps(self, other: "Match") -> bool:
        return self.line.id == other.line.id and _mostly_shared(self.start, self.end, other.start, other.end)


def _mostly_shared(start: float, end: float, other_start: float, other_end: float) -> bool:
    return min(end, other_end) - max(start, other_start) >= 0.5 * min(end - start, other_end - other_start)


def weigh(
    probe: Probe,
    lines: Sequence[StoredLine],
    windows: Sequence[tuple[float, float]] | None = None,
    *,
    shapes_only: bool = False,
) -> list[Match]:
    """The possible places of a probe. A line with no letter probabilities is judged by its shapes."""
    use_letters = probe.pattern is not None and not shapes_only
    batch = detections.Batch([line.letters if use_letters else b"" for line in lines], [line.shapes for line in lines])
    everywhere = np.arange(len(lines))
    limits = np.array(windows).reshape(-1, 2) if windows is not None else detections.whole_lines(everywhere)
    matches = []
    for kind, sight, chosen in (
        ("both", detections.by_both, batch.has_letters),
        ("shape", detections.by_shape, ~batch.has_letters & (probe.chain is not None)),
    ):
        if not chosen.any():
            continue
        seen = sight(batch, probe, everywhere[chosen], limits[chosen])
        probabilities = calibration.probability("both" if kind == "both" else "shape", seen.features)
        # The letters get credit only for what they would have found alone.
        alone = (
            calibration.probability("both", detections.without_shapes(seen.features))
            if kind == "both"
            else probabilities
        )
        by_letters = seen.by_letters & (alone >= calibration.POSSIBLE)
        by_shape = ~by_letters
        by_shape[by_letters] = detections.shapes_agree(
            batch, probe, seen.lines[by_letters], seen.places[by_letters], seen.shape_odds[by_letters]
        )
        columns = seen.lines, seen.places, probabilities, by_letters + 2 * by_shape
        rows = zip(*(column[probabilities >= calibration.POSSIBLE].tolist() for column in columns), strict=True)
        matches += [
            Match(lines[line], start, end, probability, _IN_INK[kinds])
            for line, (start, end), probability, kinds in rows
        ]
    return matches


def by_line(matches: Iterable[Match]) -> dict[int, list[Match]]:
    grouped = defaultdict(list)
    for match in matches:
        grouped[match.line.id].append(match)
    return grouped


def merged(matches: Iterable[Match]) -> list[Match]:
    """One find for each place: the best there, with the evidence of its equals."""
    kept: list[Match] = []
    for own in by_line(matches).values():
        places: list[Match] = []
        for match in sorted(own, key=lambda match: -match.score):
            rival = next((n for n, place in enumerate(places) if place.overlaps(match)), None)
            if rival is None:
                places.append(match)
            elif match.closeness == places[rival].closeness and not match.matched_by <= places[rival].matched_by:
                places[rival] = places[rival]._replace(matched_by=places[rival].matched_by | match.matched_by)
        kept += places
    return kept
