"""Learns the costs of shape matching from transcribed lines, by aligning and recounting."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import as_seen
from analyzers.ocr.symbols import as_model_sees
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT
from analyzers.shape import cells
from analyzers.shape.letter_forms import FIRST_STATES, STYLES, Costs, states_of
from analyzers.text.folding import words
from training.collection import KEPT_ASIDE, real_samples
from training.corpus import Corpus
from training.fonts import FontShelf
from training.mixture import Mixture

Example = tuple[Array, Array]  # cells, and the chain of states that wrote them

_ROUNDS = 6
_BORROWED = 12  # detections' worth of the other styles in each state's counts
# For each style: kinds of line, and how bent and how worn they are.
_MATERIAL = {
    "print": (("real print",) * 5 + ("typeset",), 0.0, 0.1),
    "worn print": (("real print",) * 3 + ("typeset",), 0.2, 0.9),
    "handwriting": (("scribe",) * 3 + ("manuscript",) * 2, 0.3, 0.15),
    "manuscript": (("manuscript",) * 6 + ("scribes", "scribe", "reed"), 0.3, 0.1),
    "everyday": (("copied", "copied", "pen"), 0.4, 0.1),
}


def learn_shape_costs(data: Path, fonts: Path, work: Path, out: Path, lines: int) -> None:
    """The styles that `out` already has stay as they are, since libraries' stored shapes depend on them."""
    real = [s for s in real_samples(data / "train", work) if s.source not in KEPT_ASIDE]
    mixture = Mixture(real, Corpus(data / "text"), FontShelf(fonts))
    released = dict(np.load(out)) if out.exists() else {}
    new_styles = STYLES[len(released.get("body", ())) :]
    if new_styles:
        learned = fit([list(_examples(_made_up(mixture, style, lines))) for style in new_styles])
        body, dots, moves = (
            np.concatenate([released.get(name, table[:0]), table]).astype(np.float16)
            for name, table in learned._asdict().items()
        )
        np.savez_compressed(out, body=body, dots=dots, moves=moves)


def _made_up(mixture: Mixture, style: str, count: int) -> Iterator[tuple[Grey, str]]:
    kinds, bend, harshness = _MATERIAL[style]
    random, rng, scale = Random(style), np.random.default_rng(STYLES.index(style)), cells.ROWS / STRIP_HEIGHT
    for _ in range(count):
        sample = mixture.sample(random.choice(kinds), random)
        ink = sample.plain() if style == "print" and random.random() < 0.6 else sample.worn(bend, harshness, rng)
        strip = cv2.resize(255 - 200 * ink, None, fx=scale / STRETCH, fy=scale, interpolation=cv2.INTER_CUBIC)
        yield strip.clip(0, 255).astype(np.uint8), sample.text


def _examples(strips: Iterator[tuple[Grey, str]]) -> Iterator[Example]:
    for strip, text in strips:
        if (states := states_of(as_model_sees(" ".join(words(as_seen(text)))))) is not None:
            yield cells.describe(cells.dissect(strip)) // np.array([1, cells.DOT_VALUES], np.uint8), states


def fit(styles: list[list[Example]]) -> Costs:
    costs = None
    for _ in range(_ROUNDS):
        sizes = (np.prod(cells.BODY_DIGITS), cells.DOT_VALUES, 3)
        body, dots, moves = (np.zeros((len(styles), FIRST_STATES[-1], size)) for size in sizes)
        for style, lines in enumerate(styles):
            for seen, chain in lines:
                if costs is None:
                    places = np.linspace(0, len(chain) - 0.01, len(seen)).astype(np.int64)
                else:
                    places = _align(seen, *(table[style][chain] for table in costs))
                if len(places) and len(chain) < 1.6 * len(seen):
                    np.add.at(body[style], (chain[places], seen[:, 0]), 1)
                    np.add.at(dots[style], (chain[places], seen[:, 1]), 1)
                    np.add.at(moves[style], (chain[places[:-1]], np.diff(places).clip(0, 2)), 1)
        costs = Costs(*map(_smoothed_costs, (body, dots, moves)))
    assert costs is not None
    return costs


def _smoothed_costs(counts: Array) -> Array:
    overall = counts.sum(axis=(0, 1)) + 1
    pooled = counts.sum(axis=0) + 5 * overall / overall.sum()
    smoothed = counts + _BORROWED * pooled / pooled.sum(axis=1, keepdims=True)
    return np.asarray(-np.log(0.98 * smoothed / smoothed.sum(axis=2, keepdims=True) + 0.02 * overall / overall.sum()))


@kernel
def _align(seen: Array, body: Array, dots: Array, moves: Array) -> Array:
    """The place in the chain of each cell; empty if the chain cannot cover them."""
    scores, trail = np.full(len(body), np.inf), np.zeros((len(seen), len(body)), np.int8)
    scores[:2] = 0
    for t in range(1, len(seen)):
        for state in range(len(body) - 1, -1, -1):
            best = np.inf
            for move in range(min(state + 1, 3)):
                if scores[state - move] + moves[state - move, move] < best:
                    best, trail[t, state] = scores[state - move] + moves[state - move, move], move
            scores[state] = best + body[state, seen[t, 0]] + dots[state, seen[t, 1]]
    state, places = len(body) - 2 + int(np.argmin(scores[-2:])), np.zeros(len(seen), np.int64)
    if scores[state] == np.inf:
        return places[:0]
    for t in range(len(seen) - 1, -1, -1):
        places[t], state = state, state - trail[t, state]
    return places
