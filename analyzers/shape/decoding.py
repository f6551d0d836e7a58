"""Spells out a line's cells by its learned letter forms. It is a poor reading, but good enough to index shapes by."""

from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.shape.cells import DOT_VALUES
from analyzers.shape.letter_forms import FIRST_STATES, FORMS, GAP, learned_costs, weighted
from analyzers.text.joining import JOINS_BACKWARD_ONLY

_UNITS = 16  # to a nat; whole numbers let the loop run eight states at a time
_NEVER = 1 << 24
_LETTER_COST, _GAP_COST = 2.0, 1.0  # nats for each form in a reading, which keep it from being all small forms
# The rows of the moves into a state, and out of it. A form is entered and left with the pen up or down.
_STAY, _STEP, _SKIP, _ENTER_UP, _ENTER_DOWN, _LEAVE_UP, _LEAVE_DOWN = range(7)


class _Loop(NamedTuple):
    """The states of every form that writing can have. Costs are by style, then value or move, then state."""

    body: Array
    dots: Array
    moves: Array
    forms: Array  # each state's, as an index into FORMS


def spelt_by_shape(cells: Array, style: int) -> str:
    """The likeliest letters and gaps, by Viterbi decoding. `cells` and `style` are as `letter_forms` stores them."""
    return " ".join("".join([FORMS[form][0] for form in _viterbi(cells, style, _loop()).tolist()]).split())


@cache
def _loop() -> _Loop:
    body, dots, learned = weighted(learned_costs())
    states, forms, moves = list[int](), list[int](), list[Array]()
    for form, (letter, before, after) in enumerate(FORMS):
        if (after and letter[-1] in JOINS_BACKWARD_ONLY) or (letter == "ء" and (before or after)):
            continue
        of_form = range(FIRST_STATES[form], FIRST_STATES[form + 1])
        stay, step, skip = learned[:, of_form].transpose(2, 0, 1)
        costs = np.full((len(learned), 7, len(of_form)), _NEVER / _UNITS)
        costs[:, _STAY], costs[:, _STEP, 1:], costs[:, _SKIP, 2:] = stay, step[:, :-1], skip[:, :-2]
        costs[:, _ENTER_UP + before, 0] = _GAP_COST if FORMS[form] == GAP else _LETTER_COST
        costs[:, _LEAVE_UP + after, -1], costs[:, _LEAVE_UP + after, -2] = step[:, -1], skip[:, -2]
        states, forms, moves = [*states, *of_form], forms + [form] * len(of_form), [*moves, costs]
    tables = body[:, states].transpose(0, 2, 1), dots[:, states].transpose(0, 2, 1), np.concatenate(moves, axis=2)
    return _Loop._make(
        [*(np.ascontiguousarray(np.rint(table * _UNITS), np.int32) for table in tables), np.array(forms)]
    )


@kernel
def _viterbi(cells: Array, style: int, loop: _Loop) -> Array:
    moves, count = loop.moves[style], len(loop.forms)
    stay, step, skip, enter_up, enter_down = (
        moves[_STAY],
        moves[_STEP],
        moves[_SKIP],
        moves[_ENTER_UP],
        moves[_ENTER_DOWN],
    )
    leave_up, leave_down = moves[_LEAVE_UP], moves[_LEAVE_DOWN]
    scores = np.empty((len(cells) + 1, count + 2), np.int32)  # before each cell; two states that never occur come first
    between = np.empty((len(cells) + 1, 2), np.int32)  # the same for being between two forms
    scores[0], scores[:, :2], between[0] = _NEVER, _NEVER, (0, _NEVER)
    for t in range(len(cells)):
        body, dots = loop.body[style, cells[t, 0]], loop.dots[style, cells[t, 1] // DOT_VALUES]
        here, near, far, new = scores[t, 2:], scores[t, 1:], scores[t], scores[t + 1, 2:]
        up, down = between[t, 0], between[t, 1]
        for s in range(count):
            within = min(np.int32(here[s] + stay[s]), np.int32(near[s] + step[s]), np.int32(far[s] + skip[s]))
            entered = min(np.int32(up + enter_up[s]), np.int32(down + enter_down[s]))
            new[s] = min(within, entered) + body[s] + dots[s]
        up = down = np.int32(2 * _NEVER)
        for s in range(count):
            up, down = min(up, np.int32(new[s] + leave_up[s])), min(down, np.int32(new[s] + leave_down[s]))
        between[t + 1] = up, down
    return _retraced(scores, between, moves, loop.forms)


@kernel
def _retraced(scores: Array, between: Array, moves: Array, forms: Array) -> Array:
    found, count, state, pen = np.empty(len(scores), np.int64), 0, -1, 0
    for t in range(len(scores) - 1, 0, -1):
        if state < 0:
            state = int(np.argmin(scores[t, 2:] + moves[_LEAVE_UP + pen]))
            found[count], count = forms[state], count + 1
        best, least = 0, 4 * _NEVER
        for move in range(_LEAVE_UP):
            before = scores[t - 1, state + 2 - move] if move <= _SKIP else between[t - 1, move - _ENTER_UP]
            if before + moves[move, state] < least:
                best, least = move, before + moves[move, state]
        state, pen = (state - best, pen) if best <= _SKIP else (-1, best - _ENTER_UP)
    return found[:count][::-1]
