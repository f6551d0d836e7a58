"""Answers a clause of a query. Its rarest word is sought everywhere, and each other only where it could matter."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting.calibration import SURE
from indexer.engines.conditions import all_of
from indexer.engines.contract import Every, Request
from indexer.terms import keys, terms
from search_api.filters import condition_of
from search_api.query import (
    Clause,
    Either,
    Filter,
    Phrase,
    Term,
    Together,
    Without,
    finds_words,
    has_words,
    phrases_in,
    terms_in,
)
from search_api.retrieval.answers import Answer
from search_api.retrieval.compounds import joins_in
from search_api.retrieval.occurrences import Occurrences, are_among
from search_api.retrieval.passages import distances_to, passages, reach_of
from search_api.retrieval.phrase_search import MOST_EXPECTED, PhraseSearch, worth_pursuing
from search_api.retrieval.related_words import INFLECTION
from search_api.retrieval.variants import OTHER_SPELLING
from search_api.retrieval.word_search import Manner, WordSearch
from search_api.scope import View
from search_api.typed_words import with_waws_joined

_WORTH_LEAVING = 1000  # with more tokens than this, the engine counts and pages them quicker than they can be fetched


class ClauseSearch:
    def __init__(self, view: View, clause: Clause, manner: Manner) -> None:
        self._view, self._clause, self._words = view, clause, dict[Term, WordSearch]()
        self._manner = manner._replace(is_only_word=manner.is_only_word and len(set(terms_in(clause))) == 1)
        self._joins = joins_in(view, clause, manner.inflects) if manner.mode != "shape" else {}

    def answer(self, pages: Array | None = None, *, may_leave: bool = False) -> Answer:
        """Return the clause's hits. With `pages`, which are sorted, it is right for those, and may have others.

        With `may_leave` and no pages, a common word's tokens stay in the index, as the answer's `rest`.
        """
        self._view.expect(self._counted)
        self._view.frequencies([terms.ANY_LINE, *(self._word(term).shown for term in terms_in(self._clause))])
        return self._answer(self._clause, pages, may_leave)

    def _counted(self) -> Iterator[Request[Any]]:
        """Yield the requests for all the counts that it may need."""
        for term in terms_in(self._clause)[:MOST_EXPECTED]:
            yield from self._word(term).counted()
        for joined in filter(None, map(self._with_waws_joined, phrases_in(self._clause))):
            yield from joined._counted()

    def _answer(self, clause: Clause, pages: Array | None, may_leave: bool = False) -> Answer:
        if isinstance(clause, Either):
            commonest, *others = sorted(clause.parts, key=self._frequency, reverse=True)
            self._expect(others, pages)
            return self._answer(commonest, pages, may_leave).including(*(self._answer(part, pages) for part in others))
        if isinstance(clause, Together):
            is_plain = all(map(finds_words, clause.parts))
            return self._together(clause, pages) if is_plain else self._tested(clause, pages, may_leave)
        assert isinstance(clause, Phrase)
        if len(clause.terms) > 1:
            return self._phrase(clause, pages)
        word = self._word(clause.terms[0])
        if may_leave:
            return self._left_if_common(word)
        self._expect([clause], pages)
        return word.found(Answer.of(word.tokens(), pages), pages, word.verify(pages))

    def _expect(self, parts: Sequence[Clause], pages: Array | None) -> None:
        """Tell a server's view what `_answer` is going to ask for those of some clauses that are single words."""
        for word in self._single_words(parts) if self._view.engine.is_remote else ():
            word.expect(pages)
            word.tokens().expect(pages)

    def _left_if_common(self, word: WordSearch) -> Answer:
        word.expect(None)
        table = word.tokens().if_few(_WORTH_LEAVING) if word.frequency <= _WORTH_LEAVING else None
        return word.found(Answer(rest=word.tokens()) if table is None else Answer(table), None, word.verify(None))

    def _phrase(self, phrase: Phrase, pages: Array | None) -> Answer:
        # و القمر finds القمر, as والقمر does.
        may_stand_alone = phrase.starts_loosely and len(phrase.terms) == 2 and self._manner.inflects
        last_word = Phrase(phrase.terms[-1:])
        self._expect([last_word] if may_stand_alone else [], pages)
        answer = PhraseSearch(self._view, [self._word(term) for term in phrase.terms], phrase).answer(pages)
        if may_stand_alone:
            alone = self._answer(last_word, pages)
            alone = replace(alone, table=alone.table.changed(frozenset, INFLECTION.closeness))
            answer = alone.giving_way_to(answer.table).including(answer)
        if joined := self._with_waws_joined(phrase):
            other = joined.answer(pages)
            table = other.table.changed(frozenset(["spelling"]).union, OTHER_SPELLING.closeness)
            answer = answer.including(replace(other, table=table))
        return answer

    def _with_waws_joined(self, phrase: Phrase) -> "ClauseSearch | None":
        """Arabic joins a waw to its word. Only a search for the two as one word finds them where they were misread."""
        joined, (mode, as_typed, *_) = with_waws_joined(phrase), self._manner
        if joined == phrase or as_typed or mode == "shape" or "ar" not in self._view.languages:
            return None
        return ClauseSearch(self._view.narrowed(terms.language_term("ar")), joined, self._manner)

    def _tested(self, clause: Together, pages: Array | None, may_leave: bool) -> Answer:
        """Answer brackets that hold filters or exclusions of their own."""
        wanted = [part for part in clause.parts if finds_words(part)]
        only = all_of(condition_of(self._view, part) for part in clause.parts if not has_words(part))
        inner = Together(tuple(wanted)) if len(wanted) > 1 else wanted[0]
        answer = ClauseSearch(self._view.narrowed(only), inner, self._manner).answer(pages, may_leave=may_leave)
        unwanted = [Without(part) for part in clause.parts if has_words(part) and not finds_words(part)]
        return excluding(self._view, unwanted, answer, self._manner.as_typed)

    def _together(self, clause: Together, pages: Array | None) -> Answer:
        parts = sorted(clause.parts, key=self._frequency)
        length = sum(len(part.terms) if isinstance(part, Phrase) else 1 for part in parts)
        answers = [self._answer(parts[0], pages)]
        close = answers[0].table if pages is None else answers[0].table.on_pages(pages)  # to all the parts so far
        left, likely = np.unique(close.pages), np.unique(worth_pursuing(answers[0].table, length).pages)
        if len(left) and self._view.engine.is_remote:
            self._expect(parts[1:], left)
            for word in self._single_words(parts[1:]):
                word.plain_tokens().expect(left)
        for part in parts[1:]:
            if not len(left):
                break
            answers.append(self._beside(part, worth_pursuing(close, length), left, length, likely))
            left = left[are_among(left, answers[-1].table.pages)]
            close = close.taken(distances_to(close, answers[-1].table) <= reach_of(length))
        (lines,) = self._view.frequencies([terms.ANY_LINE])
        weights = [math.log(2 + lines / (self._frequency(part) + 1)) for part in parts]
        return Answer(passages([answer.table.on_pages(left) for answer in answers], weights, length)).with_gaps_of(
            answers
        )

    def _beside(self, part: Clause, close: Occurrences, pages: Array, length: int, likely: Array) -> Answer:
        """Answer a part on some pages. A word that is plainly read is sought no further on a page.

        That is so if it stands by each `close` row there. Only the `likely` pages ever get more.
        """
        words = self._single_words([part])
        if not words:
            return self._answer(part, pages)
        plain = words[0].plain_tokens().on(pages).distinct()
        is_open = ~are_among(pages, plain.pages) | are_among(pages, close.pages[distances_to(close, plain) >= length])
        if not (is_open := is_open & are_among(pages, likely)).any():
            return Answer(plain)
        return self._answer(part, pages[is_open]).including(Answer(plain.on_pages(pages[~is_open])))

    def _single_words(self, parts: Sequence[Clause]) -> list[WordSearch]:
        phrases = [part for part in parts[:MOST_EXPECTED] if isinstance(part, Phrase)]
        return [self._word(phrase.terms[0]) for phrase in phrases if len(phrase.terms) == 1]

    def _word(self, term: Term) -> WordSearch:
        if term not in self._words:
            self._words[term] = WordSearch(self._view, term, self._manner, tuple(self._joins.get(term, ())))
        return self._words[term]

    def _frequency(self, clause: Clause) -> int:
        if isinstance(clause, Either):
            return sum(map(self._frequency, clause.parts))
        return min(self._word(term).frequency for term in terms_in(clause))


