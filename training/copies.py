"""Lines of pages that have a text but no line-by-line transcription, labelled by laying that text over them."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from analyzers.alignment.laying import Laid, lay_over
from analyzers.alignment.typed_text import TypedText
from analyzers.ocr.alphabet import VERSE_END
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.segmentation.found_lines import FoundLine
from analyzers.text.folding import bare
from indexer.sources.typed_texts import read_typed_text
from indexer.teaching.samples import TrainingSample

_LABELS = Path(__file__).with_name("labels")  # model-labelled: a language model read most pages of each manuscript
_VERSE_NUMBER = re.compile(r"﴿(\d+)﴾")
_LAST_YEH = re.compile(r"ي(?![^\w\s]*[ء-ي])")  # which has no dots in this hand
_MOST_UNMATCHED = 2  # letters, between a line as read and as typed
_WORST_FIT = 1.9  # nats a letter
# The articles' own layout has moved commas and stops to the next word, and broken up decimal numbers.
_MISPLACED_COMMA, _MISPLACED_STOP = re.compile("(?<!\\S)،(?=\\w)"), re.compile(r"(?<!\S)\.(?=\w)")
_BROKEN_NUMBER = re.compile(r"\d\.|%|[A-Za-z]")


def copied_lines(folder: Path) -> Iterator[TrainingSample]:
    """`folder` has a folder of pages for each everyday hand, beside NAME-typed.pdf."""
    for typed in sorted(folder.glob("*-typed.pdf")):
        hand = typed.name.removesuffix("-typed.pdf")
        yield from _aligned(folder / hand, typed, f"copied-{hand}")


def model_labelled_lines(folder: Path) -> Iterator[TrainingSample]:
    """`folder` has a folder of pages for each manuscript that came with no text."""
    for labels in sorted(_LABELS.glob("*.txt")):
        yield from _aligned(folder / labels.stem, labels, f"labelled-{labels.stem}")


def maghribi_lines(folder: Path) -> Iterator[TrainingSample]:
    """`folder` has a Quran's pages and `typed.txt`. That text is taken as it is, since a copyist would not vary it."""
    text = TypedText(_VERSE_NUMBER.sub(VERSE_END + r"\1", (folder / "typed.txt").read_text("utf-8")))
    for found, laid in _laid_lines(sorted(folder.glob("*.png")), text):
        typed = " ".join(text.words[laid.words[0] : laid.words[-1] + 1])
        neighbours = text.words[laid.words[0] - 1] + "".join(
            text.words[laid.words[-1] + 1 :][:1]
        )  # may be on this line
        if abs(len(bare(typed)) - len(bare(laid.text))) <= _MOST_UNMATCHED and VERSE_END not in neighbours:
            yield TrainingSample.on_page(found.image, found.path, _LAST_YEH.sub("ى", typed), "quran-maghribi")


def _aligned(folder: Path, typed: Path, source: str) -> Iterator[TrainingSample]:
    for found, laid in _laid_lines(sorted(folder.iterdir()), TypedText(read_typed_text(typed, typed.name))):
        if not _BROKEN_NUMBER.search(laid.text):
            tidied = _MISPLACED_STOP.sub(". ", _MISPLACED_COMMA.sub("", laid.text))
            yield TrainingSample.on_page(found.image, found.path, tidied, source)


def _laid_lines(pages: list[Path], text: TypedText) -> Iterator[tuple[FoundLine, Laid]]:
    for path in pages:
        grey = np.asarray(Image.open(path).convert("L"))
        lines = read_page(grey, ReadingOptions(frozenset({"model"}))).lines
        for index, laid in lay_over(lines, text).items():
            if laid.fit < _WORST_FIT:
                yield FoundLine.along(grey, lines[index].track), laid
