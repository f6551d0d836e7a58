"""Finds a page's text lines with a small network that draws a ridge along each."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.onnx_models import WEIGHTS, open_session
from analyzers.segmentation.binarisation import resized

MIDDLE, HEIGHT, TURNED, PICTURE = range(4)  # the network's maps
USUAL_HEIGHT = 24  # pixels; the network is at its best on lines about this high
_LOWEST, _HIGHEST = 18, 38  # pixels; lines outside this range get another look at another scale
_SMALL_LINES = 15  # a percentile of the lines' heights
_FIRST_PIXELS, _MOST_PIXELS = 600_000, 48_000_000  # shown to the network at the first look, and at any
_AT_ONCE, _OVERLAP = 3_000_000, 96  # pixels; more are shown in bands, each with so many rows of its neighbours
_SEEN_RIGHTLY, _CLOSER = 14, 3.5  # pixels, under which a line's height is overrated; and times the first scale
_OTHER_SCALES = 0.4, 2  # tried when the first look sees no line
_ON_A_RIDGE, _NEAR_A_RIDGE = 0.5, 0.4  # probabilities
_FEWEST_RIDGE_PIXELS = 8  # to take a height from
_SIDEWAYS_RATIO, _SIDEWAYS_MARGIN = 1.5, 20  # by which turned ridge pixels outnumber level ones on a sideways page
_BARE_PAPER = 0.05  # a darkness
_STRIDE = 16  # the network halves its input four times


def finder_input(grey: Grey) -> Array:
    """Float32 (2, height, width): the ink with the background evened out, and the plain darkness.

    The shipped network was trained on this, so a change to how a written page looks needs new weights.
    """
    white = max(float(np.percentile(grey[::4, ::4], 90)), 30)
    paper = cv2.blur(cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8)), (9, 9)).astype(np.float32)
    ink = (paper - grey) / np.maximum(paper, white * 0.6)
    stroke = float(np.percentile(ink[::3, ::3], 99.3))
    if stroke < _BARE_PAPER:  # a few words on an empty page would be darkened into blots
        stroke = 0.8 * float(ink.max())
    stroke = max(stroke, 0.2)
    return np.array([np.clip(ink / stroke, 0, 1.5), 1 - np.minimum(grey / np.float32(white), 1)], np.float32)


@dataclass(frozen=True, eq=False)
class Maps:
    """What the network saw. `scale` is map pixels to one page pixel.

    `planes` is (4, height, width). MIDDLE, TURNED and PICTURE are the probabilities of a level line's middle, a slanted
    line's and a picture. HEIGHT is the height of the writing there, in map pixels. `ink` is what it was shown, at twice
    their size: 0 for paper, and 255 for a full stroke.
    """

    planes: Array
    scale: float
    ink: Grey

    @cached_property
    def usual_height(self) -> float | None:
        return self.height_at(50)

    def height_at(self, percentile: int) -> float | None:
        """Of the page's lines, in page pixels."""
        heights = self.planes[HEIGHT][self.planes[MIDDLE] > _ON_A_RIDGE]
        return float(np.percentile(heights, percentile)) / self.scale if len(heights) > _FEWEST_RIDGE_PIXELS else None

    @property
    def is_sideways(self) -> bool:
        level = (self.planes[MIDDLE] > _NEAR_A_RIDGE).sum()
        turned = (self.planes[TURNED] > _NEAR_A_RIDGE).sum()
        return bool(turned > _SIDEWAYS_RATIO * level + _SIDEWAYS_MARGIN)


def look(grey: Grey, scale: float) -> Maps:
    """Run the network on the page resized by `scale`. The maps are half that size."""
    scale = min(scale, (_MOST_PIXELS / grey.size) ** 0.5)
    small = resized(grey, scale)
    height, width = small.shape
    bands = -(-small.size // _AT_ONCE)
    rows = -(-height // (bands * _STRIDE)) * _STRIDE
    planes, ink = np.empty((4, (height + 1) // 2, (width + 1) // 2), np.float32), np.empty_like(small)
    for top in range(0, height, rows):
        above = min(top, _OVERLAP)
        seen, its_ink = _seen(small[top - above : top + rows + _OVERLAP])
        planes[:, top // 2 : (top + rows) // 2] = seen[:, above // 2 : (above + rows) // 2]
        ink[top : top + rows] = its_ink[above : above + rows]
    return Maps(planes, scale / 2, ink)


def _seen(grey: Grey) -> tuple[Array, Grey]:
    """The planes and the ink of `Maps`."""
    height, width = grey.shape
    shown = finder_input(grey)
    padded = np.pad(shown, ((0, 0), (0, -height % _STRIDE), (0, -width % _STRIDE)))
    (batch,) = _session().run(None, {"page": padded[None]})
    maps = batch[0, :, : (height + 1) // 2, : (width + 1) // 2]
    heights = np.exp(maps[HEIGHT].clip(-2, 2)) * USUAL_HEIGHT / 2
    maps = 1 / (1 + np.exp(-maps.clip(-20, 20)))
    maps[HEIGHT] = heights
    return maps, cv2.convertScaleAbs(shown[0], alpha=255)


def first_look(grey: Grey) -> Maps:
    """The maps at a cheap scale, chosen before the size of the writing is known."""
    scale = min((_FIRST_PIXELS / grey.size) ** 0.5, 1.0)
    maps = look(grey, scale)
    if _CLOSER * scale > 1 or (maps.usual_height or 0) * scale > _SEEN_RIGHTLY:
        return maps
    # A broadsheet's type is a blur from so far, so its size is taken from the middle of the page.
    top, left = (round(side * (1 - 1 / _CLOSER) / 2) for side in grey.shape)
    middle = look(grey[top:-top, left:-left], _CLOSER * scale)
    if middle.is_sideways:
        return look(grey, _CLOSER * scale)
    return look(grey, USUAL_HEIGHT / middle.usual_height) if middle.usual_height else maps


def closer_look(grey: Grey, first: Maps) -> Maps:
    """The same maps, or new ones if the writing turned out too small or too large for the network."""
    maps = first
    if maps.usual_height is None:
        others = [look(grey, 2 * first.scale * factor) for factor in _OTHER_SCALES]
        maps = max(others, key=lambda other: float((other.planes[MIDDLE] > _ON_A_RIDGE).mean()))
    height = maps.usual_height
    if height and height * 2 * maps.scale > _HIGHEST:  # on a title page; from afar its small lines are lost
        height = maps.height_at(_SMALL_LINES)
    if height is None or _LOWEST <= height * 2 * maps.scale <= _HIGHEST:
        return maps
    return look(grey, USUAL_HEIGHT / height)


@cache
def _session() -> Any:
    return open_session(WEIGHTS / "finder.onnx")
