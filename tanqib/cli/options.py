"""Options and arguments that several commands share."""

import re
from pathlib import Path
from typing import Annotated, Literal, TypedDict

import typer

from analyzers.errors import InputError


def _set_log_format(name: str) -> str:
    if name == "json":
        from tanqib.cli.json_logs import log_as_json

        log_as_json()
    return name


LogFormat = Annotated[
    Literal["text", "json"], typer.Option(callback=_set_log_format, help="Of what goes to standard error.")
]
LibraryFolder = Annotated[
    Path | None,
    typer.Option(
        "--library",
        metavar="DIR",
        help="The library's folder.",
        show_default="TANQIB_LIBRARY, or your data folder",
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite a file that is not as Tanqib wrote it.")]
Vowels = Annotated[bool, typer.Option("--vowels/--no-vowels", help="Keep the text's vowel marks, or leave them out.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Mode = Annotated[Literal["auto", "exact", "stem", "root", "shape"], typer.Option(help="What counts as a hit.")]
Model = Annotated[Path | None, typer.Option(metavar="FILE", help="A line model from `tanqib train`.")]
Readers = Annotated[str | None, typer.Option(metavar="LIST", help="auto, model, tesseract, model,tesseract or none.")]
Language = Annotated[
    str | None, typer.Option(metavar="CODE", help="ar, fa, ur, az, en, fr, de, tr, or auto to detect it.")
]
Workers = Annotated[int | None, typer.Option(min=1, help="Pages read at once.", show_default="one for each core")]
Engine = Annotated[
    str | None, typer.Option(metavar="URL", help="An Elasticsearch or OpenSearch server, or sqlite. It is remembered.")
]
Catalogue = Annotated[
    str | None,
    typer.Option(metavar="URL", help="A PostgreSQL database for the catalogue, or sqlite. It is remembered."),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Read pages on this Dask cluster.")]
DocumentId = Annotated[str, typer.Argument(metavar="DOCUMENT", help="Its id, from `tanqib documents`.")]
Position = Annotated[int, typer.Argument(metavar="PAGE", help="Its position in the document, from 1.")]
Calendar = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of years that do not show theirs: gregorian, hijri or solar.")
]
Wording = Annotated[Literal["en", "ar", "fa"], typer.Option(help="The language of references.")]
TableFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table: .xlsx or .csv.")]
ListFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write all, with references: .xlsx, .csv or .docx.")
]
Box = Annotated[str, typer.Argument(metavar="BOX", help="left,top,right,bottom")]


class Asking(TypedDict):
    """The flags of every command that searches. They are the fields of the operations' `Search`."""

    mode: Mode
    as_typed: Annotated[bool, typer.Option("--as-typed", help="Leave out other spellings than the one typed.")]
    synonyms: Annotated[bool, typer.Option("--synonyms", help="Also find the word's synonyms.")]
    thorough: Annotated[bool, typer.Option("--thorough", help="Check every line against the ink. It takes longer.")]
    document: Annotated[str | None, typer.Option(metavar="ID", help="Only in this document.")]
    language: Annotated[str | None, typer.Option(metavar="CODE", help="Only on pages in this language.")]
    author: Annotated[str | None, typer.Option(metavar="NAME", help="Only in this author's documents.")]
    category: Annotated[str | None, typer.Option(help='Only under this category, such as "History / Iran".')]
    year_from: Annotated[str | None, typer.Option("--from", metavar="YEAR", help="Such as 1892, 1310AH or 1356SH.")]
    year_to: Annotated[str | None, typer.Option("--to", metavar="YEAR", help="The last year to search.")]
    calendar: Calendar


class Reading(TypedDict):
    """The flags of every command that reads scans into the library."""

    workers: Workers
    language: Language
    model: Model
    readers: Readers
    engine: Engine
    scheduler: Scheduler


SHARED_DEFAULTS = {"mode": "auto", "as_typed": False, "synonyms": False, "thorough": False}  # the others are None


def box_of(text: str) -> tuple[int, int, int, int]:
    """Read "left,top,right,bottom". Its parser loads only now, so that `--help` is quick."""
    from search_api.browsing.boxes import parse_box

    return parse_box(text)


def place_of(text: str, last: Literal["LINE", "ENTRY", "BOX"]) -> tuple[str, int, str]:
    """Split DOCUMENT:PAGE:LINE, or the same with an ENTRY or a BOX, into the document, the position and the rest."""
    found = re.fullmatch(r"([^:]+):(\d{1,9}):" + ("(.+)" if last == "BOX" else r"(\d{1,9})"), text)
    if not found:
        raise InputError("bad_place", text=text, last=last)
    return found[1], int(found[2]), found[3]
