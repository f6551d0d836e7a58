"""Gradient descent with a running average of the weights, which can be saved and resumed."""

from copy import deepcopy
from pathlib import Path
from typing import Generic, TypeVar

import torch
from torch import Tensor, nn

from indexer.teaching.muon import MOMENTUM, orthogonalised

_AVERAGE_OVER = 200  # steps
_WEIGHT_DECAY = 0.06

Network = TypeVar("Network", bound=nn.Module)


class _Muon(torch.optim.Optimizer):
    """PyTorch's own works in bfloat16, which is a hundred times slower on a processor that lacks it."""

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        (group,) = self.param_groups
        for matrix in group["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            momentum.lerp_(matrix.grad, 1 - MOMENTUM)
            update = orthogonalised(matrix.grad.lerp(momentum, MOMENTUM))
            matrix.mul_(1 - group["lr"] * _WEIGHT_DECAY).sub_(update, alpha=group["lr"])


class Descent(Generic[Network]):
    """Muon for the hidden matrices, which needs far fewer steps than Adam; Adam for the rest."""

    def __init__(self, network: Network, rate: float) -> None:
        self.network = network.to(memory_format=torch.channels_last)
        self.average = deepcopy(self.network).eval()
        self._averaged, self._current = _numbers_of(self.average), _numbers_of(self.network)
        self.steps = 0
        self._rate = rate
        ends = ("letters", "traits", "glance", "maps")
        named = {name: values for name, values in network.named_parameters() if values.requires_grad}
        hidden = {n for n, p in named.items() if p.ndim > 1 and p.shape[1] > 1 and not n.startswith(ends)}
        self._kernels = [p for n, p in named.items() if n in hidden]
        # Muon takes only matrices: these are flat views of the kernels' own memory.
        self._matrices = [_flat(kernel.detach()) for kernel in self._kernels]
        self._optimisers: list[torch.optim.Optimizer] = [
            _Muon(self._matrices, {"lr": rate}),
            torch.optim.AdamW([p for n, p in named.items() if n not in hidden], rate, weight_decay=0, fused=True),
        ]

    def step(self, loss: Tensor, progress: float) -> None:
        """The rate warms up, holds, and falls to nothing over the last 60% of the run."""
        self.network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        if not nn.utils.clip_grad_norm_(self.network.parameters(), 2.0).isfinite():
            return
        self.steps += 1
        for matrix, kernel in zip(self._matrices, self._kernels, strict=True):
            matrix.grad = None if kernel.grad is None else _flat(kernel.grad)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = self._rate * min(self.steps / 40, 1, max(1 - progress, 0.01) / 0.6)
            optimiser.step()
        share = max(1 / _AVERAGE_OVER, 8 / (self.steps + 8))
        with torch.no_grad():
            torch._foreach_lerp_(self._averaged, self._current, share)

    def save(self, path: Path, position: int) -> None:
        state = {"network": self.network.state_dict(), "average": self.average.state_dict()}
        counters = {"optimisers": [o.state_dict() for o in self._optimisers], "steps": self.steps}
        torch.save({**state, **counters, "position": position}, partial := path.with_suffix(".partial"))
        partial.replace(path)

    def resume(self, path: Path) -> int:
        """The position given to `save`, or 0 when there is no checkpoint."""
        if not path.exists():
            return 0
        state = torch.load(path, weights_only=True)
        self.network.load_state_dict(state["network"])
        self.average.load_state_dict(state["average"])
        for optimiser, saved in zip(self._optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(saved)
        self.steps = state["steps"]
        return int(state["position"])


def _numbers_of(network: nn.Module) -> list[Tensor]:
    return [tensor for tensor in (*network.parameters(), *network.buffers()) if tensor.is_floating_point()]


def _flat(weights: Tensor) -> Tensor:
    return weights.permute(0, 2, 3, 1).flatten(1) if weights.ndim == 4 else weights
