"""Adapts a line model's weights to a hand, in the time given."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

import numpy as np

from analyzers.ocr.line_model import line_model
from analyzers.ocr.recogniser import Recogniser
from indexer.teaching.batches import Exercise, batches
from indexer.teaching.layers import Weights
from indexer.teaching.learner import Learner
from indexer.teaching.model_files import ModelFile
from indexer.teaching.rehearsal import rehearsal_line
from indexer.teaching.samples import TrainingSample
from indexer.teaching.splicing import pieces_of, spliced

_RATE = 5e-4
_BATCH_PIXELS, _LINES_A_ROUND = 4000, 48
_REHEARSED, _SPLICED = 0.25, 0.6  # shares of the lines
_MOST_CUT = 400  # lines that are cut into words


def adapt(base: Path, lines: Sequence[TrainingSample], deadline: float, progress: Callable[[float], None]) -> Weights:
    """`deadline` is by `time.monotonic`. `progress` is told the share of the time that has passed."""
    random, rng, started = Random(0), np.random.default_rng(0), time.monotonic()
    pieces: dict[str, list[TrainingSample]] = defaultdict(list)
    recogniser, rows = Recogniser(base), line_model(base).rows
    for line in lines[:_MOST_CUT]:
        pieces[line.source] += pieces_of(line, recogniser.read(line.found()).words)

    def draw() -> Exercise:
        if random.random() < _REHEARSED:
            line = rehearsal_line(random)
            return Exercise(
                line.worn(rows, random.choice((0, 0.7)), random.uniform(0, 0.7), rng), line.text, line.untold
            )
        line = random.choice(lines)
        line = spliced(pieces[line.source], random) if line.source in pieces and random.random() < _SPLICED else line
        return Exercise(
            line.worn(rows, random.choice((0.2, 0.5, 1)), random.uniform(0, 0.3), rng), line.text, line.untold
        )

    model = ModelFile(base)
    learner, done = Learner(model.weights, model.alphabet, _RATE), 0.0
    while done < 1:
        for batch in batches([draw() for _ in range(_LINES_A_ROUND)], _BATCH_PIXELS, random):
            learner.step(batch, done)
            progress(min(done := (time.monotonic() - started) / max(deadline - started, 1), 1))
            if done >= 1:
                break
    return learner.average


def blended(base: Weights, adapted: Weights, share: float) -> Weights:
    """Part of the way from one to the other. A model taught on few lines often does best short of where it ended."""
    return {name: values + share * (adapted[name] - values) for name, values in base.items()}
