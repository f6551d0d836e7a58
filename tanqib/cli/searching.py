"""Commands that search."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analyzers.errors import InputError
from tanqib.cli import options
from tanqib.cli.opening import open_library
from tanqib.cli.options import AsJson, LibraryFolder, ModeName
from tanqib.cli.output import is_terminal, notice, say, say_all_json, say_table, write_file

if TYPE_CHECKING:
    from search_api.hits import Hit

commands = typer.Typer()


@commands.command(context_settings={"ignore_unknown_options": True})  # -word is part of a query
def search(
    query: Annotated[list[str] | None, typer.Argument(help='Words, "a phrase", word*, -word.')] = None,
    queries: Annotated[Path | None, typer.Option(metavar="FILE", help="Run each line of a file.")] = None,
    image: Annotated[Path | None, typer.Option(metavar="FILE", help="Search with the picture of a word.")] = None,
    mode: options.Mode = ModeName.auto,
    limit: Annotated[int, typer.Option(min=0, help="Hits for each query.")] = 20,
    offset: Annotated[int, typer.Option(min=0, help="Hits to skip.")] = 0,
    document: Annotated[str | None, typer.Option(metavar="ID", help="Only in this document.")] = None,
    language: Annotated[str | None, typer.Option(metavar="CODE", help="Only on pages in this language.")] = None,
    synonyms: Annotated[bool, typer.Option("--synonyms", help="Also find the word's synonyms.")] = False,
    possible: Annotated[
        bool, typer.Option("--possible", help="Show possible hits too, as --json always does.")
    ] = False,
    as_json: AsJson = False,
    library: LibraryFolder = None,
) -> None:
    """Find words, best hits first."""
    for word in query or ():
        if re.match("--[A-Za-z]", word):
            raise InputError(f"no such option: {word}")
    if sum(given is not None for given in (query or None, queries, image)) != 1:
        raise InputError("give a query, or --queries FILE, or --image FILE")
    listed = _read_list(queries) if queries else [" ".join(query or ())]
    with open_library(library) as opened:
        for text in listed:
            if image:
                hits = opened.search_image(
                    image, mode=mode.value, limit=limit, offset=offset, document=document, language=language
                )
            else:
                hits = opened.search(
                    text,
                    mode=mode.value,
                    limit=limit,
                    offset=offset,
                    document=document,
                    language=language,
                    synonyms=synonyms,
                )
            _show(hits, str(image or text), possible, as_json)


@commands.command()
def count(
    file: Annotated[Path, typer.Argument(help="A list of words, one a line.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table as CSV.")] = None,
    mode: options.Mode = ModeName.auto,
    as_json: AsJson = False,
    library: LibraryFolder = None,
) -> None:
    """Count each word of a list in each document."""
    from search_api.corpus.word_lists import counts_as_csv

    listed = _read_list(file)
    with open_library(library) as opened:
        counts = opened.count(listed, mode=mode.value)
    if out:
        write_file(out, counts_as_csv(counts))
    if as_json:
        say_all_json(counts)
    elif not out:
        rows = []
        for counted in counts:
            shares = [f"{share.title}: {share.count}" for share in counted.documents]
            rows.append([counted.word, counted.total, *shares])
        say_table(("Word", "Total", "By document"), rows)


def _read_list(path: Path) -> list[str]:
    from indexer.sources.plain_text import read_bytes
    from search_api.corpus.list_files import read_list

    return read_list(read_bytes(path), str(path))


def _show(hits: "list[Hit]", asked: str, possible: bool, as_json: bool) -> None:
    if as_json:
        say_all_json(hits)
        return
    shown = [hit for hit in hits if hit.sure or possible]
    if is_terminal():
        headings = "Score", "Document", "Page", "Line", "Box", "Found by", "Title"
        say_table(headings, map(_row_with_ids, shown), captions=[hit.text for hit in shown])
    else:
        for hit in shown:
            place = f"{hit.title}, page {hit.position}, line {hit.line}"
            say(_score(hit), place, "+".join(hit.matched_by), hit.text)
    if len(hits) > len(shown):
        notice(f"{asked}: --possible shows {len(hits) - len(shown)} less certain.")
    elif not hits:
        notice(f"{asked}: no hits.")


def _row_with_ids(hit: "Hit") -> tuple[object, ...]:
    """In the order and form in which `lines`, `correct` and `mark` take them."""
    box = ",".join(map(str, hit.box))
    return _score(hit), hit.document, hit.position, hit.line, box, "+".join(hit.matched_by), hit.title


def _score(hit: "Hit") -> str:
    return f"{hit.score:.2f}" if hit.sure else f"{hit.score:.2f}?"
