"""Commands for page numbers."""

from enum import StrEnum
from typing import Annotated

import typer

from tanqib.cli.opening import open_library
from tanqib.cli.options import AsJson, DocumentId, LibraryFolder, Position
from tanqib.cli.output import say_all_json, say_table

commands = typer.Typer()


class Style(StrEnum):
    number = "number"
    folio = "folio"
    roman = "roman"
    abjad = "abjad"
    letters = "letters"
    none = "none"
    auto = "auto"


@commands.command()
def pages(document: DocumentId, as_json: AsJson = False, library: LibraryFolder = None) -> None:
    """List a document's pages. Each has its position, and its number as a reader would cite it."""
    with open_library(library) as opened:
        found = opened.pages(document)
    if as_json:
        say_all_json(found)
    else:
        say_table(("Position", "Label"), [(page.position, page.label or "-") for page in found])


@commands.command()
def number(
    document: DocumentId,
    page: Position,
    first: Annotated[str, typer.Argument(help="This image's label, such as 12, 12a, 12r or iv.")] = "",
    style: Annotated[Style | None, typer.Option(help="How to count on.", show_default="as FIRST is written")] = None,
    two_pages: Annotated[bool, typer.Option("--two-pages", help="Each image shows two pages.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the numbering that starts here.")] = False,
    library: LibraryFolder = None,
) -> None:
    """Number the pages from an image on."""
    with open_library(library) as opened:
        if undo:
            opened.unnumber(document, page)
        else:
            opened.number(document, page, first, style=style.value if style else None, two_pages=two_pages)
