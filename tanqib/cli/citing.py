"""`tanqib cite`, and `tanqib collection` for the owner's collections of passages."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from search_api import operations
from tanqib.cli import options
from tanqib.cli.opening import Commands, commands, open_visit
from tanqib.cli.options import AsJson, DocumentId, Force, Position
from tanqib.cli.output import notice, say, say_json, say_rows

if TYPE_CHECKING:
    from search_api.operations.citing import Selection

collection = Commands(help="Keep passages in collections, with notes.")

Boxes = Annotated[list[str] | None, typer.Argument(metavar="[BOX...]", help="Without one, the page as a whole.")]
WholeLines = Annotated[bool, typer.Option("--whole-lines", help="Quote the boxes' whole lines, as for a hit.")]
Span = Annotated[str | None, typer.Option(help="In place of boxes: first line,start,last line,end.")]
Until = Annotated[str | None, typer.Option(help="Run on to a later page: position,line,end.")]
CollectionId = Annotated[int, typer.Argument(metavar="COLLECTION", help="Its id, from `tanqib collection list`.")]
PassageId = Annotated[int, typer.Argument(metavar="PASSAGE", help="Its id, from `tanqib collection show`.")]


@commands.command()
def cite(
    document: DocumentId,
    page: Position,
    boxes: Boxes = None,
    whole_lines: WholeLines = False,
    span: Span = None,
    until: Until = None,
    vowels: options.Vowels = True,
    wording: options.Wording = "en",
    format_: Annotated[
        Literal["ris", "bibtex", "csl"] | None, typer.Option("--format", help="For a reference manager.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Quote a passage with its reference and a lasting link."""
    visit = open_visit(vowels=vowels)
    citation = operations.citing.cite(visit, document, page, _selection(boxes, whole_lines, span, until), wording)
    if format_:
        for line in operations.citing.reference(visit, citation, format_).content.decode().splitlines():
            say(line)
    elif as_json:
        say_json(citation)
    else:
        for line in citation.footnote.split("\n"):
            say(*line.split("\t"))
    if citation.warning:
        notice(citation.warning)


@collection.command()
def keep(
    name: Annotated[str, typer.Argument(help="The collection, which is made if need be.")],
    document: DocumentId,
    page: Position,
    boxes: Boxes = None,
    whole_lines: WholeLines = False,
    span: Span = None,
    until: Until = None,
    note: Annotated[str, typer.Option(help="Your own words on it.")] = "",
) -> None:
    """Keep a passage, named as for `tanqib cite`."""
    operations.collecting.keep(open_visit(), name, document, page, _selection(boxes, whole_lines, span, until), note)


@collection.command("list")
def list_(as_json: AsJson = False) -> None:
    """List your collections."""
    found = operations.collecting.collections(open_visit())
    say_rows(found, as_json, ("Collection", "Name"), lambda each: (each.id, each.name))


@collection.command()
def show(
    id_: CollectionId,
    vowels: options.Vowels = True,
    wording: options.Wording = "en",
    out: options.ListFile = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """List a collection's passages, oldest first."""
    visit = open_visit(vowels=vowels)
    if out:
        made = operations.collecting.export_collection(visit, id_, operations.citing.list_format(out), wording)
        operations.files.save(visit, made, out, force=force)
        return
    passages = operations.collecting.contents(visit, id_, wording=wording).passages
    say_rows(
        passages, as_json, ("Passage", "Citation", "Note"), lambda kept: (kept.id, kept.citation.footnote, kept.note)
    )


@collection.command()
def rename(id_: CollectionId, name: str) -> None:
    """Give a collection another name."""
    operations.collecting.rename_collection(open_visit(), id_, name)


@collection.command()
def note(id_: CollectionId, passage: PassageId, text: str) -> None:
    """Replace the note on a passage."""
    operations.collecting.set_note(open_visit(), id_, passage, text)


@collection.command()
def drop(id_: CollectionId, passage: PassageId) -> None:
    """Take a passage out of a collection."""
    operations.collecting.drop_passage(open_visit(), id_, passage)


@collection.command()
def delete(id_: CollectionId) -> None:
    """Delete a collection, with its passages and notes."""
    operations.collecting.delete_collection(open_visit(), id_)


def _selection(boxes: list[str] | None, whole_lines: bool, span: str | None, until: str | None) -> "Selection":
    in_text = options.box_of(span) if span else None
    return operations.citing.Selection(
        tuple(map(options.box_of, boxes or ())), whole_lines, in_text, operations.citing.parse_end(until)
    )
