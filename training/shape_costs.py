"""Learns the costs of shape matching from transcribed lines, by aligning and recounting."""

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.shape import cells
from analyzers.shape.letter_forms import FIRST_STATES, Costs

Example = tuple[Array, Array]  # cells, and the chain of states that wrote them

_ROUNDS = 3
_BORROWED = 12  # detections' worth of the other styles in each state's counts
_MOST_STATES_A_CELL = 1.6


def fit(styles: list[list[Example]], first: Costs) -> Costs:
    """The first alignment is by the one style of `first`."""
    costs = Costs(*(table.repeat(len(styles), axis=0) for table in first))
    for _ in range(_ROUNDS):
        sizes = (np.prod(cells.BODY_DIGITS), cells.DOT_VALUES, 3)
        body, dots, moves = (np.zeros((len(styles), FIRST_STATES[-1], size)) for size in sizes)
        for style, lines in enumerate(styles):
            for seen, chain in lines:
                places = align(emissions(seen, chain, costs, style), costs.moves[style][chain])
                if len(places) and len(chain) < _MOST_STATES_A_CELL * len(seen):
                    np.add.at(body[style], (chain[places], seen[:, 0]), 1)
                    np.add.at(dots[style], (chain[places], seen[:, 1] // cells.DOT_VALUES), 1)
                    np.add.at(moves[style], (chain[places[:-1]], np.diff(places).clip(0, 2)), 1)
        costs = Costs(*map(_smoothed_costs, (body, dots, moves)))
    return costs


def emissions(seen: Array, chain: Array, costs: Costs, style: int) -> Array:
    """The cost of each cell in each state of the chain: (cells, states)."""
    body, dots = costs.body[style][chain], costs.dots[style][chain]
    return np.ascontiguousarray((body[:, seen[:, 0]] + dots[:, seen[:, 1] // cells.DOT_VALUES]).T)


def _smoothed_costs(counts: Array) -> Array:
    overall = counts.sum(axis=(0, 1)) + 1
    pooled = counts.sum(axis=0) + 5 * overall / overall.sum()
    smoothed = counts + _BORROWED * pooled / pooled.sum(axis=1, keepdims=True)
    return np.asarray(-np.log(0.98 * smoothed / smoothed.sum(axis=2, keepdims=True) + 0.02 * overall / overall.sum()))


@kernel
def align(emitted: Array, moves: Array) -> Array:
    """The place in the chain of each cell; empty if the chain cannot cover them."""
    count, states = emitted.shape
    scores, trail = np.full(states, np.inf), np.zeros((count, states), np.int8)
    scores[:2] = 0
    for t in range(1, count):
        for state in range(states - 1, -1, -1):
            best = np.inf
            for move in range(min(state + 1, 3)):
                if scores[state - move] + moves[state - move, move] < best:
                    best, trail[t, state] = scores[state - move] + moves[state - move, move], move
            scores[state] = best + emitted[t, state]
    state, places = states - 2 + int(np.argmin(scores[-2:])), np.zeros(count, np.int64)
    if scores[state] == np.inf:
        return places[:0]
    for t in range(count - 1, -1, -1):
        places[t], state = state, state - trail[t, state]
    return places
