"""Writes a trained network as ONNX."""

import warnings
from io import BytesIO
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn

from analyzers.ocr.alphabet import ALPHABET
from analyzers.ocr.line_model import GENERATION, SHIPPED_NAME
from analyzers.ocr.traits import TRAITS
from analyzers.segmentation.strips import TALL_STRIP
from indexer.teaching.model_files import HALF
from training.networks import LineNetwork


class _WithoutGlance(nn.Module):
    def __init__(self, network: LineNetwork) -> None:
        super().__init__()
        self.line = network

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        return self.line.forward(strips)[:2]


def export_line_model(network: LineNetwork, path: Path, temperature: float = 1.0) -> None:
    model = to_onnx(_WithoutGlance(network), torch.zeros(1, 1, TALL_STRIP, 64), "strips", {3: "width"})
    about = {"alphabet": ALPHABET, "traits": TRAITS, "rows": TALL_STRIP, "temperature": temperature}
    about |= {"name": SHIPPED_NAME, "generation": GENERATION}
    helper.set_model_props(model, {key: str(value) for key, value in about.items()})
    write_model(model, path)


def to_onnx(network: nn.Module, example: Tensor, name: str, axes: dict[int, str]) -> onnx.ModelProto:
    """Unfolded, so that the weights keep their PyTorch names. ONNX Runtime folds them on loading."""
    with warnings.catch_warnings(), torch.no_grad():
        warnings.simplefilter("ignore")  # the tracing exporter is deprecated, but the other fixes an LSTM's length
        torch.onnx.export(
            network.eval(),
            (example,),
            buffer := BytesIO(),  # type: ignore[arg-type]
            input_names=[name],
            dynamic_axes={name: axes},
            do_constant_folding=False,
            opset_version=17,
            dynamo=False,
        )
    return onnx.load_from_string(buffer.getvalue())


def write_model(model: onnx.ModelProto, path: Path) -> None:
    """Matrices are stored at half precision, which halves the file."""
    for tensor in model.graph.initializer:
        if len(tensor.dims) > 1:
            name = tensor.name
            tensor.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(tensor).astype(np.float16), name + HALF))
            model.graph.node.insert(0, helper.make_node("Cast", [name + HALF], [name], to=TensorProto.FLOAT))
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(model.SerializeToString())
    partial.replace(path)
