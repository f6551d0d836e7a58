"""Joins words' finds into phrases, and phrases into a whole query."""

import re
from collections.abc import Iterable, Iterator, Sequence

from analyzers.spotting import fusion
from analyzers.text.folding import is_arabic_script, words
from indexer.catalogue.lines import StoredLine
from indexer.engines import terms
from search_api.query import Phrase, Query
from search_api.retrieval.finds import Find, by_line, merged
from search_api.retrieval.neighbours import each_in_phrase, each_on_pages, words_beside
from search_api.retrieval.word_search import Mode, WordSearch
from search_api.scope import View

_OTHER_SCRIPT = re.compile(r"[^\W\d_\u0620-\u06ff]")
_ELSEWHERE_ON_PAGE = 0.5  # closeness of a hit whose fellow words are on other lines


def find_query(view: View, query: Query, mode: Mode, budget: int) -> list[Find]:
    """Several words must share a page. The longest is looked up, and the others sought around it."""
    if not query.wanted:
        return []
    searches = {term: WordSearch(view, term, mode) for phrase in query.wanted for term in phrase}
    lead = max(searches, key=lambda term: len(term.word))
    if len(query.wanted) == len(query.wanted[0]) == 1:
        finds = searches[lead].finds(view.lines(searches[lead].candidates(budget)))
    else:
        found = (each_in_phrase if len(query.wanted) == 1 else each_on_pages)(view, query, searches, lead, budget)
        finds = _on_shared_pages([_phrase([found[term] for term in phrase], phrase) for phrase in query.wanted])
    return [find for find in finds if not any(_holds(find.line, phrase) for phrase in query.unwanted)]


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
        return not words_beside(first, after=True) and not words_beside(second, after=False)
    if not first.line.text:
        return (
            second.start - first.start > 0
            and (second.start - first.end) * first.line.track.length < first.line.track.height
        )
    between = set(words_beside(first, after=True)) & set(words_beside(second, after=False))
    ahead = second.start > first.start
    return not between and ahead != (_runs_from_left(first) and _runs_from_left(second))


def _runs_from_left(find: Find) -> bool:
    if not _OTHER_SCRIPT.search(find.line.text):
        return False
    seen = words(" ".join(find.line.spellings[n] for n in find.covered_words))
    around = seen if any(map(str.isalpha, seen)) else words(find.line.text)
    return any(map(str.isalpha, around)) and not any(map(is_arabic_script, around))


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
            yield find._replace(chance=chance, closeness=find.closeness * (1 if is_beside else _ELSEWHERE_ON_PAGE))


def _best_chances(keyed: Iterable[tuple[int, Find]]) -> dict[int, float]:
    return {key: find.chance for key, find in sorted(keyed, key=lambda pair: pair[1].chance)}


def _holds(line: StoredLine, phrase: Phrase) -> bool:
    tokens = terms.tokens(line.spellings)
    if len(phrase) > 1:
        return f" {' '.join(term.word for term in phrase)} " in f" {' '.join(token.text for token in tokens)} "
    (term,) = phrase
    return any(token.text.startswith(term.word) if term.is_prefix else token.text == term.word for token in tokens)
