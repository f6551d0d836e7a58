"""The lines that `tanqib train` learns from, cut as the pipeline would cut them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from analyzers.arrays import Grey
from analyzers.ocr.alphabet import LATIN_WORD, as_seen
from analyzers.orientation import as_read
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.segmentation.found_lines import FoundLine
from indexer.catalogue import corrections, lines, pages
from indexer.page_images import upright_image
from indexer.sources.files import load_picture
from indexer.store import Store
from indexer.training.samples import TrainingSample
from indexer.transcriptions.alignment import place_lines
from indexer.transcriptions.frames import Placed
from indexer.transcriptions.pairing import pair_all


def from_transcriptions(paths: Sequence[Path], model: Path | None) -> list[TrainingSample]:
    made: list[TrainingSample] = []
    for paired in pair_all(paths):
        scan = np.asarray(load_picture(paired.image, paired.address))
        read = read_page(scan, ReadingOptions(frozenset({"model"}), model=model))
        upright = as_read(scan, read)
        found = [(line.track, line.text) for line in read.lines]
        placed = place_lines(paired, found, read.quarter_turns, as_printed=True)
        made += _samples(upright, placed, f"{paired.image}, {paired.number}")
    return made


def from_corrections(store: Store, document: str | None) -> list[TrainingSample]:
    made: list[TrainingSample] = []
    for page in pages.by_ids(store.db, corrections.corrected_pages(store.db)).values():
        if document in (None, page.document) and not page.removed:
            typed = [line for line in lines.of_page(store.db, page.id) if all(w.reader == "person" for w in line.words)]
            upright = np.asarray(upright_image(page).convert("L"))
            made += _samples(upright, [(line.track, line.text) for line in typed], str(page.id))
    return made


def _samples(upright: Grey, placed: Sequence[Placed], source: str) -> Iterator[TrainingSample]:
    for track, text in placed:
        if len(as_seen(text).replace(LATIN_WORD, "").strip()) > 2 and track.length > track.height:
            found = FoundLine.along(upright, track)
            yield TrainingSample.on_page(found.image, found.path, text, source)
