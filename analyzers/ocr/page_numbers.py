"""Reads a page's number where the line finder saw no line: beside an ornament, in a box, or white on colour."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.ocr.decoding import Reading
from analyzers.ocr.recogniser import Recogniser
from analyzers.records import Box, Line, confidence_of
from analyzers.segmentation.binarisation import halved
from analyzers.segmentation.components import connected_components
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import LinePath

# In heights of the page's usual line. They are rules of thumb, checked on the training books.
_DIGIT_HEIGHTS = 0.17, 1.1
_SMALLEST_DOT = 0.045  # the Arabic zero is a dot
_WIDEST_NUMBER = 2.2
_INTO_THE_TEXT = 1.5  # from the top of the first row, or the foot of the last
_FARTHEST = 0.3  # of the page's height, from its top or foot
# In heights of the number's digits.
_BETWEEN_DIGITS = 0.9  # white within a number, at most
_LINE_HEIGHTS = 2.0, 1.6, 2.5  # at which it is read, in turn

_LARGEST_SEARCHED = 56  # pixels to the usual line; a larger page is halved
_CONTRAST = 0.3  # of the paper's brightness, between a digit and its ground
_LEGIBLE, _PLAIN = 0.5, 0.9  # confidences
_WITH_A_SHAPE_LOST = 0.6  # of its confidence, for a reading that has fewer signs than the ink has shapes
_MOST_DIGITS, _MOST_TRIED = 4, 3
_ORNAMENT_LETTERS = 2  # that a box or an ornament may be read as
_MOST_SPECKS = 400  # a margin with more is a picture or a pattern


class PageNumber(NamedTuple):
    found: FoundLine
    reading: Reading


class Cluster(NamedTuple):
    """A few small shapes in a row."""

    box: Box
    shapes: int
    is_light: bool  # on a dark ground


def missed_page_numbers(page: Grey, lines: Sequence[Line], size: float, recogniser: Recogniser) -> list[PageNumber]:
    """Return the numbers that stand alone above or below the text, and that none of `lines` has read.

    `size` is the height of the page's usual line, in pixels. There is at most one at the head and one at the foot. A
    short line that lies under one is a misreading of it.
    """
    legible = [line for line in lines if line.confidence > _LEGIBLE]
    written = [line.track.box() for line in legible if sum(map(str.isalpha, line.text)) > _ORNAMENT_LETTERS]
    if not written:
        return []
    height, text = len(page), Box.around(written)
    head = 0, int(min(text.top + _INTO_THE_TEXT * size, _FARTHEST * height))
    foot = int(max(text.bottom - _INTO_THE_TEXT * size, (1 - _FARTHEST) * height)), height
    for line in legible:
        box, digits = line.track.box(), line.text.strip("()[]-–—. ")
        if _is_number(digits) and len(digits) > 1:  # one digit may be a part of it
            ends_a_paragraph = abs(box.right - text.right) < size and 0 < box.middle[1] - text.bottom < size
            if (box.middle[1] < head[1] or box.middle[1] > foot[0]) and not ends_a_paragraph:
                return []
            written.append(box)
    numbers = []
    for top, bottom in (head, foot):
        for cluster in lone_clusters(page, top, bottom, size, written)[:_MOST_TRIED]:
            if number := read_number(page, cluster, recogniser):
                numbers.append(number)
                break
    return numbers


def lone_clusters(page: Grey, top: int, bottom: int, size: float, written: Sequence[Box]) -> list[Cluster]:
    """Return the clusters between two heights that are clear of all `written` boxes, from the page's edge inward."""
    band, scale = page[top:bottom], 1
    while size / scale > _LARGEST_SEARCHED and min(band.shape) > 1:
        band, scale = halved(band), 2 * scale
    if min(band.shape) < 2:
        return []
    paper = float(np.percentile(band[::4, ::4], 80))
    is_dark = (band < (1 - _CONTRAST) * paper).view(np.uint8)
    found = []
    for is_light, mask in ((False, is_dark), (True, 1 - is_dark)):
        lefts, tops, widths, heights = connected_components(mask, 1)[1][:, :4].T * scale
        shapes = np.column_stack([lefts, tops + top, lefts + widths, tops + top + heights])
        is_free = (np.maximum(widths, heights) > _SMALLEST_DOT * size) & (heights < _DIGIT_HEIGHTS[1] * size)
        is_free &= widths < _WIDEST_NUMBER * size
        xs, ys = (shapes[:, :2] + shapes[:, 2:]).T / 2
        for box in written:
            if box.bottom > top and box.top < bottom:
                is_free &= (xs < box.left) | (xs > box.right) | (abs(ys - box.middle[1]) > 0.7 * box.height)
        if is_free.sum() <= _MOST_SPECKS:
            found += _clusters(shapes[is_free], size, is_light)
    return sorted(found, key=lambda cluster: min(cluster.box.top, len(page) - cluster.box.bottom))


def _clusters(shapes: Array, size: float, is_light: bool) -> list[Cluster]:
    """Group boxes, of shape (boxes, 4), round those that are as tall as a digit. Keep the groups of a number's size."""
    boxes = [Box(*shape) for shape in shapes.tolist()]
    clusters, taken = [], set[Box]()
    for seed in sorted(boxes, key=lambda box: -box.height):
        if seed.height < _DIGIT_HEIGHTS[0] * size:
            break
        if seed in taken:
            continue
        level = [box for box in boxes if seed.top <= box.middle[1] <= seed.bottom]
        members, whole = {seed}, seed
        for box in sorted(level, key=lambda box: abs(box.middle[0] - seed.middle[0])):
            if -box.meet(whole).width < _BETWEEN_DIGITS * seed.height:
                members.add(box)
                whole = Box.around([whole, box])
        taken |= members
        if len(members) <= _MOST_DIGITS + 2 and whole.width < _WIDEST_NUMBER * size:  # it may have brackets
            clusters.append(Cluster(whole, len(members), is_light))
    return clusters


def read_number(page: Grey, cluster: Cluster, recogniser: Recogniser) -> PageNumber | None:
    """Read a cluster as if it stood alone on white paper. Return None unless it is plainly a number."""
    box, shapes, is_light = cluster
    left, top, right, bottom = box.grown(max(0.1 * box.height, 2)).within((page.shape[1], len(page)))
    piece = 255 - page[top:bottom, left:right] if is_light else page[top:bottom, left:right]
    ground = int(np.median(np.concatenate([piece[0], piece[-1], piece[:, 0], piece[:, -1]])))
    if ground - int(piece.min()) < _CONTRAST * 255 * 0.5:
        return None
    room = 2 * box.height
    alone = np.pad(cv2.add(piece, np.full_like(piece, 255 - ground)), room, constant_values=255)
    to_page = np.array([[1.0, 0, left - room], [0, 1, top - room]])
    best, to_beat, slack = None, _LEGIBLE, 0.3 * box.height
    for heights in _LINE_HEIGHTS:
        y = room + len(piece) / 2 + 0.08 * heights * box.height  # digits stand on the baseline, above a line's middle
        ends = np.array([[room - slack, y], [room + piece.shape[1] + slack, y]])
        found = FoundLine(alone, LinePath(ends, heights * box.height), to_page)
        reading = recogniser.read(found)
        text, confidence = "".join(word.text for word in reading.words), confidence_of(reading.words)
        merit = confidence if len(text) >= shapes else _WITH_A_SHAPE_LOST * confidence
        if _is_number(text.strip("()[]-")) and merit > to_beat:
            best, to_beat = PageNumber(found, reading), merit
            if merit > _PLAIN:
                break
    return best


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) <= _MOST_DIGITS and int(text) > 0
