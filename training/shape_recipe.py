"""Trains the cell model, and then the letter forms that match its cells.

Each cell of a transcribed line is aligned with a state of a letter form. The network learns to give that state's
typical body and dots in print, whatever the hand made of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch.nn import functional

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import as_seen
from analyzers.ocr.symbols import as_model_sees
from analyzers.segmentation.strips import STRIP_HEIGHT
from analyzers.shape import cells
from analyzers.shape.letter_forms import (
    MEASURED_STYLES,
    Costs,
    learned_costs,
    states_of,
    stored_form,
)
from analyzers.text.folding import words
from training import measured_cells, shape_costs
from training.cell_network import CellNetwork, export_cell_model
from training.descent import Descent
from training.mixture import Mixture
from training.typical_cells import typical_cells

LINES, EPOCHS, _STYLE_LINES = 12_000, 5, 1500
_RATE, _BATCH, _WIDTH_STEP = 0.006, 12, 32  # the last is in cells
_CLEAR: dict[str, float] = {"real print": 7, "typeset": 3}
_ROUGH: dict[str, float] = {"manuscript": 22, "copied": 10, "scribes": 8, "scribe": 12, "reed": 6, "pen": 6}
_SHARES = {"real print": 26, "typeset": 10, **_ROUGH}
_ANCHOR = 0.25  # the weight of the measured cells in an alignment, which keeps states on their ink
_PRIOR = 0.6  # the share of a state's log frequency that is taken off the network's log posterior
_UNLABELLED = -100


@dataclass(eq=False)
class Lesson:
    seen: Ink  # as the network is shown it
    measured: Array
    chain: Array
    style: int = 0  # that fits the measured cells best
    states: Array = field(default_factory=lambda: np.zeros(0, np.int64))  # of each cell; none if it cannot be aligned

    def align(self, by_network: Array | None = None) -> None:
        """`by_network` has its cost for each cell in every state."""
        costs = learned_costs()
        emitted = shape_costs.emissions(self.measured, self.chain, costs, self.style)
        if by_network is not None:
            emitted = _ANCHOR * emitted + by_network[: len(emitted), self.chain]
        places = shape_costs.align(emitted, costs.moves[self.style][self.chain])
        self.states = self.chain[places]


def lessons(mixture: Mixture, shares: dict[str, float], count: int, seed: int) -> Iterator[Lesson]:
    for strip, text, _ in mixture.exercises(shares, count, seed, STRIP_HEIGHT):
        chain, seen = _chain_of(text), cells.as_seen_by_network(strip)
        if chain is not None:
            size = seen.shape[1] // cells.SEEN_CELL * measured_cells.CELL, measured_cells.ROWS
            grey = cv2.resize(255 - 200 * strip, size, interpolation=cv2.INTER_CUBIC).clip(0, 255).astype(np.uint8)
            measured = measured_cells.describe(measured_cells.dissect(grey))
            yield Lesson(
                seen.astype(np.float16), measured, chain, stored_form(measured, range(len(MEASURED_STYLES)))[0]
            )


def train_cell_model(taught: list[Lesson], out: Path) -> None:
    torch.manual_seed(0)
    typical_bodies, typical_dots = typical_cells()
    values, numbers = np.unique(typical_bodies, return_inverse=True)
    targets = [torch.from_numpy(table) for table in (numbers, typical_dots, np.arange(len(numbers)))]
    descent, random = Descent(CellNetwork(torch.from_numpy(values)), _RATE), Random(0)
    for lesson in taught:
        lesson.align()
    taught = sorted((lesson for lesson in taught if len(lesson.states)), key=lambda lesson: len(lesson.measured))
    batches = [taught[first : first + _BATCH] for first in range(0, len(taught), _BATCH)]
    for epoch in range(EPOCHS):
        counts = np.bincount(np.concatenate([lesson.states for lesson in taught]), minlength=len(numbers)) + 1
        losses = []
        for batch in random.sample(batches, len(batches)):
            scores = descent.network(_stacked(batch))
            states = torch.full(scores[0].shape[:2], _UNLABELLED)
            for row, lesson in enumerate(batch):
                if epoch:
                    lesson.align(_PRIOR * np.log(counts) - scores[-1][row].detach().log_softmax(-1).numpy())
                states[row, : len(lesson.measured)] = torch.from_numpy(lesson.states)
            known = states != _UNLABELLED
            parts = [
                functional.cross_entropy(score[known], target[states[known]])
                for score, target in zip(scores, targets, strict=True)
            ]
            descent.step(torch.stack(parts).sum(), descent.steps / (EPOCHS * len(batches)))
            losses.append([part.item() for part in parts])
        print(f"epoch {epoch}: losses {np.mean(losses, axis=0).round(3)}", flush=True)
    export_cell_model(descent.average, out)


def learn_letter_forms(mixture: Mixture, out: Path) -> None:
    """Adds the styles of the cell model's cells. The measured ones stay, since stored libraries depend on them."""
    styles = []
    for seed, shares in enumerate((_CLEAR, _ROUGH), 1):
        exercises = mixture.exercises(shares, _STYLE_LINES, seed, STRIP_HEIGHT)
        chains = ((strip, _chain_of(text)) for strip, text, _ in exercises)
        styles.append([(cells.describe(strip), chain) for strip, chain in chains if chain is not None])
    measured = Costs(*(table[: len(MEASURED_STYLES)] for table in learned_costs()))
    learned = shape_costs.fit(styles, Costs(*(table[:1] for table in measured)))
    body, dots, moves = (np.concatenate(pair).astype(np.float16) for pair in zip(measured, learned, strict=True))
    np.savez_compressed(out, body=body, dots=dots, moves=moves)


def make_shapes(mixture: Mixture, letter_forms: Path) -> None:
    train_cell_model(list(lessons(mixture, _SHARES, LINES, 0)), cells.CELL_MODEL)
    learn_letter_forms(mixture, letter_forms)


def _chain_of(text: str) -> Array | None:
    return states_of(as_model_sees(" ".join(words(as_seen(text)))))


def _stacked(batch: list[Lesson]) -> torch.Tensor:
    widest = -(-max(len(lesson.measured) for lesson in batch) // _WIDTH_STEP) * _WIDTH_STEP
    strips = np.zeros((len(batch), 1, cells.SEEN_ROWS, widest * cells.SEEN_CELL), np.float32)
    for row, lesson in zip(strips, batch, strict=True):
        row[0, :, : lesson.seen.shape[1]] = lesson.seen
    return torch.from_numpy(strips)
