"""What each joined form of each letter looks like in cells: the learned costs of shape matching.

A form is a short chain of states. Each state has a cost for every body and dot value, and for
staying, stepping and skipping, which is how widths and word gaps count.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import vector_kernel
from analyzers.onnx_models import WEIGHTS
from analyzers.shape.cells import DOT_VALUES
from analyzers.text.joining import sub_words

# A stored line has its style's number, and surprises by that style's costs. So a released style never changes.
MEASURED_STYLES = ("print", "worn print", "handwriting", "manuscript", "everyday")  # of cells that rules measured
STYLES = (*MEASURED_STYLES, "clear", "rough")
GAP = (" ", False, False)
COST_UNIT = 1 / 8  # nats
CELL_WEIGHT = 0.5  # neighbouring cells say much the same, so each counts for less than its full odds
_COARSE = 4
_TRACE = np.float32(1e-15)  # numbers near underflow are slow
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
def _probabilities() -> tuple[list[tuple[Array, Array, Array]], ...]:
    """By style, as `_surprise` takes them: at full weight, then as matching weighs them."""
    return tuple(
        [
            (np.exp(-body.T).astype(np.float32, "C"), np.exp(-dots.T).astype(np.float32, "C"), _flows(np.exp(-moves)))
            for body, dots, moves in zip(*costs, strict=True)
        ]
        for costs in (learned_costs(), weighted(learned_costs()))
    )


def _flows(moves: Array) -> Array:
    """By state, the share of a mass that comes in from: itself, one back, two back, a step and a skip out of any form.

    Then the share of its own that leaves its form: by one state, and by two.
    """
    (stay, step, skip), sizes = moves.T, np.diff(FIRST_STATES)
    place = np.arange(len(moves)) - np.repeat(FIRST_STATES[:-1], sizes)
    after = np.repeat(sizes, sizes) - 1 - place
    share = np.where(np.arange(len(moves)) < sizes[0], 0.2, 0.8 / 100)  # the gap is the commonest form
    coming = (
        stay,
        np.roll(step, 1) * (place > 0),
        np.roll(skip, 2) * (place > 1),
        share * (place == 0),
        share * (place == 1),
    )
    return np.array([*coming, step * (after == 0) + skip * (after == 1), skip * (after == 0)], np.float32)


def stored_form(cells: Array, styles: range = range(len(MEASURED_STYLES), len(STYLES)), generation: int = 0) -> bytes:
    """Rows of three bytes, one for each cell with how surprising it is as any writing.

    A row before them has the line's style, and the generation of the models that read it.
    """
    plain, for_matching = _probabilities()
    style = min(styles, key=lambda number: _surprise(cells[:_STYLE_CELLS], *plain[number]).sum())
    # Coarse steps compress better. It is the running total that is rounded, so errors do not add up along a word.
    totals = np.rint(np.cumsum(_surprise(cells, *for_matching[style])) / (_COARSE * COST_UNIT)) * _COARSE
    rows = np.column_stack([cells, np.minimum(np.diff(totals, prepend=0), 255)])
    return bytes((style, generation, 0)) + rows.astype(np.uint8).tobytes()


def generation_of(stored: bytes) -> int:
    """Return the generation of the models that read a line. Formats up to 5 did not store it, but their styles tell."""
    style, generation = stored[:2] or (len(MEASURED_STYLES), 0)
    return generation or (1 if style < len(MEASURED_STYLES) else 2)


def stored_cells(stored: bytes) -> Array:
    return np.frombuffer(bytearray(stored), np.uint8).reshape(-1, 3)[1:]


@vector_kernel
def _surprise(cells: Array, body_probability: Array, dot_probability: Array, flows: Array) -> Array:
    """Minus the log probability of each cell given those before it, when any form may follow any."""
    stay, step, skip, first, second = flows[0], flows[1], flows[2], flows[3], flows[4]
    out_by_one, out_by_two = flows[5], flows[6]
    mass, fresh = np.zeros(len(stay) + 2, np.float32), np.zeros(len(stay) + 2, np.float32)
    surprise, stepping, skipping = np.empty(len(cells)), np.float32(1), np.float32(0)
    for t in range(len(cells)):
        seen_body, seen_dots = body_probability[cells[t, 0]], dot_probability[cells[t, 1] // DOT_VALUES]
        for s in range(len(stay)):
            within = mass[s + 2] * stay[s] + mass[s + 1] * step[s] + mass[s] * skip[s]
            fresh[s + 2] = (within + stepping * first[s] + skipping * second[s]) * seen_body[s] * seen_dots[s]
        total = stepping = skipping = np.float32(0)
        for s in range(len(stay)):
            total += fresh[s + 2]
        for s in range(len(stay)):
            mass[s + 2] = fresh[s + 2] / total + _TRACE
            stepping += mass[s + 2] * out_by_one[s]
            skipping += mass[s + 2] * out_by_two[s]
        surprise[t] = max(-np.log(total), 0)
    return surprise
