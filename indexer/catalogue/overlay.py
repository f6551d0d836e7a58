"""Lays line edits and corrections over computed lines by place, so that they outlive any new reading of the page."""

from collections.abc import Sequence

from analyzers.records import Line, Track, Word
from analyzers.text.direction import runs_right_to_left
from analyzers.text.placing import place_words
from indexer.catalogue import corrections, line_edits, lines, pages
from indexer.catalogue.corrections import Correction
from indexer.catalogue.database import Database
from indexer.catalogue.line_edits import LineEdit
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.rearranging import lies_on, rearranged


def apply_corrections(db: Database, page: int, size: tuple[int, int]) -> int:
    """Recompute the page's edited lines and corrected words. Call it inside a transaction.

    Returns the page's new revision.
    """
    revision = pages.touch(db, page)
    history, edits = corrections.of_page(db, page, size), line_edits.of_page(db, page, size)
    if not (history or edits):
        return revision
    standing = still_standing(history)
    stored = lines.of_page(db, page)
    wanted = line_edits.found_lines(db, page) if edits else list(stored)
    for made in standing:
        if made.text and not any(runs_along(made.track, line.track) for line in wanted):  # the finder missed it
            wanted += lines.packed([Line(made.track, ())])
    for edit in edits:
        if not edit.undone:
            wanted = _edited(db, page, edit, wanted)
    if wanted != stored:
        line_edits.set_lines(db, page, wanted)
    on_page = lines.of_page(db, page)
    typed: dict[int, tuple[Word, ...]] = {}
    for made in standing:
        _lay(made, lines_under(made.track, on_page), typed)
    for line in on_page:
        lines.set_corrected(db, line.id, typed.get(line.id))
    return revision


def lines_under(track: Track, on_page: Sequence[StoredLine]) -> list[StoredLine]:
    """A correction that was made on one line's very track is that line's alone, though others may cross it."""
    same = [line for line in on_page if line.track.points == track.points]
    return same or [line for line in on_page if runs_along(track, line.track)]


def runs_along(first: Track, second: Track) -> bool:
    """Whether most of the shorter track lies on the other."""
    short, long = sorted((first, second), key=lambda track: track.length)
    return lies_on(short, long, max(first.height, second.height))


def still_standing(history: Sequence[Correction]) -> list[Correction]:
    """Oldest first, so that the newer are laid over them."""
    undone = {made.undoes for made in history}
    return [made for made in history if made.text is not None and made.id not in undone]


def _edited(db: Database, page: int, edit: LineEdit, on_page: list[StoredLine]) -> list[StoredLine]:
    readings = zip(line_edits.source(db, page, edit.id), edit.change.added, strict=True)
    added = [line.moved_to(track) for line, track in readings]  # the scan may have another size by now
    language = pages.by_ids(db, [page])[page].language
    return rearranged(on_page, edit.change, added, runs_right_to_left(language))


def _lay(made: Correction, beneath: list[StoredLine], typed: dict[int, tuple[Word, ...]]) -> None:
    """Put a correction's words in `typed`, by line id. It may cover part of one line, or several fragments."""

    def moved(word: Word, source: Track, target: Track) -> Word:
        start, end = sorted(round(target.locate(*source.point_at(place))[0], 4) for place in (word.start, word.end))
        return word._replace(start=start, end=end)

    def is_covered(word: Word, line: StoredLine) -> bool:
        return 0 < made.track.locate(*line.track.point_at((word.start + word.end) / 2))[0] < 1

    if not beneath:
        return
    read = []
    for line in beneath:
        read += [moved(word, line.track, made.track) for word in line.words_as_read if is_covered(word, line)]
    shares: dict[int, list[Word]] = {line.id: [] for line in beneath}
    for word in place_words(made.text or "", read):
        middle = made.track.point_at((word.start + word.end) / 2)
        home = min(beneath, key=lambda line: line.track.locate(*middle)[1])
        shares[home.id].append(moved(word, made.track, home.track))
    for line in beneath:
        others = [word for word in typed.get(line.id, line.words_as_read) if not is_covered(word, line)]
        first_end = min((word.end for word in shares[line.id]), default=-1.0)
        before = [word for word in others if word.end <= first_end]
        after = [word for word in others if word.end > first_end]
        typed[line.id] = (*before, *shares[line.id], *after)
