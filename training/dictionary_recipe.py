"""Makes the dictionaries that stored letters and shapes are compressed against."""

from pathlib import Path

import zstandard

from indexer.catalogue.packing import LEVEL
from training.corpus import Corpus
from training.fonts import FontShelf
from training.unseen_lines import unseen_shelves

_SIZE = 1 << 16


def make_dictionaries(data: Path, fonts: Path, work: Path) -> None:
    """They are left in `work`, since replacing the shipped ones would make stored libraries unreadable."""
    shelves = unseen_shelves(data, Corpus(data / "text"), FontShelf(fonts), work)
    lines = [known.line for _, shelf, _ in shelves for known in shelf]
    for part in ("letters", "shapes"):
        made = zstandard.train_dictionary(_SIZE, [getattr(line, part) for line in lines], level=LEVEL)
        (work / f"{part}.zdict").write_bytes(made.as_bytes())
