"""Light writing on a dark or coloured band, inside a page that is otherwise dark on light."""

import cv2
import numpy as np

from analyzers.arrays import Grey, Mask
from analyzers.records import Box
from analyzers.segmentation import finder
from analyzers.segmentation.binarisation import resized
from analyzers.segmentation.found_lines import FoundLine, level_lines
from analyzers.segmentation.rules import find_rules

_PIXELS = 250_000  # a page is reduced to about so many to look for bands
_STROKES = 7  # of those pixels; anything thinner is writing, not ground
_DARK = 0.8  # of the paper's brightness
_SMALLEST = 0.002  # of the page
_SOLID = 0.5  # of its box
_LIGHTER = 35  # grey levels above the ground
_WRITTEN = 0.02, 0.5  # the share of a band that its writing covers
_MOST_BANDS = 24


def light_lines(page: Grey) -> list[tuple[Box, list[FoundLine]]]:
    """Each dark patch with light detail, and the lines that its negative seems to have. It may be a photograph."""
    scale = min((_PIXELS / page.size) ** 0.5, 1)
    found = []
    for box, inside in _bands(resized(page, scale))[:_MOST_BANDS]:
        left, top, right, bottom = on_page = Box(*(round(edge / scale) for edge in box))
        piece = page[top:bottom, left:right]
        is_inside = cv2.resize(inside, piece.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        ground = int(np.median(piece[is_inside]))
        margin = min(piece.shape) // 4
        lightness = cv2.subtract(np.where(is_inside, piece, np.uint8(ground)), np.full_like(piece, ground))
        negative = np.pad(255 - lightness, margin, constant_values=255)
        maps = finder.closer_look(negative, finder.look(negative, min(1.5 * scale, 1)))
        to_page = np.array([[1.0, 0, left - margin], [0, 1, top - margin]])
        lines = level_lines(negative, maps, find_rules(maps))
        found.append((on_page, [FoundLine(negative, line.path, to_page) for line in lines]))
    return found


def _bands(small: Grey) -> list[tuple[Box, Mask]]:
    """Largest first, each with its mask within its box."""
    is_dark = (small < _DARK * np.percentile(small[::4, ::4], 80)).astype(np.uint8)
    square = np.ones((_STROKES, _STROKES), np.uint8)
    # Ordinary writing is mostly paper, and a band mostly ground.
    mostly_dark = cv2.blur(is_dark, (2 * _STROKES + 1, 2 * _STROKES + 1))  # the mean of 0s and 1s is rounded
    ground = cv2.morphologyEx(mostly_dark, cv2.MORPH_CLOSE, square)
    outlines, _ = cv2.findContours(ground, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    bands = []
    for outline in sorted(outlines, key=cv2.contourArea, reverse=True):
        left, top, width, height = cv2.boundingRect(outline)
        if cv2.contourArea(outline) < max(_SMALLEST * small.size, _SOLID * width * height):
            continue
        window = np.s_[top : top + height, left : left + width]
        hull = cv2.fillConvexPoly(np.zeros((height, width), np.uint8), cv2.convexHull(outline) - (left, top), (1,))
        inside = cv2.erode(hull, np.ones((3, 3), np.uint8), borderValue=(0,))
        shades = small[window][inside > 0]
        if len(shades) and _WRITTEN[0] < np.mean(shades > np.median(shades) + _LIGHTER) < _WRITTEN[1]:
            bands.append((Box(left, top, left + width, top + height), inside))
    return bands
