"""Commands for documents and their records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analyzers.errors import InputError, NotFoundError
from search_api import operations
from tanqib.cli.opening import commands, open_visit
from tanqib.cli.options import AsJson, Calendar, DocumentId, Force, Vowels
from tanqib.cli.output import notice, say, say_rows, say_table

if TYPE_CHECKING:
    from search_api.operations.visit import Document


@commands.command()
def documents(
    find: Annotated[
        str, typer.Option(metavar="WORDS", help="Only those with these in title, author or category.")
    ] = "",
    category: Annotated[str, typer.Option(help='Only those under it, such as "History / Iran".')] = "",
    uncatalogued: Annotated[bool, typer.Option("--uncatalogued", help="Only those with no title yet.")] = False,
    removed: Annotated[bool, typer.Option("--removed", help="List the removed ones instead.")] = False,
    work: Annotated[str, typer.Option(metavar="ID", help="Only this one, and the other volumes of its work.")] = "",
    as_json: AsJson = False,
) -> None:
    """List the documents. Each has its id, pages read, language, quality and title."""
    found = operations.shelf.documents(
        open_visit(), operations.shelf.Wanted(find, category, uncatalogued, removed, work)
    )
    say_rows(found, as_json, ("Document", "Pages read", "Language", "Quality", "Title"), _row)


def _row(document: "Document") -> tuple[str, ...]:
    pages, quality = f"{document.pages_read}/{document.pages}", f"{document.quality or 0:.0%}"
    return document.id, pages, document.language or "-", quality, document.full_title


@commands.command()
def categories() -> None:
    """Show the tree of categories. Each has the number of documents under it."""
    waiting, rows = operations.shelf.categories(open_visit()), []
    while waiting:  # depth first
        category = waiting.pop(0)
        rows.append((category.documents, category.path))
        waiting = category.children + waiting
    say_table(("Documents", "Category"), rows)


@commands.command()
def describe(
    documents: Annotated[list[str], typer.Argument(metavar="DOCUMENT...", help="Ids, from `tanqib documents`.")],
    title: Annotated[str | None, typer.Option(help="Empty goes back to the file's name.")] = None,
    author: Annotated[str | None, typer.Option(help="As it should be listed.")] = None,
    category: Annotated[str | None, typer.Option(help="Up to three levels, parted by /.")] = None,
    year: Annotated[str | None, typer.Option(help="As it should be shown.")] = None,
    volume: Annotated[
        str | None, typer.Option(help="Volumes and issues with one title and author are one work.")
    ] = None,
    issue: Annotated[str | None, typer.Option(help="Of a periodical.")] = None,
    editor: Annotated[str | None, typer.Option(help="Several are parted by ;.")] = None,
    translator: Annotated[str | None, typer.Option(help="Several are parted by ;.")] = None,
    publisher: Annotated[str | None, typer.Option(help="Or the printer.")] = None,
    place: Annotated[str | None, typer.Option(help="Of publication or copying.")] = None,
    date: Annotated[str | None, typer.Option(help="In full, as on an issue or in a colophon.")] = None,
    holding_library: Annotated[str | None, typer.Option(help="That has the original.")] = None,
    shelfmark: Annotated[str | None, typer.Option(help="Of the original.")] = None,
    rights: Annotated[str | None, typer.Option(help="A statement, or the address of a licence.")] = None,
    note: Annotated[str | None, typer.Option(help="Anyone who sees the document can read it.")] = None,
    calendar: Calendar = None,
    restricted: Annotated[
        bool | None, typer.Option("--restricted/--public", help="Whether visitors must sign in.")
    ] = None,
) -> None:
    """Edit the record of a document, or of several."""
    change = operations.shelf.DocumentChange(
        title=title, author=author, category=category, year=year, volume=volume, issue=issue, editor=editor,
        translator=translator, publisher=publisher, place=place, date=date, rights=rights, note=note,
        holding_library=holding_library, shelfmark=shelfmark, calendar=calendar, restricted=restricted,
    )  # fmt: skip
    for described in operations.shelf.describe_many(open_visit(), documents, change):
        if described.needs_calendar:
            notice(f"Saved, but {operations.shelf.records.calendar_advice(described)} with --calendar.")


@commands.command()
def records(
    file: Annotated[Path, typer.Argument(help="CSV or Excel, with a `file` or `id` column.")], calendar: Calendar = None
) -> None:
    """Take records from a spreadsheet. Exits 1 if some rows were not used."""
    report = operations.shelf.import_records(open_visit(), file, calendar=calendar)
    for message in (*report.warnings, *report.skipped, f"Records updated: {report.updated}."):
        notice(message)
    raise typer.Exit(1 if report.skipped else 0)


@commands.command()
def export(
    format_: Annotated[
        str,
        typer.Option(
            "--format",
            help="txt, md, html, docx, tei, pdf, alto, page, hocr, xlsx, csv, dc, marcxml, ris, bibtex, csl.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")],
    document: Annotated[str | None, typer.Option(metavar="ID", help="Only this document.")] = None,
    pages: Annotated[str | None, typer.Option(metavar="RANGES", help="Only these positions, such as 3-20.")] = None,
    images: Annotated[bool, typer.Option("--images", help="With alto, page or hocr: the page images too.")] = False,
    vowels: Vowels = True,
    force: Force = False,
) -> None:
    """Write the documents in another format, with corrections applied. Exits 1 if some failed."""
    operations.exporting.check_format(format_, images)
    visit, failures = open_visit(vowels=vowels), 0
    for each in [document] if document else operations.shelf.documents(visit, operations.shelf.Wanted()):
        try:
            for path in operations.exporting.export(visit, each, format_, out, pages=pages, images=images, force=force):
                say(path)
            if (book := operations.shelf.document(visit, each)).pages_read < book.pages:
                notice(
                    f"{book.full_title} is not fully read: only {book.pages_read} of its {book.pages} pages have text."
                )
        except InputError as error:
            if document and isinstance(error, NotFoundError):
                raise
            failures += 1
            notice(error)
    raise typer.Exit(1 if failures else 0)


@commands.command()
def remove(document: DocumentId) -> None:
    """Take a document off the shelf. Its scans and what was typed on it are kept."""
    operations.shelf.describe(open_visit(), document, removed=True)


@commands.command()
def unremove(document: DocumentId) -> None:
    """Bring a removed document back."""
    operations.shelf.describe(open_visit(), document, removed=False)


@commands.command()
def purge(document: DocumentId) -> None:
    """Delete a removed upload or IIIF download for good. Its scans and all that was typed on it go."""
    operations.shelf.purge(open_visit(), document)
    notice("Deleted. Backups that were made before still hold it.")


@commands.command()
def wordnet(file: Annotated[Path, typer.Argument(help="An Open Multilingual Wordnet .tab file.")]) -> None:
    """Add synonyms to the library."""
    notice(f"Words added: {operations.upkeep.add_wordnet(open_visit(create=True), file)}.")
