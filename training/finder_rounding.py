"""Rounds the line finder to 8-bit integers, which takes a third off its time."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx

from analyzers.arrays import Grey
from analyzers.segmentation.binarisation import resized
from analyzers.segmentation.finder import FIRST_PIXELS, batch_of, finder_input
from indexer.sources import pdfs
from training.collection import real_pages
from training.quantising import Examples, fold_constants


def round_finder(source: Path, data: Path, out: Path) -> None:
    """The training pages set each layer's range.

    The first layer stays as it was, since it is slower in integers. So does the last, which gives the lines' heights.
    """
    from onnxruntime import quantization  # only after `analyzers`, which turns its telemetry off

    pages = (resized(page, (FIRST_PIXELS / page.size) ** 0.5) for page in _training_pages(data / "train"))
    with TemporaryDirectory() as scratch:
        fold_constants(source, folded := Path(scratch, "folded.onnx"))
        nodes = onnx.load(folded).graph.node
        last = next(node for node in reversed(nodes) if node.op_type == "Conv")
        quantization.quantize_static(
            folded,
            out,
            Examples({"page": batch_of(finder_input(page))} for page in pages),
            activation_type=quantization.QuantType.QUInt8,
            op_types_to_quantize=["Conv", "Add", "Relu", "Resize"],
            nodes_to_exclude=[nodes[0].name, nodes[1].name, last.name],
            extra_options={"CalibMovingAverage": True, "CalibMovingAverageConstant": 0.1},
            per_channel=True,
            reduce_range=True,  # with all eight bits, sums overflow on processors that lack VNNI
        )


def _training_pages(train: Path) -> Iterator[Grey]:
    for book in sorted((train / "books").glob("*.pdf")):
        yield np.asarray(pdfs.render(book, 1, "L"))
    for page in real_pages(train):
        yield page.grey
