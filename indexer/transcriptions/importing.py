"""Turns transcriptions into corrections."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analyzers.errors import InputError
from analyzers.pipeline import ReadingOptions, read_page
from indexer.catalogue import corrections
from indexer.catalogue.overlay import apply_corrections, still_standing
from indexer.catalogue.pages import StoredPage
from indexer.corrections import typed_text
from indexer.jobs.indexing import index_paths
from indexer.jobs.reading_settings import ReadingSettings
from indexer.jobs.worker_pool import WorkerPool
from indexer.sources.files import load_picture
from indexer.sources.names import shown
from indexer.sources.page_keys import PageKey
from indexer.store import Store
from indexer.transcriptions.alignment import place_lines
from indexer.transcriptions.finding import find_transcriptions
from indexer.transcriptions.frames import Placed, needs_the_page_read
from indexer.transcriptions.pairing import Scans, missing_image_error, stated_number
from indexer.transcriptions.targets import Targets, found_on, paired_with
from indexer.transcriptions.transcription import Transcription

_IMPORTED = "imported from "

Target = tuple[Transcription, StoredPage]


@dataclass(frozen=True)
class ImportReport:
    pages: int
    lines: int  # placed on a page
    words_left_out: int  # that could not be aligned
    warnings: tuple[str, ...] = ()


def import_transcriptions(store: Store, paths: Sequence[Path]) -> ImportReport:
    """Images that the library lacks are indexed first. One bad file stops it before any text is changed."""
    targets, scans = Targets(store.db), Scans()
    settled: list[Target] = []
    unread: list[tuple[Transcription, Path]] = []
    for transcription in find_transcriptions(paths):
        found = _page_or_image(targets, scans, transcription)
        if isinstance(found, Path):
            _check_before_indexing(scans, transcription, found)
            unread.append((transcription, found))
        else:
            paired_with(transcription, found)  # which checks its size
            settled.append((transcription, found))
    warnings = targets.warnings
    if unread:
        settled += _indexed(store, unread, warnings)
    report = _import(store, _one_for_each_page(Targets(store.db), settled, warnings))
    return replace(report, warnings=tuple(warnings))


def import_onto(store: Store, transcription: Transcription, page: StoredPage) -> ImportReport:
    """For a page that someone has chosen."""
    key = transcription.key
    if key and key.document == page.document:
        origin = Targets(store.db).exported_from(transcription)
        if origin and origin.id != page.id:
            raise InputError(f"{transcription.source}: it describes page {origin.position}, not page {page.position}")
    return _import(store, [(transcription, page)])


def _page_or_image(targets: Targets, scans: Scans, transcription: Transcription) -> StoredPage | Path:
    """The library's page that it describes, or else the scan that must be read first."""
    page = targets.exported_from(transcription)
    if page:
        return page
    image = scans.near(transcription)
    if image is None or PageKey.within(image.name):  # an export's image must not make a second copy of its book
        page = targets.rescanned(transcription)
    if page:
        return page
    image = image or targets.known_scan(transcription)
    if image is None:
        raise missing_image_error(transcription)
    return targets.page_of(transcription, image) or image


def _check_before_indexing(scans: Scans, transcription: Transcription, image: Path) -> None:
    """A transcription that does not fit must not leave its image in the library."""
    page_count = len(scans.pages_of(transcription, image))
    if stated_number(transcription, page_count) is None:
        return  # the book's text will tell which page it is
    paired = scans.pair(transcription, image)
    if page_count == 1 and needs_the_page_read(paired):
        read = read_page(np.asarray(load_picture(image, paired.address)), ReadingOptions())
        place_lines(paired, [(line.track, line.text) for line in read.lines], read.quarter_turns)


def _indexed(store: Store, unread: Sequence[tuple[Transcription, Path]], warnings: list[str]) -> list[Target]:
    images = list(dict.fromkeys(image for _, image in unread))
    report = index_paths(store, images, ReadingSettings(), WorkerPool(), lambda *_: None)
    targets, found = Targets(store.db), []
    for transcription, image in unread:
        page = targets.page_of(transcription, image)
        if page is None:
            raise InputError("; ".join([*map(str, report.failures), *report.warnings]))
        found.append((transcription, page))
    warnings += targets.warnings
    return found


def _one_for_each_page(targets: Targets, settled: Sequence[Target], warnings: list[str]) -> list[Target]:
    """Of files that differ, an edited one goes before one that only repeats the reading, and then the newest."""
    by_page: dict[StoredPage, list[Transcription]] = defaultdict(list)
    latest = {page.id: page for _, page in settled}
    for transcription, page in settled:
        by_page[latest[page.id]].append(transcription)
    chosen = []
    for page, rivals in by_page.items():
        edited = [rival for rival in rivals if len(rivals) == 1 or not targets.is_as_read(rival, page)]
        used = max(edited or rivals, key=lambda rival: rival.source.stat().st_mtime_ns)
        others = [shown(rival.source) for rival in rivals if _texts(rival) != _texts(used)]
        if others:
            warnings.append(
                f"{page.title}, page {page.position}: its files differ; {shown(used.source)} was used,"
                f" and not {', '.join(others)}"
            )
        chosen.append((used, page))
    return chosen


def _texts(transcription: Transcription) -> list[str]:
    return sorted(line.text for line in transcription.lines)


def _import(store: Store, targets: Sequence[Target]) -> ImportReport:
    placings = [_placed(store, transcription, page) for transcription, page in targets]
    with store.db.transaction():
        for (transcription, page), placed in zip(targets, placings, strict=True):
            _correct(store, page, placed, _IMPORTED + shown(transcription.source.name))
    store.catch_up([page.id for _, page in targets])
    offered = sum(len(line.text.split()) for transcription, _ in targets for line in transcription.lines)
    taken = sum(len(text.split()) for placed in placings for _, text in placed)
    return ImportReport(len(targets), sum(map(len, placings)), max(offered - taken, 0))


def _placed(store: Store, transcription: Transcription, page: StoredPage) -> list[Placed]:
    placed = place_lines(paired_with(transcription, page), found_on(store.db, page), page.quarter_turns)
    try:
        return [(track, typed_text(text)) for track, text in placed]
    except InputError as error:
        raise InputError(f"{transcription.source}: in one line, {error}") from error


def _correct(store: Store, page: StoredPage, placed: Sequence[Placed], author: str) -> None:
    """A line that says what its last import said is left alone, with whatever was typed over it since."""
    standing = still_standing(corrections.of_page(store.db, page.id, page.read_size))
    last_imported = {made.track: made.text for made in standing if made.author.startswith(_IMPORTED)}
    for track, text in placed:
        if last_imported.get(track) != text:
            corrections.add(store.db, page.id, page.read_size, track, text, author)
    apply_corrections(store.db, page.id, page.read_size)
