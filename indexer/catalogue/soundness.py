"""Checks that a catalogue from elsewhere, such as a backup's, holds only what Tanqib writes.

The kernels check no bounds, so nothing else may reach them.
"""

import math
from contextlib import closing
from pathlib import Path

from analyzers.errors import LibraryError
from analyzers.ocr.line_model import GENERATION
from analyzers.ocr.posteriors import FRAME_START, SPELLING, SYMBOL_COUNT
from analyzers.shape.cells import BODY_DIGITS
from analyzers.shape.letter_forms import STYLES
from indexer.catalogue import (
    block_edits,
    corrections,
    documents,
    labels,
    line_edits,
    lines,
    pages,
    schema,
    structures,
    tallies,
)
from indexer.catalogue.database import Database
from indexer.catalogue.lines import UNREADABLE, StoredLine
from indexer.catalogue.sqlite import SqliteDatabase

_SYMBOLS = bytes([SPELLING, *range(SYMBOL_COUNT), *range(FRAME_START, FRAME_START + SYMBOL_COUNT)])
_FARTHEST = 1e8  # pixels
_STRUCTURE = """
SELECT m.type, m.name, c.name, c.type FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c
WHERE m.name NOT LIKE 'sqlite%' AND m.type != 'index' ORDER BY m.name, c.name
"""


def check_structure(db: SqliteDatabase, format_: int) -> None:
    """Raise LibraryError unless a database has exactly the tables of its format, and no triggers or views."""
    with closing(SqliteDatabase(Path(":memory:"))) as model:
        for step in schema.MIGRATIONS[:format_]:
            step(model)
        if db.rows(_STRUCTURE) != model.rows(_STRUCTURE):
            raise LibraryError("wrong_tables", catalogue=db.name, format=format_)


def check_contents(db: Database) -> None:
    """Read every line of a catalogue in the present format, and raise LibraryError if anything is malformed.

    Wrong totals and labels are mended on the way, and the blocks are made again.
    """
    try:
        for miscounted in list(tallies.find_miscounted(db)):
            tallies.recount(db, miscounted)
        if any(Path(model).name != model for model in documents.preferred_models(db)):
            raise ValueError("a model lies outside the library")
        for document in documents.load(db):
            labels.relabel(db, document.id)
        for page in pages.every_read(db):
            if not (page.path and page.address and min(page.read_size) > 0 and page.quarter_turns in range(4)):
                raise ValueError("a page has no size")
            pages.regions(db, page.id)
            block_edits.standing(db, page.id, page.read_size)
            corrections.of_page(db, page.id, page.read_size)
            for edit in line_edits.of_page(db, page.id, page.read_size):
                for line, track in zip(line_edits.source(db, page.id, edit.id), edit.change.added, strict=True):
                    check_line(line.moved_to(track))
            for line in (*lines.of_page(db, page.id), *line_edits.every_source(db, page.id)):
                check_line(line)
        structures.forget(db)
        structures.catch_up(db)
    except UNREADABLE as error:
        raise LibraryError("catalogue_damaged", catalogue=db.name, cause=error) from error


def check_line(line: StoredLine) -> None:
    """Raise LibraryError unless a line's track, words, posteriors and shapes are all within their bounds."""
    track, letters, shapes = line.track, line.letters, line.shapes
    numbers = [track.height, *(number for point in track.points for number in point)]
    is_sound = (
        all(isinstance(number, int | float) and abs(number) < _FARTHEST for number in numbers)
        and track.height > 0
        and len(track.points) > 1
        and all(len(point) == 2 for point in track.points)
        and all(word.start <= 1 and word.end <= 1 for word in (*line.words, *line.words_as_read))
        and (not letters or _are_posteriors(letters))
        and (not shapes or _are_cells(shapes))
    )
    if not is_sound:
        raise LibraryError("line_damaged")


def _are_posteriors(letters: bytes) -> bool:
    return len(letters) % 2 == 0 and letters[0] >= FRAME_START and not letters[::2].translate(None, _SYMBOLS)


def _are_cells(shapes: bytes) -> bool:
    return (
        len(shapes) % 3 == 0
        and shapes[0] < len(STYLES)
        and shapes[1] <= GENERATION
        and max(shapes[::3]) < math.prod(BODY_DIGITS)
    )
