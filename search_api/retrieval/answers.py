"""What each stage of a search returns: what it found, and what it had to leave out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analyzers.arrays import Array
from search_api.retrieval.indexed import MOST_FETCHED, IndexedTokens
from search_api.retrieval.occurrences import NOWHERE, Occurrences, united


@dataclass(frozen=True)
class Answer:
    table: Occurrences = NOWHERE
    rest: IndexedTokens | None = None  # a common word's tokens on the pages that `table` does not cover
    lines_left_out: int = 0  # doubtful ones that were not verified
    is_cut: bool = False  # a word had over MOST_FETCHED occurrences

    @classmethod
    def of(cls, tokens: IndexedTokens, pages: Array | None) -> "Answer":
        """Return the answer that has some tokens in its table: those on some pages, or with none all."""
        table = tokens.on(pages)
        return cls(table, is_cut=pages is None and len(table) >= MOST_FETCHED)

    @property
    def is_complete(self) -> bool:
        return not self.lines_left_out and not self.is_cut

    def with_gaps_of(self, others: Sequence["Answer"]) -> "Answer":
        answers = [self, *others]
        left_out = max(answer.lines_left_out for answer in answers)
        return replace(self, lines_left_out=left_out, is_cut=any(answer.is_cut for answer in answers))

    def including(self, *others: "Answer") -> "Answer":
        """Return an answer that has the rows of some whole answers too."""
        added = united([other.table for other in others])
        covered = self.covering(added)
        return replace(covered, table=united([covered.table, added]).distinct()).with_gaps_of(others)

    def giving_way_to(self, longer: Occurrences) -> "Answer":
        """Return it without the rows that start within a sure one of these: the same place, more fully found."""
        sure = longer.taken(longer.are_sure).distinct()
        if not len(sure):
            return self
        covered = self.covering(sure)
        starts = covered.table.rows["start"]
        before = np.searchsorted(sure.rows["start"], starts, side="right") - 1
        return replace(covered, table=covered.table.taken((before < 0) | (sure.rows["end"][before] < starts)))

    def covering(self, rows: Occurrences) -> "Answer":
        """Return it with all of its hits on these rows' pages in the table. The others stay in the index."""
        if self.rest is None or not len(rows):
            return self
        pages: Array = np.unique(rows.pages)
        others = self.rest.not_on(pages)
        others.view.expect(lambda: [band.request for band in others.bands()])
        return replace(self, table=united([self.table, self.rest.on(pages)]).distinct(), rest=others)

    def fetched(self) -> "Answer":
        """Return it with everything in the table."""
        return self if self.rest is None else replace(self, rest=None).including(Answer.of(self.rest, None))
