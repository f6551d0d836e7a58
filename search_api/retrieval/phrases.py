"""Joins words' finds into phrases, and phrases into a whole query."""

import re
from collections.abc import Iterable, Iterator, Sequence

from analyzers.spotting import calibration
from analyzers.text.folding import is_arabic_script, words
from indexer.catalogue.lines import StoredLine
from indexer.engines import terms
from search_api.query import Phrase, Query
from search_api.retrieval.matches import Match, by_line, merged
from search_api.retrieval.neighbours import each_in_phrase, each_on_pages, words_beside
from search_api.retrieval.word_search import Mode, WordSearch
from search_api.scope import View

_OTHER_SCRIPT = re.compile(r"[^\W\d_\u0620-\u06ff]")
_ELSEWHERE_ON_PAGE = 0.5  # closeness of a hit whose other words are on other lines


def find_query(view: View, query: Query, mode: Mode, budget: int) -> list[Match]:
    """Several words must share a page. The longest is looked up, and the others sought around it."""
    if not query.wanted:
        return []
    searches = {term: WordSearch(view, term, mode) for phrase in query.wanted for term in phrase}
    lead = max(searches, key=lambda term: len(term.word))
    if len(query.wanted) == len(query.wanted[0]) == 1:
        matches = searches[lead].matches(view.lines(searches[lead].candidates(budget)))
    else:
        found = (each_in_phrase if len(query.wanted) == 1 else each_on_pages)(view, query, searches, lead, budget)
        matches = _on_shared_pages([_phrase([found[term] for term in phrase], phrase) for phrase in query.wanted])
    return [match for match in matches if not any(_holds(match.line, phrase) for phrase in query.unwanted)]


def _phrase(each_word: Sequence[list[Match]], phrase: Phrase) -> list[Match]:
    chains = [[match] for match in each_word[0]]
    for matches in each_word[1:]:
        placed = by_line(matches)
        chains = [
            [*chain, match]
            for chain in chains
            for line in (chain[-1].line.id, chain[-1].line.id + 1)
            for match in placed.get(line, ())
            if _follows(chain[-1], match)
        ]
    return merged(map(_as_one, chains)) if len(phrase) > 1 else each_word[0]


def _follows(first: Match, second: Match) -> bool:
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


def _runs_from_left(match: Match) -> bool:
    if not _OTHER_SCRIPT.search(match.line.text):
        return False
    seen = words(" ".join(match.line.spellings[n] for n in match.covered_words))
    around = seen if any(map(str.isalpha, seen)) else words(match.line.text)
    return any(map(str.isalpha, around)) and not any(map(is_arabic_script, around))


def _as_one(chain: list[Match]) -> Match:
    here = [match for match in chain if match.line.id == chain[0].line.id]
    # Words that are each likely, and stand in the asked order, bear each other out.
    odds = 20.0 ** (len(chain) - 1)
    for match in chain:
        odds *= min(match.probability / max(1 - match.probability, 1e-6), 1.0)
    weakest = min(match.probability for match in chain)
    return Match(
        chain[0].line,
        min(match.start for match in here),
        max(match.end for match in here),
        max(weakest, min(odds / (1 + odds), 4 * weakest)),
        frozenset().union(*(match.matched_by for match in chain)),
        min(match.closeness for match in chain),
        any(match.is_remote for match in chain),
        _as_one(chain[len(here) :]) if len(here) < len(chain) else None,
    )


def _on_shared_pages(each_phrase: list[list[Match]]) -> list[Match]:
    if len(each_phrase) == 1:
        return each_phrase[0]
    return merged(match for own in each_phrase for match in _supported(own, [o for o in each_phrase if o is not own]))


def _supported(matches: list[Match], others: list[list[Match]]) -> Iterator[Match]:
    on_page = [_best_probabilities((match.line.page, match) for match in other) for other in others]
    in_line = [_best_probabilities((match.line.id, match) for match in other) for other in others]
    for match in matches:
        probability = min(match.probability, *(best.get(match.line.page, 0.0) for best in on_page))
        is_beside = all(best.get(match.line.id, 0.0) >= min(probability, calibration.SURE) for best in in_line)
        if probability > 0:
            yield match._replace(
                probability=probability, closeness=match.closeness * (1 if is_beside else _ELSEWHERE_ON_PAGE)
            )


def _best_probabilities(keyed: Iterable[tuple[int, Match]]) -> dict[int, float]:
    return {key: match.probability for key, match in sorted(keyed, key=lambda pair: pair[1].probability)}


def _holds(line: StoredLine, phrase: Phrase) -> bool:
    tokens = terms.tokens(line.spellings)
    if len(phrase) > 1:
        return f" {' '.join(term.word for term in phrase)} " in f" {' '.join(token.text for token in tokens)} "
    (term,) = phrase
    return any(token.text.startswith(term.word) if term.is_prefix else token.text == term.word for token in tokens)
