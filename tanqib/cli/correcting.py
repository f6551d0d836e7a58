"""Commands for corrections, marks and training."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from analyzers.errors import InputError
from search_api import operations
from tanqib.cli import options
from tanqib.cli.opening import commands, open_visit
from tanqib.cli.options import AsJson, DocumentId, Position, Vowels
from tanqib.cli.output import notice, progress_bar, say, say_json, say_rows, say_table

if TYPE_CHECKING:
    from search_api.operations.editing import PageLine


@commands.command()
def lines(
    document: DocumentId,
    page: Position,
    regions: Annotated[bool, typer.Option("--regions", help="List the page's regions instead.")] = False,
    vowels: Vowels = True,
    as_json: AsJson = False,
) -> None:
    """Print a page's lines in reading order. A star marks a corrected one."""
    if regions:
        parts = operations.editing.page(open_visit(), document, page).regions
        say_rows(parts, as_json, ("Kind", "Box"), lambda region: (region.kind, ",".join(map(str, region.box))))
    else:
        _show(operations.editing.lines(open_visit(vowels=vowels), document, page), as_json)


@commands.command()
def correct(
    document: DocumentId,
    page: Position,
    line: Annotated[int, typer.Argument(help="Its number, from `tanqib lines`.")],
    text: Annotated[str | None, typer.Argument(help="What the line says.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the line's latest correction.")] = False,
) -> None:
    """Correct a line. It is searchable at once."""
    if undo == (text is not None):
        raise InputError("correction_needs_text")
    place = open_visit(), document, page, line
    say((operations.editing.undo(*place) if text is None else operations.editing.correct(*place, text)).text)


@commands.command()
def mend(
    document: DocumentId,
    page: Position,
    action: Annotated[
        Literal["draw", "split", "join", "delete", "move", "undo"] | None,
        typer.Argument(help="Without one, it lists what was done."),
    ] = None,
    line: Annotated[int, typer.Argument(help="The line to split, join, delete or move.")] = 0,
    other: Annotated[int, typer.Argument(help="The line to join it with, or the number that it moves to.")] = 0,
    place: Annotated[float, typer.Option(help="Of a cut, from 0 at the line's right end to 1 at its left.")] = 0.5,
    box: Annotated[str | None, typer.Option(help="Round the line to draw: left,top,right,bottom.")] = None,
    as_json: AsJson = False,
) -> None:
    """Draw, split, join, delete or move a line. It prints the page's lines as they then are."""
    visit, drawn = open_visit(), options.box_of(box) if box else None
    if action:
        now = operations.editing.edit_lines(
            visit, document, page, action, line=line, other=other, place=place, box=drawn
        )
        _show(now.lines, as_json)
    else:
        edits = operations.editing.line_edits(visit, document, page)
        say_rows(edits, as_json, ("Edit", "By", "Made", "Undone"), lambda edit: vars(edit).values())


@commands.command()
def mark(
    query: str, document: DocumentId, page: Position, box: options.Box, verdict: Literal["right", "wrong", "none"]
) -> None:
    """Call a hit right or wrong. That re-ranks its query; none takes it back."""
    operations.marking.mark(open_visit(), query, document, page, options.box_of(box), verdict)


