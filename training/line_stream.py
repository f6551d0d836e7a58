"""Batches for a line network. Other processes make the lines, and since that is the slower part, each is used again."""

import multiprocessing
import os
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count
from multiprocessing.pool import AsyncResult
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from analyzers.arrays import Array
from analyzers.ocr.line_model import FRAME_WIDTH
from analyzers.ocr.traits import TRAITS, target_of
from analyzers.segmentation.strips import TALL_STRIP
from indexer.teaching.batches import Batch, padded_width, stacked
from training.mixture import Mixture

_LINES_A_ROUND = 400
_ROUNDS_KEPT = 500
_SHORT, _WIDEST = 192, 1408  # pixels of a strip
_INK_LEVELS = 200  # to a full stroke, in the bytes that strips are kept as
_MOST_USES = 6  # of a line, on average; a fast network then waits for new ones

_mixture: Mixture  # each forked process inherits it


class Lines(NamedTuple):
    """Lines of one padded width."""

    strips: Tensor  # (lines, 1, TALL_STRIP, width)
    symbols: Tensor  # (lines, width / 4), padded with zeros
    lengths: Tensor  # (lines,)
    traits: Tensor  # (lines, width / 4, len(TRAITS))

    @classmethod
    def of(cls, batch: Batch) -> "Lines":
        return cls(*map(torch.from_numpy, _packed(batch)))

    @property
    def ink(self) -> Tensor:
        return self.strips.float() / _INK_LEVELS


def _packed(batch: Batch) -> list[Array]:
    strips = np.rint(stacked(batch) * _INK_LEVELS).astype(np.uint8)
    frames = strips.shape[-1] // FRAME_WIDTH
    symbols, lengths = np.zeros((len(batch), frames), np.int64), np.zeros(len(batch), np.int64)
    traits = np.zeros((len(batch), frames, len(TRAITS)), np.int8)
    for row, (_, text, untold) in enumerate(batch):
        target = target_of(text, untold)
        length = lengths[row] = min(len(target.symbols), frames)
        symbols[row, :length], traits[row, :length] = target.symbols[:length], target.traits[:length]
    return [strips, symbols, lengths, traits]


def _round(shares: dict[str, float], seed: int) -> dict[int, list[Array]]:
    by_width, random = defaultdict(list), Random(seed)
    for exercise in _mixture.exercises(shares, _LINES_A_ROUND, seed, TALL_STRIP):
        # Among their like, short lines would only meet a batch normalisation that reading never has.
        if exercise.strip.shape[1] < _SHORT and random.random() < 0.6:
            exercise = exercise._replace(
                strip=np.pad(exercise.strip, ((0, 0), (random.randint(_SHORT, 2 * _SHORT), 0)))
            )
        by_width[padded_width([exercise])].append(exercise)
    return {width: _packed(batch) for width, batch in by_width.items() if width <= _WIDEST}


def stream(mixture: Mixture, shares: dict[str, float], pixels: int, seed: int, device: str) -> Iterator[Lines]:
    """Yield batches of about `pixels` columns on a device, without end."""
    global _mixture
    _mixture, random, seeds = mixture, Random(seed), count(seed)
    rounds: deque[dict[int, Lines]] = deque(maxlen=_ROUNDS_KEPT)
    makers, uses_left = max((os.cpu_count() or 1) - 1, 1), 0
    with multiprocessing.get_context("fork").Pool(makers) as pool:

        def ordered() -> AsyncResult[dict[int, list[Array]]]:
            return pool.apply_async(_round, (shares, next(seeds)))

        coming = deque(ordered() for _ in range(3 * makers))
        while True:
            while uses_left <= 0 or coming[0].ready():
                made = coming.popleft().get()
                rounds.append({w: Lines(*(torch.from_numpy(a).to(device) for a in each)) for w, each in made.items()})
                coming.append(ordered())
                uses_left += _MOST_USES * _LINES_A_ROUND
            batch = _drawn(rounds, pixels, random)
            uses_left -= len(batch.strips)
            yield batch


def _drawn(rounds: deque[dict[int, Lines]], pixels: int, random: Random) -> Lines:
    typical = random.choice(rounds)
    (width,) = random.choices(list(typical), [width * len(lines.strips) for width, lines in typical.items()])
    parts, wanted = [typical[width]], max(pixels // width, 1)
    missing = wanted - len(parts[0].strips)
    while missing > 0:
        if lines := random.choice(rounds).get(width):
            parts.append(lines)
            missing -= len(lines.strips)
    return Lines(*(torch.cat(tensors)[:wanted] for tensors in zip(*parts, strict=True)))
