"""Trains the shipped line finder."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from analyzers.segmentation.finder import HEIGHT, MIDDLE, PICTURE, TURNED, USUAL_HEIGHT
from analyzers.segmentation.strips import LinePath
from analyzers.text.language import with_eastern_digits
from indexer.synthetic.hands import write
from indexer.synthetic.spelling import as_copied, as_printed, latin_words
from indexer.teaching.samples import TrainingSample
from training.collection import KEPT_ASIDE, TranscribedPage, real_pages, real_samples
from training.corpus import Corpus
from training.covers import cover_patch
from training.descent import Descent
from training.finder_network import FinderNetwork, inherited_finder
from training.fonts import FontShelf
from training.layouts import Book, composed_patch, real_patch
from training.made_up_lines import MadeUpLines
from training.networks import mixed_precision

BATCH = 6
RATE = 1.5e-3
REAL_SHARE, COVER_SHARE = 0.2, 0.33
_LETTERED_LINES, _LINES_A_BOOK = 1500, 4


def train_line_finder(parent: Path, data: Path, fonts: Path, work: Path, steps: int) -> FinderNetwork:
    """It starts from the weights of the finder `parent`."""
    torch.manual_seed(0)
    corpus, shelf, random = Corpus(data / "text"), FontShelf(fonts), Random(0)
    books = _real_books(data, work) * 20 + _made_up_books(corpus, shelf, 500) + _latin_books(shelf, 40)
    made_up, ornaments = MadeUpLines(corpus, shelf, []), shelf.family("ornaments")
    books += [[made_up.sample(kind, random) for _ in range(_LINES_A_BOOK)] for kind in ("quranic", "vowelled") * 25]
    kinds = random.choices(("calligraphy", "display", "signs"), (5, 4, 1), k=_LETTERED_LINES)
    lettering = [made_up.sample(kind, random) for kind in kinds]
    pages = [_reduced(page) for page in real_pages(data / "train") if page.source not in KEPT_ASIDE]
    descent, losses = Descent(inherited_finder(parent), RATE), []
    for step in range(descent.resume(work / "finder.pt"), steps):
        rng = np.random.default_rng(step)
        patches = []
        for draw in rng.random(BATCH):
            if draw < REAL_SHARE:
                patches.append(real_patch(pages[rng.integers(len(pages))], rng))
            elif draw < REAL_SHARE + COVER_SHARE:
                patches.append(cover_patch(lettering, ornaments, rng))
            else:
                patches.append(composed_patch(books, lettering, rng))
        inputs, wanted = (torch.from_numpy(np.stack(part)) for part in zip(*patches, strict=True))
        with mixed_precision(inputs.device):
            maps = descent.network(inputs.contiguous(memory_format=torch.channels_last))
        descent.step(loss := _loss(maps, wanted), step / steps)
        losses.append(loss.item())
        if step % 100 == 99:
            descent.save(work / "finder.pt", step + 1)
            print(f"step {step}: loss {np.mean(losses[-100:]):.4f}", flush=True)
    return descent.average


def _loss(maps: Tensor, wanted: Tensor) -> Tensor:
    def entropy(plane: int) -> Tensor:
        return functional.binary_cross_entropy_with_logits(maps[:, plane], wanted[:, plane].clamp(0, 1))

    on_line = wanted[:, MIDDLE] * (wanted[:, MIDDLE] > 0.3)
    miss = (maps[:, HEIGHT] - (wanted[:, HEIGHT].clamp(min=5) / USUAL_HEIGHT).log()).abs()
    return (
        4 * entropy(MIDDLE)
        + 2 * entropy(TURNED)
        + 0.5 * entropy(PICTURE)
        + (miss * on_line).sum() / (on_line.sum() + 100)
    )


def _real_books(data: Path, work: Path) -> list[Book]:
    books = defaultdict(list)
    for sample in real_samples(data / "train", work):
        if not sample.from_page and sample.source not in KEPT_ASIDE and len(sample.text) > 30:
            books[sample.source].append(sample)
    return list(books.values())


def _made_up_books(corpus: Corpus, fonts: FontShelf, count: int) -> list[Book]:
    random = Random(0)
    books: list[Book] = []
    for number in range(count):
        language, printed = random.choice(("ar", "fa")), number % 3 == 0
        hand = fonts.typeface(random) if printed else fonts.hand(language, random)
        spell = as_printed if printed else as_copied
        passages = [corpus.passage(language, 12, random) for _ in range(_LINES_A_BOOK)]
        if number % 15 == 0:  # a column of figures
            passages = [
                [with_eastern_digits(str(random.randrange(1000)), language) for _ in passage] for passage in passages
            ]
        lines = (spell(passage, random) for passage in passages)
        books.append([TrainingSample.alone(write(drawn, hand, random)[0], text) for drawn, text in lines])
    return books


def _latin_books(fonts: FontShelf, count: int) -> list[Book]:
    random = Random(0)
    books: list[Book] = []
    for number in range(count):
        hand = fonts.typeface(random, {"latin": 1})
        texts = [" ".join(latin_words(8, random)) for _ in range(_LINES_A_BOOK)]
        texts = [text.upper() for text in texts] if number % 2 else texts
        books.append([TrainingSample.alone(write(text, hand, random)[0], text) for text in texts])
    return books


def _reduced(page: TranscribedPage) -> TranscribedPage:
    scale = 36 / float(np.median([path.height for path, _ in page.lines]))
    grey = cv2.resize(page.grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    lines = [(LinePath(path.points * scale, path.height * scale), text) for path, text in page.lines]
    return replace(page, grey=grey, lines=lines)
