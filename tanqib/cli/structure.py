"""The command that lists a page's blocks, and mends them."""

from typing import Annotated, Any, Literal

import typer

from search_api import operations
from tanqib.cli.opening import commands, open_visit
from tanqib.cli.options import AsJson, DocumentId, Position, Vowels
from tanqib.cli.output import say_rows

Kind = Literal[
    "paragraph", "heading", "verse", "row", "caption", "footnote", "margin", "running-head", "page-number", "catchword"
]


@commands.command()
def blocks(
    document: DocumentId,
    page: Position,
    block: Annotated[int | None, typer.Option(metavar="N", help="The block for --kind or --join.")] = None,
    kind: Annotated[Kind | None, typer.Option(metavar="KIND", help="Give it this kind, such as heading.")] = None,
    join: Annotated[bool, typer.Option("--join", help="Join it to the block before.")] = False,
    part: Annotated[int | None, typer.Option(metavar="LINE", help="Start a new block at this line.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the page's last edit of its blocks.")] = False,
    vowels: Vowels = True,
    as_json: AsJson = False,
) -> None:
    """List a page's paragraphs, headings, verses and notes, or mend them. A + marks one that goes on from before."""
    asked = {"kind": kind is not None, "join": join, "part": part is not None, "undo": undo}
    actions: list[Any] = [action for action, is_asked in asked.items() if is_asked]
    if len(actions) > 1 or (block is not None) != (kind is not None or join):
        raise typer.BadParameter("give one of --block with --kind, --block with --join, --part and --undo")
    visit, structure = open_visit(vowels=vowels), operations.structure
    if actions:
        found = structure.edit_blocks(visit, document, page, actions[0], block=block or 0, kind=kind, line=part or 0)
    else:
        found = structure.blocks(visit, document, page)

    def cells(each: Any) -> tuple[object, ...]:
        name = each.kind + "+" * each.continued + (f" {each.mark}" if each.mark else "")
        return each.number, name, each.lines[0] if each.lines else "-", each.text.replace("\t", " | ")

    say_rows(found, as_json, ("Block", "Kind", "Line", "Text"), cells)
