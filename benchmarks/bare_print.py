"""How often a word of print that has no vowel marks is given one."""

from random import Random

import numpy as np

from analyzers.ocr.recogniser import Recogniser
from analyzers.segmentation.found_lines import FoundLine
from analyzers.text.vowel_marks import unvowelled
from benchmarks.reports import Given, Table
from indexer.synthetic.hands import write
from indexer.synthetic.wear import scan
from indexer.teaching.samples import ROWS, TrainingSample
from training.corpus import Corpus
from training.fonts import FontShelf

LINES, WORDS_A_LINE = 300, 10
WEAR = {"Clean": 0.0, "Worn": 0.4, "Badly worn": 0.8}


def measure(given: Given) -> list[Table]:
    """The lines are made up, since real books that are called bare all have a mark here and there."""
    corpus, fonts, columns = Corpus(given.data / "text"), FontShelf(given.fonts), {}
    for seed, (name, harshness) in enumerate(WEAR.items()):
        random, rng, read = Random(seed), np.random.default_rng(seed), []
        for _ in range(LINES):
            text = " ".join(corpus.passage("ar", WORDS_A_LINE, random))
            clean = TrainingSample.alone(write(text, fonts.typeface(random, {"text": 1}), random)[0], text).found()
            worn = FoundLine(scan(1 - clean.image.astype(np.float32) / 255, ROWS, harshness, rng), clean.path)
            read += [word.text for word in Recogniser().read(worn).words]
        columns[name] = {"Words": len(read), "With a mark": sum(word != unvowelled(word) for word in read)}
    return [Table("Marks on bare print", columns, "With a mark")]
