"""Joins words' finds into phrases, and phrases into a whole query."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from analyzers.evidence import fusion
from analyzers.text.folding import is_arabic_script, words
from indexer import terms
from indexer.catalogue.lines import StoredLine
from indexer.engines.contract import all_of
from search_api.finds import Find, by_line, merged
from search_api.query import Phrase, Query
from search_api.scope import View
from search_api.word_search import Mode, WordSearch

_ELSEWHERE_ON_PAGE = 0.5  # closeness of a hit whose fellow words are on other lines
_MOST_PAGES = 150  # searched for the other words of a query


def find_query(view: View, query: Query, mode: Mode, budget: int) -> list[Find]:
    """Several words must share a page. The longest is looked up, and the others sought around it."""
    if not query.wanted:
        return []
    searches = {term: WordSearch(view, term, mode) for phrase in query.wanted for term in phrase}
    lead = searches[max(searches, key=lambda term: len(term.word))]
    if len(query.wanted) == len(query.wanted[0]) == 1:
        finds = lead.finds(view.lines(lead.candidates(budget)))
    else:
        together = [] if mode == "shape" else view.find(all_of(search.as_read for search in searches.values()), budget)
        view.is_complete &= len(together) < budget
        leads = sorted(lead.finds(view.lines(lead.candidates(budget))), key=lambda find: -find.score)
        nearby = _around(view, together, leads, whole_pages=len(query.wanted) > 1)
        found = {term: search.finds(nearby) for term, search in searches.items()}
        finds = _on_shared_pages([_phrase([found[term] for term in phrase], phrase) for phrase in query.wanted])
    return [find for find in finds if not any(_holds(find.line, phrase) for phrase in query.unwanted)]


def _around(view: View, together: list[int], leads: list[Find], whole_pages: bool) -> list[StoredLine]:
    if not whole_pages:
        return view.lines(
            sorted({id_ + step for id_ in (*together, *(f.line.id for f in leads)) for step in (-1, 0, 1)})
        )
    pages = list(dict.fromkeys(find.line.page for find in leads))
    view.is_complete &= len(pages) <= _MOST_PAGES or not any(
        f.is_sure and f.line.page in pages[_MOST_PAGES:] for f in leads
    )
    on_pages = [line for page in pages[:_MOST_PAGES] for line in view.lines_of(page)]
    return list({line.id: line for line in (*view.lines(together), *on_pages)}.values())


def _phrase(each_word: Sequence[list[Find]], phrase: Phrase) -> list[Find]:
    chains = [[find] for find in each_word[0]]
    for finds in each_word[1:]:
        placed = by_line(finds)
        chains = [
            [*chain, find]
            for chain in chains
            for line in (chain[-1].line.id, chain[-1].line.id + 1)
            for find in placed.get(line, ())
            if _follows(chain[-1], find)
        ]
    return merged(map(_as_one, chains)) if len(phrase) > 1 else each_word[0]


def _follows(first: Find, second: Find) -> bool:
    if first.overlaps(second):
        return False
    if first.line.id != second.line.id:
        return not _words_beside(first, after=True) and not _words_beside(second, after=False)
    if not first.line.words:
        return (
            second.start - first.start > 0
            and (second.start - first.end) * first.line.track.length < first.line.track.height
        )
    between = set(_words_beside(first, after=True)) & set(_words_beside(second, after=False))
    ahead = second.start > first.start
    return not between and ahead != (_runs_from_left(first) and _runs_from_left(second))


def _runs_from_left(find: Find) -> bool:
    seen = words(" ".join(find.line.words[n].text for n in find.covered_words))
    around = seen if any(map(str.isalpha, seen)) else words(find.line.text)
    return any(map(str.isalpha, around)) and not any(map(is_arabic_script, around))


def _words_beside(find: Find, after: bool) -> list[int]:
    """The words of the line that come after or before a find, in reading order. Footnote numbers do not count."""
    line, covered = find.line.words, find.covered_words
    if not line:
        room = (1 - find.end if after else find.start) * find.line.track.length
        return [0] if room > find.line.track.height else []
    if covered:
        beside = range(covered[-1] + 1, len(line)) if after else range(covered[0])
        return [n for n in beside if any(map(str.isalpha, line[n].text))]
    return [n for n, word in enumerate(line) if (word.start > find.start) == after]


def _as_one(chain: list[Find]) -> Find:
    here = [find for find in chain if find.line.id == chain[0].line.id]
    # Words that are each likely, and stand in the asked order, bear each other out.
    odds = 20.0 ** (len(chain) - 1)
    for find in chain:
        odds *= min(find.chance / max(1 - find.chance, 1e-6), 1.0)
    weakest = min(find.chance for find in chain)
    return Find(
        chain[0].line,
        min(find.start for find in here),
        max(find.end for find in here),
        max(weakest, min(odds / (1 + odds), 4 * weakest)),
        frozenset().union(*(find.matched_by for find in chain)),
        min(find.closeness for find in chain),
        any(find.is_remote for find in chain),
        _as_one(chain[len(here) :]) if len(here) < len(chain) else None,
    )


def _on_shared_pages(each_phrase: list[list[Find]]) -> list[Find]:
    if len(each_phrase) == 1:
        return each_phrase[0]
    return merged(find for own in each_phrase for find in _supported(own, [o for o in each_phrase if o is not own]))


def _supported(finds: list[Find], others: list[list[Find]]) -> Iterator[Find]:
    on_page = [_best_chances((find.line.page, find) for find in other) for other in others]
    in_line = [_best_chances((find.line.id, find) for find in other) for other in others]
    for find in finds:
        chance = min(find.chance, *(best.get(find.line.page, 0.0) for best in on_page))
        is_beside = all(best.get(find.line.id, 0.0) >= min(chance, fusion.SURE) for best in in_line)
        if chance > 0:
            yield replace(find, chance=chance, closeness=find.closeness * (1 if is_beside else _ELSEWHERE_ON_PAGE))


def _best_chances(keyed: Iterable[tuple[int, Find]]) -> dict[int, float]:
    return {key: find.chance for key, find in sorted(keyed, key=lambda pair: pair[1].chance)}


def _holds(line: StoredLine, phrase: Phrase) -> bool:
    tokens = terms.tokens(line.words)
    if len(phrase) > 1:
        return f" {' '.join(term.word for term in phrase)} " in f" {' '.join(token.text for token in tokens)} "
    (term,) = phrase
    return any(token.text.startswith(term.word) if term.is_prefix else token.text == term.word for token in tokens)
