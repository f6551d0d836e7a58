"""Lines of real books that have no text, labelled by a line model's own surest readings."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pypdfium2

from analyzers.ocr.alphabet import ALPHABET, BLANK, SIGNS
from analyzers.ocr.decoding import decode
from analyzers.ocr.line_model import Posteriors, line_model
from analyzers.ocr.recogniser import Recogniser
from analyzers.ocr.traits import TRAITS
from analyzers.orientation import set_upright
from analyzers.records import confidence_of
from indexer.teaching.samples import TrainingSample

_PAGE_PIXELS = 2000  # of its height
_LENGTHS = 1.5, 22  # of the lines that are taken, in line heights
_ZOOMS = 1.0, 0.88, 1.14
_SURE_LINE, _SURE_WORD = 0.8, 0.35  # confidences
_WHOLE_SIGN = re.compile(rf"[{SIGNS}](?! \w\w?\b)")  # a letter or two after one may be its own tail
_A_SIGN = 0.5  # a probability
_DOUBTFUL = 0.3, 0.7  # probabilities of a trait


def unread_lines(folder: Path) -> Iterator[TrainingSample]:
    """Yield the lines of a folder's PDFs, with no text. Their text layers are too often garbled to be used."""
    for path in sorted(folder.glob("*.pdf")):
        for page in pypdfium2.PdfDocument(path):
            scan = np.asarray(page.render(_PAGE_PIXELS / page.get_height(), grayscale=True).to_pil().convert("L"))
            for line in set_upright(scan, Recogniser()).lines:
                if _LENGTHS[0] < (line.path.right - line.path.left) / line.path.height < _LENGTHS[1]:
                    yield TrainingSample.on_page(line.image, line.path, "", f"books-{path.stem}")


def self_labelled(lines: Sequence[TrainingSample], model: Path) -> list[TrainingSample]:
    """Return the lines that a model reads surely, when it sees each in several ways and has the language model's help.

    Learning to read them worn, and at one look, teaches it their typefaces.
    """
    with ProcessPoolExecutor() as pool:
        return list(filter(None, pool.map(partial(_labelled, model), lines, chunksize=20)))


def lines_with_signs(lines: Sequence[TrainingSample], model: Path) -> list[TrainingSample]:
    """Return the self-labelled lines in which a model reads an honorific sign."""
    signs = [ALPHABET.index(sign) for sign in SIGNS]
    likely = [line for line in lines if line_model(model).look_at(line.found()).symbols[:, signs].max() > _A_SIGN]
    return [line for line in self_labelled(likely, model) if _WHOLE_SIGN.search(line.text)]


def _labelled(model: Path, line: TrainingSample) -> TrainingSample | None:
    posteriors = Posteriors.agreed([line_model(model).look_at(line.found(), zoom) for zoom in _ZOOMS])
    words = decode(posteriors).words
    if confidence_of(words) < _SURE_LINE or any(word.confidence < _SURE_WORD for word in words):
        return None
    on_symbols = posteriors.traits[posteriors.symbols.argmax(axis=1) != BLANK]
    are_doubtful = ((on_symbols > _DOUBTFUL[0]) & (on_symbols < _DOUBTFUL[1])).any(axis=0)
    untold = "".join(trait for trait, is_doubtful in zip(TRAITS, are_doubtful, strict=True) if is_doubtful)
    return replace(line, text=" ".join(word.text for word in words), untold=untold)
