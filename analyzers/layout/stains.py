"""Tells writing from what only looks like it: stains, vowel marks, and the other side showing through."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import cv2
import numpy as np

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.decoding import letters_likely_right
from analyzers.records import Line, confidence_of
from analyzers.segmentation.found_lines import FoundLine
from analyzers.text.vowel_marks import has_marks

_PLAIN_LINE, _LEGIBLE_PAGE, _ILLEGIBLE_LINE = 0.8, 0.55, 0.4  # confidences
_LEAST_CONFIDENCE = (1.0, 0.5, 0.2, 0.15)  # of a line, by its number of letters and digits
_ROWS = 32  # pixels to a line's height, where its darkness is measured
_CORE = 0.6  # of the line's height; this leaves its neighbours out
_A_WORD = 2.5  # letters likely read right
_SLACK = 0.3  # line heights kept beyond the last clear ink
_AT_AN_END = 0.7  # line heights
_AMONG_MARKS = 0.6  # line heights from a line's middle
_USUAL = 70  # the percentile of the lines' contrasts that is the page's usual ink
_FAINT = 0.55  # beside the page's usual ink
_PALE = 0.3  # a contrast with the paper that is faint even on a page with nothing darker
_MEASURED_LINES = 4  # of those that read plainly, to tell how dark the writing is
_MIRRORED_LINES = 2  # the longest faint ones are read in a mirror
_CLEARLY_BETTER = 1.3  # a ratio


def only_writing(lines: Sequence[Line], found: Sequence[FoundLine], read: Callable[[FoundLine], Line]) -> list[Line]:
    """Return the lines that are writing. One that nobody can read is kept, unless it is the other side's."""
    show_through = _show_through(lines, found, read)
    kept = [line for n, line in enumerate(lines) if n not in show_through and _has_signs(line)]
    return [line for line in kept if not _is_made_of_marks(line, kept)]


def _is_made_of_marks(line: Line, others: Sequence[Line]) -> bool:
    """Return whether a line reads badly, and lies among the vowel marks of a longer one that reads plainly."""
    if not line.letters or line.confidence > _LEGIBLE_PAGE:
        return False
    middle = line.track.point_at(0.5)
    longer = (other for other in others if other.track.length > line.track.length and _is_plain(other))
    return any(has_marks(other.text) and other.track.locate(*middle)[1] < _AMONG_MARKS for other in longer)


def _show_through(lines: Sequence[Line], found: Sequence[FoundLine], read: Callable[[FoundLine], Line]) -> set[int]:
    """Return the indices of the faint lines that belong to the other side.

    Show-through is known by reading better in a mirror. Where it is too blurred for that, it is known by reading badly
    on a page that reads well.
    """
    unsure = [n for n, line in enumerate(lines) if line.letters and not _is_plain(line)]
    if not any(lines[n].confidence < _PLAIN_LINE for n in unsure):
        return set()
    plain = [n for n in range(len(lines)) if n not in unsure]
    contrasts = {n: _contrast(found[n]) for n in unsure + plain[:: len(plain) // _MEASURED_LINES + 1]}
    faint = [n for n in unsure if contrasts[n] < max(_FAINT * max(contrasts.values()), _PALE)]
    sample = sorted(faint, key=lambda n: -lines[n].track.length)[:_MIRRORED_LINES]
    as_found = sum(letters_likely_right(lines[n].words) for n in sample)
    in_a_mirror = sum(letters_likely_right(read(_mirrored(found[n])).words) for n in sample)
    if in_a_mirror > _CLEARLY_BETTER * as_found + _A_WORD:
        ghostly = _CLEARLY_BETTER * max(contrasts[n] for n in sample)
        return {n for n in faint if contrasts[n] < ghostly}
    if not faint or confidence_of(word for line in lines for word in line.words) <= _LEGIBLE_PAGE:
        return set()
    usual = float(np.percentile([_contrast(line) for line in found], _USUAL))
    return {n for n in faint if lines[n].confidence < _ILLEGIBLE_LINE and contrasts[n] < _FAINT * usual}


def _is_plain(line: Line) -> bool:
    return line.confidence > _PLAIN_LINE and letters_likely_right(line.words) > _A_WORD


def _mirrored(line: FoundLine) -> FoundLine:
    points = line.path.points[::-1] * (-1, 1) + (line.image.shape[1], 0)
    return FoundLine(line.image[:, ::-1], replace(line.path, points=points))


def without_ghostly_ends(line: Line, found: FoundLine) -> FoundLine:
    """The line without ends that run on into show-through, or `found` itself if it has none.

    Faint ends are cut if they read badly and the rest reads well.
    """
    if _has_plain_ends(line):
        return found
    strip = found.cut(_ROWS, reach=_CORE)
    paper = cv2.morphologyEx(strip, cv2.MORPH_CLOSE, np.ones((_ROWS // 2, _ROWS // 2), np.uint8))
    darkness = 255 - cv2.divide(strip, paper, scale=255).min(axis=0)[::-1]
    clear = np.flatnonzero(darkness >= _FAINT * np.sort(darkness)[len(darkness) * 19 // 20])
    margin = _SLACK * _ROWS / len(darkness)
    start, end = clear[0] / len(darkness) - margin, (clear[-1] + 1) / len(darkness) + margin
    before = [word for word in line.words if word.end <= start + margin]
    after = [word for word in line.words if word.start >= end - margin]
    if confidence_of(word for word in line.words if word not in before + after) < _LEGIBLE_PAGE:
        return found
    start = start if start > 2 * margin and letters_likely_right(before) < _A_WORD else 0.0
    end = end if end < 1 - 2 * margin and letters_likely_right(after) < _A_WORD else 1.0
    return found if (start, end) == (0, 1) else found.between(start, end)


def _has_plain_ends(line: Line) -> bool:
    """Return whether a plainly read word stands at each end of a line."""
    reach = _AT_AN_END * line.track.height / line.track.length
    plain = [word for word in line.words if word.confidence > _PLAIN_LINE and len(word.text) > 1]
    return any(word.start < reach for word in plain) and any(word.end > 1 - reach for word in plain)


def _contrast(line: FoundLine) -> float:
    ink, paper = np.percentile(line.cut(_ROWS, reach=_CORE), (3, 80))
    return float(1 - ink / max(paper, 1))


def _has_signs(line: Line) -> bool:
    """A stain may pass for a short line, but the reader then finds next to nothing in it."""
    signs = sum(map(str.isalnum, line.text.replace(LATIN_WORD, "")))
    spelt = [word for word in line.words if word.text.strip(".")]  # how many dots a leader has is always in doubt
    return not line.letters or signs > 3 or confidence_of(spelt) > _LEAST_CONFIDENCE[signs]
