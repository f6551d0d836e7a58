"""The CTC loss of one line, by the forward-backward algorithm."""

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK

_LEAST = 1e-30  # probability, so that no path is quite impossible


def softmax(scores: Array) -> Array:
    powers = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(powers / powers.sum(axis=-1, keepdims=True))


@kernel
def ctc_loss(probabilities: Array, target: Array) -> tuple[float, Array, Array]:
    """Return the nats that posteriors (frames, symbols) pay for the target, and the gradient by the scores behind them.

    Last comes the probability that each frame reads each of the target's symbols: (frames, len(target)). A target that
    is too long for the frames costs nothing, and has no gradient.
    """
    frames, states = len(probabilities), 2 * len(target) + 1
    symbols = np.full(states, BLANK)
    symbols[1::2] = target
    emitted = np.empty((frames, states))
    for t in range(frames):
        for state in range(states):
            emitted[t, state] = max(probabilities[t, symbols[state]], _LEAST)
    forward, loss = _sweep(emitted, symbols)
    backward = _sweep(emitted[::-1, ::-1].copy(), symbols[::-1].copy())[0][::-1, ::-1]
    gradient, places = np.zeros(probabilities.shape, np.float32), np.zeros((frames, len(target)), np.float32)
    if not np.isfinite(loss):
        return 0.0, gradient, places
    for t in range(frames):
        shares = forward[t] * backward[t] / emitted[t]
        total = shares.sum()
        if total > 0:
            gradient[t], places[t] = probabilities[t], shares[1::2] / total
            for state in range(states):
                gradient[t, symbols[state]] -= shares[state] / total
    return loss, gradient, places


@kernel
def _sweep(emitted: Array, symbols: Array) -> tuple[Array, float]:
    """Each state's share of the paths so far, by frame, and minus the log of the probability of all that finish."""
    shares, loss = np.zeros(emitted.shape), 0.0
    before = np.zeros(len(symbols))
    before[0] = 1
    for t in range(len(emitted)):
        for state in range(len(symbols)):
            arriving = before[state]
            if state > 0:
                arriving += before[state - 1]
            if state > 1 and symbols[state] != symbols[state - 2]:
                arriving += before[state - 2]
            shares[t, state] = arriving * emitted[t, state]
        total = shares[t].sum()
        shares[t] /= total
        loss -= np.log(total)
        before = shares[t]
    finished = shares[-1, -2:].sum()
    return shares, loss - np.log(finished)
