"""Answers a clause of a query. Its rarest part is sought first, and each other only on the pages that are left."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from analyzers.arrays import Array
from analyzers.text.folding import loose_joints
from indexer.engines import keys, terms
from indexer.engines.conditions import EVERYTHING, NOTHING, Condition, all_of, any_of
from indexer.engines.token_terms import LEAST_IN_SURE_PHRASE
from search_api.query import Clause, Either, Phrase, Term, Together
from search_api.retrieval.answers import MOST_FETCHED, Answer
from search_api.retrieval.indexed import IndexedTokens
from search_api.retrieval.occurrences import on_pages, united
from search_api.retrieval.passages import passages
from search_api.retrieval.phrases import in_sequence, near_each_other
from search_api.retrieval.tiers import Mode
from search_api.retrieval.word_search import WordSearch
from search_api.scope import View

_MOST_NAMED_PAGES = 5000  # past this, it is quicker to fetch a word's tokens and drop those on other pages
_FEW_PAGES = 100
_COMMON = 500  # tokens; a phrase of words that are all commoner is looked up by their neighbours' terms
_WORDS_A_LINE = 6  # at the least, for how many lines a phrase may run over


class ClauseSearch:
    def __init__(self, view: View, mode: Mode) -> None:
        self._view, self._mode = view, mode
        self._words: dict[Term, WordSearch] = {}

    def answer(self, clause: Clause, pages: Array | None = None) -> Answer:
        """With `pages`, the answer is right for those, and may have rows on others."""
        if isinstance(clause, Either):
            commonest, *others = sorted(clause.parts, key=self._frequency, reverse=True)
            return self.answer(commonest, pages).including([self.answer(part, pages).fetched() for part in others])
        if isinstance(clause, Together):
            return self._together(clause, pages)
        if len(clause.terms) > 1:
            return self._phrase(clause, pages)
        word = self._word(clause.terms[0])
        answer = word.verified(named_pages(pages)).adding(_indexed(word, pages))
        apart = _written_apart(word.term) if self._mode != "shape" else None
        return answer.including([self._phrase(apart, pages)]) if apart else answer

    def _together(self, clause: Together, pages: Array | None) -> Answer:
        lines, *_ = self._view.frequencies(
            [terms.ANY_LINE, *(terms.shown_term(term.word) for term in terms_in(clause))]
        )
        parts, answers = sorted(clause.parts, key=self._frequency), []
        for part in parts:
            answers.append(self.answer(part, pages).fetched())
            pages = _shared_pages(answers[-1], pages)
            if not len(pages):
                return Answer().with_gaps_of(answers)
        assert pages is not None
        weights = [math.log(2 + lines / (self._frequency(part) + 1)) for part in parts]
        length = sum(len(part.terms) if isinstance(part, Phrase) else 1 for part in parts)
        return Answer(passages([answer.table.on_pages(pages) for answer in answers], weights, length)).with_gaps_of(
            answers
        )

    def _phrase(self, phrase: Phrase, pages: Array | None) -> Answer:
        words = [self._word(term) for term in phrase.terms]
        self._view.frequencies([terms.shown_term(term.word) for term in phrase.terms])
        has_neighbour_terms = self._mode in ("auto", "exact") and not any(term.is_prefix for term in phrase.terms)
        is_common = pages is None and min(word.frequency for word in words) > _COMMON
        if has_neighbour_terms and is_common and not phrase.slop:
            answers = self._by_neighbours(words)
        else:
            answers = self._from_the_rarest(words, pages, phrase.slop)
        tables = [answer.table for answer in answers]
        if not all(map(len, tables)):
            return Answer().with_gaps_of(answers)
        return Answer(near_each_other(tables, phrase.slop) if phrase.slop else in_sequence(tables)).with_gaps_of(
            answers
        )

    def _from_the_rarest(self, words: Sequence[WordSearch], pages: Array | None, slop: int) -> list[Answer]:
        answers, near_so_far, near_lines = [Answer()] * len(words), None, None
        reach = 1 + (len(words) + slop) // _WORDS_A_LINE
        for n in sorted(range(len(words)), key=lambda n: words[n].frequency):
            verified = words[n].verified(named_pages(pages), words[max(n - 1, 0) : n + 2], near_lines)
            answers[n] = _with_links(verified, words, n, _indexed(words[n], pages))
            lines = np.unique(keys.line_of(answers[n].table.rows["id"]))
            around = np.unique(lines[:, None] + np.arange(-reach, reach + 1))
            near_so_far = around if near_so_far is None else np.intersect1d(near_so_far, around)
            pages = np.intersect1d(_shared_pages(answers[n], pages), keys.page_of(keys.record_id(near_so_far, 0)))
            near_lines = near_so_far if len(pages) <= _MOST_NAMED_PAGES else None
            if not len(pages):
                break
        return answers

    def _by_neighbours(self, words: Sequence[WordSearch]) -> list[Answer]:
        """A token whose neighbour was found only by alignment lacks its term, so those pages are fetched whole."""
        verified = [word.verified(beside=words[max(n - 1, 0) : n + 2]) for n, word in enumerate(words)]
        aligned = united([answer.table for answer in verified])
        aligned_pages = on_pages(np.unique(aligned.pages[aligned.rows["probability"] >= LEAST_IN_SURE_PHRASE]))
        answers = []
        for n, word in enumerate(words):
            linked = all_of(link for link in _links(words, n) if link != NOTHING)
            answers.append(_with_links(verified[n], words, n, word.indexed(any_of([linked, aligned_pages]))))
        return answers

    def _word(self, term: Term) -> WordSearch:
        if term not in self._words:
            self._words[term] = WordSearch(self._view, term, self._mode)
        return self._words[term]

    def _frequency(self, clause: Clause) -> int:
        if isinstance(clause, Phrase):
            return min(self._word(term).frequency for term in clause.terms)
        frequencies = map(self._frequency, clause.parts)
        return sum(frequencies) if isinstance(clause, Either) else min(frequencies)


def terms_in(clause: Clause) -> Iterator[Term]:
    if isinstance(clause, Phrase):
        yield from clause.terms
    else:
        for part in clause.parts:
            yield from terms_in(part)


def _indexed(word: WordSearch, pages: Array | None) -> IndexedTokens:
    return replace(word.indexed(named_pages(pages)), are_few=pages is not None and len(pages) <= _FEW_PAGES)


def _written_apart(term: Term) -> Phrase | None:
    """A word that is typed with a half-space may be printed with a whole one. The index knows the usual joints."""
    joints = sorted(joint for joint in term.joints - loose_joints(term.word) if 0 < joint < len(term.word))
    if not joints or term.is_prefix:
        return None
    return Phrase(tuple(Term(term.word[start:end]) for start, end in pairwise([0, *joints, len(term.word)])))


def _links(words: Sequence[WordSearch], n: int) -> tuple[Condition, Condition]:
    """The terms of a token that follows the word before the nth, and of one that precedes the word after it."""
    before = words[n - 1].neighbour_codes if n else []
    after = words[n + 1].neighbour_codes if n + 1 < len(words) else []
    return any_of(map(terms.previous_term, before)), any_of(map(terms.next_term, after))


def _with_links(verified: Answer, words: Sequence[WordSearch], n: int, tokens: IndexedTokens) -> Answer:
    if not tokens.are_few and tokens.count > MOST_FETCHED:
        return replace(verified, rest=tokens).fetched()
    return replace(verified, table=united([verified.table, tokens.every(*_links(words, n))]).distinct())


def named_pages(pages: Array | None) -> Condition:
    return EVERYTHING if pages is None or len(pages) > _MOST_NAMED_PAGES else on_pages(pages)


def _shared_pages(answer: Answer, pages: Array | None) -> Array:
    return np.unique(answer.table.pages) if pages is None else np.intersect1d(answer.table.pages, pages)
