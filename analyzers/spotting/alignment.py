"""Aligns a query with lines' letter probabilities: where it fits, and how well."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.posteriors import UNLISTED, unpack
from analyzers.ocr.symbols import BOUNDARY, SYMBOLS
from analyzers.ocr.word_edges import word_edges
from analyzers.text.joining import JOINS_BACKWARD_ONLY

# The columns of a spot. Costs are in nats above the best symbol of each frame.
JOB, START, END, COST, WORST_LETTER, RIGHT_EDGE, LEFT_EDGE, TOTAL_COST = range(8)
RIVAL_COST, RIVAL_SPELLING, RIVAL_LETTERS, DOUBT_HERE, DOUBT_IN_LINE, FRAMES, SPACES = range(8, 15)
COLUMNS = 15

_EDGE_CAP = 7.0
_EDGE_SHARE = 0.5  # of the capped edge costs, in choosing between places
_SPACE_AFTER_JOIN, _SPACE_AFTER_BREAK = 6.0, 2.5
MOST_SPOTS, _GOOD_COST = 8, 9.0
_LEEWAY = 2  # frames by which other alignments may start or end away from the best one
_NEVER = 1e9
_FIRST_DIGIT = SYMBOLS.index("0")  # the digits come last
SPACE_COSTS = np.array([_SPACE_AFTER_BREAK if s in JOINS_BACKWARD_ONLY else _SPACE_AFTER_JOIN for s in SYMBOLS])


class Pattern(NamedTuple):
    """What to look for: a few weighted symbols at each position, so that a picture can be a query too."""

    symbols: Array
    weights: Array
    space_costs: Array  # of a space after each position

    @classmethod
    def typed(cls, symbols: Sequence[int], loose_joints: set[int]) -> "Pattern":
        column = np.array(symbols, np.int64)[:, None]
        return cls(column, np.ones(column.shape), space_costs(symbols, loose_joints))


def space_costs(symbols: Sequence[int], loose_joints: set[int]) -> Array:
    return np.array([0.0 if index in loose_joints else SPACE_COSTS[symbol] for index, symbol in enumerate(symbols, 1)])


class Frames(NamedTuple):
    """A line's posteriors, unpacked once for any number of patterns. Each array has a row for each frame."""

    costs: Array
    best: Array
    path: Array
    spelling: Array
    right_edges: Array  # the cost of a word's starting here
    left_edges: Array


@kernel
def cost_limit(letters: int) -> float:
    """A word of this length is not worth weighing where it costs more nats."""
    return 7 + 2.5 * letters


def posteriors_of(spots: Array) -> Array:
    """The line model's own probability that each spot's ink is the pattern, as a whole word."""
    return np.asarray(np.exp(-(spots[:, TOTAL_COST] + spots[:, RIGHT_EDGE] + spots[:, LEFT_EDGE])))


@kernel
def spot(stored: Array, offsets: Array, lines: Array, windows: Array, pattern: Pattern, most_cost: float) -> Array:
    """For each job, the best fits of the pattern in `lines[job]` between the places `windows[job]`, a row each."""
    spots, count = np.empty((len(lines) * MOST_SPOTS, COLUMNS)), 0
    for job, line in enumerate(lines):
        frames = frames_of(stored[offsets[line] : offsets[line + 1]])
        count += spot_in_line(frames, pattern, windows[job], most_cost, job, spots[count:])
    return spots[:count]


@kernel
def frames_of(packed: Array) -> Frames:
    costs, best, path, spelling = unpack(packed)
    left_edges = _edge_costs(costs[::-1], best[::-1], path[::-1])[::-1].copy()
    return Frames(costs, best, path, spelling, _edge_costs(costs, best, path), left_edges)


