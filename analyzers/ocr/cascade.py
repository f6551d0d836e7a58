"""Spends on each line what it needs: a small model reads clean print, and larger ones the rest."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import ALPHABET, OTHER_LANGUAGES
from analyzers.ocr.line_model import DAGGER, DAGGER_MODEL, HAND_MODEL, QUICK_MODEL, Reading, interpret, line_model
from analyzers.records import confidence_of
from analyzers.segmentation.found_lines import FoundLine

# Confidences, chosen on the books and hands that were kept aside from training.
_QUICK_LINE, _QUICK_WORD = 0.76, 0.27  # the small model's reading stands if the line and its every word reach these
_LIKE_PRINT = 0.45  # from this on, it has half a say; it reads few handwritten lines so well
_LOOK_AGAIN = 0.7  # any other line that the larger model reads worse is also read taller and shorter
_ZOOMS = 0.87, 1.15
_PATIENCE = 3  # by how many its failures may outnumber its successes before the small model is spared a page
_RETRY_EVERY = 8  # lines
# Confidences are of the stored symbols, so they show no doubt about these. A hint of one calls for the larger model.
_FINE_MARKS = [ALPHABET.index(symbol) for symbol in OTHER_LANGUAGES.replace("ۀ", "")]
_A_HINT, _A_HINT_OF_A_DAGGER = 0.05, 0.03  # probabilities
_PLAIN_MARK = 0.8
DAGGER_ZOOM = 0.75  # that model sees more above the line, since a dagger may stand on top of other marks
_NEGLIGIBLE = 1e-12  # a probability


class Cascade:
    """For the lines of one page. A taught `model` reads them all."""

    def __init__(self, model: Path | None) -> None:
        self._model = model
        self._lines = self._failures = 0
        self._has_daggers = False

    def read(self, found: FoundLine, strip: Ink) -> Reading:
        """`strip` is the line's own."""
        self._lines += 1
        quick = None
        if self._model is None and (self._failures < _PATIENCE or self._lines % _RETRY_EVERY == 0):
            quick = self._quick_reading(found, strip)
            self._failures = max(self._failures - 1, 0) if quick else min(self._failures + 1, _PATIENCE)
        if quick and _is_sure(quick[1]):
            return quick[1]

        first = line_model(self._model).probabilities(strip)
        by_daggers_model = self._for_daggers(first, found)
        daggers = by_daggers_model[:, DAGGER]
        if self._has_daggers and self._model is None:  # it is also the better at letters among so many marks
            return interpret((first + by_daggers_model) / 2, daggers)
        has_fine_marks = first[:, _FINE_MARKS].max() > _PLAIN_MARK
        if quick and not has_fine_marks:
            return interpret(_agreed([first, quick[0]]), daggers)
        reading = interpret(first, daggers)
        if not reading.words or confidence_of(reading.words) >= _LOOK_AGAIN:
            return reading
        # The finder's height is only a guess in a rough hand. The strips have one width, so their frames agree.
        second = line_model(self._model or (None if has_fine_marks else HAND_MODEL))
        return interpret(_agreed([first, *(second.probabilities(found.strip(zoom)) for zoom in _ZOOMS)]), daggers)

    def _quick_reading(self, found: FoundLine, strip: Ink) -> tuple[Array, Reading] | None:
        """The small model's posteriors and reading, if the line is like the print that it knows."""
        probabilities = line_model(QUICK_MODEL).probabilities(strip)
        if probabilities[:, _FINE_MARKS].max() > _A_HINT:
            return None
        daggers = self._for_daggers(probabilities, found)[:, DAGGER]
        if self._has_daggers:
            return None  # so many marks trouble it
        reading = interpret(probabilities, daggers)
        return (probabilities, reading) if confidence_of(reading.words) >= _LIKE_PRINT else None

    def _for_daggers(self, probabilities: Array, found: FoundLine) -> Array:
        """The posteriors of the model for them, or zeros. It is asked at a hint of one, or after it found some."""
        if not (self._has_daggers or probabilities[:, DAGGER].max() > _A_HINT_OF_A_DAGGER):
            return np.zeros_like(probabilities)
        its_own = line_model(DAGGER_MODEL).probabilities(found.strip(DAGGER_ZOOM))
        self._has_daggers = bool(its_own[:, DAGGER].max() > _PLAIN_MARK)
        return its_own


def _is_sure(reading: Reading) -> bool:
    return confidence_of(reading.words) >= _QUICK_LINE and min(w.confidence for w in reading.words) >= _QUICK_WORD


def _agreed(posteriors: Sequence[Array]) -> Array:
    """Their geometric mean, so that a symbol needs the support of all."""
    mean = np.exp(np.log(np.array(posteriors) + _NEGLIGIBLE).mean(axis=0))
    return np.asarray(mean / mean.sum(axis=1, keepdims=True))
