"""A text line as a path on the page, and the straight strip of ink cut along it."""

from dataclasses import dataclass

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Ink

STRIP_HEIGHT = 40
STRETCH = 1.25  # strips are widened so that the narrowest letters still get a frame each
HEIGHT_IN_SPREADS = 6.5  # a line's height, in standard deviations of its ink about its middle
FAINTEST_INK = 0.06


@dataclass(frozen=True, eq=False)
class LinePath:
    """The middle of a line as (x, y) points from left to right, and the height of its writing."""

    points: Array
    height: float

    @property
    def left(self) -> float:
        return float(self.points[0, 0])

    @property
    def right(self) -> float:
        return float(self.points[-1, 0])

    def y_at(self, x: Array | float) -> Array:
        return np.asarray(np.interp(x, self.points[:, 0], self.points[:, 1]))


def cut(grey: Grey, path: LinePath, rows: int, stretch: float = 1.0, reach: float = 1.0) -> Grey:
    """Straighten a line. `rows` pixels cover its height; the strip covers `reach` heights."""
    scale = rows / path.height
    width = max(round((path.right - path.left) * scale * stretch), 4)
    xs = path.left + (np.arange(width) + 0.5) * (path.right - path.left) / width
    tall = round(rows * reach)
    ys = path.y_at(xs) + (np.arange(tall)[:, None] + 0.5 - tall / 2) / scale
    left, top = (int(np.clip(v.min() - 2, 0, size - 1)) for v, size in ((xs, grey.shape[1]), (ys, grey.shape[0])))
    region = grey[top : max(int(ys.max()) + 3, top + 1), left : max(int(xs.max()) + 3, left + 1)]
    full_height, full_width = region.shape
    if scale < 0.8:  # remap alone would skip thin strokes
        size = max(round(full_width * min(scale * stretch, 1)), 1), max(round(full_height * scale * 1.2), 1)
        region = cv2.resize(region, size, interpolation=cv2.INTER_AREA)
    map_x = np.broadcast_to((xs - left) * region.shape[1] / full_width - 0.5, ys.shape)
    map_y = (ys - top) * region.shape[0] / full_height - 0.5
    maps = map_x.astype(np.float32), map_y.astype(np.float32)
    return cv2.remap(region, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def ink_of(strip: Grey, rows: int = STRIP_HEIGHT) -> Ink:
    """Even out the paper and the contrast of a strip whose line is `rows` pixels high."""
    side = rows // 3 | 1
    paper = cv2.morphologyEx(cv2.blur(strip, (3, 3)), cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    ink = 1 - strip.astype(np.float32) / np.maximum(cv2.blur(paper, (side, side)), 8)
    level, stroke = np.percentile(ink[::2, ::2], (35, 98.5))
    return np.asarray(np.clip((ink - level) / max(stroke - level, FAINTEST_INK), 0, 1.25), np.float32)


def measure(ink: Ink) -> LinePath:
    """The path of the one line that an image holds."""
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
