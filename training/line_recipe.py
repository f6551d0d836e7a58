"""Trains the shipped line model. Each round's lines depend only on its number, so a run resumes exactly."""

import time
from pathlib import Path
from random import Random

import torch
from torch.utils.data import DataLoader, Dataset

from analyzers.ocr.line_model import line_model
from indexer.training.batches import Batch, batches, error_rate, loss_on
from indexer.training.descent import Descent
from indexer.training.export import export_line_model
from indexer.training.networks import LineNetwork
from indexer.training.samples import TrainingSample
from training.collection import KEPT_ASIDE, real_samples
from training.corpus import Corpus
from training.fonts import FontShelf
from training.mixture import Mixture

LINES_A_ROUND = 400
BATCH_PIXELS = 8000
RATE = 2e-3
ROUNDS_BEFORE_SPLICING = 120  # by then the model can tell where a scribe's words end


class _Rounds(Dataset[Batch]):
    def __init__(self, mixture: Mixture) -> None:
        self._mixture = mixture

    def __getitem__(self, number: int) -> Batch:
        return self._mixture.strips(LINES_A_ROUND, number)


def train_line_model(data: Path, fonts: Path, work: Path, out: Path, rounds: int) -> None:
    torch.manual_seed(0)
    real = real_samples(data / "train", work / "samples.npz")
    mixture = Mixture([s for s in real if s.source not in KEPT_ASIDE], Corpus(data / "text"), FontShelf(fonts))
    descent = Descent(LineNetwork(), RATE)
    apprenticeship = min(ROUNDS_BEFORE_SPLICING, rounds // 2)
    kept = {source: [s for s in real if s.source == source][:60] for source in sorted(KEPT_ASIDE)}
    if not (work / "apprentice.onnx").exists():
        _run(descent, mixture, range(descent.resume(work / "line.pt"), apprenticeship), rounds, kept, work)
        export_line_model(descent.average, work / "apprentice.onnx")
    mixture.cut_hands_into_words(lambda strip: line_model(work / "apprentice.onnx").read(strip).words)
    _run(descent, mixture, range(descent.resume(work / "line.pt"), rounds), rounds, kept, work)
    export_line_model(descent.average, out)


def _run(
    descent: Descent[LineNetwork],
    mixture: Mixture,
    numbers: range,
    rounds: int,
    kept: dict[str, list[TrainingSample]],
    work: Path,
) -> None:
    made_meanwhile = DataLoader(_Rounds(mixture), None, sampler=numbers, num_workers=1, collate_fn=list)
    for number, strips in zip(numbers, made_meanwhile, strict=True):
        started, losses = time.monotonic(), []
        for batch in batches(strips, BATCH_PIXELS, Random(number)):
            losses.append((loss := loss_on(descent.network, batch)).item())
            descent.step(loss, number / rounds)
        descent.save(work / "line.pt", number + 1)
        report = f"round {number}: loss {sum(losses) / len(losses):.3f}, {time.monotonic() - started:.1f} s"
        if number % 40 == 39:
            report += "".join(f", {source} {error_rate(descent.average, lines):.3f}" for source, lines in kept.items())
        print(report, flush=True)
