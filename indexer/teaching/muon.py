"""The heart of the Muon optimiser: see Jordan and others, "Muon: An optimizer for hidden layers" (2024)."""

from typing import Any

MOMENTUM = 0.95
_NEWTON_SCHULZ = 3.4445, -4.775, 2.0315
_ROUNDS = 4
_AS_ADAM = 0.2  # the size of Adam's usual step, so that both take the same rate


def orthogonalised(gradient: Any) -> Any:
    """A matrix, of NumPy or PyTorch, with all its singular values brought to about the same size."""
    is_tall = gradient.shape[0] > gradient.shape[1]
    x = gradient.T if is_tall else gradient
    x = x / ((x * x).sum() ** 0.5 + 1e-7)
    a, b, c = _NEWTON_SCHULZ
    for _ in range(_ROUNDS):
        square = x @ x.T
        x = a * x + (b * square + c * (square @ square)) @ x
    return (x.T if is_tall else x) * (_AS_ADAM * max(gradient.shape) ** 0.5)
