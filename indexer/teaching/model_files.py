"""The weights inside a line model's ONNX file, read out and written back."""

from pathlib import Path

import numpy as np
import onnx
from onnx import numpy_helper

from analyzers.errors import InputError
from indexer.teaching.layers import Weights

HALF = ".half"  # ends the name of a matrix that is stored at half precision


class ModelFile:
    def __init__(self, path: Path) -> None:
        self._model = onnx.load_model_from_string(path.read_bytes())
        self._about = {entry.key: entry.value for entry in self._model.metadata_props}
        self.alphabet = self._about["alphabet"]
        self.weights: Weights = {
            _name_of(tensor): numpy_helper.to_array(tensor).astype(np.float32)
            for tensor in self._model.graph.initializer
        }
        if "eye.0.1.running_var" not in self.weights:
            raise InputError("model_not_teachable", path=path)

    def write(self, path: Path, weights: Weights, temperature: float) -> None:
        """The same network with other weights, as a taught model."""
        for tensor in self._model.graph.initializer:
            precision = np.float16 if tensor.name.endswith(HALF) else np.float32
            tensor.CopyFrom(numpy_helper.from_array(weights[_name_of(tensor)].astype(precision), tensor.name))
        kept = {key: value for key, value in self._about.items() if key != "name"}
        onnx.helper.set_model_props(self._model, kept | {"temperature": f"{temperature:.3f}"})
        path.write_bytes(self._model.SerializeToString())


def _name_of(tensor: onnx.TensorProto) -> str:
    """The first release's models have one BiLSTM, under another name."""
    return tensor.name.removeprefix("line.").removesuffix(HALF).replace("context.", "contexts.0.")
