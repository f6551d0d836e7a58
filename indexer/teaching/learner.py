"""A line model as it learns: its loss on a batch, and gradient descent with a running average of the weights."""

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.traits import HAS, LACKS, target_of
from indexer.teaching.batches import Batch, stacked
from indexer.teaching.ctc import ctc_loss, softmax
from indexer.teaching.layers import Context, Convolution, Output, Weights
from indexer.teaching.muon import MOMENTUM, orthogonalised

# Each convolution's name, stride and padding, as in training/networks.py.
_EYE = (
    ("eye.0", (2, 2), (1, 1)),
    ("eye.1", (2, 2), (1, 1)),
    ("eye.2.branch", (1, 1), (1, 1)),
    ("eye.3", (2, 1), (1, 1)),
    ("eye.4.branch", (1, 1), (1, 1)),
    ("eye.5.branch", (1, 1), (1, 1)),
    ("eye.6", (1, 1), (0, 0)),
    ("eye.7.branch", (1, 1), (0, 1)),
    ("eye.8.branch", (1, 1), (0, 1)),
)
_OUTPUTS = "letters", "traits"
TRAITS_WEIGHT = 2.0  # beside the letters', in the loss
_FROZEN = 2  # the first layers see only strokes, which every hand has
_WARM_UP, _AVERAGE_OVER = 15, 60  # steps
_DECAYING = 0.6  # the last part of the run, in which the rate falls to nothing
_LONGEST_GRADIENT = 2.0
_ADAM_DECAY = 0.99


class Learner:
    def __init__(self, weights: Weights, alphabet: str, rate: float) -> None:
        self.weights = {name: values.copy() for name, values in weights.items()}
        self.average = {name: values.copy() for name, values in weights.items()}
        self._alphabet, self._rate, self._steps = alphabet, rate, 0
        self._eye = [Convolution(*layer) for layer in _EYE]
        contexts = sorted({name.rsplit(".", 1)[0] for name in weights if name.startswith("contexts.")})
        self._contexts = [Context(name) for name in contexts]
        # A model that was taught under format 5 or earlier has no traits.
        self._outputs = [Output(name) for name in _OUTPUTS if f"{name}.weight" in weights]
        self._momentum: Weights = {}
        self._squares: Weights = {}

    def scores(self, batch: Batch) -> list[Array]:
        """Return (frames, batch, symbols), before the softmax; and the traits' log odds, if the model has them."""
        x = stacked(batch)[:, 0, :, :, None]
        for convolution in self._eye:
            x = convolution.forward(self.weights, x)
        x = np.ascontiguousarray(x[:, 0].swapaxes(0, 1))
        for context in self._contexts:
            x = context.forward(self.weights, x)
        return [output.forward(self.weights, x) for output in self._outputs]

    def gradients(self, batch: Batch) -> tuple[float, Weights]:
        """Return the loss for each letter, with its traits', and its gradient by the weights that learn."""
        scores = self.scores(batch)
        by_scores, loss, letters = [np.zeros_like(each) for each in scores], 0.0, 0
        for line, (_, text, untold) in enumerate(batch):
            target = target_of(text, untold, self._alphabet)
            nats, by_scores[0][:, line], places = ctc_loss(softmax(scores[0][:, line]), target.symbols)
            loss, letters = loss + nats, letters + len(target.symbols)
            if len(scores) > 1:
                nats, by_scores[1][:, line] = _traits_loss(scores[1][:, line], places, target.traits)
                loss += nats
        letters, gradients = max(letters, 1), Weights()
        by_features = [
            output.backward(by / letters, gradients) for output, by in zip(self._outputs, by_scores, strict=True)
        ]
        by_output = np.sum(by_features, axis=0)
        for context in reversed(self._contexts):
            by_output = context.backward(by_output, gradients)
        by_output = by_output.swapaxes(0, 1)[:, None]
        for convolution in reversed(self._eye[_FROZEN:]):
            by_output = convolution.backward(by_output, gradients)
        return loss / letters, gradients

    def step(self, batch: Batch, progress: float) -> None:
        """Muon for the hidden matrices, and Adam for the rest. `progress` runs from 0 to 1."""
        _, gradients = self.gradients(batch)
        length = sum(float(np.square(gradient).sum()) for gradient in gradients.values()) ** 0.5
        if not np.isfinite(length):
            return
        self._steps += 1
        rate = self._rate * min(self._steps / _WARM_UP, 1, (1 - progress) / _DECAYING)
        for name, gradient in gradients.items():
            self.weights[name] -= rate * self._update(name, gradient / max(length / _LONGEST_GRADIENT, 1))
            self.average[name] += (self.weights[name] - self.average[name]) * max(
                1 / _AVERAGE_OVER, 8 / (self._steps + 8)
            )

    def _update(self, name: str, gradient: Array) -> Array:
        momentum = self._momentum[name] = MOMENTUM * self._momentum.get(name, 0) + (1 - MOMENTUM) * gradient
        if gradient.ndim > 1 and not name.startswith(_OUTPUTS):
            ahead = MOMENTUM * momentum + (1 - MOMENTUM) * gradient
            return np.asarray(orthogonalised(ahead.reshape(len(ahead), -1)).reshape(ahead.shape))
        squares = self._squares[name] = _ADAM_DECAY * self._squares.get(name, 0) + (1 - _ADAM_DECAY) * gradient**2
        spread = np.sqrt(squares / (1 - _ADAM_DECAY**self._steps)) + 1e-8
        return np.asarray(momentum / (1 - MOMENTUM**self._steps) / spread)


def _traits_loss(odds: Array, places: Array, traits: Array) -> tuple[float, Array]:
    """Return the cross-entropy of a line's log odds (frames, traits), and its gradient by them.

    Each frame answers for a symbol's traits as far as `places` (frames, symbols) says that it reads that symbol.
    """
    has, lacks = (TRAITS_WEIGHT * places @ (traits == label) for label in (HAS, LACKS))
    probabilities = (1 + np.tanh(odds / 2)) / 2
    nats = has * np.logaddexp(0, -odds) + lacks * np.logaddexp(0, odds)
    return float(nats.sum()), probabilities * (has + lacks) - has
