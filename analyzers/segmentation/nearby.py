"""Looks lines up by their height on the page, so that work on a page grows no faster than its lines."""

from collections import defaultdict
from collections.abc import Iterable

from analyzers.segmentation.strips import LinePath


class Nearby:
    """The numbers of lines, filed under each band of the page that they touch."""

    def __init__(self, paths: Iterable[LinePath]) -> None:
        heights = sorted(path.height for path in paths) or [1]
        self._band = max(heights[len(heights) // 2], 1)
        self._filed: dict[int, set[int]] = defaultdict(set)

    def add(self, number: int, path: LinePath) -> None:
        for band in self._bands(path):
            self._filed[band].add(number)

    def around(self, path: LinePath) -> list[int]:
        """In order. They include every line whose writing lies at some height that this one's does."""
        return sorted({number for band in self._bands(path) for number in self._filed[band]})

    def _bands(self, path: LinePath) -> range:
        ys = path.points[:, 1]
        top, bottom = ys.min() - path.height / 2, ys.max() + path.height / 2
        return range(int(top // self._band), int(bottom // self._band) + 1)
