"""Made-up lines that remind a model of other books while it learns one hand. They need only the package's own files."""

from dataclasses import replace
from random import Random

import numpy as np

from analyzers.ocr.alphabet import DAGGER_ALEF, HALF_SPACE, MARKS
from analyzers.ocr.language_model import COST_UNIT, next_costs, with_symbol
from analyzers.ocr.symbols import BOUNDARY, SYMBOLS
from indexer.synthetic.hands import Hand, scribe, write
from indexer.synthetic.pages import bundled_faces
from indexer.synthetic.pen import Pen
from indexer.synthetic.spelling import as_copied, as_printed, marked_like
from indexer.teaching.samples import TrainingSample

_LETTERS = range(BOUNDARY, SYMBOLS.index("ڭ"))
_NEVER_DRAWN = DAGGER_ALEF + HALF_SPACE  # or the model would learn that no line has them
# Folding merged these, and the model must not forget that they differ.
_UNFOLDED = {"ا": "اااااااأأإ", "ه": "ههة", "ي": "ييى"}


def rehearsal_line(random: Random, is_printed: bool = False) -> TrainingSample:
    """In print, or else in print, a scribe's hand or a pen's, at random."""
    faces, words = bundled_faces(), [_invented_word(random) for _ in range(random.randint(4, 9))]
    kind = "print" if is_printed else random.choice(("print", "scribe", "pen"))
    drawn, text = (as_printed if kind == "print" else as_copied)(words, random)
    if kind == "pen":
        return replace(TrainingSample.alone(Pen(random).write(text), text), untold=MARKS + _NEVER_DRAWN)
    hand = (
        scribe(faces[:1], faces, random)
        if kind == "scribe"
        else Hand(faces[:1], faces, word_gap=random.uniform(0.2, 0.6))
    )
    return replace(TrainingSample.alone(write(drawn, hand, random)[0], marked_like(drawn, text)), untold=_NEVER_DRAWN)


def _invented_word(random: Random) -> str:
    history, letters = BOUNDARY, ""
    while len(letters) < 9:
        probabilities = np.exp(-COST_UNIT * next_costs(history)[_LETTERS.start : _LETTERS.stop].astype(float))
        (symbol,) = random.choices(_LETTERS, probabilities.tolist())
        if symbol != BOUNDARY:
            history, letters = with_symbol(history, symbol), letters + SYMBOLS[symbol]
        elif len(letters) > 1:
            break
    first, last = random.choice(_UNFOLDED["ا"]) if letters[0] == "ا" else letters[0], letters[-1]
    return first + letters[1:-1] + (last if last == "ا" else random.choice(_UNFOLDED.get(last, last)))
