"""Adapts a line model to a hand, in the time given, and keeps it only if it reads better."""

import shutil
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import nn

from analyzers.arrays import Ink
from analyzers.ocr.alphabet import as_seen
from analyzers.ocr.line_model import line_model
from analyzers.text.folding import words
from indexer.training.batches import batches, loss_on
from indexer.training.descent import Descent
from indexer.training.export import export_line_model, load_line_network
from indexer.training.networks import LineNetwork
from indexer.training.rehearsal import rehearsal_line
from indexer.training.samples import TrainingSample
from indexer.training.splicing import pieces_of, spliced

_RATE = 5e-4
_BATCH_PIXELS, _LINES_A_ROUND = 4000, 48
_REHEARSED = 0.3
_WALKED_BACK, _TEMPERATURE = 0.35, 1.35
_ASIDE_EVERY, _MOST_ASIDE = 7, 120


def set_aside(lines: Sequence[TrainingSample]) -> tuple[list[TrainingSample], list[TrainingSample]]:
    """Lines to learn from, and lines to judge by. Both are spread over the pages, and so over the hands."""
    step = max(min(_ASIDE_EVERY, len(lines) // 2), len(lines) // _MOST_ASIDE)
    aside = list(lines[step // 2 :: step])
    return [line for line in lines if line not in aside], aside


def adapt(
    base: Path, lines: Sequence[TrainingSample], out: Path, deadline: float, progress: Callable[[float], None]
) -> None:
    torch.manual_seed(0)
    random, rng, started = Random(0), np.random.default_rng(0), time.monotonic()
    pieces: dict[str, list[TrainingSample]] = defaultdict(list)
    for line in lines[:400]:
        pieces[line.source] += pieces_of(line, line_model(base).read(line.plain()).words)
    descent = Descent(load_line_network(base).train(), _RATE)
    for layer in descent.network.modules():
        if isinstance(layer, nn.BatchNorm2d):
            layer.eval()  # one hand's statistics would throw every other off

    def draw() -> tuple[Ink, str]:
        if random.random() < _REHEARSED:
            line = rehearsal_line(random, is_printed := random.random() < 0.5)
            return line.worn(0 if is_printed else 0.7, random.uniform(0, 0.8), rng), line.text
        line = random.choice(lines)
        line = spliced(pieces[line.source], random) if line.source in pieces and random.random() < 0.5 else line
        return line.worn(random.choice((0.2, 0.5, 1)), random.uniform(0, 0.4), rng), line.text

    done = 0.0
    while done < 1:
        for batch in batches([draw() for _ in range(_LINES_A_ROUND)], _BATCH_PIXELS, random):
            descent.step(loss_on(descent.network, batch), done)
            progress(min(done := (time.monotonic() - started) / max(deadline - started, 1), 1))
            if done >= 1:
                break
    export_line_model(_tempered(descent.average, load_line_network(base)), out)


def _tempered(adapted: LineNetwork, base: LineNetwork) -> LineNetwork:
    """A model taught on a few lines is too sure of itself, and search lives on its second thoughts."""
    with torch.no_grad():
        for learned, before in zip(adapted.parameters(), base.parameters(), strict=True):
            learned.lerp_(before, _WALKED_BACK)
        for scores in adapted.letters.parameters():
            scores.div_(_TEMPERATURE)
    return adapted


def letter_error(model: Path, lines: Sequence[TrainingSample]) -> float:
    """Of the text that the pipeline would show, after folding."""
    wrong = total = 0
    for line in lines:
        truth = " ".join(words(as_seen(line.text)))
        read = " ".join(word.text for word in line_model(model).read(line.plain()).words)
        wrong, total = wrong + Levenshtein.distance(truth, " ".join(words(read))), total + len(truth)
    return round(wrong / max(total, 1), 4)


def print_lines() -> list[TrainingSample]:
    return [rehearsal_line(Random(-number), is_printed=True) for number in range(1000, 1030)]


def keep_better(base: Path, trial: Path, out: Path, is_better: bool) -> None:
    if is_better:
        trial.replace(out)
    elif not (out.exists() and out.samefile(base)):
        shutil.copyfile(base, out)
