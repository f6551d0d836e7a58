"""Trains the number model, from a random start, on made-up rows alone."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from analyzers.arrays import Array, Ink
from analyzers.concordance.number_model import OUTPUTS, ROWS
from training.corpus import Corpus
from training.descent import Descent
from training.export import to_onnx, write_model
from training.networks import Residual, Wide, convolve
from training.number_rows import WIDTH, NumberRows

STEPS, _REPORT_EVERY = 4400, 400
_RATE, _FEATURES = 0.005, 80
_BATCH, _KEPT_STRIPS = 12, 3000  # half of a batch is a new sheet, and half is drawn from the last strips made


class NumberNetwork(nn.Module):
    """Strips (batch, 1, ROWS, width) to log probabilities (batch, width / 4, OUTPUTS)."""

    def __init__(self) -> None:
        super().__init__()
        self.eye = nn.Sequential(
            convolve(1, 16, 4, 2),
            convolve(16, 32, 3, 2),
            Residual(32),
            convolve(32, 48, 3, (2, 1)),
            convolve(48, _FEATURES, (ROWS // 8, 1), 1, 0),
            *(Wide(_FEATURES, reach) for reach in (1, 2, 4, 8, 1)),
        )
        self.letters = nn.Linear(_FEATURES, len(OUTPUTS))

    def forward(self, strips: Tensor) -> Tensor:
        return torch.log_softmax(self.letters(self.eye(strips)[:, :, 0].transpose(1, 2)), -1)


def train_number_model(data: Path, fonts: Path, out: Path, steps: int = STEPS) -> None:
    """Every frame has a label, which teaches far faster than CTC would."""
    torch.manual_seed(0)
    rows, rng = NumberRows(Corpus(data / "text"), fonts), np.random.default_rng(0)
    descent = Descent(NumberNetwork(), _RATE)
    kept: list[tuple[Ink, Array]] = []
    losses = []
    for step in range(steps):
        fresh = list(zip(*rows.sheet(step), strict=True))
        kept = (kept + fresh)[-_KEPT_STRIPS:]
        batch = fresh + [kept[n] for n in rng.integers(len(kept), size=_BATCH - len(fresh))]
        strips, labels = (torch.from_numpy(np.array(part)) for part in zip(*batch, strict=True))
        loss = nn.functional.nll_loss(descent.network(strips[:, None]).flatten(0, 1), labels.flatten())
        descent.step(loss, step / steps)
        losses.append(loss.item())
        if len(losses) == _REPORT_EVERY or step + 1 == steps:
            print(f"step {step + 1}: loss {np.mean(losses):.3f}", flush=True)
            losses = []
            example = torch.zeros(1, 1, ROWS, WIDTH)
            write_model(to_onnx(descent.average, example, "strips", {0: "count", 3: "width"}), out)
