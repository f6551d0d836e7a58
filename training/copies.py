"""Lines of the everyday copies, transcribed by laying the typed articles over them."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from analyzers.alignment.laying import lay_over
from analyzers.alignment.typed_text import TypedText
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.segmentation.found_lines import FoundLine
from indexer.sources.typed_texts import read_typed_text
from indexer.training.samples import TrainingSample

_WORST_FIT = 1.9  # nats a letter
# The articles' own layout has moved commas and stops to the next word, and broken up decimal numbers.
_MISPLACED_COMMA, _MISPLACED_STOP = re.compile("(?<!\\S)،(?=\\w)"), re.compile(r"(?<!\S)\.(?=\w)")
_BROKEN_NUMBER = re.compile(r"\d\.|%|[A-Za-z]")


def copied_lines(folder: Path, model: Path) -> Iterator[TrainingSample]:
    """`folder` has a folder of pages for each hand, beside NAME-typed.pdf."""
    for typed in sorted(folder.glob("*-typed.pdf")):
        hand = typed.name.removesuffix("-typed.pdf")
        text = TypedText(read_typed_text(typed, typed.name))
        for path in sorted((folder / hand).iterdir()):
            grey = np.asarray(Image.open(path).convert("L"))
            lines = read_page(grey, ReadingOptions(frozenset({"model"}), model=model)).lines
            for index, laid in lay_over(lines, text).items():
                if laid.fit < _WORST_FIT and not _BROKEN_NUMBER.search(laid.text):
                    found = FoundLine.along(grey, lines[index].track)
                    tidied = _MISPLACED_STOP.sub(". ", _MISPLACED_COMMA.sub("", laid.text))
                    yield TrainingSample.on_page(found.image, found.path, tidied, f"copied-{hand}")
