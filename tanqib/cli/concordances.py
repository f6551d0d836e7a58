"""Commands for printed concordances, and for words in their context."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analyzers.errors import InputError
from tanqib.cli import options
from tanqib.cli.indexing import tell
from tanqib.cli.opening import open_library
from tanqib.cli.options import AsJson, DocumentId, LibraryFolder, ModeName, Position
from tanqib.cli.output import notice, place_of, progress_bar, say_all_json, say_table, write_file

if TYPE_CHECKING:
    from indexer.concordance.listing import ConcordanceEntry

commands = typer.Typer()


class Order(StrEnum):
    place = "place"
    before = "before"
    keyword = "keyword"
    after = "after"


@commands.command()
def concordance(
    path: Annotated[str, typer.Argument(help="The scan, its folder, or a document's id.")],
    pattern: Annotated[
        str | None,
        typer.Option(metavar="FIELDS", help='Such as "sura, verse" or "book=L|S|C, page=1-200". It is remembered.'),
    ] = None,
    dictionary: Annotated[Path | None, typer.Option(metavar="FILE", help="More words to correct by.")] = None,
    language: options.Language = None,
    workers: options.Workers = None,
    as_json: AsJson = False,
    library: LibraryFolder = None,
) -> None:
    """Read a printed concordance or word index into entries. `tanqib export` then keeps its columns."""
    from analyzers.concordance.patterns import DEFAULT, Pattern
    from indexer.sources.plain_text import decode, read_bytes

    Pattern.parse(pattern or DEFAULT)
    listed = decode(read_bytes(dictionary), str(dictionary)).split() if dictionary else []
    documents, failures = [path], 0
    is_scan = Path(path).exists()
    with open_library(library, create=is_scan) as opened, progress_bar("Reading pages") as progress:
        if is_scan:
            report = opened.index(path, workers=workers, language=language, progress=progress)
            tell(report)
            documents, failures = list(report.documents), len(report.failures)
        elif path not in (document.id for document in opened.documents()):
            raise InputError(f"{path}: no such file, folder or document")
        entries = []
        for id_ in documents:
            entries += opened.read_concordance(id_, pattern=pattern, dictionary=listed, progress=progress)
    _show(entries, as_json)
    repaired, doubtful = sum(bool(entry.repairs) for entry in entries), sum(not entry.valid for entry in entries)
    notice(
        f"Entries: {len(entries)}. Repaired: {repaired}. With a reference that does not fit the pattern: {doubtful}."
    )
    raise typer.Exit(1 if failures else 0)


@commands.command()
def repair(
    document: DocumentId,
    position: Position,
    entry: Annotated[int, typer.Argument(help="From 1, on its page.")],
    number: Annotated[int, typer.Argument(help="Which of the entry's repairs, from 1.")] = 1,
    undo: Annotated[bool, typer.Option("--undo/--redo", help="Go back to what was read, or repair it again.")] = True,
    library: LibraryFolder = None,
) -> None:
    """Undo a repair in a concordance, or make it again."""
    with open_library(library) as opened:
        _show([opened.set_repair(document, position, entry, number, undone=undo)], as_json=False)


@commands.command()
def contexts(
    query: Annotated[str, typer.Argument(help="A word or a phrase.")],
    mode: options.Mode = ModeName.auto,
    as_typed: options.AsTyped = False,
    sort: Annotated[Order, typer.Option(help="The words before count from the nearest.")] = Order.place,
    width: Annotated[int, typer.Option(help="Words on each side.")] = 6,
    document: Annotated[str | None, typer.Option(metavar="ID", help="Only in this document.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the lines as CSV.")] = None,
    as_json: AsJson = False,
    library: LibraryFolder = None,
) -> None:
    """List a word, stem or root between the words around it."""
    from search_api.corpus.kwic import contexts_as_csv

    with open_library(library) as opened:
        found = opened.contexts(
            query, mode=mode.value, sort=sort.value, width=width, document=document, as_typed=as_typed
        )
    if out:
        write_file(out, contexts_as_csv(found))
    if as_json:
        say_all_json(found.lines)
    elif not out:
        rows = [
            (line.before, line.keyword, line.after, place_of(line.title, line.position, line.line, line.label))
            for line in found.lines
        ]
        say_table(("Before", "Keyword", "After", "Place"), rows)
    notice(f"Lines: {len(found.lines)}." + ("" if found.complete else " There are more; narrow the search."))


def _show(entries: "list[ConcordanceEntry]", as_json: bool) -> None:
    if as_json:
        say_all_json(entries)
    else:
        say_table(("Document, page, entry", "Headword", "Context", "Reference", "Repairs"), map(_row, entries))


def _row(entry: "ConcordanceEntry") -> list[str]:
    row = [f"{entry.document} {entry.position} {entry.entry}", entry.headword, entry.context, entry.cited]
    for made in entry.repairs:
        row.append(f"{'undone' if made.undone else 'repaired'}: {made.original} > {made.repaired}")
    return row
