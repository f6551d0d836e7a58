"""What each joined form of each letter looks like in cells: the learned costs of shape matching.

A form is a short chain of states. Each state has a cost for every body and dot value, and for
staying, stepping and skipping, which is how widths and word gaps count.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.onnx_models import WEIGHTS
from analyzers.shape.cells import DOT_VALUES
from analyzers.text.joining import sub_words

STYLES = ("print", "worn print", "handwriting")
GAP = (" ", False, False)
COST_UNIT = 1 / 8  # nats
CELL_WEIGHT = 0.5  # neighbouring cells say much the same, so each counts for less than its full odds
_STYLE_CELLS = 120  # enough to tell a line's style by
_LETTERS = [*"ءابتثجحخدذرزسشصضطظعغفقكلمنهويپچژگ", "لا"]

Form = tuple[str, bool, bool]  # the letter, and whether it is joined before and after


def _state_count(letter: str, joined_after: bool) -> int:
    if letter in "سشصض":
        return 4 if joined_after else 6
    if letter in "اء " or (joined_after and letter in "بتثنيپل"):
        return 2
    return 3 if joined_after or letter in "دذرزژهوم" else 4


FORMS: list[Form] = [
    GAP,
    *((c, before, after) for c in _LETTERS for before in (False, True) for after in (False, True)),
]
FIRST_STATES = np.cumsum([0, *(_state_count(letter, after) for letter, _, after in FORMS)])
_STATES = {form: range(FIRST_STATES[n], FIRST_STATES[n + 1]) for n, form in enumerate(FORMS)}


class Costs(NamedTuple):
    """Each is by style, then state."""

    body: Array
    dots: Array
    moves: Array  # stay, step, skip


@cache
def learned_costs() -> Costs:
    with np.load(WEIGHTS / "shapes.npz") as stored:
        return Costs(*(stored[name].astype(np.float64) for name in Costs._fields))


def states_of(text: str) -> Array | None:
    """The chain for folded words with a gap on each side, or None if a letter has no known shape."""
    forms = [GAP]
    for word in text.split():
        for run in sub_words(word):
            letters = [*run[:-2], "لا"] if run.endswith("لا") else list(run)
            forms += [(letter, i > 0, i < len(letters) - 1) for i, letter in enumerate(letters)]
        forms.append(GAP)
    if not _STATES.keys() >= set(forms):
        return None
    return np.array([state for form in forms for state in _STATES[form]])


def weighted(costs: Costs) -> Costs:
    return Costs(costs.body * CELL_WEIGHT, costs.dots * CELL_WEIGHT, costs.moves)


@cache
def _chances() -> tuple[list[tuple[Array, Array, Array]], ...]:
    """By style, as `_surprise` takes them: at full weight, then as matching weighs them."""
    return tuple(
        [
            (np.exp(-body.T).copy(), np.exp(-dots.T).copy(), np.exp(-moves))
            for body, dots, moves in zip(*costs, strict=True)
        ]
        for costs in (learned_costs(), weighted(learned_costs()))
    )


def stored_form(cells: Array) -> bytes:
    """Rows of three bytes: the line's style first, then each cell with how surprising it is as any writing."""
    plain, for_matching = _chances()
    style = int(np.argmin([_surprise(cells[:_STYLE_CELLS], *own, FIRST_STATES).sum() for own in plain]))
    surprise = _surprise(cells, *for_matching[style], FIRST_STATES)
    rows = np.column_stack([cells, np.rint(surprise / COST_UNIT).clip(0, 255)])
    return bytes((style, 0, 0)) + rows.astype(np.uint8).tobytes()


def stored_cells(stored: bytes) -> Array:
    return np.frombuffer(bytearray(stored), np.uint8).reshape(-1, 3)[1:]


@kernel
def _surprise(cells: Array, body_chance: Array, dot_chance: Array, move: Array, first_states: Array) -> Array:
    """Minus the log probability of each cell given those before it, when any form may follow any."""
    forms = len(first_states) - 1
    mass, surprise = np.zeros(len(move)), np.empty(len(cells))
    stepping_out, skipping_out = 1.0, 0.0
    for t in range(len(cells)):
        seen_body, seen_dots = body_chance[cells[t, 0]], dot_chance[cells[t, 1] // DOT_VALUES]
        total = 0.0
        for form in range(forms):
            first, share = first_states[form], 0.2 if form == 0 else 0.8 / 100
            for state in range(first_states[form + 1] - 1, first - 1, -1):
                arriving = mass[state] * move[state, 0]
                arriving += mass[state - 1] * move[state - 1, 1] if state > first else stepping_out * share
                if state > first:
                    arriving += mass[state - 2] * move[state - 2, 2] if state > first + 1 else skipping_out * share
                mass[state] = arriving * seen_body[state] * seen_dots[state]
                total += mass[state]
        mass /= total
        surprise[t], stepping_out, skipping_out = -np.log(total), 0.0, 0.0
        for end in first_states[1:]:
            stepping_out += mass[end - 1] * move[end - 1, 1] + mass[end - 2] * move[end - 2, 2]
            skipping_out += mass[end - 1] * move[end - 1, 2]
    return surprise
