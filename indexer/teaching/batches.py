"""Strips with their texts, gathered in batches for training."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array, Ink

_WIDTH_STEP = 64  # few distinct shapes, so that PyTorch's compiled convolutions are reused


class Exercise(NamedTuple):
    strip: Ink
    text: str
    untold: str = ""  # the traits that the text cannot be trusted about


Batch = Sequence[Exercise]


def batches(exercises: Batch, pixels: int, random: Random) -> Iterator[Batch]:
    """Strips of like width together, about `pixels` columns to a batch."""
    groups: list[list[Exercise]] = [[]]
    for exercise in sorted(exercises, key=lambda exercise: -exercise.strip.shape[1]):
        if groups[-1] and len(groups[-1]) * padded_width(groups[-1]) >= pixels:
            groups.append([])
        groups[-1].append(exercise)
    random.shuffle(groups)
    yield from groups


def stacked(batch: Batch) -> Array:
    """Float32 (batch, 1, height, width), mirrored as the line model reads it."""
    strips = np.zeros((len(batch), 1, len(batch[0].strip), padded_width(batch)), np.float32)
    for row, (strip, _, _) in zip(strips, batch, strict=True):
        row[0, :, : strip.shape[1]] = strip[:, ::-1]
    return strips


def padded_width(batch: Batch) -> int:
    return int(-(-max(exercise.strip.shape[1] for exercise in batch) // _WIDTH_STEP) * _WIDTH_STEP)
