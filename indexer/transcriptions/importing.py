"""Turns transcriptions into corrections."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analyzers.errors import InputError
from analyzers.pipeline import ReadingOptions, read_page
from indexer.catalogue import corrections, files, lines, pages
from indexer.catalogue.overlay import apply_corrections, still_standing
from indexer.catalogue.pages import StoredPage
from indexer.corrections import typed_text
from indexer.jobs.indexing import absolute, index_paths
from indexer.jobs.reading_settings import ReadingSettings
from indexer.jobs.worker_pool import WorkerPool
from indexer.sources.files import load_picture
from indexer.sources.names import shown
from indexer.store import Store
from indexer.transcriptions.alignment import Placed, has_positions, place_lines
from indexer.transcriptions.pairing import Paired, pair_all


@dataclass(frozen=True)
class ImportReport:
    pages: int
    lines: int  # placed on a page
    words_left_out: int  # that could not be aligned


def import_transcriptions(store: Store, paths: Sequence[Path]) -> ImportReport:
    """Images that the library lacks are indexed first."""
    paired = pair_all(paths, lambda name: [file.path for file in files.named(store.db, name)])
    for own in paired:
        if not has_positions(own) and _page_of(store, own) is None:  # it may fail, so try before adding its image
            read = read_page(np.asarray(load_picture(own.image, own.address)), ReadingOptions())
            place_lines(own, [(line.track, line.text) for line in read.lines], read.quarter_turns)
    report = index_paths(store, [own.image for own in paired], ReadingSettings(), WorkerPool(), lambda *_: None)
    targets = [(own, page) for own in paired if (page := _page_of(store, own))]
    if len(targets) < len(paired):
        raise InputError("; ".join([*map(str, report.failures), *report.warnings]))
    return import_onto(store, targets)


def import_onto(store: Store, targets: Sequence[tuple[Paired, StoredPage]]) -> ImportReport:
    placings = [_placed(store, own, page) for own, page in targets]
    with store.db.transaction():
        for (own, page), placed in zip(targets, placings, strict=True):
            author = f"imported from {shown(own.source.name)}"
            had = still_standing(corrections.of_page(store.db, page.id, page.read_size))
            imported_before = {(made.track, made.text) for made in had if made.author == author}
            for track, text in placed:
                if (track, text) not in imported_before:
                    corrections.add(store.db, page.id, page.read_size, track, text, author)
            apply_corrections(store.db, page.id, page.read_size)
    store.catch_up()
    offered = sum(len(line.text.split()) for own, _ in targets for line in own.lines)
    taken = sum(len(text.split()) for placed in placings for _, text in placed)
    return ImportReport(len(targets), sum(map(len, placings)), max(offered - taken, 0))


def _placed(store: Store, paired: Paired, page: StoredPage) -> list[Placed]:
    found = [(line.track, " ".join(w.text for w in line.words_as_read)) for line in lines.of_page(store.db, page.id)]
    placed = place_lines(paired, found, page.quarter_turns)
    try:
        return [(track, typed_text(text)) for track, text in placed]
    except InputError as error:
        raise InputError(f"{paired.source}: in one line, {error}") from error


def _page_of(store: Store, paired: Paired) -> StoredPage | None:
    file = files.at(store.db, absolute(paired.image))
    own = pages.of_file(store.db, file.id) if file else []
    return next((page for page in own if page.number == paired.number and page.size and not page.removed), None)
