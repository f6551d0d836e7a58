"""The line model and its layers, in PyTorch. Reading uses the ONNX export."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from analyzers.ocr.alphabet import ALPHABET
from analyzers.ocr.traits import TRAITS
from analyzers.segmentation.strips import TALL_STRIP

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


class Scores(NamedTuple):
    """Each is (width / 4, batch, ...)."""

    letters: Tensor  # log probabilities of the symbols
    traits: Tensor  # log odds of each trait, for the symbol that is read in the frame
    glance: Tensor  # as `letters`, without context; learning this keeps letters on their ink


class LineNetwork(nn.Module):
    """Reads mirrored strips (batch, 1, TALL_STRIP, width)."""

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
            convolve(third, features, (TALL_STRIP // 8, 1), 1, 0),
            Residual(features, (1, 3), (0, 1)),
            Residual(features, (1, 3), (0, 1)),
        )
        self.glance = nn.Linear(features, len(ALPHABET))
        self.contexts = nn.ModuleList(
            nn.LSTM(features, features // 2, bidirectional=True) for _ in range(design.contexts)
        )
        self.letters = nn.Linear(features, len(ALPHABET))
        self.traits = nn.Linear(features, len(TRAITS))
        self.dropout = nn.Dropout(design.dropout)

    def forward(self, strips: Tensor) -> Scores:
        with mixed_precision(strips.device):
            seen = self.eye(strips)
        x = seen[:, :, 0].permute(2, 0, 1).float().contiguous()
        glance = self.glance(x)
        for context in self.contexts:
            x = x + 2 * context(self.dropout(x))[0]
        x = self.dropout(x)
        return Scores(self.letters(x).log_softmax(-1), self.traits(x), glance.log_softmax(-1))


def mixed_precision(device: torch.device) -> torch.autocast:
    """bfloat16 doubles the speed of training where the hardware has it, and is far slower where it does not."""
    suits_processor = torch.cpu._is_avx512_bf16_supported() and torch.is_grad_enabled()  # an export must not have it
    return torch.autocast(device.type, torch.bfloat16, enabled=device.type == "cuda" or suits_processor)
