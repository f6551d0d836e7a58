"""Dynamic time warping (DTW) of a chain of shape states onto lines' cells."""

from functools import cache

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.shape.cells import DOT_VALUES
from analyzers.shape.letter_forms import COST_UNIT, Costs, learned_costs, states_of, weighted

# The columns of a match. The odds are the log of how much better the word explains the cells than any writing.
JOB, START, END, ODDS, CELLS, STYLE = range(6)
COLUMNS = 6

_MOST_MATCHES, _GOOD_ODDS = 6, 4.0
_NEVER = 1e9
_EVEN_PACE = -np.log([0.2, 0.6, 0.2])
_UNCHANGED = 0.25  # how often another picture of the word has the very same cell


def typed_chain(word: str) -> Costs | None:
    """The states that draw a folded word, or None if a letter has no known shape."""
    if (states := states_of(word)) is None:
        return None
    return weighted(Costs(*(np.ascontiguousarray(table[:, states[1:-1]]) for table in learned_costs())))


def pictured_chain(cells: Array) -> Costs:
    """A state for each cell of a picture. It expects whatever the letter forms that draw such a cell also draw."""
    body, dots = _look_alike_costs()
    body, dots = body[:, cells[:, 0]], dots[:, cells[:, 1] // DOT_VALUES]
    return weighted(Costs(*map(np.ascontiguousarray, (body, dots, np.broadcast_to(_EVEN_PACE, (*body.shape[:2], 3))))))


@cache
def _look_alike_costs() -> list[Array]:
    tables = []
    for costs in learned_costs()[:2]:
        together = np.einsum("sia,sib->sab", np.exp(-costs), np.exp(-costs))
        alike = together / together.sum(axis=2, keepdims=True)
        tables.append(-np.log((1 - _UNCHANGED) * alike + _UNCHANGED * np.eye(costs.shape[2])))
    return tables


@kernel
def match(stored: Array, offsets: Array, lines: Array, windows: Array, chain: Costs) -> Array:
    """For each job, the best fits in `lines[job]` between the places `windows[job]`, as (matches, COLUMNS).

    Line n's stored cells are `stored[offsets[n] : offsets[n + 1]]`. The chain's first and last states are the gaps
    around the word.
    """
    matches, count = np.zeros((len(lines) * _MOST_MATCHES, COLUMNS)), 0
    body, dots, moves = _states_last(chain.body), _states_last(chain.dots), _states_last(chain.moves)
    moves[:, 0, -1] = _NEVER  # a match ends as soon as it reaches the gap after the word
    for job, line in enumerate(lines):
        rows = stored[offsets[line] : offsets[line + 1]].reshape(-1, 3)
        if len(rows) < 2:
            continue
        style, cells = rows[0, 0], rows[1:]
        low, high = int(windows[job, 0] * len(cells)), min(int(np.ceil(windows[job, 1] * len(cells))), len(cells))
        totals, starts = _dtw(cells, body[style], dots[style], moves[style], low, high)
        for rank in range(_MOST_MATCHES):
            last = np.argmin(totals)
            if totals[last] > (-_GOOD_ODDS if rank else _NEVER / 2):
                break
            first = starts[last]
            places = (first + 0.5) / len(cells), (last + 0.5) / len(cells)
            matches[count] = float(job), places[0], places[1], -totals[last], float(last - first), float(style)
            for other in range(first + 2, high):
                if starts[other] < last - 1:
                    totals[other] = _NEVER
            totals[last] = _NEVER
            count += 1
    return matches[:count]


@kernel
def best_odds(rows: Array, window: Array, forms: Costs, states: Array) -> float:
    """The odds that `match` gives the best fit in one line, for a chain of `states` that is used only once.

    `forms` holds every state's weighted costs, by style, then value, then state.
    """
    style, cells = rows[0, 0], rows[1:]
    low, high = int(window[0] * len(cells)), min(int(np.ceil(window[1] * len(cells))), len(cells))
    body, dots = np.empty((forms.body.shape[1], len(states) + 1)), np.empty((forms.dots.shape[1], len(states) + 1))
    moves = np.zeros((3, len(states) + 1))
    for n, state in enumerate(states):
        for t in range(low, high):
            seen_body, seen_dots = cells[t, 0], cells[t, 1] // DOT_VALUES
            body[seen_body, n + 1] = forms.body[style, seen_body, state]
            dots[seen_dots, n + 1] = forms.dots[style, seen_dots, state]
        for move in range(3):
            moves[move, n + 1] = forms.moves[style, move, state]
    moves[0, -1] = _NEVER
    return float(-_dtw(cells[low:high], body, dots, moves, 0, high - low)[0].min()) if high > low else -_NEVER


@kernel
def _states_last(table: Array) -> Array:
    """With one more state before the first, which is never entered, so that `_dtw` needs no test for the edge."""
    turned = np.zeros((len(table), table.shape[2], table.shape[1] + 1))
    for style, state, column in np.ndindex(table.shape):
        turned[style, column, state + 1] = table[style, state, column]
    return turned


@kernel
def _dtw(cells: Array, body: Array, dots: Array, moves: Array, low: int, high: int) -> tuple[Array, Array]:
    """A cell stays in a state, steps to the next, or skips one."""
    states = body.shape[1]
    totals, starts = np.full(len(cells), _NEVER), np.zeros(len(cells), np.int64)
    scores, began = np.full((2, states), 2 * _NEVER), np.zeros((2, states))
    for t in range(low, high):
        seen_body, seen_dots, expected = cells[t, 0], cells[t, 1] // DOT_VALUES, cells[t, 2] * COST_UNIT
        old, new = t & 1, 1 - (t & 1)
        scores[new, 1], began[new, 1] = body[seen_body, 1] + dots[seen_dots, 1] - expected, t
        for state in range(2, states):
            here, near, far = np.uint64(state), np.uint64(state - 1), np.uint64(state - 2)  # no test for negatives
            stay, step = scores[old, here] + moves[0, here], scores[old, near] + moves[1, near]
            skip, stayed, stepped, skipped = (
                scores[old, far] + moves[2, far],
                began[old, here],
                began[old, near],
                began[old, far],
            )
            score, start = (step, stepped) if step < stay else (stay, stayed)
            score, start = (skip, skipped) if skip < score else (score, start)
            scores[new, here] = score + body[seen_body, here] + dots[seen_dots, here] - expected
            began[new, here] = start
        totals[t], starts[t] = scores[new, -1], began[new, -1]
    return totals, starts
