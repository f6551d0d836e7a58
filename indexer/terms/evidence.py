"""The strength of a word hypothesis, in the few steps that the index keeps."""

import math

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting.calibration import SURE

# A level is a band of log odds. SURE lies between two, so that a level is sure or is not.
STEP = 0.5  # nats
SURE_LEVEL, HIGHEST_LEVEL = 13, 26
TYPED = HIGHEST_LEVEL + 1  # a person typed the word

# A word that the text shows is contested where the line model gives other readings a third of the posterior. One that
# it does not show is outvoted if it has under a sixth.
UNCONTESTED, CONTESTED, OUTVOTED, NOT_SHOWN = CONTESTS = range(4)
_LEAST_UNCONTESTED, _MOST_OUTVOTED = 2 / 3, 1 / 6

# The most that a number's probability can be where the text shows another. Nothing like a dictionary speaks for either,
# and it is too little to make a phrase sure.
AS_ANOTHER_NUMBER = 0.1

# Related words are found by the token that is shown. Its grades of doubt: the least probability, and the usual one.
GRADES = ((0.9, 0.99), (SURE, 0.75), (0.15, 0.35), (0.0, 0.05))

_SURE_ODDS = math.log(SURE / (1 - SURE))


def levels_of(probabilities: Array) -> Array:
    bounded = probabilities.clip(1e-9, 1 - 1e-9)
    steps = np.floor((np.log(bounded / (1 - bounded)) - _SURE_ODDS) / STEP + 1e-9)
    return np.asarray((steps + SURE_LEVEL).clip(0, HIGHEST_LEVEL).astype(np.int64))


def level_at(log_odds: float) -> int:
    """Return the level of some log odds. Unlike those that the index keeps, it may be below zero."""
    return min(math.floor((log_odds - _SURE_ODDS) / STEP + 1e-9) + SURE_LEVEL, HIGHEST_LEVEL)


def level_of(probability: float) -> int:
    return level_at(math.log(max(probability, 1e-9) / max(1 - probability, 1e-9)))


def log_odds_at(level: int) -> float:
    """Return the middle of a level's band."""
    return _SURE_ODDS + STEP * (level - SURE_LEVEL + 0.5)


def probability_at(level: int) -> float:
    return 1.0 if level == TYPED else 1 / (1 + math.exp(-log_odds_at(level)))


def contests_of(posteriors: Array, is_shown: Array) -> Array:
    """Return each place's contest, from the line model's own probability of the word and whether the text shows it."""
    if_shown = np.where(posteriors > _LEAST_UNCONTESTED, UNCONTESTED, CONTESTED)
    return np.where(is_shown, if_shown, np.where(posteriors > _MOST_OUTVOTED, NOT_SHOWN, OUTVOTED))


def grade_of(probability: float) -> int:
    return next(grade for grade, (least, _) in enumerate(GRADES) if probability >= least)
