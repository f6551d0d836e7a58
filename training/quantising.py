"""Rounds the line model to 8-bit integers, which halves its time on processors with VNNI."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import onnx

from analyzers.arrays import Array, Ink
from analyzers.ocr.line_model import model_input


class _Examples:
    def __init__(self, strips: Iterable[Ink]) -> None:
        self._inputs = ({"strips": model_input(strip)} for strip in strips)

    def get_next(self) -> dict[str, Array] | None:
        return next(self._inputs, None)


def quantise_line_model(source: Path, strips: Iterable[Ink], out: Path) -> None:
    """`strips` set each layer's range. The last layer stays as it was, since search needs its small probabilities."""
    import onnxruntime  # only after `analyzers`, which turns its telemetry off
    from onnxruntime import quantization

    # With all eight bits, sums overflow on processors that lack VNNI.
    seven_bits = {"per_channel": True, "reduce_range": True}
    with TemporaryDirectory() as scratch:
        options = onnxruntime.SessionOptions()
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        options.optimized_model_filepath = folded = str(Path(scratch, "folded.onnx"))
        onnxruntime.InferenceSession(source, options)
        quantization.quantize_static(
            folded,
            halfway := Path(scratch, "halfway.onnx"),
            _Examples(strips),
            activation_type=quantization.QuantType.QUInt8,
            op_types_to_quantize=["Conv", "Add", "Relu"],
            nodes_to_exclude=[node.name for node in onnx.load(folded).graph.node if "eye" not in node.name],
            extra_options={"CalibMovingAverage": True, "CalibMovingAverageConstant": 0.1},
            **seven_bits,
        )
        quantization.quantize_dynamic(halfway, out, op_types_to_quantize=["LSTM"], **seven_bits)
