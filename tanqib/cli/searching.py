"""`tanqib search`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Unpack

import typer

from analyzers.errors import InputError
from search_api import operations
from tanqib.cli import options
from tanqib.cli.checking import showing_progress
from tanqib.cli.opening import commands, open_visit
from tanqib.cli.options import AsJson, Force
from tanqib.cli.output import notice, part_of, say, say_json, say_rows, say_table

if TYPE_CHECKING:
    from search_api.hits import Hit, Reason
    from search_api.operations.searching import Listing, SearchResult


@commands.command(context_settings={"ignore_unknown_options": True})  # -word is part of a query
def search(
    query: Annotated[
        list[str] | None,
        typer.Argument(help='Words, "a phrase", "near words"~5, this OR that, w?rd*, -word, in:notes, author:name.'),
    ] = None,
    queries: Annotated[Path | None, typer.Option(metavar="FILE", help="Run each line of a file.")] = None,
    image: Annotated[Path | None, typer.Option(metavar="FILE", help="Search with the picture of a word.")] = None,
    like: Annotated[str | None, typer.Option(metavar="DOCUMENT:PAGE:BOX", help="Search with the ink in a box.")] = None,
    limit: Annotated[int, typer.Option(min=0, help="Hits for each query.")] = 20,
    offset: Annotated[int, typer.Option(min=0, help="Hits to skip.")] = 0,
    sort: Annotated[Literal["score", "oldest", "newest"], typer.Option(help="The order of the hits.")] = "score",
    possible: Annotated[
        bool | None,
        typer.Option("--possible/--sure", help="Show possible hits too, or not.", show_default="only with --json"),
    ] = None,
    facets: Annotated[bool, typer.Option("--facets", help="Count the hits by document, author and so on.")] = False,
    forms: Annotated[bool, typer.Option("--forms", help="Count a stem's or a root's hits by form.")] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Say why each hit has its score.")] = False,
    out: options.ListFile = None,
    wording: options.Wording = "en",
    force: Force = False,
    vowels: options.Vowels = True,
    as_json: AsJson = False,
    **asking: Unpack[options.Asking],
) -> None:
    """Find words, best hits first."""
    for word in query or ():
        if re.match("--[A-Za-z]", word):
            raise InputError("no_such_option", option=word)
    if sum(given is not None for given in (query or None, queries, image, like)) != 1 or (out and not query):
        raise InputError("search_needs_query")
    searching, visit = operations.searching, open_visit(vowels=vowels)
    asked = searching.Search(q=" ".join(query or ()), **asking)
    if forms and asked.mode not in ("stem", "root"):
        raise InputError("forms_need_mode")
    if out:
        format_ = operations.citing.list_format(out)
        with showing_progress(visit, asked):
            made = operations.citing.export_hits(visit, asked, format_, bool(possible), sort, wording)
        operations.files.save(visit, made, out, force=force)
        return
    is_only_sure = not (as_json if possible is None else possible)
    has_facets = facets or forms or not as_json
    listing = searching.Listing(
        limit, offset, is_only_sure, sort, or_nearest=not as_json, facets=has_facets, explain=explain
    )
    for text in operations.words.read_queries(visit, queries) if queries else [asked.q]:
        asked = replace(asked, q=text)
        with showing_progress(visit, asked):
            if image:
                found = searching.search_image(visit, image, asked, listing)
            elif like:
                id_, position, box = options.place_of(like, "BOX")
                found = searching.search_box(visit, id_, position, options.box_of(box), asked, listing)
            else:
                found = searching.search(visit, asked, listing)
        for mistake in found.mistakes:
            notice(f"{found.query}: {mistake.message}.")
        if (query or not as_json) and (meant := operations.words.other_queries(visit, asked, misspelt=False)):
            notice(f"In Arabic script, did you mean: {', '.join(meant)}")
        for book in found.books:
            notice(f"Book {book.document}: {book.title}" + (f", by {book.author}" if book.author else ""))
        if forms:
            _show_forms(found, as_json)
        elif facets:
            _show_facets(found, as_json)
        else:
            _show_hits(found, listing, as_json)
        if found.lines_left_out:
            left_out = f"{found.lines_left_out:,} unlikely lines were not checked closely"
            notice(f"{found.query}: {left_out}; --thorough checks them all.")


def _show_hits(found: "SearchResult", listing: "Listing", as_json: bool) -> None:
    """Print the hits, and say on standard error how many more there are."""
    if found.nearest:
        notice(f"{found.query}: no page has all of these words. These passages come nearest.")
    headings = "Score", "Document", "Page", "Line", "Box", "Found by", "Title"
    for hits in [[hit] for hit in found.hits] if listing.explain and not as_json else [found.hits]:
        say_rows(hits, as_json, headings, _row, _text)
        for reason in () if as_json else (reason for hit in hits for reason in hit.why):
            say("", _explained(reason))
    total = found.total_sure if listing.sure and not (found.nearest and listing.or_nearest) else found.total
    if len(found.hits) < total or not found.complete:
        notice(f"{found.query}: {part_of(len(found.hits), total, found.complete)} hits.")
    if found.total > total:
        notice(f"{found.query}: --possible shows {found.total - total} less certain.")
        notice(f"{found.query}: about {found.expected:g} true hits are expected in all.")
    elif not total and not as_json:
        notice(f"{found.query}: no hits.")
    for wider in found.wider:
        notice(f"{found.query}: --mode {wider.mode} has {wider.total_sure:,} sure hits.")
    if (count := sum(len(lemma.forms) for lemma in found.forms.lemmas)) > 1:
        notice(f"{found.query}: --forms lists the {count:,} forms that were found.")


def _show_forms(found: "SearchResult", as_json: bool) -> None:
    if as_json:
        for lemma in found.forms.lemmas:
            say_json(lemma)
    else:
        rows = [(form.count, form.form, each.lemma, each.root) for each in found.forms.lemmas for form in each.forms]
        say_table(("Hits", "Form", "Lemma", "Root"), rows)
    if not (found.complete and found.forms.complete):
        notice(f"{found.query}: there are at least so many.")


def _show_facets(found: "SearchResult", as_json: bool) -> None:
    if as_json:
        say_json(found.facets)
    else:
        kinds = vars(found.facets).items()
        rows = [
            (kind, facet.value, facet.count, facet.sure, facet.possible, facet.expected, facet.label)
            for kind, listed in kinds
            for facet in listed
        ]
        say_table(("By", "Value", "Hits", "Sure", "Possible", "Expected", "Name"), rows)
    if not found.complete:
        notice(f"{found.query}: there are at least so many.")


def _row(hit: "Hit") -> tuple[object, ...]:
    """Return a hit's cells, in the order and the form in which `lines`, `correct`, `mark` and `cite` take them."""
    score, box = f"{hit.score:.2f}" + ("" if hit.sure else "?"), ",".join(map(str, hit.box))
    title = f"{hit.title} [{hit.label}]" if hit.label else hit.title
    return score, hit.document, hit.position, hit.line, box, "+".join(hit.matched_by), title


