"""Commands that study words: their counts, their contexts, their years and their meanings."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Unpack

import typer

from search_api import operations
from tanqib.cli import options
from tanqib.cli.checking import showing_progress
from tanqib.cli.opening import commands, open_visit
from tanqib.cli.options import AsJson, Force
from tanqib.cli.output import at_least, notice, say, say_json, say_rows, say_table

if TYPE_CHECKING:
    from search_api.operations.words import ContextLine, WordCount


Query = Annotated[str, typer.Argument(help="A word or a phrase.")]


@commands.command()
def count(
    file: Annotated[Path, typer.Argument(help="A list of words or names, one a line.")],
    out: options.TableFile = None,
    force: Force = False,
    as_json: AsJson = False,
    **asking: Unpack[options.Asking],
) -> None:
    """Count each word of a list in each document."""
    visit = open_visit()
    with showing_progress(visit, asked := operations.searching.Search(**asking)):
        counts = operations.words.count(visit, (), file, asked)
    if out:
        table = operations.words.counts_table(counts, operations.files.table_format(out))
        operations.files.save(visit, table, out, force=force)
    if as_json or not out:
        say_rows(counts, as_json, ("Word", "Total", "Possible", "Expected", "By document"), _count_row)
    if incomplete := sum(not counted.complete for counted in counts):
        notice(f"Words with at least so many hits, since some doubtful lines were not checked closely: {incomplete}.")


@commands.command()
def contexts(
    query: Query,
    sort: Annotated[
        Literal["place", "before", "keyword", "after"], typer.Option(help="The words before count from the nearest.")
    ] = "place",
    width: Annotated[int, typer.Option(help="Words on each side.")] = 6,
    vowels: options.Vowels = True,
    out: options.TableFile = None,
    force: Force = False,
    as_json: AsJson = False,
    **asking: Unpack[options.Asking],
) -> None:
    """List a word, stem or root between the words around it."""
    visit = open_visit(vowels=vowels)
    with showing_progress(visit, asked := operations.searching.Search(q=query, **asking)):
        found = operations.words.contexts(visit, asked, sort, width)
    if out:
        table = operations.words.contexts_table(found, operations.files.table_format(out))
        operations.files.save(visit, table, out, force=force)
    if as_json or not out:
        say_rows(found.lines, as_json, ("Before", "Keyword", "After", "Place"), _context_row)
    notice(f"Lines: {at_least(len(found.lines), found.complete)}." + ("" if found.complete else " Narrow the search."))


@commands.command()
def years(
    query: Query,
    axis: Annotated[Literal["gregorian", "hijri", "solar"], typer.Option(help="The years' calendar.")] = "gregorian",
    as_json: AsJson = False,
    **asking: Unpack[options.Asking],
) -> None:
    """Count a word's sure hits over the years."""
    found = operations.searching.years(open_visit(), operations.searching.Search(q=query, **asking), axis)
    say_rows(found.periods, as_json, ("From", "To", "Hits", "Pages", "In 100 pages"), lambda each: vars(each).values())
    notice(f"Hits in undated documents: {found.undated}." + ("" if found.complete else " Each count is at least that."))


@commands.command()
def complete(query: Query, as_json: AsJson = False) -> None:
    """List the library's words that start so, or else are spelt nearly so."""
    found = operations.words.complete(open_visit(), query)
    if as_json:
        say_json(found)
    else:
        say_table(("Word",), [(offered,) for offered in found.completions + found.did_you_mean])


@commands.command()
def word(
    word: str, language: Annotated[str, typer.Option(metavar="CODE", help="ar or fa.")] = "ar", as_json: AsJson = False
) -> None:
    """Show a word's stems, roots, analyses, dictionary senses and synonyms."""
    entry = operations.words.word(open_visit(is_optional=True), word, language=language)
    if as_json:
        say_json(entry)
        return
    for name in ("stems", "roots", "synonyms"):
        say(name, *getattr(entry, name))
    for analysis in entry.analyses:
        say("analysis", *vars(analysis).values())
    for sense in entry.senses:
        say("sense", *vars(sense).values())


def _count_row(counted: "WordCount") -> list[object]:
    shares = [
        f"{share.title}: {share.count} (+{share.possible}?, about {share.expected:g})" for share in counted.documents
    ]
    return [counted.word, at_least(counted.total, counted.complete), counted.possible, counted.expected, *shares]


def _context_row(line: "ContextLine") -> tuple[str, ...]:
    """Return a context's cells. The place has the page's position, which other commands take, and then its label."""
    place = f"{line.title}, page {line.position}, line {line.line}" + (f" [{line.label}]" if line.label else "")
    return line.before, line.keyword, line.after, place