def excluding(view: View, unwanted: Sequence[Clause], answer: Answer, as_typed: bool) -> Answer:
    """Return an answer without the hits whose line holds any of some clauses, in any spelling unless `as_typed`."""
    if not unwanted:
        return answer
    answer = answer.fetched()
    lines, pages, gaps = keys.line_of(answer.table.rows["id"]), np.unique(answer.table.pages), list[Answer]()

    def hold(clause: Clause) -> Array:
        if isinstance(clause, Either | Together):
            return np.asarray(
                reduce(np.logical_or if isinstance(clause, Either) else np.logical_and, map(hold, clause.parts))
            )
        if isinstance(clause, Without):
            return ~hold(clause.part)
        if isinstance(clause, Filter):
            ids = view.every(Every(all_of([terms.ANY_LINE, condition_of(view, clause)])), pages).ids
        else:
            gaps.append(ClauseSearch(view, clause, Manner("exact", as_typed)).answer(pages))
            table = gaps[-1].table
            ids = table.rows["id"][table.are_listed & (table.rows["fit"] >= SURE)]
        return np.isin(lines, keys.line_of(ids))

    kept = answer.table.taken(~hold(Either(tuple(unwanted)))) if len(pages) else answer.table
    return replace(answer, table=kept).with_gaps_of(gaps)
