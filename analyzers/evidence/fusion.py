"""Turns a sighting's features into the probability that it is the word. The weights were fitted with scikit-learn."""

import json
from functools import cache
from typing import Literal

import numpy as np

from analyzers.arrays import Array
from analyzers.onnx_models import WEIGHTS

SURE = 0.55  # a hit at least this likely is shown without being asked for
POSSIBLE = 0.002

Kind = Literal["both", "shape"]
Layers = list[tuple[Array, Array]]


def probability(kind: Kind, features: Array) -> Array:
    """The mean log odds of a few small networks."""
    odds = np.mean([_log_odds(layers, features) for layers in _networks()[kind]], axis=0)
    return np.asarray(1 / (1 + np.exp(-odds.clip(-30, 30))))


def _log_odds(layers: Layers, values: Array) -> Array:
    for weights, bias in layers[:-1]:
        values = np.maximum(values @ weights + bias, 0)
    return np.asarray(values @ layers[-1][0] + layers[-1][1])[:, 0]


@cache
def _networks() -> dict[str, list[Layers]]:
    stored = json.loads((WEIGHTS / "fusion.json").read_text("utf-8"))
    return {
        kind: [[(np.array(weights), np.array(bias)) for weights, bias in layers] for layers in networks]
        for kind, networks in stored.items()
    }
