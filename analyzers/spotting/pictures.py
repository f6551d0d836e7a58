"""Makes probes from the picture of a word, which may be cut loosely and hold bits of its neighbours."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analyzers.arrays import Grey
from analyzers.errors import InputError
from analyzers.ocr.decoding import letters_likely_right
from analyzers.pipeline import ReadingOptions, describe_line
from analyzers.records import Line, Word
from analyzers.segmentation import finder
from analyzers.segmentation.binarisation import is_negative, resized
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.ridges import trace_lines
from analyzers.segmentation.strips import LinePath, ink_of
from analyzers.spotting.probe import Probe

_HEIGHT = 64  # pixels that the picture is scaled to
_WIDEST = 40  # times its height
_LEAST_CONTRAST = 18  # grey levels
_MIDDLE = 0.36, 0.64


def probes_of(picture: Grey, options: ReadingOptions) -> list[Probe]:
    """The likeliest reading of what was meant comes first."""
    if min(picture.shape) < 6 or picture.shape[1] > _WIDEST * len(picture):
        raise InputError("picture_not_a_word")
    picture = resized(picture, _HEIGHT / len(picture))
    darkest, paper, brightest = np.percentile(picture, (0.5, 50, 99.5))
    if max(paper - darkest, brightest - paper) < _LEAST_CONTRAST:
        raise InputError("picture_without_ink")
    picture = 255 - picture if is_negative(picture) and brightest - paper > paper - darkest else picture
    padded = np.pad(picture, _HEIGHT, constant_values=int(np.percentile(picture, 75)))
    readings = (describe_line(FoundLine(padded, path), options) for path in _likely_paths(padded))
    line = max(readings, key=lambda line: (letters_likely_right(line.words), line.confidence))
    if not any(map(str.isalnum, line.text)):
        raise InputError("picture_without_writing")
    spans = [_without_neighbours(line, picture), (0.0, 1.0)]
    return [Probe.pictured(line.letters, line.shapes, *span) for span in dict.fromkeys(spans)]


def _likely_paths(padded: Grey) -> Iterator[LinePath]:
    """A hit's own box, then whatever line the finder sees through the middle."""
    middle, margin = len(padded) / 2, 0.15 * _HEIGHT
    points = np.array([[_HEIGHT - margin, middle], [padded.shape[1] - _HEIGHT + margin, middle]])
    level = LinePath(points, _HEIGHT / 0.85)
    yield level
    yield replace(level, height=0.75 * _HEIGHT)
    for scale in (0.45, 0.8):
        paths = trace_lines(finder.look(padded, scale))
        if paths:
            path = min(paths, key=lambda path: abs(float(path.y_at(padded.shape[1] / 2)) - middle))
            yield LinePath(np.column_stack([points[:, 0], path.y_at(points[:, 0])]), path.height)


def _without_neighbours(line: Line, picture: Grey) -> tuple[float, float]:
    """A word that the edge cuts through, and that keeps clear of the middle, is a neighbour."""
    band = ink_of(picture, _HEIGHT)[_HEIGHT // 3 : _HEIGHT * 3 // 4]
    is_cut_left, is_cut_right = (band[:, columns].max() > 0.5 for columns in (slice(3), slice(-3, None)))

    def is_neighbour(word: Word) -> bool:
        is_scrap = sum(map(str.isalpha, word.text)) < 2
        at_right = word is line.words[0] and word.end < _MIDDLE[0] + 0.05 and (is_cut_right or is_scrap)
        return at_right or (word is line.words[-1] and word.start > _MIDDLE[1] - 0.05 and (is_cut_left or is_scrap))

    kept = [word for word in line.words if not is_neighbour(word)]
    return (kept[0].start, kept[-1].end) if 0 < len(kept) < len(line.words) else (0.0, 1.0)
