"""A keyword-in-context concordance: each sure hit between its neighbours, sorted by either side."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from analyzers.errors import InputError
from analyzers.structure.blocks import is_aside
from analyzers.text.folding import bare, words
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue import blocks
from indexer.catalogue.lines import StoredLine
from indexer.exports.tables import Rows
from search_api.corpus.word_lists import AT_LEAST
from search_api.hits import Rectangle, as_hit, marked_runs, span_of
from search_api.results import Results
from search_api.retrieval.matches import Match
from search_api.scope import View

Order = Literal["place", "before", "keyword", "after"]
MOST_LINES, MOST_WORDS = 100_000, 20
_BATCH, _MOST_LINES_BETWEEN = 2000, 2


@dataclass(frozen=True)
class ContextLine:
    before: str
    keyword: str
    after: str
    document: str
    title: str
    position: int
    line: int
    box: Rectangle
    label: str | None = None


@dataclass(frozen=True)
class Contexts:
    lines: list[ContextLine]
    complete: bool  # false if some doubtful lines were not verified, or there are over MOST_LINES hits


def kwic(found: Results, order: Order = "place", width: int = 6) -> Contexts:
    """Set each sure hit between `width` words a side, which run on into the lines above and below it in its region."""
    if not 0 < width <= MOST_WORDS:
        raise InputError("bad_context_width", limit=MOST_WORDS)
    results, listed = found.only_sure().in_reading_order(), []
    for start in range(0, min(results.total, MOST_LINES), _BATCH):
        view = View(results.view.store, results.view.scope)  # a new one lets go of earlier batches' lines
        hits = [runs for runs in marked_runs(view, results.occurrences(start, _BATCH)) if runs]
        view.lines({run.line.id + step for runs in hits for run in runs for step in (-1, 1)})
        listed += [_between_neighbours(view, results.query, runs, width) for runs in hits]
    if order != "place":
        listed.sort(key=lambda line: words(getattr(line, order))[:: -1 if order == "before" else 1])
    return Contexts(listed, results.is_complete and results.total <= MOST_LINES)


def context_rows(contexts: Contexts) -> Rows:
    """If the list is not complete, a last column says so on every row."""
    note = [] if contexts.complete else [f"one of {AT_LEAST} {len(contexts.lines)}"]
    rows: list[list[object]] = [["before", "keyword", "after", "title", "page", "line", "label", *["note"] * len(note)]]
    for line in contexts.lines:
        rows.append([line.before, line.keyword, line.after, line.title, line.position, line.line, line.label, *note])
    return rows


def _between_neighbours(view: View, query: str, runs: list[Match], width: int) -> ContextLine:
    """Return one hit's row. Its keyword is all the running text from its first word to its last that is near.

    That may lie past a page break, or past a page's notes and furniture. A note's mark at such a break is left out.
    """
    hit, last_line = as_hit(view, query, runs, 1.0, True), runs[0].line
    keyword, rest = hit.text[slice(*hit.span)], hit.text[hit.span[1] :]
    for line, on_line in groupby(runs, lambda run: run.line):
        if line.id != last_line.id and (between := _lines_between(view, last_line, line)) is not None:
            end = max(span_of(run)[1] for run in on_line)
            is_at_a_break = line.id != last_line.id + 1 and not between
            keyword = " ".join(
                [keyword + ("" if is_at_a_break and bare(rest).isdecimal() else rest), *between, line.text[:end]]
            )
            last_line, rest = line, line.text[end:]
    before = f"{_beside(view, runs[0].line, -1)} {hit.text[: hit.span[0]]}".split()[-width:]
    after = f"{rest} {_beside(view, last_line, 1)}".split()[:width]
    place = hit.document, hit.title, hit.position, hit.line, hit.box, hit.label
    texts = " ".join(before), keyword or query, " ".join(after)
    before_it, keyword, after_it = texts if view.scope.vowels else map(unvowelled, texts)
    return ContextLine(before_it, keyword, after_it, *place)


def _lines_between(view: View, line: StoredLine, other: StoredLine) -> list[str] | None:
    """Return the running text's lines between two of a hit, or None if the second does not come soon after."""
    if other.page != line.page or other.id == line.id + 1:
        return []
    kinds = blocks.kinds_of_lines(view.store.db, [line.page])[line.page]
    between = view.lines_of(line.page)[line.number : other.number - 1]
    texts = [each.text for each in between if is_aside(kinds[each.number - 1]) == is_aside(kinds[line.number - 1])]
    return texts if other.id > line.id and len(texts) <= _MOST_LINES_BETWEEN else None


def _beside(view: View, line: StoredLine, step: int) -> str:
    """Return the text of the line before or after, if it is in the same column and of the same kind."""
    for other in view.lines([line.id + step]):
        if (other.page, other.region) == (line.page, line.region):
            kinds = blocks.kinds_of_lines(view.store.db, [line.page])[line.page]
            if len({*kinds[line.number - 1 : line.number], *kinds[other.number - 1 : other.number]}) == 1:
                return other.text
    return ""
