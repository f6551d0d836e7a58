"""Turns a detection's features into the probability that it is the word. The weights were fitted with scikit-learn."""

import json
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel, vector_kernel
from analyzers.ocr.line_model import GENERATION
from analyzers.onnx_models import WEIGHTS

SURE = 0.55  # a hit at least this likely is shown without being asked for
# By the generation of the models that read a line. A fitted one never changes, so stored pages keep their scores.
FUSIONS = {generation: WEIGHTS / f"fusion-{generation}.json" for generation in range(1, GENERATION + 1)}

Kind = Literal["both", "shape"]
# The least probability that is worth listing. In the hands kept aside, one true place in fifty is under 0.002.
POSSIBLE: dict[Kind, float] = {"both": 0.0005, "shape": 0.002}


class _Networks(NamedTuple):
    """Networks of one shape, each with two hidden layers. The first axis of each array is the network."""

    first_weights: Array
    first_bias: Array
    second_weights: Array
    second_bias: Array
    last_weights: Array
    last_bias: Array


def probability(kind: Kind, features: Array, generations: Array) -> Array:
    """From the mean log odds of a few small networks: for each row, those fitted to its line's generation of models."""
    probabilities = np.empty(len(features))
    for generation, file in FUSIONS.items():
        if (rows := generations == generation).any():
            columns = np.array(features[rows].T, np.float64, order="C")
            probabilities[rows] = _probabilities(_networks(file)[kind], columns)
    return probabilities


@kernel
def _probabilities(networks: _Networks, columns: Array) -> Array:
    odds, count = np.zeros(columns.shape[1]), len(networks.first_bias)
    for n in range(count):
        hidden = _layer(columns, networks.first_weights[n], networks.first_bias[n], 0.0)
        hidden = _layer(hidden, networks.second_weights[n], networks.second_bias[n], 0.0)
        odds += _layer(hidden, networks.last_weights[n], networks.last_bias[n], -np.inf)[0]
    for n in range(len(odds)):
        odds[n] = 1 / (1 + np.exp(-min(max(odds[n] / count, -30.0), 30.0)))
    return odds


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
def _networks(file: Path) -> dict[str, _Networks]:
    networks = {}
    for kind, stored in json.loads(file.read_text("utf-8")).items():
        parts = [[part for layer in network for part in layer] for network in stored]
        networks[kind] = _Networks(*map(np.array, zip(*parts, strict=True)))
    return networks
