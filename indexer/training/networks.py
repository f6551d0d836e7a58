"""The two networks, in PyTorch. Only training imports this; reading uses their ONNX exports."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from analyzers.ocr.alphabet import ALPHABET
from analyzers.segmentation.strips import STRIP_HEIGHT

Pair = int | tuple[int, int]


def _convolve(inputs: int, outputs: int, size: Pair = 3, stride: Pair = 1, padding: Pair = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, padding, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, width: int, size: Pair = 3, padding: Pair = 1) -> None:
        super().__init__()
        self.branch = _convolve(width, width, size, 1, padding)

    def forward(self, x: Tensor) -> Tensor:
        return torch.add(x, self.branch(x))


class LineNetwork(nn.Module):
    """Mirrored strips (batch, 1, height, width) to letter scores (width / 4, batch, symbols)."""

    def __init__(self) -> None:
        super().__init__()
        self.eye = nn.Sequential(
            _convolve(1, 24, 4, 2),
            _convolve(24, 64, 3, 2),
            _Residual(64),
            _convolve(64, 96, 3, (2, 1)),
            _Residual(96),
            _Residual(96),
            _convolve(96, 256, (STRIP_HEIGHT // 8, 1), 1, 0),
            _Residual(256, (1, 3), (0, 1)),
            _Residual(256, (1, 3), (0, 1)),
        )
        self.glance = nn.Linear(256, len(ALPHABET))  # a reading without context keeps letters on their ink
        self.context = nn.LSTM(256, 128, bidirectional=True)
        self.letters = nn.Linear(256, len(ALPHABET))

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        x = self.eye(strips)[:, :, 0].permute(2, 0, 1).contiguous()
        glance = self.glance(x)
        x = x + 2 * self.context(x)[0]
        return self.letters(x).float().log_softmax(-1), glance.float().log_softmax(-1)


class FinderNetwork(nn.Module):
    """A page to four maps at half its size: line middles, log line height, turned lines, pictures."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(_convolve(2, 16, 4, 2), _convolve(16, 32, 3, 2), _Residual(32))
        self.middle = nn.Sequential(_convolve(32, 48, 3, 2), _Residual(48))
        self.coarse = nn.Sequential(
            _convolve(48, 64, 3, 2), _Residual(64), _Residual(64, (1, 7), (0, 3)), _Residual(64), _Residual(64)
        )
        self.to_middle, self.to_fine = nn.Conv2d(64, 48, 1), nn.Conv2d(48, 32, 1)
        self.merge_middle, self.merge_fine = _Residual(48), _Residual(32)
        self.maps = nn.Conv2d(32, 4 * 4, 1)

    def forward(self, ink: Tensor) -> Tensor:
        fine = self.fine(ink)
        middle = self.middle(fine)
        x = self.merge_middle(middle + functional.interpolate(self.to_middle(self.coarse(middle)), scale_factor=2.0))
        x = self.merge_fine(fine + functional.interpolate(self.to_fine(x), scale_factor=2.0))
        return functional.pixel_shuffle(self.maps(x), 2).float()


def mixed_precision() -> torch.autocast:
    """bfloat16 doubles the speed where the processor has it, and is far slower where it does not."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())
