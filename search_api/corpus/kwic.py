"""A keyword-in-context concordance: each sure hit between its neighbours, sorted by either side."""

from dataclasses import dataclass
from typing import Literal, get_args

from analyzers.errors import InputError
from analyzers.text.folding import words
from indexer.catalogue.lines import StoredLine
from indexer.sources.plain_text import as_csv
from indexer.store import Store
from search_api.hits import Rectangle, as_hit
from search_api.retrieval.matches import Match
from search_api.retrieval.word_search import Mode
from search_api.scope import Scope, View
from search_api.search import search

Order = Literal["place", "before", "keyword", "after"]
ORDERS: tuple[Order, ...] = get_args(Order)
MOST_LINES, MOST_WORDS = 10_000, 20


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


@dataclass(frozen=True)
class Contexts:
    lines: list[ContextLine]
    complete: bool  # false if there are more hits than were looked at


def kwic(store: Store, query: str, mode: Mode, scope: Scope, order: Order = "place", width: int = 6) -> Contexts:
    """`width` is in words a side. They run on into the lines above and below, within the region."""
    if order not in ORDERS or not 0 < width <= MOST_WORDS:
        raise InputError(f"sort by {', '.join(ORDERS)}, with 1 to {MOST_WORDS} words on each side")
    results = search(store, query, mode, scope, MOST_LINES).only_sure().in_reading_order()
    listed = [_between_neighbours(results.view, query, match, width) for match in results.matches[:MOST_LINES]]
    if order != "place":
        listed.sort(key=lambda line: words(getattr(line, order))[:: -1 if order == "before" else 1])
    return Contexts(listed, results.view.is_complete and len(results.matches) <= MOST_LINES)


def contexts_as_csv(contexts: Contexts) -> bytes:
    rows = ([own.before, own.keyword, own.after, own.title, own.position, own.line] for own in contexts.lines)
    return as_csv([["before", "keyword", "after", "title", "page", "line"], *rows])


def _between_neighbours(view: View, query: str, match: Match, width: int) -> ContextLine:
    hit, last = as_hit(view, query, match), match
    keyword = hit.text[slice(*hit.span)]
    while last.rest:
        rest = as_hit(view, query, last := last.rest)
        keyword += " " + rest.text[slice(*rest.span)]
    end = as_hit(view, query, last).span[1]
    before = f"{_beside(view, match.line, -1)} {hit.text[: hit.span[0]]}".split()[-width:]
    after = f"{last.line.text[end:]} {_beside(view, last.line, 1)}".split()[:width]
    place = hit.document, hit.title, hit.position, hit.line, hit.box
    return ContextLine(" ".join(before), keyword or query, " ".join(after), *place)


def _beside(view: View, line: StoredLine, step: int) -> str:
    return "".join(
        own.text for own in view.lines([line.id + step]) if (own.page, own.region) == (line.page, line.region)
    )
