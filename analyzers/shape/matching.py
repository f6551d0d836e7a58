"""Warps a chain of shape states onto lines' cells."""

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
    """For each job, the best fits in `lines[job]` between the places `windows[job]`.

    The chain's first and last states are the gaps around the word.
    """
    matches, count = np.zeros((len(lines) * _MOST_MATCHES, COLUMNS)), 0
    for job, line in enumerate(lines):
        rows = stored[offsets[line] : offsets[line + 1]].reshape(-1, 3)
        if len(rows) < 2:
            continue
        style, cells = rows[0, 0], rows[1:]
        low, high = int(windows[job, 0] * len(cells)), min(int(np.ceil(windows[job, 1] * len(cells))), len(cells))
        totals, starts = _warp(cells, chain.body[style], chain.dots[style], chain.moves[style], low, high)
        for rank in range(_MOST_MATCHES):
            last = np.argmin(totals)
            if totals[last] > (-_GOOD_ODDS if rank else _NEVER / 2):
                break
            first = starts[last]
            places = (first + 0.5) / len(cells), (last + 0.5) / len(cells)
            matches[count] = float(job), places[0], places[1], -totals[last], float(last - first), float(style)
            totals[(np.arange(len(cells)) > first + 1) & (starts < last - 1)] = _NEVER
            totals[last] = _NEVER
            count += 1
    return matches[:count]


@kernel
def _warp(cells: Array, body: Array, dots: Array, moves: Array, low: int, high: int) -> tuple[Array, Array]:
    states = len(body)
    totals, starts = np.full(len(cells), _NEVER), np.zeros(len(cells), np.int64)
    scores, began = np.full(states, _NEVER), np.zeros(states, np.int64)
    for t in range(low, high):
        seen_body, seen_dots, expected = cells[t, 0], cells[t, 1] // DOT_VALUES, cells[t, 2] * COST_UNIT
        for state in range(states - 1, -1, -1):
            score, start = (0.0, t) if state == 0 else (_NEVER, 0)
            for move in range(state == states - 1, min(state + 1, 3) if state else 0):
                if scores[state - move] + moves[state - move, move] < score:
                    score, start = scores[state - move] + moves[state - move, move], began[state - move]
            scores[state], began[state] = score + body[state, seen_body] + dots[state, seen_dots] - expected, start
        totals[t], starts[t] = scores[-1], began[-1]
    return totals, starts
