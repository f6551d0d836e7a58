"""Learns the costs of shape matching from transcribed lines, by aligning and recounting."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import as_seen
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT, cut
from analyzers.shape import cells
from analyzers.shape.letter_forms import FIRST_STATES, STYLES, Costs, states_of
from analyzers.text.folding import words
from training.collection import KEPT_ASIDE, as_found, real_pages, real_samples
from training.corpus import Corpus
from training.fonts import FontShelf
from training.mixture import Mixture

Example = tuple[Array, Array]  # cells, and the chain of states that wrote them

_ROUNDS = 6
_BORROWED = 12  # detections' worth of the other styles in each state's counts
_CUTS_OF_A_LINE = 5
# For each style: kinds of line, and how bent and how worn they are.
_MATERIAL = {
    "print": (("real print",) * 5 + ("typeset",), 0.0, 0.1),
    "worn print": (("real print",) * 3 + ("typeset",), 0.2, 0.9),
    "handwriting": (("scribe",), 0.3, 0.15),
}


def learn_shape_costs(data: Path, fonts: Path, work: Path, out: Path, lines: int) -> None:
    real = [s for s in real_samples(data / "train", work) if s.source not in KEPT_ASIDE]
    mixture = Mixture(real, Corpus(data / "text"), FontShelf(fonts))
    styles = [list(_examples(_made_up(mixture, style, lines))) for style in STYLES]
    styles[STYLES.index("handwriting")] += _examples(_from_manuscripts(data))
    body, dots, moves = (table.astype(np.float16) for table in fit(styles))
    np.savez_compressed(out, body=body, dots=dots, moves=moves)


def _made_up(mixture: Mixture, style: str, count: int) -> Iterator[tuple[Grey, str]]:
    kinds, bend, harshness = _MATERIAL[style]
    random, rng, scale = Random(style), np.random.default_rng(STYLES.index(style)), cells.ROWS / STRIP_HEIGHT
    for _ in range(count):
        sample = mixture.sample(random.choice(kinds), random)
        ink = sample.plain() if style == "print" and random.random() < 0.6 else sample.worn(bend, harshness, rng)
        strip = cv2.resize(255 - 200 * ink, None, fx=scale / STRETCH, fy=scale, interpolation=cv2.INTER_CUBIC)
        yield strip.clip(0, 255).astype(np.uint8), sample.text


def _from_manuscripts(data: Path) -> Iterator[tuple[Grey, str]]:
    rng = np.random.default_rng(0)
    for page in (page for page in real_pages(data / "train") if page.source not in KEPT_ASIDE):
        for path, text in page.lines * (_CUTS_OF_A_LINE if "manuscripts" in page.path.parts else 1):
            yield cut(page.grey, as_found(path, rng), cells.ROWS), as_seen(text)


def _examples(strips: Iterator[tuple[Grey, str]]) -> Iterator[Example]:
    for strip, text in strips:
        if (states := states_of(" ".join(words(text)))) is not None:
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
