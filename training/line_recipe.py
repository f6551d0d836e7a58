"""Trains the shipped line models: the large one, and the small one from it."""

from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

import torch

from analyzers.ocr.line_model import LARGE_MODEL, SMALL_MODEL, TEACHABLE_MODEL
from analyzers.segmentation.strips import TALL_STRIP
from indexer.teaching.samples import TrainingSample
from training.collection import KEPT_ASIDE, cut_into_words, kept_in, real_samples
from training.corpus import Corpus
from training.descent import Descent
from training.export import export_line_model
from training.fonts import FontShelf
from training.line_stages import FIRST, LARGE, LARGE_FINISH, SMALL, SMALL_FINISH, Stage
from training.line_stream import stream
from training.losses import error_rate, loss_of
from training.mixture import Mixture, kind_of
from training.networks import LineNetwork
from training.quantising import quantise_line_model
from training.self_labelled import lines_with_signs, self_labelled, unread_lines

_REPORT_EVERY = 1000  # steps
_VALIDATION_LINES = 100  # of each book or hand
_RANGE_LINES = 200  # that set the range of each rounded layer
_TAKEN_BACK = 0.3  # of the large model's last stage, which costs it a little on handwriting
_SEEDS_A_STAGE = 1_000_000


def make_line_models(data: Path, fonts: Path, work: Path) -> None:
    """Replace the shipped line models. Those that are there only serve to align and cut the real handwriting."""
    real, corpus, shelf = real_samples(data / "train", work), Corpus(data / "text"), FontShelf(fonts)
    aside = [sample for sample in real if sample.source in KEPT_ASIDE]
    learned = [sample for sample in real if sample.source not in KEPT_ASIDE]
    pieces = cut_into_words((sample for sample in learned if kind_of(sample) in ("manuscript", "copied")), work)
    unread = kept_in(work / "books.npz", unread_lines(data / "train" / "books"))

    first = train(FIRST, LineNetwork(FIRST.design), Mixture(learned, corpus, shelf, pieces), aside, work)
    export_line_model(first, work / "first.onnx")
    mixture = Mixture(learned + self_labelled(unread, work / "first.onnx"), corpus, shelf, pieces)
    large = train(LARGE, first, mixture, aside, work)
    small = train(SMALL, LineNetwork(SMALL.design), mixture, aside, work, teacher=large)
    small = train(SMALL_FINISH, small, mixture, aside, work)
    write_rounded(SMALL, small, mixture, work / "small.onnx", SMALL_MODEL)

    # The large model read some signs as letters, and then learned its own mistake. The small one has unlearned it.
    with_signs = Mixture(learned + lines_with_signs(unread, SMALL_MODEL), corpus, shelf, pieces)
    before = deepcopy(large.cpu())
    finished = train(LARGE_FINISH, large, with_signs, aside, work)
    with torch.no_grad():
        for weights, earlier in zip(finished.parameters(), before.parameters(), strict=True):
            weights.lerp_(earlier, _TAKEN_BACK)
    write_rounded(LARGE, finished, mixture, TEACHABLE_MODEL, LARGE_MODEL)


def write_rounded(stage: Stage, network: LineNetwork, mixture: Mixture, exact: Path, rounded: Path) -> None:
    export_line_model(network.cpu(), exact, stage.temperature)
    examples = mixture.exercises(stage.shares, _RANGE_LINES, 0, TALL_STRIP)
    quantise_line_model(exact, (example.strip for example in examples), rounded)


def train(
    stage: Stage,
    network: LineNetwork,
    mixture: Mixture,
    aside: Sequence[TrainingSample],
    work: Path,
    teacher: LineNetwork | None = None,
) -> LineNetwork:
    """Return the trained network, on the processor. It uses a GPU if there is one, and resumes from `work`."""
    device = "cuda" if torch.cuda.is_available() else "cpu"
    torch.manual_seed(stage.seed)
    torch.set_float32_matmul_precision("high")
    descent, losses = Descent(_ready(network, stage).to(device), stage.rate), []
    teacher = teacher.eval().to(device) if teacher else None
    first = descent.resume(checkpoint := work / f"{stage.name}.pt")
    batches = stream(mixture, stage.shares, stage.pixels, stage.seed * _SEEDS_A_STAGE + first, device)
    for step, lines in zip(range(first + 1, stage.steps + 1), batches, strict=False):
        with torch.no_grad():
            wanted = teacher(lines.ink) if teacher else None
        descent.step(loss := loss_of(descent.network(lines.ink), lines, wanted), step / stage.steps)
        losses.append(loss.item())
        if step % _REPORT_EVERY == 0 or step == stage.steps:
            descent.save(checkpoint, step)
            print(f"step {step}: loss {sum(losses) / len(losses):.3f}, {_errors(descent.average, aside)}", flush=True)
            losses.clear()
    return descent.average.cpu()


def _ready(network: LineNetwork, stage: Stage) -> LineNetwork:
    network.train().eye.train(not stage.frozen)
    network.eye[: stage.frozen].requires_grad_(False)
    return network


def _errors(network: LineNetwork, aside: Sequence[TrainingSample]) -> str:
    rates = []
    for source in sorted({sample.source for sample in aside}):
        lines = [sample for sample in aside if sample.source == source][-_VALIDATION_LINES:]
        rates.append(f"{source} {error_rate(network, lines):.3f}")
    return ", ".join(rates)
