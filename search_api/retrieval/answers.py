"""What each stage of a search returns: what it found, and what it had to leave out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analyzers.arrays import Array
from search_api.retrieval.indexed import IndexedTokens
from search_api.retrieval.occurrences import NOWHERE, Occurrences, united

MOST_FETCHED = 500_000  # occurrences of one word, for a join or a list
_WORTH_LEAVING = 2000  # with more tokens than this, the engine counts and pages them quicker than they can be fetched


@dataclass(frozen=True)
class Answer:
    table: Occurrences = NOWHERE
    rest: IndexedTokens | None = None  # a common word's tokens on the pages that `table` does not cover
    lines_left_out: int = 0  # doubtful ones that were not verified
    is_cut: bool = False  # a word had over MOST_FETCHED occurrences

    @property
    def is_complete(self) -> bool:
        return not self.lines_left_out and not self.is_cut

    def with_gaps_of(self, others: Sequence["Answer"]) -> "Answer":
        answers = [self, *others]
        left_out = max(answer.lines_left_out for answer in answers)
        return replace(self, lines_left_out=left_out, is_cut=any(answer.is_cut for answer in answers))

    def adding(self, tokens: IndexedTokens) -> "Answer":
        """Where they are many, only those on the table's pages are fetched."""
        if tokens.are_few or tokens.count <= _WORTH_LEAVING:
            return replace(self, rest=tokens).fetched()
        return replace(self, rest=replace(tokens, known_count=tokens.count)).covering(np.unique(self.table.pages))

    def including(self, others: Sequence["Answer"]) -> "Answer":
        """With their tables too."""
        added = united([other.table for other in others])
        covered = self.covering(np.unique(added.pages))
        return replace(covered, table=united([covered.table, added]).distinct()).with_gaps_of(others)

    def giving_way_to(self, longer: Occurrences) -> "Answer":
        """Without the rows that start within a sure one of these, which is the same place more fully found."""
        sure = longer.taken(longer.are_sure).distinct()
        if not len(sure):
            return self
        covered = self.covering(np.unique(sure.pages))
        starts = covered.table.rows["start"]
        before = np.searchsorted(sure.rows["start"], starts, side="right") - 1
        return replace(covered, table=covered.table.taken((before < 0) | (sure.rows["end"][before] < starts)))

    def covering(self, pages: Array) -> "Answer":
        """With all that these pages have in the table."""
        if self.rest is None or not len(pages):
            return self
        on_these, others = self.rest.parted(pages)
        return replace(self, table=united([self.table, on_these]).distinct(), rest=others)

    def fetched(self) -> "Answer":
        """With everything in the table."""
        if self.rest is None:
            return self
        is_cut = not self.rest.are_few and self.rest.count > MOST_FETCHED
        table = united([self.table, self.rest.best(MOST_FETCHED) if is_cut else self.rest.every()]).distinct()
        return Answer(table, None, self.lines_left_out, self.is_cut or is_cut)
