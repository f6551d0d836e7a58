"""Turns a detection's features into the probability that it is the word. The weights were fitted with scikit-learn."""

import json
from functools import cache
from typing import Literal

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import vector_kernel
from analyzers.onnx_models import WEIGHTS

SURE = 0.55  # a hit at least this likely is shown without being asked for
POSSIBLE = 0.002

Kind = Literal["both", "shape"]
Layers = list[tuple[Array, Array]]


def probability(kind: Kind, features: Array) -> Array:
    """The mean log odds of a few small networks."""
    networks, columns = _networks()[kind], np.array(features.T, np.float64, order="C")
    odds = sum(_log_odds(layers, columns) for layers in networks) / len(networks)
    return np.asarray(1 / (1 + np.exp(-np.minimum(np.maximum(odds, -30), 30))))


def _log_odds(layers: Layers, values: Array) -> Array:
    for weights, bias in layers[:-1]:
        values = _layer(values, weights, bias, 0.0)
    return np.asarray(_layer(values, *layers[-1], -np.inf)[0])


@vector_kernel
def _layer(inputs: Array, weights: Array, bias: Array, least: float) -> Array:
    """A column for each detection. NumPy's product starts threads, and waits for them whenever a core is busy."""
    outputs = np.empty((len(bias), inputs.shape[1]))
    for unit in range(len(bias)):
        of_unit = outputs[unit]
        of_unit[:] = bias[unit]
        for source in range(len(inputs)):
            weight, given = weights[source, unit], inputs[source]
            for n in range(len(of_unit)):
                of_unit[n] += weight * given[n]
        for n in range(len(of_unit)):
            of_unit[n] = max(of_unit[n], least)
    return outputs


@cache
def _networks() -> dict[str, list[Layers]]:
    stored = json.loads((WEIGHTS / "fusion.json").read_text("utf-8"))
    return {
        kind: [[(np.array(weights), np.array(bias)) for weights, bias in layers] for layers in networks]
        for kind, networks in stored.items()
    }
