"""Reads a strip with the CTC line model."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.errors import InputError
from analyzers.onnx_models import WEIGHTS, open_session
from analyzers.page.values import Word
from analyzers.readers.alphabet import ALPHABET, BLANK, LATIN_WORD, pen_order
from analyzers.readers.letters import pack
from analyzers.readers.spelling_model import likeliest_path
from analyzers.readers.symbols import BOUNDARY, FOLDED, SYMBOLS
from analyzers.readers.word_edges import word_edges

SHIPPED_MODEL = WEIGHTS / "line.onnx"
FRAME_WIDTH = 4
_FOLDING = np.eye(len(SYMBOLS), dtype=np.float32)[FOLDED]


@dataclass(frozen=True)
class Reading:
    words: tuple[Word, ...]
    letters: bytes


class LineModel:
    def __init__(self, path: Path) -> None:
        self._session = open_session(path)
        if self._session.get_modelmeta().custom_metadata_map.get("alphabet") != ALPHABET:
            raise InputError(f"{path}: not a Tanqib line model; `tanqib train` makes one")

    def chances(self, strip: Ink) -> Array:
        """Probabilities by frame, from the right, and by symbol of the alphabet."""
        frames = max(round(strip.shape[1] / FRAME_WIDTH), 1)
        mirrored = np.pad(strip[:, ::-1], ((0, 0), (0, 4 * FRAME_WIDTH)))
        return np.asarray(np.exp(self._session.run(None, {"strips": mirrored[None, None]})[0][:frames, 0]))

    def read(self, strip: Ink) -> Reading:
        return interpret(self.chances(strip))


@lru_cache(maxsize=4)
def _open(path: Path, changed: int) -> LineModel:
    return LineModel(path)


def line_model(path: Path | None = None) -> LineModel:
    path = path or SHIPPED_MODEL
    return _open(path, path.stat().st_mtime_ns if path.exists() else 0)


def interpret(chances: Array) -> Reading:
    costs = -np.log((chances @ _FOLDING).clip(1e-9, 1))
    path, spelling = likeliest_path(costs)
    # Folded symbols choose the reading; the model's own pick among look-alikes is what is shown.
    shown = np.where(path[:, None] == FOLDED, chances, -1).argmax(axis=1)
    frames = np.flatnonzero((shown != BLANK) & (np.diff(np.where(path == BOUNDARY, -shown, path), prepend=0) != 0))
    text = "".join(ALPHABET[symbol] for symbol in shown[frames])
    words = []
    for token in re.finditer(r"\S+", text):
        first, last = frames[token.start()], frames[token.end() - 1]
        start, end = word_edges(path, first, last)
        logical = "".join(token[0][index] for index in pen_order(token[0]))
        confidence = _confidence(costs[first : last + 1], path[first : last + 1])
        words.append(Word(logical, round(start, 4), round(end, 4), round(confidence, 3), "model"))
    return Reading(tuple(words), pack(costs, path, spelling).tobytes())


def letters_likely_right(words: Iterable[Word]) -> float:
    """Compares readings of the same ink. Lone letters are what a reader makes of anything, and do not count."""
    sizes = ((5 if LATIN_WORD in word.text else sum(map(str.isalpha, word.text)), word.confidence) for word in words)
    return float(sum(size * confidence ** (3 / size) for size, confidence in sizes if size > 1))


def _confidence(costs: Array, path: Array) -> float:
    """Doubt about when a letter falls is no doubt about the letter, so blanks and repeats count as right."""
    chances = np.exp(-costs)
    frames = np.arange(len(path))
    agreed = np.zeros(chances.shape, bool)
    for shift in (-1, 0, 1):
        agreed[frames, path[np.clip(frames + shift, 0, len(path) - 1)]] = True
    agreed[:, BLANK] = False
    for_letters = (chances * agreed).sum(axis=1)
    present = np.convolve(np.pad(for_letters, 1), np.ones(3), "valid").clip(0, 1)
    unopposed = (for_letters + chances[:, BLANK]).clip(0, 1)
    return float(np.prod(np.where(path == BLANK, unopposed, np.minimum(unopposed, present))))
