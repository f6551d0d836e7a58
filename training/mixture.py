"""The stream of real and synthetic lines that the line model learns from."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from analyzers.arrays import Ink
from analyzers.ocr.alphabet import as_seen
from analyzers.records import Word
from indexer.synthetic.hands import write
from indexer.synthetic.spelling import as_copied, as_printed
from indexer.training.samples import TrainingSample
from indexer.training.splicing import pieces_of, spliced
from training.corpus import Corpus
from training.fonts import FontShelf

SHARES = {"real print": 0.19, "real page": 0.17, "typeset": 0.14, "scribe": 0.5}
# Transcribers write a dotless letter where the scribe did, which may stand for any of these.
_UNDOTTED = {"ٮ": "ببتتننييي", "ڡ": "فق"}


class Mixture:
    def __init__(self, real: list[TrainingSample], corpus: Corpus, fonts: FontShelf) -> None:
        self._corpus, self._fonts = corpus, fonts
        self._print = [s for s in real if s.source.startswith("print-")]
        hands = defaultdict(list)
        for sample in real:
            if not sample.source.startswith("print-"):
                hands[sample.source].append(sample)
        self._hands = list(hands.values())
        self._pieces: dict[str, list[TrainingSample]] = {}

    def cut_hands_into_words(self, read: Callable[[Ink], Sequence[Word]]) -> None:
        self._pieces = {
            hand[0].source: [piece for line in hand for piece in pieces_of(line, read(line.plain()))]
            for hand in self._hands
        }

    def sample(self, kind: str, random: Random) -> TrainingSample:
        if kind == "real print":
            return random.choice(self._print)
        if kind == "real page":
            (in_one_hand,) = random.choices(self._hands, [len(lines) ** 0.7 for lines in self._hands])
            pieces = self._pieces.get(in_one_hand[0].source)
            return spliced(pieces, random) if pieces and random.random() < 0.7 else random.choice(in_one_hand)
        language = "fa" if random.random() < (0.55 if kind == "typeset" else 0.3) else "ar"
        words = self._corpus.passage(language, random.choice((1, 3, 4, 5, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11)), random)
        if kind == "typeset":
            (drawn, text), hand = as_printed(words, random), self._fonts.typeface(random)
        else:
            (drawn, text), hand = as_copied(words, random), self._fonts.hand(language, random)
        ink, _ = write(drawn, hand, random)
        return TrainingSample.alone(ink, text) if ink.sum() > 100 and as_seen(text) else self.sample(kind, random)

    def strips(self, count: int, seed: int) -> list[tuple[Ink, str]]:
        random, rng = Random(seed), np.random.default_rng(seed)
        made = []
        for kind in random.choices(list(SHARES), list(SHARES.values()), k=count):
            sample = self.sample(kind, random)
            bend = random.choice((0.5, 1, 1) if kind in ("real page", "scribe") else (0, 0, 0.3, 0.8))
            harshness = random.uniform(0, 0.5 if sample.from_page else 0.7 if kind == "scribe" else 1)
            text = "".join(random.choice(_UNDOTTED.get(letter, letter)) for letter in sample.text)
            made.append((sample.worn(bend, harshness, rng), text))
        return made
