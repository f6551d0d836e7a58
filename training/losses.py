"""A line network's loss on a batch, and its error rate."""

from collections.abc import Sequence

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.traits import HAS, LACKS, target_of
from analyzers.segmentation.strips import TALL_STRIP
from indexer.teaching.batches import Exercise, stacked
from indexer.teaching.learner import TRAITS_WEIGHT
from indexer.teaching.samples import TrainingSample
from training.line_stream import Lines
from training.networks import LineNetwork, Scores

_GLANCE_WEIGHT = 0.3
_TEACHER_WEIGHT, _SOFTENING = 0.5, 2.0


def loss_of(scores: Scores, lines: Lines, teacher: Scores | None = None) -> Tensor:
    """Return the nats paid for each symbol and its traits, and for differing from a teacher's posteriors."""
    lengths = lines.lengths.cpu()
    symbols, traits = (labels[:, : int(lengths.max())].contiguous() for labels in (lines.symbols, lines.traits))
    total = _ctc(scores.letters, symbols, lengths) + _GLANCE_WEIGHT * _ctc(scores.glance, symbols, lengths)
    places = _places(scores.letters.detach(), symbols, lengths)
    for label, sign in ((HAS, 1), (LACKS, -1)):
        weights = torch.einsum("tbs,bsk->tbk", places, (traits == label).float())
        total = total - TRAITS_WEIGHT * (weights * functional.logsigmoid(sign * scores.traits)).sum()
    if teacher:
        own, wanted = ((each.letters / _SOFTENING).log_softmax(-1) for each in (scores, teacher))
        divergence = functional.kl_div(own, wanted, reduction="sum", log_target=True)
        total = total + _TEACHER_WEIGHT * _SOFTENING**2 * divergence
    return total / max(int(lengths.sum()), 1)


def _ctc(scores: Tensor, symbols: Tensor, lengths: Tensor) -> Tensor:
    frames = torch.full_like(lengths, len(scores))
    return functional.ctc_loss(scores, symbols, frames, lengths, reduction="sum", zero_infinity=True)


def _places(scores: Tensor, symbols: Tensor, lengths: Tensor) -> Tensor:
    """Return the probability that each frame reads each of its line's symbols: (frames, lines, symbols).

    CTC's gradient is a posterior less that probability, so each place in the text is given a column of its own.
    """
    columns = functional.pad(symbols, (1, 0), value=BLANK).expand(len(scores), -1, -1)
    emitted = scores.gather(2, columns).requires_grad_()
    numbered = torch.arange(1, columns.shape[2], device=scores.device).repeat(len(symbols), 1)
    (gradient,) = torch.autograd.grad(_ctc(emitted, numbered, lengths), emitted)
    is_aligned = gradient.abs().sum(dim=(0, 2), keepdim=True) > 0
    return ((emitted.detach().exp() - gradient) * is_aligned).clamp(0, 1)[..., 1:]


@torch.no_grad()
def error_rate(network: LineNetwork, samples: Sequence[TrainingSample]) -> float:
    strips = torch.from_numpy(stacked([Exercise(sample.found().strip(TALL_STRIP), "") for sample in samples]))
    paths = network(strips.to(next(network.parameters()).device)).letters.argmax(-1).T.cpu().numpy()
    wrong = total = 0
    for sample, path in zip(samples, paths, strict=True):
        read = path[(path != BLANK) & (np.diff(path, prepend=BLANK) != 0)].tolist()
        wrong += Levenshtein.distance(read, truth := target_of(sample.text).symbols.tolist())
        total += len(truth)
    return wrong / max(total, 1)