@commands.command()
def marks(
    query: Annotated[str, typer.Argument(help="Only the marks on this query's hits.")] = "",
    document: Annotated[str | None, typer.Option(metavar="ID", help="Only in this document.")] = None,
    delete: Annotated[int | None, typer.Option(metavar="MARK", help="First take back the one with this id.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the hits that were called right or wrong."""
    visit = open_visit()
    if delete is not None:
        operations.marking.delete_mark(visit, delete)
    say_rows(
        operations.marking.marks(visit, query, document),
        as_json,
        ("Mark", "Verdict", "Document", "Page", "Box", "Query"),
        lambda each: (each.id, each.verdict, each.document, each.position, ",".join(map(str, each.box)), each.query),
    )


@commands.command()
def keyword(
    document: DocumentId,
    page: Position,
    box: options.Box,
    text: Annotated[str, typer.Argument(help="The word, if you can read it.")] = "",
) -> None:
    """Save a box on a page as a keyword of its document."""
    operations.marking.add_keyword(open_visit(), document, page, options.box_of(box), text)


@commands.command()
def keywords(
    document: DocumentId,
    delete: Annotated[int | None, typer.Option(metavar="KEYWORD", help="First delete the one with this id.")] = None,
    as_json: AsJson = False,
) -> None:
    """List a document's saved keywords."""
    visit = open_visit()
    if delete is not None:
        operations.marking.delete_keyword(visit, document, delete)
    found, headings = operations.marking.keywords(visit, document), ("Keyword", "Page", "Box", "Text")
    say_rows(found, as_json, headings, lambda each: (each.id, each.position, ",".join(map(str, each.box)), each.text))


@commands.command("import")
def import_(
    paths: Annotated[list[Path], typer.Argument(help="ALTO, PAGE XML or hOCR files, or folders of them.")],
    all_checked: Annotated[
        bool, typer.Option("--all-checked", help="Count every line of an export as checked, even if it was not edited.")
    ] = False,
    document: Annotated[str | None, typer.Option(metavar="ID", help="Put one file on a page of this one.")] = None,
    page: Annotated[int | None, typer.Option(help="That page's position.")] = None,
    as_json: AsJson = False,
) -> None:
    """Take pages' text from transcriptions, and the edited lines from Tanqib's exports. New images are indexed."""
    if document or page:
        if not (document and page and len(paths) == 1):
            raise InputError("import_needs_page")
        now = operations.transcribing.import_page(open_visit(), document, page, paths[0], all_checked=all_checked)
        _show(now.lines, as_json)
        for message in (*now.conflicts, f"Lines imported: {now.lines_written}."):
            notice(message)
        return
    report = operations.transcribing.import_transcriptions(open_visit(create=True), paths, all_checked=all_checked)
    if as_json:
        say_json(report)
        return
    for warning in (*report.warnings, *report.conflicts):
        notice(warning)
    notice(
        f"Pages: {report.pages}. Lines imported: {report.lines_written} of {report.lines}."
        f" Words not placed: {report.words_left_out}."
    )


@commands.command()
def align(
    document: DocumentId,
    file: Annotated[Path | None, typer.Argument(help="Its text, or part of it: TXT, DOCX or PDF.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the last text that was laid.")] = False,
    changes: Annotated[bool, typer.Option("--changes", help="List what the last text changed.")] = False,
    as_json: AsJson = False,
) -> None:
    """Lay a typed text over a document's lines, and list what changed. Then `tanqib train` can learn its hand."""
    if undo + changes + (file is not None) != 1:
        raise InputError("alignment_needs_file")
    transcribing, visit = operations.transcribing, open_visit()
    report: Any
    if file:
        with progress_bar("Aligning") as progress:
            report = transcribing.align(visit, document, file, progress=progress)
    else:
        report = (
            transcribing.undo_alignment(visit, document) if undo else transcribing.alignment_changes(visit, document)
        )
    if as_json:
        say_json(report)
        return
    if not undo:
        rows = [(each.position, each.line, each.before, each.after) for each in report.changes]
        say_table(("Page", "Line", "Was", "Is now"), rows)
    if not changes:
        say(report.summary)


@commands.command()
def train(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The model to write.")],
    paths: Annotated[
        list[Path] | None, typer.Argument(help="Transcribed pages; without any, the library's corrections.")
    ] = None,
    minutes: Annotated[float, typer.Option(help="How long to take.")] = 5,
    model: options.Model = None,
    document: Annotated[str | None, typer.Option(metavar="ID", help="Use only this document's corrections.")] = None,
    force: options.Force = False,
    as_json: AsJson = False,
) -> None:
    """Adapt the line model to a hand. Then read its pages again with `tanqib index --model FILE`."""
    visit = open_visit(is_optional=bool(paths))
    notice(f"Training for {minutes:g} minutes.")
    with progress_bar("Training") as progress:
        report = operations.indexing.train(
            visit, out, paths or (), document=document, minutes=minutes, model=model, force=force, progress=progress
        )
    if as_json:
        say_json(report)
    else:
        say(f"{report.summary} Wrote {out}.")


def _show(lines: "list[PageLine]", as_json: bool) -> None:
    say_rows(
        lines, as_json, ("Line", "Text"), lambda line: (f"{line.line}*" if line.corrected else line.line, line.text)
    )
