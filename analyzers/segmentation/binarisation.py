"""Plain image work: resizing, polarity, NICK binarisation and smoothing."""

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Mask
from analyzers.kernels import vector_kernel

_NICK_K = -0.14  # the method's authors give -0.1 to -0.2
_POLARITY_PIXELS = 400_000  # a page is thinned to about so many to tell whether it is a negative
_MOSTLY_BRIGHT = 1.5  # the energy of a negative's bright departures, beside that of its dark ones


def resized(grey: Grey, scale: float) -> Grey:
    size = max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1)
    while grey.shape[1] >= 2 * size[0] + 2 and grey.shape[0] >= 2 * size[1] + 2:
        grey = halved(grey)
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)


def halved(grey: Grey) -> Grey:
    """OpenCV has a fast path for exact halving."""
    return cv2.resize(grey[: len(grey) & ~1, : grey.shape[1] & ~1], None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def is_negative(grey: Grey) -> bool:
    """Writing is the minority that departs from its surroundings; on a negative it departs upward."""
    step = max(int((grey.size / _POLARITY_PIXELS) ** 0.5), 1)
    small = np.ascontiguousarray(grey[::step, ::step])
    around = cv2.resize(cv2.medianBlur(np.ascontiguousarray(small[::4, ::4]), 5), small.shape[::-1])
    bright = cv2.norm(cv2.subtract(small, around), cv2.NORM_L2SQR)  # OpenCV's subtraction stops at 0
    dark = cv2.norm(cv2.subtract(around, small), cv2.NORM_L2SQR)
    return bright > _MOSTLY_BRIGHT * dark and bright > small.size


def nick(grey: Grey, window: int) -> Mask:
    """Binarise by NICK, and return a mask of the image's shape. `window` is an odd number of pixels.

    Ink is what lies under m + k * sqrt((sum of squares - m * m) / pixels), where m is the window's mean. See Khurshid
    and others, "Comparison of Niblack inspired binarization methods for ancient documents" (2009).
    """
    mean = cv2.boxFilter(grey, cv2.CV_32F, (window, window))
    return _under_threshold(
        np.ascontiguousarray(grey), mean, cv2.sqrBoxFilter(grey, cv2.CV_32F, (window, window)), window
    )


@vector_kernel
def _under_threshold(grey: Grey, mean: Array, mean_square: Array, window: int) -> Mask:
    ink, share = np.empty(grey.shape, np.uint8), np.float32(1 / window**2)
    for y in range(len(ink)):
        for x in range(ink.shape[1]):
            spread = np.sqrt(max(mean_square[y, x] - mean[y, x] * mean[y, x] * share, np.float32(0)))
            ink[y, x] = grey[y, x] < mean[y, x] + np.float32(_NICK_K) * spread
    return ink


def smoothed(mask: Mask) -> Mask:
    """Drop lone pixels and fill pinholes: ink needs two inked neighbours to stay, and paper seven to become ink."""
    return np.asarray(cv2.boxFilter(mask, -1, (3, 3), normalize=False) + 4 * mask > 6).view(np.uint8)