@kernel
def spot_in_line(frames: Frames, pattern: Pattern, window: Array, most_cost: float, job: int, spots: Array) -> int:
    """Fills the first rows of `spots`, best first, by Viterbi alignment. Returns how many."""
    costs, best, path, spelling, right, left = frames
    low, high = int(window[0] * len(costs)), min(int(np.ceil(window[1] * len(costs))), len(costs))
    if high <= low:
        return 0
    at_once = _may_follow_at_once(pattern.symbols)
    letter, gap = _emissions(costs, best, pattern, max(low - _LEEWAY, 0), min(high + _LEEWAY, len(costs)))
    totals, trail = _viterbi(letter, gap, right, at_once, low, high)
    for t in range(low, high):
        totals[t] += _EDGE_SHARE * left[t]
    count = 0
    for rank in range(MOST_SPOTS):
        last = low + int(np.argmin(totals[low:high]))
        if totals[last] > (_GOOD_COST if rank else _NEVER / 2):
            break
        row = spots[count]
        row[:] = 0
        first = _retrace(trail, letter, gap, costs, last, row)
        totals[first : last + (last - first) // 2 + 2] = _NEVER
        if row[COST] <= most_cost:
            row[JOB], row[RIGHT_EDGE], row[LEFT_EDGE] = job, right[first], left[last]
            row[START], row[END] = word_edges(path, first, last)
            row[TOTAL_COST] = _all_paths_cost(letter, gap, costs, best, at_once, first, last)
            _describe(costs, best, path, spelling, first, last, row)
            count += 1
    return count


@kernel
def _emissions(costs: Array, best: Array, pattern: Pattern, low: int, high: int) -> tuple[Array, Array]:
    """The cost of each frame from `low` to `high` as each position's letter, and as the gap after it."""
    letter, gap = np.empty((len(costs), len(pattern.symbols))), np.empty((len(costs), len(pattern.symbols)))
    symbols, weights, spaces = pattern
    for t in range(low, high):
        for i in range(len(symbols)):
            if symbols.shape[1] == 1:
                letter[t, i] = costs[t, symbols[i, 0]] - best[t]
            else:
                probability = 0.0
                for k in range(symbols.shape[1]):
                    probability += weights[i, k] * np.exp(best[t] - costs[t, symbols[i, k]])
                letter[t, i] = -np.log(probability)
            gap[t, i] = min(costs[t, BLANK], costs[t, BOUNDARY] + spaces[i]) - best[t]
    return letter, gap


@kernel
def _edge_costs(costs: Array, best: Array, path: Array) -> Array:
    """For each frame, the cost of a word boundary between it and the letter before.

    There is one for nothing where the reading turns from letters to digits or back, as in الموصل٣ and ٦٥٦هـ.
    """
    edges, running, before = np.empty(len(costs)), 0.0, BOUNDARY
    for t in range(len(costs)):
        if path[t] != BLANK:
            if min(before, path[t]) > BOUNDARY and (before >= _FIRST_DIGIT) != (path[t] >= _FIRST_DIGIT):
                running = 0.0
            before = path[t]
        # A letter that lasts several frames has one edge.
        edges[t] = min(edges[t - 1], running) if t and path[t] == path[t - 1] > BOUNDARY else min(running, _EDGE_CAP)
        running = min(costs[t, BOUNDARY] - best[t], running + costs[t, BLANK] - best[t])
    return edges


@kernel
def _may_follow_at_once(symbols: Array) -> Array:
    """CTC needs a blank between two of the same letter."""
    return np.array([i > 0 and symbols[i, 0] != symbols[i - 1, 0] for i in range(len(symbols))])


@kernel
def _viterbi(letter: Array, gap: Array, right: Array, at_once: Array, low: int, high: int) -> tuple[Array, Array]:
    """State 2i is letter i, and 2i + 1 the gap after it. The trail says how many states each step advanced."""
    states = 2 * letter.shape[1]
    totals, trail = np.full(len(letter), _NEVER), np.zeros((len(letter), states), np.int8)
    scores = np.full(states, _NEVER)
    for t in range(low, high):
        from_gap, from_letter = _EDGE_SHARE * right[t], _NEVER
        for i in range(letter.shape[1]):
            on_letter = scores[2 * i]
            score, step = (from_gap, 1) if from_gap < on_letter else (on_letter, 0)
            score, step = (from_letter, 2) if from_letter < score and at_once[i] else (score, step)
            scores[2 * i], trail[t, 2 * i] = score + letter[t, i], step
            from_gap, from_letter = scores[2 * i + 1], on_letter
            scores[2 * i + 1], trail[t, 2 * i + 1] = min(from_gap, on_letter) + gap[t, i], on_letter < from_gap
        totals[t] = scores[-2]
    return totals, trail


@kernel
def _retrace(trail: Array, letter: Array, gap: Array, costs: Array, last: int, row: Array) -> int:
    state, t = trail.shape[1] - 2, last
    while state >= 0:
        cost = gap[t, state // 2] if state % 2 else letter[t, state // 2]
        row[COST] += cost
        row[WORST_LETTER] = max(row[WORST_LETTER], cost)
        if state % 2 and costs[t, BOUNDARY] < costs[t, BLANK]:
            row[SPACES] += 1
        state, t = state - trail[t, state], t - 1
    return t + 1


@kernel
def _all_paths_cost(
    letter: Array, gap: Array, costs: Array, best: Array, at_once: Array, first: int, last: int
) -> float:
    """Minus the log of the summed probability of every alignment that ends near `last`."""
    states = 2 * letter.shape[1] - 1
    mass, total = np.zeros(states), 0.0
    for t in range(max(first - _LEEWAY, 0), min(last + _LEEWAY + 1, len(letter))):
        scale = np.exp(-best[t])
        ending = mass[-1]
        for state in range(states - 1, -1, -1):
            i = state // 2
            arriving = mass[state] + (mass[state - 1] if state else 0.0)
            if state == 0 and t <= first + _LEEWAY:
                arriving += max(1 - mass[0], 0.0)
            if state % 2 == 0 and at_once[i]:
                arriving += mass[state - 2]
            cost = gap[t, i] if state % 2 else letter[t, i]
            mass[state] = arriving * scale * (np.exp(-cost) if cost and arriving else 1.0)  # most are zero
        total += max(mass[-1] - ending * scale * np.exp(-letter[t, -1]), 0.0)
    return float(min(-np.log(min(total, 1.0) + 1e-300), UNLISTED * states))


@kernel
def _describe(costs: Array, best: Array, path: Array, spelling: Array, first: int, last: int, row: Array) -> None:
    """What the likeliest reading makes of the same frames, and how doubtful the ink is."""
    letters_in_line = 1
    for t in range(len(path)):
        starts_letter = path[t] > BOUNDARY and (t == 0 or path[t] != path[t - 1])
        letters_in_line += starts_letter
        if first <= t <= last:
            row[RIVAL_COST] += costs[t, path[t]] - best[t]
            row[RIVAL_SPELLING] += spelling[t]
            row[RIVAL_LETTERS] += starts_letter
            row[DOUBT_HERE] += best[t]
    for t in range(last + 1, len(path)):  # a word pays for its own ending
        if path[t] != BLANK and path[t] != path[last]:
            row[RIVAL_SPELLING] += spelling[t] if path[t] == BOUNDARY else 0.0
            break
    row[DOUBT_IN_LINE], row[FRAMES] = best.sum() / letters_in_line, last + 1 - first
