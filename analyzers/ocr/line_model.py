"""A line model's file, and the CTC posteriors that it gives for a line.

For CTC, see Graves and others, "Connectionist Temporal Classification" (2006).
"""

from collections.abc import Sequence
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.errors import InputError
from analyzers.ocr.alphabet import ALPHABET
from analyzers.ocr.traits import TRAITS
from analyzers.onnx_models import WEIGHTS, open_session
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import STRIP_HEIGHT

GENERATION = 3  # of the shipped models, and of those taught from them. Each has its own calibration of hits.
SHIPPED_NAME = f"line-{GENERATION}"  # of the shipped models together
TAUGHT = "taught-"  # begins the name of any model that a user made
SMALL_MODEL = WEIGHTS / "line-small-int8.onnx"
LARGE_MODEL = WEIGHTS / "line-int8.onnx"
HAND_MODEL = WEIGHTS / "line-hand-int8.onnx"  # a second opinion on rough handwriting; it has no traits
TEACHABLE_MODEL = WEIGHTS / "line.onnx"  # the large one before its weights were rounded
FRAME_WIDTH = 4  # pixels of the strip
_UNSTATED_GENERATION = 2  # of a model that was taught under format 5 or earlier
_TEMPERATURES, _ROWS = (0.1, 10), (STRIP_HEIGHT, 2 * STRIP_HEIGHT)  # the least and most that a model may have
_NEGLIGIBLE = 1e-12  # a probability


class Posteriors(NamedTuple):
    """Probabilities for each frame of a line, counted from the right."""

    symbols: Array  # (frames, len(ALPHABET))
    traits: Array  # (frames, len(TRAITS)), of the symbol that is read in the frame

    @classmethod
    def agreed(cls, opinions: Sequence["Posteriors"], shares: Sequence[float] | None = None) -> "Posteriors":
        """Return the weighted geometric mean of opinions of one line, so that a symbol needs the support of all."""
        logs = np.log(np.array([each.symbols for each in opinions]) + _NEGLIGIBLE)
        mean = np.exp(np.average(logs, axis=0, weights=shares)).astype(np.float32)
        return cls(mean / mean.sum(axis=1, keepdims=True), np.mean([each.traits for each in opinions], axis=0))


class LineModel:
    """One ONNX file, which carries its alphabet, its traits, the rows of its strips, and a temperature.

    The temperature divides its scores, and so makes a taught model as sure as it is right.
    """

    def __init__(self, path: Path) -> None:
        self._session = open_session(path)
        about = self._session.get_modelmeta().custom_metadata_map
        try:
            self._columns = np.array([ALPHABET.index(symbol) for symbol in about["alphabet"]])
            self._traits = [TRAITS.index(trait) for trait in about.get("traits", "")]
            self._temperature = _within(float(about.get("temperature", 1)), _TEMPERATURES)
            self.rows = int(_within(int(about.get("rows", STRIP_HEIGHT)), _ROWS))
            self.generation = int(_within(int(about.get("generation", _UNSTATED_GENERATION)), (1, GENERATION)))
        except (KeyError, ValueError) as error:
            raise InputError("not_a_line_model", path=path) from error
        self.name: str = about.get("name") or f"{TAUGHT}{sha256(path.read_bytes()).hexdigest()[:8]}"

    def posteriors(self, strip: Ink) -> Posteriors:
        """`strip` has this model's `rows`. It is read alone, since padding it into a batch would change the result."""
        frames = max(round(strip.shape[1] / FRAME_WIDTH), 1)
        scores, *odds = (output[:frames, 0] for output in self._session.run(None, {"strips": model_input(strip)}))
        symbols, traits = np.zeros((frames, len(ALPHABET)), np.float32), np.zeros((frames, len(TRAITS)), np.float32)
        powers = np.exp(scores / self._temperature)
        symbols[:, self._columns] = powers / powers.sum(axis=1, keepdims=True)
        if self._traits:
            traits[:, self._traits] = (1 + np.tanh(odds[0] / 2)) / 2
        return Posteriors(symbols, traits)

    def look_at(self, line: FoundLine, zoom: float = 1.0) -> Posteriors:
        """`zoom` makes the writing taller, but no wider, so the frames of every zoom agree."""
        return self.posteriors(line.strip(self.rows, zoom))


def _within(value: float, limits: tuple[float, float]) -> float:
    if not limits[0] <= value <= limits[1]:
        raise ValueError(value)
    return value


def model_input(strip: Ink) -> Array:
    """Float32 (1, 1, height, width + padding): the strip mirrored, so that it runs in the order of reading."""
    mirrored = np.zeros((1, 1, len(strip), strip.shape[1] + 4 * FRAME_WIDTH), np.float32)
    mirrored[0, 0, :, : strip.shape[1]] = strip[:, ::-1]
    return mirrored


@lru_cache(maxsize=8)
def _open(path: Path, changed: int) -> LineModel:
    return LineModel(path)


def line_model(path: Path) -> LineModel:
    """The model in a file. It is loaded again only if the file changes."""
    return _open(path, path.stat().st_mtime_ns if path.exists() else 0)
