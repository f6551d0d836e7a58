"""Which of a row's numbers are its references."""

from collections.abc import Sequence

import numpy as np

from analyzers.concordance.entries import DITTO
from analyzers.concordance.groups import Group, groups_of
from analyzers.concordance.marks import Mark
from analyzers.concordance.number_model import COLON, COMMA, DASH, DIGITS, LEADER, PAPER, SLASH, TEXT, WITHIN

_NOTE = 0.8  # line heights; a letter after a page, as for a footnote, is narrower
_ALIGNED = 0.3  # the share of a column's rows with numbers that have one where references stand


class Parting:
    """Tells a row's references from the numbers in its text, by what the rows of its column do."""

    def __init__(self, rows: Sequence[Sequence[Mark]], height: float, fields: int, leads: bool) -> None:
        self._height, self._fields, self._leads = height, fields, leads
        numbered = [groups for marks in rows if (groups := groups_of(marks, height))]
        spans = [(group.start, group.end) for groups in numbered for group in groups]
        self._starts, self._ends = np.array(spans).reshape(-1, 2).T
        self._has_colons = 2 * sum(COLON in groups[-1].text for groups in numbered) > len(numbered)
        self._has_two_groups = 2 * sum(len(groups) > 1 for groups in numbered) > len(numbered)
        self._aligned = max(_ALIGNED * len(numbered), 2)

    def is_in_line(self, start: float, end: float) -> bool:
        """Whether the column's numbers stand there."""
        return bool(np.sum((self._starts < end) & (self._ends > start)) >= self._aligned)

    def references(self, marks: Sequence[Mark], above: Sequence[Mark]) -> tuple[list[Group], bool]:
        """The groups that are the row's references, and whether that is in doubt."""
        groups = groups_of(marks, self._height)
        if self._ends_a_list(groups, marks, above):
            return groups[:1], False
        if sum(group.fields for group in self._from_the_margin(groups, marks)) < self._fields:
            aligned = [m for m in marks if m.symbol != DITTO or self.is_in_line(m.start, m.end)]
            groups = groups_of(aligned, self._height, DIGITS + DITTO)
        if not any(mark.symbol == TEXT and self._is_wide(mark, _NOTE) for mark in marks):
            return groups, False
        taken = self._from_the_margin(groups, marks)
        if self._leads or not taken:
            return taken, False
        # A list after a colon is whole, whatever was made of its commas.
        while (n := groups.index(taken[0])) and not self._is_parted(groups[n - 1], taken[0], marks):
            if not any(mark.symbol == COLON and mark.end <= groups[n - 1].start for mark in marks):
                return taken, not self._is_a_column(groups[n - 1])
            taken.insert(0, groups[n - 1])
        return taken, False

    def _ends_a_list(self, groups: Sequence[Group], marks: Sequence[Mark], above: Sequence[Mark]) -> bool:
        """The row above broke off at a comma, and this one has the last page and then a note."""
        last = "".join(mark.symbol for mark in above).replace(PAPER, "").replace(WITHIN, "")[-2:]
        is_open = last[:1].isdecimal() and last[1:] == COMMA and not self._leads
        return is_open and len(groups) == 1 and not any(m.symbol == TEXT and m.end <= groups[0].start for m in marks)

    def _from_the_margin(self, groups: Sequence[Group], marks: Sequence[Mark]) -> list[Group]:
        """As many as fill the pattern."""
        inward = list(groups if self._leads else groups[::-1])
        if inward and self._is_in_the_text(inward[0], marks):
            return []
        taken: list[Group] = []
        while inward and sum(group.fields for group in taken) < self._fields:
            taken.append(inward.pop(0))
        # A list of pages is still one field, and the verse stands apart from it.
        if self._fields > 1 and len(taken) == 1 and inward and self._has_two_groups:
            taken += inward[:1] if _is_a_list(taken[0]) else []
        return taken if self._leads else taken[::-1]

    def _is_in_the_text(self, group: Group, marks: Sequence[Mark]) -> bool:
        """Whether the last numbers of a row, or the first where references lead, are only a date or the like."""
        before, after = ([m for m in marks if m.end <= group.start], [m for m in marks if m.start >= group.end])
        beyond = before if self._leads else after
        if sum(mark.end - mark.start for mark in beyond if mark.symbol == TEXT) < _NOTE * self._height:
            return False
        if self._leads:
            return not self._is_a_column(group)
        # A note may follow a list of pages.
        if not any(mark.symbol == TEXT for mark in before):
            return COMMA not in group.text.strip(COMMA + PAPER)
        return not (group.text.lstrip().startswith(COLON) and self._has_colons) and not self._is_a_column(group)

    def _is_a_column(self, group: Group) -> bool:
        near = self._height / 2
        level = max(np.sum(abs(self._starts - group.start) < near), np.sum(abs(self._ends - group.end) < near))
        return bool(level >= 2 * self._aligned)

    def _is_parted(self, first: Group, second: Group, marks: Sequence[Mark]) -> bool:
        between = [mark for mark in marks if first.end <= mark.start and mark.end <= second.start]
        widths = {kind: sum(m.end - m.start for m in between if m.symbol == kind) for kind in TEXT + LEADER}
        return widths[TEXT] > _NOTE * self._height or widths[LEADER] > 0

    def _is_wide(self, mark: Mark, least: float) -> bool:
        return mark.end - mark.start > least * self._height


def _is_a_list(group: Group) -> bool:
    inside = group.text.strip(COLON + COMMA + PAPER)
    return (COMMA in inside or DASH in inside) and COLON not in inside and SLASH not in inside
