import numpy as np

from analyzers.ocr.alphabet import ALPHABET
from analyzers.ocr.decoding import decode
from analyzers.ocr.line_model import Posteriors
from analyzers.ocr.traits import HAS, target_of


def reading_of(text, doubts=()):
    """What a sure model would say, with each (frame, letter, probability) mixed in."""
    symbols, traits = target_of(text, untold="")
    probabilities = np.eye(len(ALPHABET), dtype=np.float32)[[frame for s in symbols for frame in (0, s, 0)]]
    for frame, letter, probability in doubts:
        probabilities[frame] *= 1 - probability
        probabilities[frame, ALPHABET.index(letter)] = probability
    return decode(Posteriors(probabilities, np.repeat(traits == HAS, 3, axis=0).astype(np.float32)))
