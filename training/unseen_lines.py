"""Lines of books and hands that the line model never saw, read through the whole pipeline."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.pipeline import ReadingOptions, describe_line
from analyzers.records import Line
from analyzers.segmentation.binarisation import resized
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import LinePath
from indexer.synthetic.wear import scan
from indexer.teaching.samples import ROWS, TrainingSample
from training.collection import KEPT_ASIDE, as_found, real_pages, real_samples
from training.corpus import Corpus
from training.fonts import FontShelf
from training.mixture import Mixture, kind_of

SHELF = 450  # lines searched together; the share of false detections grows with it
_LIBRARY, _RUN = 6000, 200  # lines


@dataclass(frozen=True)
class Known:
    line: Line
    text: str


def unseen_shelves(data: Path, corpus: Corpus, fonts: FontShelf, work: Path) -> Iterator[tuple[str, list[Known], int]]:
    random, rng = Random(1), np.random.default_rng(1)
    aside = [sample for sample in real_samples(data / "train", work) if sample.source in KEPT_ASIDE]
    printed = [sample for sample in aside if kind_of(sample) == "real print"]
    made_up = Mixture([], corpus, fonts)
    for harshness in (0.0, 0.6, 1.0):
        yield f"print worn {harshness}", [_read(s, harshness, rng) for s in random.sample(printed, SHELF)], 1
    for kind, harshness in (("typeset", 0.6), ("scribe", 0.2), ("scribe", 0.6), ("pen", 0.2)):
        yield kind, [_read(made_up.sample(kind, random), harshness, rng) for _ in range(SHELF)], 1
    hands = [page for page in real_pages(data / "train") if page.source in KEPT_ASIDE]
    for harshness in (0.0, 0.15, 0.4):
        shelf = []
        for page in hands:
            height = float(np.median([path.height for path, _ in page.lines]))
            grey = (
                scan(1 - page.grey.astype(np.float32) / 255, height * 0.7, harshness, rng) if harshness else page.grey
            )
            for path, text in page.lines:
                found = FoundLine(grey, as_found(path, rng))
                shelf.append(Known(describe_line(found, ReadingOptions()), text))
        yield f"hands worn {harshness}", shelf, 2


def worn_library(data: Path, work: Path) -> list[Known]:
    """Return runs of real printed lines, each worn in its own degree. Their words are as rare as a library's.

    The books that were kept aside have too few lines for that, so the line model has seen most of these unworn.
    """
    random, rng = Random(2), np.random.default_rng(2)
    printed = [sample for sample in real_samples(data / "train", work) if kind_of(sample) == "real print"]
    starts = random.sample(range(0, len(printed) - _RUN, _RUN), _LIBRARY // _RUN)
    return [
        _read(sample, random.uniform(0.3, 1.0), rng) for start in starts for sample in printed[start : start + _RUN]
    ]


def everyday_hand(data: Path, work: Path) -> list[Known]:
    """Return the lines of the everyday hand that was kept aside, as they are."""
    rng = np.random.default_rng(3)
    aside = [sample for sample in real_samples(data / "train", work) if sample.source in KEPT_ASIDE]
    return [_read(sample, 0.0, rng) for sample in aside if kind_of(sample) == "copied"]


def number_shelf(corpus: Corpus, fonts: FontShelf) -> list[Known]:
    """Return made-up cells of tables, among lines of text. Other shelves have too few short numbers."""
    made_up, random, rng = Mixture([], corpus, fonts), Random(4), np.random.default_rng(4)
    kinds = random.choices(("numbers", "typeset"), (2, 1), k=SHELF)
    return [_read(made_up.sample(kind, random), random.uniform(0, 0.6), rng) for kind in kinds]


def typeset_shelves(corpus: Corpus, fonts: FontShelf) -> Iterator[tuple[str, list[Known], int]]:
    """Yield more shelves of made-up print, less worn. Unlike real print's, their texts have no errors."""
    made_up, random, rng = Mixture([], corpus, fonts), Random(2), np.random.default_rng(2)
    for harshness in (0.1, 0.3, 0.5):
        shelf = [_read(made_up.sample("typeset", random), harshness, rng) for _ in range(SHELF)]
        yield f"typeset {harshness}", shelf, 1


def _read(sample: TrainingSample, harshness: float, rng: np.random.Generator) -> Known:
    ink = np.pad(sample.ink, ((0, 0), (16, 16))).astype(np.float32) / 255
    grey = resized(scan(cv2.GaussianBlur(ink, (0, 0), 0.3), ROWS, harshness, rng), 1 - 0.3 * harshness)
    middle, height = len(grey) / 2, ROWS * len(grey) / len(ink)
    path = LinePath(np.array([[0, middle], [grey.shape[1], middle]]), height * rng.uniform(0.92, 1.08))
    return Known(describe_line(FoundLine(grey, path), ReadingOptions()), sample.text)
