"""The stream of real and synthetic lines that a line model learns from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from analyzers.ocr.alphabet import MARKS
from analyzers.text.vowel_marks import SHADDA
from indexer.teaching.batches import Exercise
from indexer.teaching.samples import TrainingSample
from indexer.teaching.splicing import spliced
from training.corpus import Corpus
from training.fonts import FontShelf
from training.made_up_lines import MadeUpLines


class Wear(NamedTuple):
    bends: tuple[float, ...]  # one is drawn for each line
    harshest: float


_PRINT, _HAND = (0, 0, 0.3, 0.8), (0.5, 1, 1)
_WEAR = defaultdict(
    lambda: Wear(_PRINT, 0.75),
    {
        "real print": Wear(_PRINT, 1),
        "marked print": Wear(_PRINT, 0.5),
        "books": Wear(_PRINT, 0.8),
        "typeset": Wear(_PRINT, 1),
        "quran": Wear((0, 0.3, 0.8), 0.4),
        "quranic": Wear((0, 0, 0.2), 0.4),
        "vowelled": Wear((0, 0, 0, 0.3), 0.6),
        "display": Wear((0, 0, 0.3), 0.7),
        "calligraphy": Wear((0, 0.2, 0.5), 0.3),
        "urdu": Wear((0, 0, 0.3), 0.45),
        "pashto": Wear((0, 0, 0.3), 0.45),
        "manuscript": Wear(_HAND, 0.5),
        "copied": Wear((0.5, 1, 1, 1.3), 0.35),
        "scribes": Wear(_HAND, 0.6),
        "scribe": Wear(_HAND, 0.7),
        "reed": Wear((0.3, 0.6, 1), 0.7),
        "pen": Wear((0.3, 0.6, 1), 0.3),
    },
)
_SPLICED = 0.7  # of the lines in a hand that has few
_CRISP = {
    "calligraphy": 0.7,
    "vowelled": 0.4,
    "marked print": 0.4,
    "quran": 0.6,
}  # shares whose ink is neither spread nor starved
_FEWEST_MARKS = 3  # in a line of marked print
_HAND_WEIGHT = 0.65  # a hand is drawn as often as its number of lines to this power
# Transcribers write a dotless letter where the scribe did, which may stand for any of these.
_UNDOTTED = {"ٮ": "ببتتننييي", "ڡ": "فق"}
# In Arabic and Persian these are only shapes of the ordinary letters.
_PLAIN = str.maketrans("ھےںۍې", "هىنىى")
_KINDS = {"print": "real print"} | {family: family for family in ("scribes", "copied", "quran", "books")}


def kind_of(sample: TrainingSample) -> str:
    family = sample.source.split("-")[0]
    return _KINDS.get(family, "manuscript")


def _well_marked(book: list[TrainingSample]) -> list[TrainingSample]:
    """Return the lines that say most about the vowel marks of real type."""
    told = (line for line in book if SHADDA not in line.untold)
    return [line for line in told if sum(map(MARKS.__contains__, line.text)) >= _FEWEST_MARKS]


class Mixture:
    def __init__(
        self, real: list[TrainingSample], corpus: Corpus, fonts: FontShelf, pieces: Sequence[TrainingSample] = ()
    ) -> None:
        """`pieces` are real lines cut into words, to be joined in new orders."""
        hands: dict[str, list[TrainingSample]] = defaultdict(list)
        for sample in real:
            is_pashto = kind_of(sample) == "scribes"
            hands[sample.source].append(sample if is_pashto else replace(sample, text=sample.text.translate(_PLAIN)))
        self._hands: dict[str, list[list[TrainingSample]]] = defaultdict(list)
        for lines in hands.values():
            self._hands[kind_of(lines[0])].append(lines)
        self._hands["marked print"] = [marked for book in self._hands["real print"] if (marked := _well_marked(book))]
        self._pieces: dict[str, list[TrainingSample]] = defaultdict(list)
        for piece in pieces:
            self._pieces[piece.source].append(replace(piece, text=piece.text.translate(_PLAIN)))
        self._made_up = MadeUpLines(corpus, fonts, [line.text for hand in self._hands["scribes"] for line in hand])

    def sample(self, kind: str, random: Random) -> TrainingSample:
        if kind not in self._hands:
            return self._made_up.sample(kind, random)
        hands = self._hands[kind]
        (hand,) = random.choices(hands, [len(lines) ** _HAND_WEIGHT for lines in hands])
        pieces = self._pieces.get(hand[0].source)
        return spliced(pieces, random) if pieces and random.random() < _SPLICED else random.choice(hand)

    def exercises(self, shares: dict[str, float], count: int, seed: int, rows: int) -> list[Exercise]:
        """Worn strips of so many rows, with their texts, of each kind of line in these proportions."""
        random, rng = Random(seed), np.random.default_rng(seed)
        made = []
        for kind in random.choices(list(shares), list(shares.values()), k=count):
            sample, wear = self.sample(kind, random), _WEAR[kind]
            text = "".join(random.choice(_UNDOTTED.get(letter, letter)) for letter in sample.text)
            is_crisp = random.random() < _CRISP.get(kind, 0)
            bend, harshness = random.choice(wear.bends), random.uniform(0, wear.harshest)
            made.append(Exercise(sample.worn(rows, bend, harshness, rng, is_crisp), text, sample.untold))
        return made
