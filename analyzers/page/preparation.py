"""Plain image work: resizing, polarity, NICK binarisation and smoothing."""

import cv2
import numpy as np

from analyzers.arrays import Grey, Mask

_NICK_K = -0.14  # the method's authors give -0.1 to -0.2


def resized(grey: Grey, scale: float) -> Grey:
    size = max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1)
    while grey.shape[1] >= 2 * size[0] + 2 and grey.shape[0] >= 2 * size[1] + 2:  # exact halving has a fast path
        grey = cv2.resize(
            grey[: len(grey) & ~1, : grey.shape[1] & ~1], None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA
        )
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)


def is_negative(grey: Grey) -> bool:
    """Writing is the minority that departs from its surroundings; on a negative it departs upward."""
    small = resized(grey, min((400_000 / grey.size) ** 0.5, 1))
    departure = small.astype(np.float32) - cv2.medianBlur(small, 21)
    bright, dark = (float(np.square(departure.clip(*side)).sum()) for side in ((0, None), (None, 0)))
    return bright > 1.5 * dark and bright > small.size


def nick(grey: Grey, window: int) -> Mask:
    """Ink is what lies under m + k * sqrt((sum of squares - m * m) / pixels), in a window about each pixel."""
    pixels = grey.astype(np.float32)
    mean, mean_square = cv2.blur(pixels, (window, window)), cv2.blur(pixels * pixels, (window, window))
    return np.asarray(pixels < mean + _NICK_K * np.sqrt(np.maximum(mean_square - mean**2 / window**2, 0)), np.uint8)


def smoothed(mask: Mask) -> Mask:
    """Drop lone pixels and fill pinholes."""
    around = cv2.boxFilter(mask, -1, (3, 3), normalize=False) - mask
    return np.asarray(np.where(mask > 0, around > 1, around > 6), np.uint8)
