"""Operations that read a page's lines, correct their text and mend their places. Lines count from 1."""

from dataclasses import dataclass
from typing import Literal

from analyzers.errors import InputError
from analyzers.records import RegionKind
from analyzers.structure.blocks import line_kind
from indexer.catalogue import blocks
from indexer.catalogue import line_edits as stored_edits
from indexer.catalogue.line_edits import Kind
from indexer.editing import corrections
from indexer.editing.corrections import PageLine
from search_api.browsing.boxes import box_on
from search_api.hits import Rectangle
from search_api.operations.signatures import Typist
from search_api.operations.visit import DocumentId, Right, Visit, needs

Action = Literal["draw", "split", "join", "delete", "move", "undo"]


@dataclass(frozen=True)
class PageRegion:
    kind: RegionKind
    box: Rectangle


@dataclass(frozen=True)
class PageText:
    position: int
    page_size: tuple[int, int]
    language: str
    quality: float | None
    regions: list[PageRegion]
    lines: list[PageLine]
    label: str | None  # its number as a reader would cite it
    revision: int  # rises with every change to the page


@dataclass(frozen=True)
class PastLineEdit:
    kind: Kind
    author: str
    made: str
    undone: bool


@needs(Right.READ)
def lines(visit: Visit, document: DocumentId, position: int, *, words: bool = True) -> list[PageLine]:
    """List a page's lines in reading order, with corrections applied. Only a librarian sees who made those.

    Without `words`, the lines lack them, which takes half the time.
    """
    found = corrections.page_lines(visit.store, visit.page(document, position), visit.may_write, words)
    return found if visit.vowels else [line.unvowelled() for line in found]


@needs(Right.READ)
def page(visit: Visit, document: DocumentId, position: int) -> PageText:
    """Return a page's regions and its lines in reading order, with corrections applied."""
    found, on_page = visit.page(document, position), lines(visit, document, position)
    regions = [PageRegion(line_kind(block.kind), block.box) for block in blocks.of_page(visit.store.db, found)]
    return PageText(
        position, found.read_size, found.language, found.quality, regions, on_page, found.label, found.revision
    )


@needs(Right.EDIT)
def correct(
    visit: Visit,
    document: DocumentId,
    position: int,
    line: int | str,
    text: str,
    *,
    author: Typist = None,
    version: str | None = None,
) -> PageLine:
    """Give a line this text, which is searchable at once. `line` is its number or its lasting id.

    Given the line's `version`, a newer change is a conflict.
    """
    return corrections.correct(visit.store, visit.page(document, position), line, text, visit.typist(author), version)


@needs(Right.EDIT)
def undo(
    visit: Visit,
    document: DocumentId,
    position: int,
    line: int | str,
    *,
    author: Typist = None,
    version: str | None = None,
) -> PageLine:
    """Take back a line's latest correction. The arguments are as for `correct`."""
    return corrections.undo(visit.store, visit.page(document, position), line, visit.typist(author), version)


@needs(Right.EDIT)
def line_edits(visit: Visit, document: DocumentId, position: int) -> list[PastLineEdit]:
    """List what was done to mend a page's lines, oldest first."""
    found = visit.page(document, position)
    edits = stored_edits.of_page(visit.store.db, found.id, found.read_size)
    return [PastLineEdit(edit.change.kind, edit.author, edit.made, edit.undone) for edit in edits]


@needs(Right.EDIT)
def edit_lines(
    visit: Visit,
    document: DocumentId,
    position: int,
    action: Action,
    *,
    line: int = 0,
    other: int = 0,
    place: float = 0.5,
    box: Rectangle | None = None,
    revision: int | None = None,
) -> PageText:
    """Mend a page's lines, and return the page. New lines are read at once.

    "draw" adds a line in `box`. "split" cuts `line` at `place`, from 0 at its right end to 1 at its left. "join" joins
    it with the line `other`, and "move" gives it the number `other`. "delete" deletes it, and "undo" takes back the
    last of these. Given the page's `revision`, a newer change is a conflict.
    """
    from indexer.editing.line_editing import LineEditor

    found = visit.page(document, position)
    editor = LineEditor(visit.store, found, visit.account.name, revision)
    match action:
        case "draw":
            if box is None:
                raise InputError("malformed_box")
            editor.draw(box_on(found, box))
        case "split":
            editor.split(line, place)
        case "join":
            editor.join(line, other)
        case "delete":
            editor.delete(line)
        case "move":
            editor.move(line, other)
        case "undo":
            editor.undo()
    return page(visit, document, position)
