"""Tells writing from what only looks like it: stains, and the other side showing through."""

from collections.abc import Sequence

import cv2
import numpy as np

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.line_model import letters_likely_right
from analyzers.records import Line, confidence_of
from analyzers.segmentation.found_lines import FoundLine

_LEGIBLE_PAGE, _ILLEGIBLE_LINE = 0.55, 0.4
_LEAST_CONFIDENCE = (1.0, 0.5, 0.2, 0.15)  # of a line, by its number of letters and digits
_ROWS, _A_WORD = 32, 2.5
_FAINT = 0.55  # beside the page's usual ink


def only_writing(lines: Sequence[Line], found: Sequence[FoundLine]) -> list[Line]:
    """A line that nobody can read is kept, unless it is also faint on a page that reads well."""
    doubtful = [bool(line.letters) and line.confidence < _ILLEGIBLE_LINE for line in lines]
    ghosts = [False] * len(lines)
    if any(doubtful) and confidence_of(word for line in lines for word in line.words) > _LEGIBLE_PAGE:
        contrasts = [_contrast(line) for line in found]
        usual = float(np.percentile(contrasts, 70))
        ghosts = [
            is_doubtful and contrast < _FAINT * usual for is_doubtful, contrast in zip(doubtful, contrasts, strict=True)
        ]
    return [line for line, is_ghost in zip(lines, ghosts, strict=True) if not is_ghost and _has_signs(line)]


def without_ghostly_ends(line: Line, found: FoundLine) -> FoundLine:
    """A short line may run on into show-through. Faint ends are cut if they read badly and the rest reads well."""
    strip = found.cut(_ROWS, reach=0.6)
    paper = cv2.morphologyEx(strip, cv2.MORPH_CLOSE, np.ones((_ROWS // 2, _ROWS // 2), np.uint8))
    darkness = 255 - cv2.divide(strip, paper, scale=255).min(axis=0)[::-1]
    clear = np.flatnonzero(darkness >= _FAINT * np.sort(darkness)[len(darkness) * 19 // 20])
    margin = 0.3 * _ROWS / len(darkness)
    start, end = clear[0] / len(darkness) - margin, (clear[-1] + 1) / len(darkness) + margin
    before, after = (
        [w for w in line.words if w.end <= start + margin],
        [w for w in line.words if w.start >= end - margin],
    )
    if confidence_of(word for word in line.words if word not in before + after) < _LEGIBLE_PAGE:
        return found
    start = start if start > 2 * margin and letters_likely_right(before) < _A_WORD else 0.0
    end = end if end < 1 - 2 * margin and letters_likely_right(after) < _A_WORD else 1.0
    return found if (start, end) == (0, 1) else found.between(start, end)


def _contrast(line: FoundLine) -> float:
    ink, paper = np.percentile(line.cut(_ROWS, reach=0.6), (3, 80))
    return float(1 - ink / max(paper, 1))


def _has_signs(line: Line) -> bool:
    """A stain may pass for a short line, but the reader then finds next to nothing in it."""
    signs = sum(map(str.isalnum, line.text.replace(LATIN_WORD, "")))
    return not line.letters or signs > 3 or line.confidence > _LEAST_CONFIDENCE[signs]
