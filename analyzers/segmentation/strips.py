"""A text line as a path on the page, and the straight strip of ink cut along it."""

from dataclasses import dataclass

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Ink
from analyzers.kernels import vector_kernel
from analyzers.segmentation.binarisation import halved

STRIP_HEIGHT = 40  # pixels to a line's height
TALL_STRIP = 48  # rows, at the same scale: room for the vowel marks that stand above and below that height
STRETCH = 1.25  # strips are widened so that the narrowest letters still get a frame each
HEIGHT_IN_SPREADS = 6.5  # a line's height, in standard deviations of its ink about its middle
FAINTEST_INK = 0.06
_LEVELS = 1000  # of darkness, in the histogram that percentiles are taken from
_PAPER, _FULL_STROKE = 0.35, 0.985  # the quantiles of a strip's darkness that become 0 and 1
_DARKEST = 1.25
_HALVE_UNDER, _BLUR_UNDER = 0.45, 0.8  # scales at which sampling alone would skip thin strokes


@dataclass(frozen=True, eq=False)
class LinePath:
    """The middle of a line as (x, y) points from left to right, and the height of its writing."""

    points: Array  # (points, 2)
    height: float  # in the same pixels

    @property
    def left(self) -> float:
        return float(self.points[0, 0])

    @property
    def right(self) -> float:
        return float(self.points[-1, 0])

    def y_at(self, x: Array | float) -> Array:
        return np.asarray(np.interp(x, self.points[:, 0], self.points[:, 1]))


def cut(grey: Grey, path: LinePath, rows: int, stretch: float = 1.0, reach: float = 1.0, zoom: float = 1.0) -> Grey:
    """Straighten a line into a strip of `rows` * `reach` rows, where `rows` pixels cover the line's height.

    Its width is to the same scale, times `stretch`. `zoom` then enlarges it upward and downward only.
    """
    scale = rows / path.height
    width = max(round((path.right - path.left) * scale * stretch), 4)
    xs = path.left + (np.arange(width) + 0.5) * (path.right - path.left) / width
    tall = round(rows * reach)
    middles, offsets = path.y_at(xs), (np.arange(tall) + 0.5 - tall / 2) / (scale * zoom)
    left = min(max(int(xs[0] - 2), 0), grey.shape[1] - 1)
    top = min(max(int(middles.min() + offsets[0] - 2), 0), grey.shape[0] - 1)
    region = grey[top : max(int(middles.max() + offsets[-1]) + 3, top + 1), left : max(int(xs[-1]) + 3, left + 1)]
    while scale < _HALVE_UNDER and min(region.shape) > 1:
        region, scale = halved(region), 2 * scale
    shrink = scale * path.height / rows
    if scale < _BLUR_UNDER:
        region = cv2.GaussianBlur(region, (3, 3), 0.3 / scale)
    map_x = np.tile(((xs - left) / shrink - 0.5).astype(np.float32), (tall, 1))
    map_y = np.add.outer((offsets / shrink).astype(np.float32), ((middles - top) / shrink - 0.5).astype(np.float32))
    return cv2.remap(region, map_x, map_y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def ink_of(strip: Grey, rows: int = STRIP_HEIGHT) -> Ink:
    """Even out the paper and the contrast of a strip whose line is `rows` pixels high. The shape stays."""
    side = rows // 3 | 1
    paper = cv2.morphologyEx(cv2.blur(strip, (3, 3)), cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    return _against_paper(np.ascontiguousarray(strip), cv2.blur(paper, (side, side)))


@vector_kernel
def _against_paper(strip: Grey, paper: Grey) -> Ink:
    ink, counts = np.empty(strip.shape, np.float32), np.zeros(2 * _LEVELS + 1, np.int64)
    for y in range(len(ink)):
        for x in range(ink.shape[1]):
            ink[y, x] = np.float32(1) - np.float32(strip[y, x]) / max(np.float32(paper[y, x]), np.float32(8))
    for y in range(0, len(ink), 2):
        for x in range(0, ink.shape[1], 2):
            counts[int(max(ink[y, x] + 1, 0) * _LEVELS + 0.5)] += 1
    below = np.cumsum(counts)
    level = np.float32(np.searchsorted(below, _PAPER * below[-1]) / _LEVELS - 1)
    gain = np.float32(1 / max(np.searchsorted(below, _FULL_STROKE * below[-1]) / _LEVELS - 1 - level, FAINTEST_INK))
    for y in range(len(ink)):
        for x in range(ink.shape[1]):
            ink[y, x] = min(max((ink[y, x] - level) * gain, np.float32(0)), np.float32(_DARKEST))
    return ink


def measure(ink: Ink) -> LinePath:
    """The path of the one line that an image holds, from its ink's moments. Raises ValueError if it is blank."""
    mass = ink.sum(axis=0).astype(np.float64)
    inked = np.flatnonzero(mass > 0.5)
    if len(inked) < 2:
        raise ValueError("the image holds no line of ink")
    rows, xs = np.arange(len(ink), dtype=np.float32) + 0.5, np.arange(len(mass))
    moment, second_moment = rows @ ink, rows**2 @ ink

    def height_about(middle: Array) -> float:
        variance = (second_moment - 2 * middle * moment + middle**2 * mass).sum() / mass.sum()
        return HEIGHT_IN_SPREADS * float(np.sqrt(max(variance, 0.25)))

    middle = np.full(len(mass), moment.sum() / mass.sum())
    if inked[-1] - inked[0] > 3 * height_about(middle):
        middle = np.polyval(np.polyfit(xs, moment / np.maximum(mass, 1e-6), 1, w=np.sqrt(mass)), xs)
    window = (int(3 * height_about(middle)) | 1, 1)
    sums = np.stack([moment - middle * mass, mass])
    drift, weight = cv2.blur(cv2.blur(sums, window), window)
    middle = middle + drift / (weight + 0.1 * mass.mean())
    height = height_about(middle)
    knots = np.linspace(inked[0], inked[-1], int((inked[-1] - inked[0]) / height * 2) + 2)
    return LinePath(np.stack([knots, np.interp(knots, xs, middle)], axis=1), height)
