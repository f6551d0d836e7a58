"""Finds a phrase: its rarest word first, and then its other words outwards from there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from analyzers.arrays import Array
from indexer.catalogue.lines import LINES_A_PAGE
from indexer.catalogue.pages import between
from indexer.engines.conditions import Condition, any_of
from indexer.terms import keys, terms
from search_api.query import Phrase
from search_api.retrieval import verification
from search_api.retrieval.answers import Answer
from search_api.retrieval.indexed import IndexedTokens, beside_codes, links_of
from search_api.retrieval.occurrences import ENDS_PAGE, STARTS_PAGE, Occurrences, are_among, united
from search_api.retrieval.phrases import Joint, followers, in_sequence, near_each_other
from search_api.retrieval.verification import Verified
from search_api.retrieval.word_search import WordSearch
from search_api.scope import View

MOST_EXPECTED = 12  # words of a query, whose requests a server is sent before they are needed
_COMMON = 300  # tokens or pages; past this, only the tokens that have the right neighbours' codes are fetched
_LEAST_LEAD = 0.02  # the probability of a checked word, for its whole page to be fetched
_BOTH_SIDES = -1, 1
_FAINT = 0.1  # a probability that no neighbours could make sure
_WORDS_A_LINE = 6  # at the least, for how many lines words that are near each other may run over


def worth_pursuing(rows: Occurrences, length: int) -> Occurrences:
    """Return the rows beside which a query's next word is sought in every way, and not only as plainly read.

    Among three words or more, two faint ones would make a hit that the nearest passages find better.
    """
    return rows.taken(rows.rows["probability"] >= _FAINT) if length > 2 else rows


@dataclass
class PhraseSearch:
    view: View
    words: Sequence[WordSearch]
    phrase: Phrase

    def answer(self, pages: Array | None) -> Answer:
        """Return the phrase's occurrences, which start on `pages` if those are given."""
        words, gaps = self.words, [term.gap for term in self.phrase.terms]
        first = min(range(len(words)), key=lambda n: words[n].frequency) if pages is None else 0
        may_narrow = pages is None and self._has_codes() and words[first].frequency > _COMMON
        anchor, tokens = words[first], self._tokens(first)
        if not may_narrow:
            tokens.expect(pages)
        anchor.expect(pages, self._neighbours(first))
        verified = anchor.verify(pages, beside=self._neighbours(first))
        unsure = self._unsure_pages(verified) if may_narrow else None
        anchors = Answer.of(tokens, pages) if unsure is None else Answer(self._linked(first, unsure, _BOTH_SIDES))
        answers = {first: anchor.found(anchors, pages, verified)}

        tables, left = {first: answers[first].table}, np.unique(answers[first].table.pages)
        unsure = unsure if len(left) > _COMMON else None
        outwards = [(n, n - 1) for n in range(first + 1, len(words))] + [(n - 1, n) for n in range(first, 0, -1)]
        for n, known in outwards[:MOST_EXPECTED] if len(left) and self.view.engine.is_remote else ():
            self._expect(n, known, tables[first], unsure)
        for n, known in outwards:
            if not len(tables[known]):
                return Answer().with_gaps_of(list(answers.values()))
            if self.phrase.slop:
                answers[n] = self._within_slop(n, tables[first], left)
                tables[n], left = answers[n].table, left[are_among(left, answers[n].table.pages)]
            else:
                answers[n] = self._next_to(n, known, tables[known], unsure)
                kept, new = self._pairs(n, known, tables[known], answers[n].table)
                tables[known], tables[n] = tables[known].taken(np.unique(kept)), answers[n].table.taken(np.unique(new))
        in_turn = [tables[n] for n in range(len(words))]
        found = (
            near_each_other(in_turn, self.phrase.slop, gaps)
            if self.phrase.slop
            else in_sequence(self.view, in_turn, self._joints)
        )
        return Answer(found).with_gaps_of(list(answers.values()))

    @cached_property
    def _joints(self) -> list[Joint]:
        return [Joint(term.gap, term.word != before.word) for before, term in pairwise(self.phrase.terms)]

    def _has_codes(self) -> bool:
        """Return whether the records of each word's neighbours can be told by their codes."""
        is_plain = not (self.phrase.slop or any(term.gap or term.is_pattern for term in self.phrase.terms))
        return is_plain and self.words[0].manner.mode in ("auto", "exact") and not self.view.scope.thorough

    def _neighbours(self, n: int) -> list[WordSearch]:
        return [*self.words[max(n - 1, 0) : n], *self.words[n + 1 : n + 2]]

    def _unsure_pages(self, verified: Verified) -> Array:
        """Return the pages where a word may have been found only by verifying, so that its neighbours lack its code."""
        lines = [match.line.id for match in verified.matches if match.probability >= _LEAST_LEAD]
        if len(verified.line_orders) <= verification.DOUBTFUL_DEPTH.whole and not verified.left_out:
            lines += verified.line_orders
        return np.array(sorted({line // LINES_A_PAGE for line in lines}), np.int64)

    def _tokens(self, n: int, plain: bool = False) -> IndexedTokens:
        """Return the nth word's tokens, with their links to the words before and after it."""
        word, follows, precedes = self.words[n], list[Condition](), list[Condition]()
        for before in self.words[max(n - 1, 0) : n]:
            follows += (terms.previous_term(terms.neighbour_code(stem)) for stem in sorted(before.stems))
            follows += (join.variant.condition for join in word.joins if join.before == before.term.word)
        for after in self.words[n + 1 : n + 2]:
            precedes += (terms.next_term(terms.neighbour_code(stem)) for stem in sorted(after.stems))
            precedes += (join.variant.condition for join in word.joins if join.after == after.term.word)
        return replace(
            word.plain_tokens() if plain else word.tokens(),
            links=links_of(word.stems, any_of(follows), any_of(precedes)),
        )

    def _beside_codes(self, n: int, sides: Sequence[int]) -> IndexedTokens:
        """Return the nth word's tokens that have its neighbours' codes. A side is -1 for before, and 1 for after."""
        before, after = (
            self.words[n + side].plan.forms if side in sides and 0 <= n + side < len(self.words) else None
            for side in _BOTH_SIDES
        )
        joined = any_of(join.variant.condition for join in self.words[n].joins)
        return self._tokens(n).where(any_of([beside_codes(before, after), joined]))

    def _linked(self, n: int, unsure: Array, sides: Sequence[int]) -> Occurrences:
        """Return the tokens of `_beside_codes`, and all of the word's on the `unsure` pages."""
        (tokens := self._tokens(n)).expect(unsure)
        self.words[n].expect(unsure)
        return united([self._beside_codes(n, sides).on(None), tokens.on(unsure)])

    def _overleaf(self, rows: Occurrences, step: int) -> Array:
        """Return the pages after those that some rows end, or with a `step` of -1 before those that they start."""
        at_the_edge = rows.pages[rows.rows["links"] & (ENDS_PAGE if step > 0 else STARTS_PAGE) > 0].tolist()
        found: list[int] = []
        for document, position, _ in self.view.places(at_the_edge).values() if at_the_edge else ():
            found += (page.id for page in between(self.view.store.db, document, position + step, position + step))
        return np.array(found, np.int64)

    def _expect(self, n: int, known: int, anchors: Occurrences, unsure: Array | None) -> None:
        pages = np.union1d(anchors.pages, self._overleaf(anchors, n - known)) if unsure is None else unsure
        self._tokens(n).expect(pages)
        self.words[n].expect(pages)
        if unsure is None:
            self._tokens(n, plain=True).expect(pages)
        else:
            self.words[n].expect_pieces(None)
            self._beside_codes(n, [known - n]).expect(None)

    def _pairs(self, n: int, known: int, rows: Occurrences, table: Occurrences) -> tuple[Array, Array]:
        """Return which rows of a known word stand next to which rows of the nth, as two arrays of row numbers."""
        joint = self._joints[max(n, known) - 1]
        after = followers(self.view, *((rows, table) if n > known else (table, rows)), joint)
        firsts, seconds = np.nonzero(after >= 0)[0], after[after >= 0]
        return (firsts, seconds) if n > known else (seconds, firsts)

    def _unmet(self, n: int, known: int, rows: Occurrences, table: Occurrences) -> Occurrences:
        """Return the rows of a known word that no sure row of the nth stands next to."""
        met, partners = self._pairs(n, known, rows, table)
        is_unmet = np.ones(len(rows), bool)
        is_unmet[met[table.are_sure[partners]]] = False
        return rows.taken(is_unmet)

    def _next_to(self, n: int, known: int, rows: Occurrences, unsure: Array | None) -> Answer:
        """Find the nth word next to some rows of its neighbour, trying more only where less has not found it."""
        word, pages = self.words[n], np.unique(rows.pages)
        if unsure is None:
            plain = self._tokens(n, plain=True).on(pages).distinct()
            unmet = self._unmet(n, known, worth_pursuing(rows, len(self.words)), plain)
            pages = np.union1d(unmet.pages, self._overleaf(rows, n - known))
            if not len(pages):
                return Answer(plain)
            table = united([plain, self._tokens(n).on(pages)]).distinct()
        else:
            table = self._linked(n, unsure, [known - n]).distinct()
        lines = keys.line_of(self._unmet(n, known, worth_pursuing(rows, len(self.words)), table).rows["id"])
        near, verified = np.union1d(lines, lines + n - known), Verified([], {}, 0)
        if len(near):
            verified = word.verify(pages if unsure is None else unsure, near, self._neighbours(n))
        return word.found(Answer(table), pages if unsure is None else None, verified)

    def _within_slop(self, n: int, anchors: Occurrences, pages: Array) -> Answer:
        reach = 1 + (len(self.words) + self.phrase.slop) // _WORDS_A_LINE
        lines = np.unique(keys.line_of(anchors.on_pages(pages).rows["id"])[:, None] + np.arange(-reach, reach + 1))
        return self.words[n].found(Answer(self._tokens(n).on(pages)), pages, self.words[n].verify(pages, lines))
