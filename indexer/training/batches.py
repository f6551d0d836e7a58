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
from indexer.training.samples import TrainingSample

Batch = Sequence[tuple[Ink, str]]

_WIDTH_STEP = 64  # few distinct shapes, so that compiled convolutions are reused
_GLANCE_WEIGHT = 0.3


def batches(strips: Batch, pixels: int, random: Random) -> Iterator[Batch]:
    """Strips of like width together, about `pixels` columns to a batch."""
    groups: list[list[tuple[Ink, str]]] = [[]]
    for strip in sorted(strips, key=lambda strip: -strip[0].shape[1]):
        if groups[-1] and len(groups[-1]) * _padded_width(groups[-1]) >= pixels:
            groups.append([])
        groups[-1].append(strip)
    random.shuffle(groups)
    yield from groups


def loss_on(network: LineNetwork, batch: Batch) -> Tensor:
    labels = [encode(text) for _, text in batch]
    with mixed_precision():
        letters, glance = network(_stack(batch))
    targets = torch.tensor([symbol for label in labels for symbol in label])
    frames, lengths = torch.full((len(batch),), len(letters)), torch.tensor([len(label) for label in labels])

    def ctc(scores: Tensor) -> Tensor:
        return functional.ctc_loss(scores, targets, frames, lengths, reduction="sum", zero_infinity=True)

    return (ctc(letters) + _GLANCE_WEIGHT * ctc(glance)) / max(len(targets), 100)


def scores_of(network: LineNetwork, strip: Ink) -> Array:
    with torch.no_grad():
        return np.asarray(network(_stack([(strip, "")]))[0][:, 0].numpy())


def error_rate(network: LineNetwork, samples: Sequence[TrainingSample]) -> float:
    wrong = total = 0
    for sample in samples:
        best = scores_of(network, sample.plain()).argmax(axis=1)
        read = best[(best != BLANK) & (np.diff(best, prepend=BLANK) != 0)].tolist()
        wrong += Levenshtein.distance(read, truth := encode(sample.text))
        total += len(truth)
    return wrong / max(total, 1)


def _padded_width(batch: Batch) -> int:
    return int(-(-max(strip.shape[1] for strip, _ in batch) // _WIDTH_STEP) * _WIDTH_STEP)


def _stack(batch: Batch) -> Tensor:
    stacked = np.zeros((len(batch), 1, STRIP_HEIGHT, _padded_width(batch)), np.float32)
    for row, (strip, _) in zip(stacked, batch, strict=True):
        row[0, :, : strip.shape[1]] = strip[:, ::-1]
    return torch.from_numpy(stacked)
