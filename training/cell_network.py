"""The cell model's layers, in PyTorch, and its export."""

from pathlib import Path

import torch
from torch import Tensor, nn

from analyzers.shape.cells import DOT_VALUES, SEEN_ROWS
from analyzers.shape.letter_forms import FIRST_STATES
from training.export import to_onnx, write_model
from training.networks import Wide, convolve

_FEATURES = 64


class CellNetwork(nn.Module):
    """Strips (batch, 1, SEEN_ROWS, width) to scores for each cell: of bodies, of dots, and of letter forms' states.

    It sees about a letter to each side, and so knows no words. The states serve only to align lines in training.
    """

    def __init__(self, bodies: Tensor) -> None:
        """`bodies` are the values that some state has."""
        super().__init__()
        self.eye = nn.Sequential(
            convolve(1, 16, 4, 2),
            convolve(16, 16, 3, (2, 1)),
            convolve(16, 32, 3, (2, 1)),
            convolve(32, _FEATURES, (SEEN_ROWS // 8, 1), 1, 0),
            *(Wide(_FEATURES, reach) for reach in (1, 2, 1)),
        )
        self.bodies = bodies
        self.sizes = [len(bodies), DOT_VALUES]
        self.maps = nn.Linear(_FEATURES, sum(self.sizes))
        self.letters = nn.Linear(_FEATURES, int(FIRST_STATES[-1]))

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        features = self.eye(strips)[:, :, 0].transpose(1, 2)
        bodies, dots = self.maps(features).split(self.sizes, -1)
        return bodies, dots, self.letters(features)


class _Likeliest(nn.Module):
    def __init__(self, network: CellNetwork) -> None:
        super().__init__()
        self.cells = network

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        bodies, dots, _ = self.cells.forward(strips)
        return self.cells.bodies[bodies.argmax(-1)], dots.argmax(-1)


def export_cell_model(network: CellNetwork, path: Path) -> None:
    write_model(to_onnx(_Likeliest(network), torch.zeros(1, 1, SEEN_ROWS, 64), "strips", {3: "width"}), path)
