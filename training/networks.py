"""The line model and its layers, in PyTorch. Reading uses the ONNX export."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from analyzers.ocr.alphabet import ALPHABET
from analyzers.segmentation.strips import STRIP_HEIGHT

Pair = int | tuple[int, int]


def convolve(inputs: int, outputs: int, size: Pair = 3, stride: Pair = 1, padding: Pair = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, padding, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class Residual(nn.Module):
    def __init__(self, width: int, size: Pair = 3, padding: Pair = 1) -> None:
        super().__init__()
        self.branch = convolve(width, width, size, 1, padding)

    def forward(self, x: Tensor) -> Tensor:
        return torch.add(x, self.branch(x))


class Wide(nn.Module):
    """Looks `reach` frames to each side."""

    def __init__(self, width: int, reach: int) -> None:
        super().__init__()
        convolution = nn.Conv2d(width, width, (1, 3), padding=(0, reach), dilation=(1, reach), bias=False)
        self.branch = nn.Sequential(convolution, nn.BatchNorm2d(width), nn.ReLU(inplace=True))

    def forward(self, x: Tensor) -> Tensor:
        return torch.add(x, self.branch(x))


class Design(NamedTuple):
    """How wide the layers are, how many BiLSTMs follow them, and the share of their inputs dropped in training."""

    channels: tuple[int, int, int]
    features: int
    contexts: int
    dropout: float = 0


class LineNetwork(nn.Module):
    """Mirrored strips (batch, 1, height, width) to letter scores (width / 4, batch, symbols)."""

    def __init__(self, design: Design) -> None:
        super().__init__()
        (first, second, third), features = design.channels, design.features
        self.eye = nn.Sequential(
            convolve(1, first, 4, 2),
            convolve(first, second, 3, 2),
            Residual(second),
            convolve(second, third, 3, (2, 1)),
            Residual(third),
            Residual(third),
            convolve(third, features, (STRIP_HEIGHT // 8, 1), 1, 0),
            Residual(features, (1, 3), (0, 1)),
            Residual(features, (1, 3), (0, 1)),
        )
        self.glance = nn.Linear(features, len(ALPHABET))  # a reading without context keeps letters on their ink
        self.contexts = nn.ModuleList(
            nn.LSTM(features, features // 2, bidirectional=True) for _ in range(design.contexts)
        )
        self.letters = nn.Linear(features, len(ALPHABET))
        self.dropout = nn.Dropout(design.dropout)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        x = self.eye(strips)[:, :, 0].permute(2, 0, 1).contiguous()
        glance = self.glance(x)
        for context in self.contexts:
            x = x + 2 * context(self.dropout(x))[0]
        return self.letters(self.dropout(x)).float().log_softmax(-1), glance.float().log_softmax(-1)


def mixed_precision() -> torch.autocast:
    """bfloat16 doubles the speed where the processor has it, and is far slower where it does not."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())
