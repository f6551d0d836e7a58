"""Where lettering may be. Its lines differ in size and may be light on dark, so every scale and polarity is tried."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from analyzers.arrays import Grey
from analyzers.records import Box, Line
from analyzers.segmentation import finder
from analyzers.segmentation.components import connected_components
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.ridges import trace_lines
from analyzers.segmentation.rules import Rules
from analyzers.segmentation.strips import LinePath

_MOST_WORDS = 110  # on a cover
_WELL_READ = 0.8  # a confidence
_UNEXPLAINED = 0.25  # of a cover's ink, at least, lies outside the lines that read at all
_READ_AT_ALL = 0.25
_LEAST_INK = 0.001  # of the page
_VARIED, _FEW_LINES = 1.45, 4  # the ratio of its tallest line to its usual one; and so few that the lowest is taken
_SIDES = 1050, 620, 410, 280, 195, 135  # pixels along the longer side, at which the finder is shown a cover
_PICTURE_HEIGHTS = 26, 48  # pixels, at which it is shown a picture
_SEEN_WELL = 12, 58  # pixels; the heights of the lines that it finds
_WIDTHS = 0.9, 14  # of a picture that may be one line, in its heights
_ROOM = 1.12  # such a line's height, beside its ink's
_A_PICTURE = 0.5  # a probability
_EAGER = 1.4  # times the probability of a line, since the reader will judge each
_STROKE = 127  # of the 255 that full ink has
_SMEAR, _SMALLEST_BLOT, _SOLID = (2, 11), 22, 0.3  # pixels that join a line's words; its height; and of its box


def may_be_a_cover(lines: Sequence[Line], maps: finder.Maps, rules: Rules) -> bool:
    """It has few words, and ink that they do not explain or large ones that read badly."""
    if sum(len(line.words) for line in lines) > _MOST_WORDS:
        return False
    is_inked = (maps.ink > _STROKE) & ((rules.level_mask | rules.plumb_mask) == 0)
    if (inked := np.count_nonzero(is_inked)) < _LEAST_INK * is_inked.size:
        return False
    for line in lines:
        if line.confidence > _READ_AT_ALL:
            box = line.track.box().grown(line.track.height / 4)
            left, top, right, bottom = (max(round(edge * 2 * maps.scale), 0) for edge in box)
            is_inked[top:bottom, left:right] = False
    if np.count_nonzero(is_inked) > _UNEXPLAINED * inked:
        return True
    heights = [line.track.height for line in lines]
    usual = np.median(heights) if len(lines) > _FEW_LINES else min(heights) if len(lines) > 1 else 0
    large = _VARIED * usual
    return any(line.track.height > large and line.confidence < _WELL_READ for line in lines)


def on_a_cover(page: Grey) -> Iterator[FoundLine]:
    for image in (page, 255 - page):
        for side in _SIDES:
            for path in _paths(finder.look(image, side / max(page.shape))):
                yield FoundLine(image, path)


def in_a_picture(page: Grey, picture: Box) -> Iterator[FoundLine]:
    """From close by, a masthead is an ornament."""
    if not _WIDTHS[0] < picture.width / picture.height < _WIDTHS[1]:
        return
    yield FoundLine(page, _through(picture))
    left, top, right, bottom = picture.grown(picture.height * 0.7).within((page.shape[1], len(page)))
    for height in _PICTURE_HEIGHTS:
        for path in trace_lines(finder.look(page[top:bottom, left:right], height / picture.height)):
            moved = LinePath(path.points + np.array([left, top]), path.height)
            if picture.holds(*moved.points.mean(axis=0)):
                yield FoundLine(page, moved)


def _paths(maps: finder.Maps) -> Iterator[LinePath]:
    """The finder's lines. Dense calligraphy passes for ornament, so also one through each picture and blot of ink."""
    planes = maps.planes.copy()
    planes[finder.MIDDLE] = (planes[finder.MIDDLE] * _EAGER).clip(0, 1)
    paths = trace_lines(replace(maps, planes=planes))
    pictures = (maps.planes[finder.PICTURE] > _A_PICTURE).view(np.uint8)
    blots = cv2.morphologyEx((maps.ink > _STROKE).view(np.uint8), cv2.MORPH_CLOSE, np.ones(_SMEAR, np.uint8))
    for mask, scale, least in ((pictures, maps.scale, 0), (blots, 2 * maps.scale, _SMALLEST_BLOT)):
        for left, top, width, height, area in connected_components(mask, 1)[1][:, :5]:
            if _WIDTHS[0] < width / height < _WIDTHS[1] and height > least and area > _SOLID * width * height:
                paths.append(_through(Box(*(round(edge / scale) for edge in (left, top, left + width, top + height)))))
    return (path for path in paths if _SEEN_WELL[0] < path.height * 2 * maps.scale < _SEEN_WELL[1])


def _through(box: Box) -> LinePath:
    y, overhang = box.middle[1], 0.2 * box.height
    return LinePath(np.array([[box.left - overhang, y], [box.right + overhang, y]]), _ROOM * box.height)