def _text(hit: "Hit") -> str:
    """Return the lines that a hit is marked on, after its chapter and whether it is in a note."""
    texts, rest = [hit.text, *(f"[line {other.line}] {other.text}" for other in hit.more_lines)], hit.continues
    texts += [f"[page {rest.label or rest.position}] {rest.text}"] if rest else []
    where = [*filter(None, [hit.chapter]), *["note"] * (hit.part == "notes")]
    return " ".join([f"[{name}]" for name in where] + texts)


def _explained(reason: "Reason") -> str:
    """Return one word's evidence, from what was found to its share of the score."""
    evidence = [f"letters {reason.letters:.2g}"] if reason.letters is not None else []
    evidence += [f"shape {reason.shape:+}"] if reason.shape is not None else []
    counts = [f"{reason.count:,} in the library"] if reason.count is not None else []
    counts += [f"{reason.rival_count:,} of {reason.found}"] if reason.rival_count is not None else []
    steps = (
        f"{reason.word or 'the picture'} as {reason.variant}, read {reason.found}",
        f"ink {reason.ink:.3g} ({', '.join(evidence) or 'as read'})",
        f"prior {reason.prior:+}" + (f" ({', '.join(counts)})" if counts else ""),
        f"probability {reason.probability:.3g} × fit {reason.fit:g}",
    )
    return "; ".join(steps)
