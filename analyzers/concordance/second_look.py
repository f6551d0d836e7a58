"""Asks the recogniser about the number model's readings. It has seen real type, and errs in other ways."""

import re
from collections.abc import Sequence

import numpy as np

from analyzers.arrays import Array
from analyzers.concordance.entries import DITTO
from analyzers.concordance.references import Readings
from analyzers.concordance.sheets import Sheet, Token, y_at
from analyzers.ocr.alphabet import ALPHABET
from analyzers.segmentation.strips import LinePath

_HEIGHTS = 1.1, 0.9  # beside the line's, at which a number is read
# How much of each symbol's probability goes to each digit. A dot, an alef and a heh look like 0, 1 and 5.
_AS_DIGITS = np.array([[(s == str(n)) + (s == ".ا???ه????"[n] != "?") / 2 for n in range(10)] for s in ALPHABET])
_MARGIN = 0.2  # line heights around a group
_WEIGHT = 0.5  # the power to which its probabilities are raised, beside the number model's
_FLOOR, _UNSURE = 0.001, 0.1  # what any reading gets; and besides, from a model that is not sure of its own
_SURE, _PLAIN = 0.6, 0.99  # probabilities of a reading: by a line model, and by the number model
_MOST_WEIGHED, _CONTRADICTED = 10, 0.25


def weighed_again(read: Readings, cited: Sequence[Token], row: Sequence[Token], sheet: Sheet, size: float) -> Readings:
    """Return the readings with both models' odds. They add up to little if a line model plainly reads another."""
    if any(DITTO in token.text for token in cited):
        return read
    texts = sorted(read, key=read.__getitem__, reverse=True)[:_MOST_WEIGHED]
    digits = ["".join(number[::-1] for number in re.findall(r"\d+", text)) for text in texts]  # from the right
    is_plain = sum(read[text] for text, own in zip(texts, digits, strict=True) if own == digits[0]) > _PLAIN
    cells = [sheet.path((token.start, token.end), y_at(row, token.middle), _MARGIN).points for token in cited]
    support, theirs = np.zeros(len(texts)), []
    for height in _HEIGHTS:
        frames = np.vstack([sheet.read(LinePath(cell, height * size)).posteriors.symbols for cell in cells])
        frames = np.column_stack([frames @ _AS_DIGITS, np.maximum(1 - (frames @ _AS_DIGITS).sum(axis=1), 1e-9)])
        path = frames.argmax(axis=1)
        its_own = "".join(str(digit) for digit in path[np.diff(path, prepend=-1) != 0] if digit < 10)
        sureness = _likelihood(frames, its_own)
        support += np.array([_likelihood(frames, own) for own in digits]) + _UNSURE * (1 - sureness) + _FLOOR
        theirs.append(its_own if sureness > _SURE else "")
        if is_plain and theirs[-1] == digits[0]:  # a second look is only to settle a doubt
            break
    odds = np.array([read[text] for text in texts]) * support**_WEIGHT
    # A line model drops the digits that it cannot make out, and takes a list's small commas for zeros.
    best, comma = digits[odds.argmax()], "0" * ("," in texts[odds.argmax()].strip(","))
    agree = [other.replace(comma, "") == best.replace(comma, "") for other in theirs]
    objects = any(len(other) >= max(len(best), 1) and not same for other, same in zip(theirs, agree, strict=True))
    total = _CONTRADICTED if objects and not (is_plain and any(agree)) else 1
    return dict(zip(texts, (total * odds / odds.sum()).tolist(), strict=True))


def _likelihood(frames: Array, digits: str) -> float:
    """By CTC's forward pass. `frames` is (frames, 11): each digit's probability, and that of anything else."""
    states = np.full(2 * len(digits) + 1, 10)
    states[1::2] = list(map(int, digits))
    may_skip, forward = states[2:] != states[:-2], np.eye(len(states))[0]
    for emitted in frames[:, states]:
        reached = forward.copy()
        reached[1:] += forward[:-1]
        reached[2:] += forward[:-2] * may_skip
        forward = reached * emitted
    return float(forward[-2:].sum())
