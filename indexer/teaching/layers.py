"""The line model's layers with their gradients, in NumPy, so that teaching needs no deep-learning framework.

Each layer keeps what it saw in `forward`. `backward` takes the loss's gradient by its output, puts the gradients by its
weights in `gradients`, and returns that by its input. The tests hold them to PyTorch's.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analyzers.arrays import Array

Weights = dict[str, Array]  # by their PyTorch names
_EPSILON = 1e-5  # of batch normalisation
_CONTEXT_GAIN = 2  # by which a BiLSTM's output is added to its input
_DIRECTIONS = "", "_reverse"


class Convolution:
    """With its batch normalisation and ReLU, on (batch, height, width, channels).

    The normalisation keeps its statistics and scale: one hand's would throw every other off.
    """

    def __init__(self, name: str, stride: tuple[int, int], padding: tuple[int, int]) -> None:
        self._name, self._stride, self._padding = name, stride, padding
        self._is_residual = name.endswith(".branch")

    def forward(self, weights: Weights, x: Array) -> Array:
        kernel, name = weights[f"{self._name}.0.weight"], f"{self._name}.1"
        self._scale = weights[f"{name}.weight"] / np.sqrt(weights[f"{name}.running_var"] + _EPSILON)
        self._matrix = kernel.transpose(0, 2, 3, 1).reshape(len(kernel), -1) * self._scale[:, None]
        padded = np.pad(x, ((0, 0), *((side, side) for side in self._padding), (0, 0)))
        every_window = sliding_window_view(padded, (1, *kernel.shape[2:], 1))[..., 0, :, :, 0]
        windows = every_window[:, :: self._stride[0], :: self._stride[1]]
        self._padded_shape, self._size = padded.shape, kernel.shape[2:]
        self._patches = windows.transpose(0, 1, 2, 4, 5, 3).reshape(-1, self._matrix.shape[1])
        y = self._patches @ self._matrix.T
        y += weights[f"{name}.bias"] - weights[f"{name}.running_mean"] * self._scale
        self._output = np.maximum(y, 0, out=y).reshape(*windows.shape[:3], -1)
        return np.asarray(x + self._output if self._is_residual else self._output)

    def backward(self, by_output: Array, gradients: Weights) -> Array:
        by_sums = (by_output * (self._output > 0)).reshape(len(self._patches), -1)
        by_matrix = by_sums.T @ self._patches * self._scale[:, None]
        gradients[f"{self._name}.0.weight"] = by_matrix.reshape(len(by_matrix), *self._size, -1).transpose(0, 3, 1, 2)
        gradients[f"{self._name}.1.bias"] = by_sums.sum(axis=0)

        batch, rows, columns, _ = by_output.shape
        taps = self._matrix.reshape(len(self._matrix), *self._size, -1)
        by_padded, (down, across) = np.zeros(self._padded_shape, np.float32), self._stride
        for y, x in np.ndindex(*self._size):
            by_tap = (by_sums @ np.ascontiguousarray(taps[:, y, x])).reshape(batch, rows, columns, -1)
            by_padded[:, y : y + rows * down : down, x : x + columns * across : across] += by_tap
        top, left = self._padding
        by_input = by_padded[:, top : by_padded.shape[1] - top, left : by_padded.shape[2] - left]
        return np.asarray(by_input + by_output if self._is_residual else by_input)


class Context:
    """A residual BiLSTM, on (frames, batch, features). Inside, arrays are (frames, direction, batch, ...)."""

    def __init__(self, name: str) -> None:
        self._name = name

    def forward(self, weights: Weights, x: Array) -> Array:
        def both(part: str) -> Array:
            return np.stack([weights[f"{self._name}.{part}_l0{direction}"] for direction in _DIRECTIONS])

        self._input, self._from_input, self._from_state = x, both("weight_ih"), both("weight_hh")
        frames, batch, _ = x.shape
        cells = self._from_state.shape[2]
        ahead, back = ((_rows(x) @ matrix.T).reshape(frames, batch, -1) for matrix in self._from_input)
        gates = np.stack([ahead, back[::-1]], axis=1) + (both("bias_ih") + both("bias_hh"))[:, None]
        # The gates are input, forget, cell and output. A sigmoid is a tanh at half scale, so one call does all four.
        self._scales = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), cells)
        self._cells, self._states = np.zeros((2, frames + 1, 2, batch, cells), np.float32)
        recurrent = np.ascontiguousarray(self._from_state.transpose(0, 2, 1))
        self._gates = gates.reshape(frames, 2, batch, 4, cells).transpose(0, 3, 1, 2, 4)
        for t in range(frames):
            gates[t] = np.tanh((gates[t] + self._states[t] @ recurrent) * self._scales) * self._scales + (
                1 - self._scales
            )
            let_in, keep, news, let_out = self._gates[t]
            self._cells[t + 1] = keep * self._cells[t] + let_in * news
            self._states[t + 1] = let_out * np.tanh(self._cells[t + 1])
        both_ways = np.concatenate([self._states[1:, 0], self._states[:0:-1, 1]], axis=2)
        return np.asarray(x + _CONTEXT_GAIN * both_ways)

    def backward(self, by_output: Array, gradients: Weights) -> Array:
        ahead, back = np.split(_CONTEXT_GAIN * by_output, 2, axis=2)
        by_states = np.stack([ahead, back[::-1]], axis=1)
        let_in, keep, news, let_out = self._gates.swapaxes(0, 1)
        squashed = np.tanh(self._cells[1:])
        through_state = let_out * (1 - squashed**2)
        # Each gate's slope, which the loop multiplies by the gradient of the cell or, for the last, of the state.
        slopes = (
            news * let_in * (1 - let_in),
            self._cells[:-1] * keep * (1 - keep),
            let_in * (1 - news**2),
            squashed * let_out * (1 - let_out),
        )
        by_gates = np.stack(slopes, axis=3)
        flat = by_gates.reshape(*by_gates.shape[:3], -1)
        by_state, by_cell = np.zeros((2, *by_states.shape[1:]), np.float32)
        for t in reversed(range(len(by_states))):
            by_state = by_state + by_states[t]
            by_cell = by_cell + by_state * through_state[t]
            by_gates[t, :, :, :3] *= by_cell[:, :, None]
            by_gates[t, :, :, 3] *= by_state
            by_state, by_cell = flat[t] @ self._from_state, by_cell * keep[t]

        by_input = by_output.copy()
        for number, direction in enumerate(_DIRECTIONS):
            in_order = _rows(flat[:: -1 if number else 1, number])
            gradients[f"{self._name}.weight_ih_l0{direction}"] = in_order.T @ _rows(self._input)
            gradients[f"{self._name}.weight_hh_l0{direction}"] = _rows(flat[:, number]).T @ _rows(
                self._states[:-1, number]
            )
            gradients[f"{self._name}.bias_ih_l0{direction}"] = in_order.sum(axis=0)
            by_input += (in_order @ self._from_input[number]).reshape(by_input.shape)
        return by_input


class Output:
    """A last layer: (frames, batch, features) to a score for each symbol, or for each trait."""

    def __init__(self, name: str) -> None:
        self._name = name

    def forward(self, weights: Weights, x: Array) -> Array:
        self._input, self._matrix = x, weights[f"{self._name}.weight"]
        return np.asarray((_rows(x) @ self._matrix.T + weights[f"{self._name}.bias"]).reshape(*x.shape[:2], -1))

    def backward(self, by_output: Array, gradients: Weights) -> Array:
        gradients[f"{self._name}.weight"] = _rows(by_output).T @ _rows(self._input)
        gradients[f"{self._name}.bias"] = _rows(by_output).sum(axis=0)
        return np.asarray((_rows(by_output) @ self._matrix).reshape(self._input.shape))


def _rows(values: Array) -> Array:
    return np.ascontiguousarray(values).reshape(-1, values.shape[-1])
