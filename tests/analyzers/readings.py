import numpy as np

from analyzers.ocr.alphabet import ALPHABET, encode
from analyzers.ocr.line_model import interpret


def reading_of(text, doubts=()):
    """What a sure model would say, with each (frame, letter, chance) mixed in."""
    chances = np.eye(len(ALPHABET), dtype=np.float32)[[frame for s in encode(text) for frame in (0, s, 0)]]
    for frame, letter, chance in doubts:
        chances[frame] *= 1 - chance
        chances[frame, ALPHABET.index(letter)] = chance
    return interpret(chances)
