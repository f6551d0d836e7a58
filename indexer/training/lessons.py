"""Batches of strips, the line model's loss on them, and its error rate."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import BLANK, encode
from analyzers.segmentation.strips import STRIP_HEIGHT
from indexer.training.networks import LineNetwork, mixed_precision
from indexer.training.specimens import Specimen

Lesson = Sequence[tuple[Ink, str]]

_WIDTH_STEP = 64  # few distinct shapes, so that compiled convolutions are reused
_GLANCE_WEIGHT = 0.3


def lessons(strips: Lesson, pixels: int, random: Random) -> Iterator[Lesson]:
    """Strips of like width together, about `pixels` columns to a batch."""
    batches: list[list[tuple[Ink, str]]] = [[]]
    for strip in sorted(strips, key=lambda strip: -strip[0].shape[1]):
        if batches[-1] and len(batches[-1]) * _padded_width(batches[-1]) >= pixels:
            batches.append([])
        batches[-1].append(strip)
    random.shuffle(batches)
    yield from batches


def loss_on(network: LineNetwork, lesson: Lesson) -> Tensor:
    labels = [encode(text) for _, text in lesson]
    with mixed_precision():
        letters, glance = network(_stack(lesson))
    targets = torch.tensor([symbol for label in labels for symbol in label])
    frames, lengths = torch.full((len(lesson),), len(letters)), torch.tensor([len(label) for label in labels])

    def ctc(scores: Tensor) -> Tensor:
        return functional.ctc_loss(scores, targets, frames, lengths, reduction="sum", zero_infinity=True)

    return (ctc(letters) + _GLANCE_WEIGHT * ctc(glance)) / max(len(targets), 100)


def scores_of(network: LineNetwork, strip: Ink) -> Array:
    with torch.no_grad():
        return np.asarray(network(_stack([(strip, "")]))[0][:, 0].numpy())


def error_rate(network: LineNetwork, specimens: Sequence[Specimen]) -> float:
    wrong = total = 0
    for specimen in specimens:
        best = scores_of(network, specimen.plain()).argmax(axis=1)
        read = best[(best != BLANK) & (np.diff(best, prepend=BLANK) != 0)].tolist()
        wrong += Levenshtein.distance(read, truth := encode(specimen.text))
        total += len(truth)
    return wrong / max(total, 1)


def _padded_width(lesson: Lesson) -> int:
    return int(-(-max(strip.shape[1] for strip, _ in lesson) // _WIDTH_STEP) * _WIDTH_STEP)


def _stack(lesson: Lesson) -> Tensor:
    batch = np.zeros((len(lesson), 1, STRIP_HEIGHT, _padded_width(lesson)), np.float32)
    for row, (strip, _) in zip(batch, lesson, strict=True):
        row[0, :, : strip.shape[1]] = strip[:, ::-1]
    return torch.from_numpy(batch)
