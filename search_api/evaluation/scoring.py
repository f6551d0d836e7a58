"""Scores hits against transcribed lines.

A hit counts for the line under its middle. It is right if that line holds the word, and it is
ignored if the line holds the word only inflected, inside another, or spaced differently.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import mean

from analyzers.text.folding import bare, words
from indexer.transcriptions.transcription import Polygon
from search_api.evaluation.relevance import is_inflection
from search_api.hits import Hit

_FARTHEST = 0.75  # line heights

PageKey = tuple[str, int]  # the file, and the page in it


@dataclass(frozen=True, eq=False)
class TrueLine:
    page: PageKey
    polygon: Polygon
    text: str

    @cached_property
    def words(self) -> list[str]:
        return [word for word in words(self.text) if word.isalpha()]

    def offset(self, x: float, y: float) -> float:
        """From the line's middle, in its heights; infinite beside the line."""
        edges = zip(self.polygon, self.polygon[1:] + self.polygon[:1], strict=True)
        cuts = [
            y0 + (y1 - y0) * (x - x0) / (x1 - x0)
            for (x0, y0), (x1, y1) in edges
            if x0 != x1 and min(x0, x1) <= x <= max(x0, x1)
        ]
        return abs(y - (min(cuts) + max(cuts)) / 2) / max(max(cuts) - min(cuts), 8) if cuts else float("inf")

    def is_related(self, word: str) -> bool:
        return word in "".join(self.words) or any(is_inflection(word, other) for other in self.words)


@dataclass(frozen=True)
class Retrieval:
    map: float  # mean average precision
    precision: float  # of the sure hits
    recall: float
    f1: float


class Truth:
    def __init__(self, lines: Sequence[TrueLine]) -> None:
        self.on_page: dict[PageKey, list[TrueLine]] = defaultdict(list)
        self.holding: dict[str, set[TrueLine]] = defaultdict(set)
        for line in lines:
            self.on_page[line.page].append(line)
            for word in line.words:
                self.holding[word].add(line)

    def line_under(self, page: PageKey, box: Sequence[float]) -> TrueLine | None:
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        nearest = min(self.on_page.get(page, ()), key=lambda line: line.offset(x, y), default=None)
        return nearest if nearest and nearest.offset(x, y) <= _FARTHEST else None

    def judged(self, query: str, hits: Sequence[Hit]) -> Iterator[tuple[Hit, bool]]:
        """The hits that count, each with whether it is right."""
        word, seen = bare(query), set()
        for hit in hits:
            line = self.line_under((hit.path, hit.page), hit.box)
            if line in self.holding.get(word, ()):
                if line not in seen:
                    yield hit, True
                seen.add(line)
            elif line is None or not line.is_related(word):
                yield hit, False

    def score(self, hits: Mapping[str, Sequence[Hit]]) -> Retrieval:
        precisions, sure, wanted = [], [], 0
        for query, ranking in hits.items():
            verdicts = list(self.judged(query, ranking))
            sure += [is_right for hit, is_right in verdicts if hit.sure]
            ranks = [rank for rank, (_, is_right) in enumerate(verdicts, 1) if is_right]
            if relevant := len(self.holding.get(bare(query), ())):
                wanted += relevant
                precisions.append(sum(right / rank for right, rank in enumerate(ranks, 1)) / relevant)
        precision, recall = sum(sure) / max(len(sure), 1), sum(sure) / max(wanted, 1)
        f1 = 2 * precision * recall / max(precision + recall, 1e-9)
        return Retrieval(*(round(figure, 3) for figure in (mean(precisions or [0.0]), precision, recall, f1)))
