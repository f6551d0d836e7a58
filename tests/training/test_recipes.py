"""The recipes for the shipped weights, which alone need PyTorch."""

from contextlib import nullcontext
from importlib.util import find_spec
from random import Random

import numpy as np
import pytest

from analyzers.ocr.line_model import TEACHABLE_MODEL, line_model
from analyzers.ocr.traits import HAS
from analyzers.segmentation.strips import TALL_STRIP
from indexer.teaching.batches import Exercise
from indexer.teaching.learner import Learner
from indexer.teaching.model_files import ModelFile
from indexer.teaching.rehearsal import rehearsal_line
from tests.support.running import needs

pytestmark = pytest.mark.slow


@pytest.fixture
def network():
    needs(find_spec("torch"), "the recipes extra")
    import torch

    from training.line_stages import LARGE
    from training.networks import LineNetwork

    torch.set_num_threads(1)  # its threads spin while other tests have the cores
    network = LineNetwork(LARGE.design).eval()
    shipped = {name: torch.tensor(values) for name, values in ModelFile(TEACHABLE_MODEL).weights.items()}
    network.load_state_dict(network.state_dict() | shipped)
    return network


def test_a_model_survives_the_trip_to_pytorch_and_back(network, tmp_path):
    from training.export import export_line_model
    from training.line_stages import LARGE

    export_line_model(network, tmp_path / "copy.onnx", LARGE.temperature)
    copy, shipped = line_model(tmp_path / "copy.onnx"), line_model(TEACHABLE_MODEL)
    strip = np.random.default_rng(0).random((shipped.rows, 200), np.float32)
    assert np.hstack(copy.posteriors(strip)) == pytest.approx(np.hstack(shipped.posteriors(strip)), abs=1e-4)


def test_teachings_gradients_are_pytorchs(network, monkeypatch):
    from training import losses, networks
    from training.line_stream import Lines

    monkeypatch.setattr(losses, "_GLANCE_WEIGHT", 0)  # teaching has no glance
    monkeypatch.setattr(networks, "mixed_precision", lambda _: nullcontext())
    lines = [rehearsal_line(Random(seed)) for seed in range(4)]
    packed = Lines.of([Exercise(line.found().strip(TALL_STRIP), line.text, line.untold) for line in lines])
    assert (packed.traits == HAS).any()
    theirs = losses.loss_of(network(packed.ink), packed)
    theirs.backward()

    batch = [
        Exercise(ink[0].numpy()[:, ::-1], line.text, line.untold) for ink, line in zip(packed.ink, lines, strict=True)
    ]
    model = ModelFile(TEACHABLE_MODEL)
    loss, gradients = Learner(model.weights, model.alphabet, 0).gradients(batch)
    assert loss == pytest.approx(theirs.item(), rel=1e-3)
    assert len(gradients) > 20
    for name, gradient in gradients.items():
        wanted = network.get_parameter(name).grad.numpy()
        assert np.abs(gradient - wanted).max() < 0.01 * np.abs(wanted).max(), name


def test_a_resumed_descent_goes_on_exactly(network, tmp_path):
    import torch

    from training.descent import Descent
    from training.line_stages import SMALL
    from training.line_stream import Lines
    from training.losses import loss_of
    from training.networks import LineNetwork

    lines = Lines.of([Exercise(np.random.default_rng(0).random((TALL_STRIP, 128), np.float32), "كتاب")] * 2)
    unbroken, resumed = (Descent(LineNetwork(SMALL.design), 0.05) for _ in range(2))
    unbroken.step(first := loss_of(unbroken.network(lines.ink), lines), 0)
    unbroken.save(tmp_path / "state.pt", 7)
    assert resumed.resume(tmp_path / "state.pt") == 7
    for descent in (unbroken, resumed):
        descent.step(loss := loss_of(descent.network(lines.ink), lines), 0)
    assert loss < first
    assert all(map(torch.equal, unbroken.average.parameters(), resumed.average.parameters()))
