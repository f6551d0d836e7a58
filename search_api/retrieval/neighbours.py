"""Finds each word of a longer query: the lead word anywhere, and the others only near it."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from indexer.engines import terms
from indexer.engines.contract import Condition, all_of
from search_api.query import Phrase, Query, Term
from search_api.retrieval.candidates import gather
from search_api.retrieval.matches import Match
from search_api.retrieval.word_search import WordSearch
from search_api.scope import View

_MOST_PAGES = 150  # searched for the other words of a query

Searches = Mapping[Term, WordSearch]


def each_in_phrase(view: View, query: Query, searches: Searches, lead: Term, budget: int) -> dict[Term, list[Match]]:
    """Past the index's own matches, the lead's lines are searched for phrases that are misread or run over a line."""
    (phrase,), search = query.wanted, searches[lead]
    ids, extra = _together(view, query, searches, budget), budget // 2
    if search.mode == "shape":
        ids = search.candidates(budget)
    elif len(ids) < extra and not search.is_widespread(extra):
        ids += search.candidates(extra)[:extra]
    else:
        view.is_complete = False
    leads = search.matches(view.lines(sorted(set(ids))))
    near = view.lines(sorted({id_ for match in leads for id_ in _lines_reached(match, phrase, lead)}))
    return {term: leads if term == lead else own.matches(near) for term, own in searches.items()}


def each_on_pages(view: View, query: Query, searches: Searches, lead: Term, budget: int) -> dict[Term, list[Match]]:
    together = view.lines(_together(view, query, searches, budget))
    leads = sorted(
        searches[lead].matches(view.lines(searches[lead].candidates(budget))), key=lambda match: -match.score
    )
    pages = list(dict.fromkeys(match.line.page for match in leads))
    left_out = set(pages[_MOST_PAGES:])
    view.is_complete &= not any(match.is_sure and match.line.page in left_out for match in leads)
    near = list(dict.fromkeys(together + [line for page in pages[:_MOST_PAGES] for line in view.lines_of(page)]))
    return {term: own.matches(near) for term, own in searches.items()}


def words_beside(match: Match, after: bool) -> list[int]:
    """The words of the line that come after or before a find, in reading order. Footnote numbers do not count."""
    line, covered = match.line.spellings, match.covered_words
    if not line:
        room = (1 - match.end if after else match.start) * match.line.track.length
        return [0] if room > match.line.track.height else []
    if covered:
        beside = range(covered[-1] + 1, len(line)) if after else range(covered[0])
        return [n for n in beside if any(map(str.isalpha, line[n]))]
    return [n for n, (start, _) in enumerate(match.line.spans) if (start > match.start) == after]


def _together(view: View, query: Query, searches: Searches, budget: int) -> list[int]:
    """Lines that have every word: first as read and in order, then in any likely form."""
    if any(search.mode == "shape" for search in searches.values()):
        return []
    as_read = all_of([*(search.as_read for search in searches.values()), *_pairs(query)])
    ids = gather(view, [as_read], budget)
    likely = gather(view, [all_of(search.likely for search in searches.values())], budget // 2)
    view.is_complete &= len(ids) < budget and len(likely) < budget // 2
    return list(dict.fromkeys(ids + likely))[:budget]


def _pairs(query: Query) -> Iterator[Condition]:
    for phrase in query.wanted:
        pairs = pairwise(term for term in phrase if term.word.isalpha())
        yield from (terms.pair_term(a.word, b.word) for a, b in pairs if not (a.is_prefix or b.is_prefix))


def _lines_reached(match: Match, phrase: Phrase, lead: Term) -> Iterator[int]:
    yield match.line.id
    before, after = len(phrase) - 1 - phrase[::-1].index(lead), len(phrase) - 1 - phrase.index(lead)
    if before and len(words_beside(match, after=False)) < before:
        yield match.line.id - 1
    if after and len(words_beside(match, after=True)) < after:
        yield match.line.id + 1
