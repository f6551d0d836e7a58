"""Asks the line models about the number model's readings. They have seen real type, and err in other ways."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analyzers.arrays import Array
from analyzers.concordance.entries import DITTO
from analyzers.concordance.groups import Group
from analyzers.concordance.references import Readings
from analyzers.concordance.rereading import Rendering
from analyzers.concordance.sheets import Sheet
from analyzers.ocr.alphabet import ALPHABET
from analyzers.ocr.line_model import QUICK_MODEL, SHIPPED_MODEL, line_model
from analyzers.segmentation.strips import STRIP_HEIGHT, LinePath

_LOOKS = (QUICK_MODEL, Rendering(1.1, 1.25)), (SHIPPED_MODEL, Rendering(1.0, 1.4))
_DIGIT_COLUMNS = [ALPHABET.index(digit) for digit in "0123456789"]
_LOOK_ALIKES = {".": 0, "ا": 1, "ه": 5}  # half of each one's probability goes to the digit
_MARGIN = 0.2  # line heights around a group
_WEIGHT = 0.5  # the power to which its probabilities are raised, beside the number model's
_FLOOR, _UNSURE = 0.001, 0.1  # what any reading gets; and besides, from a model that is not sure of its own
_SURE, _PLAIN = 0.6, 0.99  # probabilities of a reading: by a line model, and by the number model
_MOST_WEIGHED = 10


def weighed_again(
    readings: Readings, groups: Sequence[Group], along: Array, sheet: Sheet, height: float
) -> tuple[Readings, bool]:
    """The readings with both models' odds, and whether the line model plainly reads something else."""
    if any(DITTO in group.text for group in groups):
        return readings, False
    texts = sorted(readings, key=readings.__getitem__, reverse=True)[:_MOST_WEIGHED]
    first = _in_pen_order(texts[0])
    is_plain = sum(readings[text] for text in texts if _in_pen_order(text) == first) > _PLAIN
    support, objections = np.zeros(len(texts)), []
    for model, how in _LOOKS:
        frames = np.vstack([_digit_frames(group, along, sheet, height, model, how) for group in groups])
        its_own = _best_path(frames)
        sureness = _likelihood(frames, its_own)
        likelihoods = np.array([_likelihood(frames, _in_pen_order(text)) for text in texts])
        support += likelihoods + _UNSURE * (1 - sureness) + _FLOOR
        objections.append(its_own if sureness > _SURE else [])
        if is_plain and objections[-1] == first:  # the larger model is asked only to settle a doubt
            break
    odds = np.array([readings[text] for text in texts]) * support**_WEIGHT
    best = _in_pen_order(texts[odds.argmax()])
    # A line model drops the digits that it cannot make out, so a shorter reading is no objection.
    if "," in texts[odds.argmax()].strip(","):  # and it takes small commas for zeros
        objections = [best if _without_zeros(other) == _without_zeros(best) else other for other in objections]
    has_objector = any(other != best and len(other) >= max(len(best), 1) for other in objections)
    is_contradicted = has_objector and not (is_plain and best in objections)
    return dict(zip(texts, (odds / odds.sum()).tolist(), strict=True)), is_contradicted


def _digit_frames(group: Group, along: Array, sheet: Sheet, height: float, model: Path, how: Rendering) -> Array:
    """(frames, 11): the probability of each digit, and of anything else."""
    ends = np.array([group.end + _MARGIN * sheet.height, group.start - _MARGIN * sheet.height])
    cell = LinePath(np.stack([-ends, np.interp(ends, *along.T)], axis=1), height)
    probabilities = line_model(model).probabilities(how.of(sheet.grey, cell, STRIP_HEIGHT)).astype(np.float64)
    digits = probabilities[:, _DIGIT_COLUMNS]
    for symbol, digit in _LOOK_ALIKES.items():
        digits[:, digit] += probabilities[:, ALPHABET.index(symbol)] / 2
    return np.hstack([digits, np.maximum(1 - digits.sum(axis=1, keepdims=True), 1e-9)])


def _in_pen_order(text: str) -> list[int]:
    return [int(digit) for number in re.findall(r"\d+", text) for digit in number[::-1]]


def _without_zeros(digits: Sequence[int]) -> list[int]:
    return [digit for digit in digits if digit]


def _best_path(frames: Array) -> list[int]:
    path = frames.argmax(axis=1)
    return [int(digit) for digit in path[np.diff(path, prepend=-1) != 0] if digit < len(_DIGIT_COLUMNS)]


def _likelihood(frames: Array, digits: Sequence[int]) -> float:
    """By CTC's forward pass."""
    states = np.full(2 * len(digits) + 1, len(_DIGIT_COLUMNS))
    states[1::2] = digits
    may_skip = states[2:] != states[:-2]
    forward = np.zeros(len(states))
    forward[0] = 1
    for emitted in frames[:, states]:
        reached = forward.copy()
        reached[1:] += forward[:-1]
        reached[2:] += forward[:-2] * may_skip
        forward = reached * emitted
    return float(forward[-2:].sum())
