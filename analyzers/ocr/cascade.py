"""Spends on each line what it needs: a small model reads clean print, and a larger one the rest."""

from pathlib import Path

import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import ALPHABET, OTHER_LANGUAGES
from analyzers.ocr.line_model import DAGGER, DAGGER_MODEL, QUICK_MODEL, Reading, interpret, line_model
from analyzers.records import confidence_of
from analyzers.segmentation.found_lines import FoundLine

# Confidences, chosen on the books and hands that were kept aside from training.
_QUICK_LINE, _QUICK_WORD = 0.82, 0.27  # the small model's reading stands if the line and its every word reach these
_LOOK_AGAIN = 0.62  # a line that the larger model reads worse is also read taller and shorter
_ZOOMS = 0.87, 1.15
_PATIENCE = 3  # by how many its failures may outnumber its successes before the small model is spared a page
_RETRY_EVERY = 8  # lines
# Confidences are of the stored symbols, so they show no doubt about these. A hint of one calls for the larger model.
_FINE_MARKS = [ALPHABET.index(symbol) for symbol in OTHER_LANGUAGES.replace("ۀ", "")]
_A_HINT, _A_HINT_OF_A_DAGGER = 0.05, 0.03  # probabilities
DAGGER_ZOOM = 0.75  # that model sees more above the line, since a dagger may stand on top of other marks
_PLAIN_DAGGER = 0.8
_NEGLIGIBLE = 1e-12  # a probability


class Cascade:
    """For the lines of one page. A taught `model` reads them all."""

    def __init__(self, model: Path | None) -> None:
        self._model = model
        self._lines = self._failures = 0
        self._has_daggers = False

    def read(self, found: FoundLine) -> Reading:
        strip = found.strip()
        self._lines += 1
        if self._model is None and (self._failures < _PATIENCE or self._lines % _RETRY_EVERY == 0):
            if reading := self._quick_reading(found, strip):
                self._failures = max(self._failures - 1, 0)
                return reading
            self._failures = min(self._failures + 1, _PATIENCE)

        model = line_model(self._model)
        first = model.probabilities(strip)
        by_daggers_model = self._for_daggers(first, found)
        daggers = by_daggers_model[:, DAGGER]
        if self._has_daggers and self._model is None:  # it is also the better at letters among so many marks
            return interpret((first + by_daggers_model) / 2, daggers)
        reading = interpret(first, daggers)
        if not reading.words or confidence_of(reading.words) >= _LOOK_AGAIN:
            return reading
        # The finder's height is only a guess in a rough hand. The strips have one width, so their frames agree.
        others = [model.probabilities(found.strip(zoom)) for zoom in _ZOOMS]
        agreed = np.exp(np.log(np.array([first, *others]) + _NEGLIGIBLE).mean(axis=0))
        return interpret(agreed / agreed.sum(axis=1, keepdims=True), daggers)

    def _quick_reading(self, found: FoundLine, strip: Ink) -> Reading | None:
        """None unless the small model is sure of the line."""
        probabilities = line_model(QUICK_MODEL).probabilities(strip)
        if probabilities[:, _FINE_MARKS].max() > _A_HINT:
            return None
        daggers = self._for_daggers(probabilities, found)[:, DAGGER]
        if self._has_daggers:
            return None  # so many marks trouble it
        reading = interpret(probabilities, daggers)
        is_sure = (
            confidence_of(reading.words) >= _QUICK_LINE and min(w.confidence for w in reading.words) >= _QUICK_WORD
        )
        return reading if is_sure else None

    def _for_daggers(self, probabilities: Array, found: FoundLine) -> Array:
        """The posteriors of the model for them, or zeros. It is asked at a hint of one, or after it found some."""
        if not (self._has_daggers or probabilities[:, DAGGER].max() > _A_HINT_OF_A_DAGGER):
            return np.zeros_like(probabilities)
        its_own = line_model(DAGGER_MODEL).probabilities(found.strip(DAGGER_ZOOM))
        self._has_daggers = bool(its_own[:, DAGGER].max() > _PLAIN_DAGGER)
        return its_own
