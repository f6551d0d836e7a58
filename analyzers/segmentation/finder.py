"""Finds a page's text lines with a small network that draws a ridge along each."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.onnx_models import WEIGHTS, open_session
from analyzers.segmentation.binarisation import resized

MIDDLE, HEIGHT, TURNED, PICTURE = range(4)  # the network's maps
USUAL_HEIGHT = 24  # pixels; the network is at its best on lines about this high
_COMFORTABLE = 18, 38
_SMALL_LINES = 15  # a percentile
_FIRST_PIXELS, _MOST_PIXELS = 600_000, 6_000_000


def finder_input(grey: Grey) -> Array:
    """Two planes: the ink with the background evened out, and the plain brightness."""
    white = max(float(np.percentile(grey[::4, ::4], 90)), 30)
    paper = cv2.blur(cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8)), (9, 9)).astype(np.float32)
    ink = (paper - grey) / np.maximum(paper, white * 0.6)
    stroke = max(float(np.percentile(ink[::3, ::3], 99.3)), 0.2)
    return np.array([np.clip(ink / stroke, 0, 1.5), 1 - np.minimum(grey / np.float32(white), 1)], np.float32)


@dataclass(frozen=True, eq=False)
class Maps:
    """What the network saw. `scale` is map pixels to one page pixel."""

    planes: Array
    scale: float

    @property
    def usual_height(self) -> float | None:
        return self.height_at(50)

    def height_at(self, percentile: int) -> float | None:
        """Of the page's lines, in page pixels."""
        heights = self.planes[HEIGHT][self.planes[MIDDLE] > 0.5]
        return float(np.percentile(heights, percentile)) / self.scale if len(heights) > 8 else None

    @property
    def is_sideways(self) -> bool:
        level, turned = ((self.planes[plane] > 0.4).sum() for plane in (MIDDLE, TURNED))
        return bool(turned > 1.5 * level + 20)


def look(grey: Grey, scale: float) -> Maps:
    """Run the network on the page resized by `scale`."""
    scale = min(scale, (_MOST_PIXELS / grey.size) ** 0.5)
    small = resized(grey, scale)
    planes = np.pad(finder_input(small), ((0, 0), *((0, -side % 16) for side in small.shape)))
    maps = _session().run(None, {"page": planes[None]})[0][0, :, : (len(small) + 1) // 2, : (small.shape[1] + 1) // 2]
    heights = np.exp(maps[HEIGHT].clip(-2, 2)) * USUAL_HEIGHT / 2
    maps = 1 / (1 + np.exp(-maps.clip(-20, 20)))
    maps[HEIGHT] = heights
    return Maps(maps, scale / 2)


def first_look(grey: Grey) -> Maps:
    return look(grey, min((_FIRST_PIXELS / grey.size) ** 0.5, 1.0))


def closer_look(grey: Grey, first: Maps) -> Maps:
    """Look again if the writing turned out too small or too large for the network."""
    maps = first
    if maps.usual_height is None:
        others = [look(grey, 2 * first.scale * factor) for factor in (0.4, 2)]
        maps = max(others, key=lambda other: float((other.planes[MIDDLE] > 0.5).mean()))
    height = maps.usual_height
    if height and height * 2 * maps.scale > _COMFORTABLE[1]:  # on a title page; from afar its small lines are lost
        height = maps.height_at(_SMALL_LINES)
    if height is None or _COMFORTABLE[0] <= height * 2 * maps.scale <= _COMFORTABLE[1]:
        return maps
    return look(grey, USUAL_HEIGHT / height)


@cache
def _session() -> Any:
    return open_session(WEIGHTS / "finder.onnx")
