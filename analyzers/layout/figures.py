"""Pictures and tables. Three detectors vote on pictures: the network, large connected components, and the reader.

The idea of a vote is from Fateh, Fateh and Abolghasemi, "Enhancing optical character recognition: Efficient techniques
for document layout analysis and text line detection". Here `unit` is a line's height in the image at hand.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Mask
from analyzers.ocr.decoding import letters_likely_right
from analyzers.records import Box, Line
from analyzers.segmentation.binarisation import nick
from analyzers.segmentation.components import connected_components
from analyzers.segmentation.finder import PICTURE, Maps
from analyzers.segmentation.rules import Rules

_FEWEST_LETTERS, _LETTERS_A_HEIGHT = 3, 0.7  # likely read right, in a line that counts as legible
_BESIDE = 0.5  # line heights within which pieces are one picture
_MAYBE_PICTURE, _SURELY_PICTURE = 0.4, 0.55  # the network's probability at a pixel, and over a patch
_SMALLEST_PATCH, _LARGE_COMPONENT = 2.5, 6  # square line heights
_EDGE_SLIVER = 1.5  # line heights; anything thinner at the scan's edge is its shadow
_FEWEST_CELLS = 4  # in a table
_TALLEST_CELL = 6  # line heights
_DARK = 0.6  # of the paper's brightness
# The rest are shares of a box's area.
_MOSTLY = 0.5
_ON_A_PLATE = 0.3  # of a patch, for the plate to be part of it
_UNDER_TEXT = 0.25  # the most of a picture that legible lines cover
_EMPTY_FRAME = 0.04  # inked
_PAGE_BORDER = 0.6  # of the page
_SOLID_PLATE, _RECTANGULAR_CELL, _FULL_OF_CELLS = 0.45, 0.7, 0.55


def find_figures(
    page: Grey, maps: Maps, rules: Rules, lines: Sequence[Line], size: float
) -> tuple[list[Box], list[Box]]:
    """Boxes of pictures, and of ruled tables. They and `size`, the height of the body text, are in page pixels."""
    heat = maps.planes[PICTURE]
    unit = size * 2 * maps.scale
    tables = [_scaled(box, 2 * maps.scale) for box in _grids(rules, unit)]
    tables = [box for box in tables if sum(box.holds(*line.track.box().middle) for line in lines) >= _FEWEST_CELLS]
    patches = _patches(heat > _MAYBE_PICTURE, unit / 2)
    if not patches:
        return [], tables
    step = max(int(0.25 / maps.scale), 1)
    small = cv2.resize(page[::step, ::step], (2 * heat.shape[1], 2 * len(heat)), interpolation=cv2.INTER_AREA)
    ink = nick(small, int(unit) | 1)
    in_large_components = cv2.resize(_large_components(ink, unit), heat.shape[::-1], interpolation=cv2.INTER_NEAREST)
    pictures, plates = [], _dark_plates(small[::2, ::2], unit / 2)
    for seen in patches:
        # The network sees detail, and misses the plain dark parts of a photograph.
        box = Box.around([seen, *(plate for plate in plates if plate.meet(seen).area > _ON_A_PLATE * seen.area)])
        inside = np.s_[box.top : box.bottom, box.left : box.right]
        on_page = _scaled(box, maps.scale)
        read = sum(line.track.box().meet(on_page).area for line in lines if _is_legible(line))
        is_at_edge = min(box.left, box.top, heat.shape[1] - box.right, len(heat) - box.bottom) < 2
        votes = (
            heat[seen.top : seen.bottom, seen.left : seen.right].mean() > _SURELY_PICTURE,
            in_large_components[inside].mean() > _MOSTLY,
            read < _UNDER_TEXT * on_page.area,
        )
        if sum(votes) >= 2 and not (is_at_edge and min(box.width, box.height) < _EDGE_SLIVER * unit):
            pictures.append(on_page)
    return _without_redundant(pictures, tables), tables


def is_inside_picture(line: Line, pictures: Sequence[Box]) -> bool:
    box = line.track.box()
    return not _is_legible(line) and any(picture.holds(*box.middle) for picture in pictures)


def _is_legible(line: Line) -> bool:
    right = letters_likely_right(line.words)
    return right > _FEWEST_LETTERS and right * line.track.height / line.track.length > _LETTERS_A_HEIGHT


def _scaled(box: Box, scale: float) -> Box:
    return Box(*(round(edge / scale) for edge in box))


def _components(mask: Array) -> list[tuple[Box, int]]:
    stats = connected_components(np.ascontiguousarray(mask, np.uint8), 1)[1][:, :5].tolist()
    return [(Box(x, y, x + width, y + height), area) for x, y, width, height, area in stats]


def _patches(mask: Array, unit: float) -> list[Box]:
    reach = int(_BESIDE * unit) | 1
    joined = cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))
    return [
        box
        for box, area in _components(joined)
        if area > _SMALLEST_PATCH * unit**2 and min(box.width, box.height) > 0.5 * unit
    ]


def _large_components(ink: Mask, unit: float) -> Mask:
    """The boxes of connected ink far larger than a sub-word, empty frames aside."""
    covered = np.zeros_like(ink)
    for box, area in _components(ink):
        if (
            box.area > _LARGE_COMPONENT * unit**2
            and area > _EMPTY_FRAME * box.area
            and box.area < _PAGE_BORDER * ink.size
        ):
            covered[box.top : box.bottom, box.left : box.right] = 1
    return covered


def _dark_plates(small: Grey, unit: float) -> list[Box]:
    """Solid rectangles far darker than the paper, clear of the scan's edge."""
    dark = (small < _DARK * np.percentile(small, 70)).astype(np.uint8)
    solid = cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones((int(0.4 * unit) | 1,) * 2, np.uint8))
    page = Box(2, 2, small.shape[1] - 2, len(small) - 2)
    return [box for box, area in _components(solid) if area > _SOLID_PLATE * box.area and page.meet(box) == box]


def _grids(ruled: Rules, unit: float) -> list[Box]:
    """Ruled lines that cross to make rows and columns of cells."""
    if not (ruled.level_mask & ruled.plumb_mask).any():
        return []
    rules = ruled.level_mask | ruled.plumb_mask
    holes = []
    for box, area in _components(1 - rules):
        if area > _RECTANGULAR_CELL * box.area > unit**2 and box.height < _TALLEST_CELL * unit:
            holes.append(box)
    grids = []
    for box, _ in _components(rules):
        cells = [hole for hole in holes if box.meet(hole) == hole]
        if len(cells) >= _FEWEST_CELLS and sum(cell.area for cell in cells) > _FULL_OF_CELLS * box.area:
            grids.append(box)
    return grids


def _without_redundant(pictures: list[Box], tables: list[Box]) -> list[Box]:
    kept: list[Box] = []
    for box in sorted(pictures, key=lambda box: -box.area):
        if all(box.meet(other).area < _MOSTLY * box.area for other in (*kept, *tables)):
            kept.append(box)
    return kept
