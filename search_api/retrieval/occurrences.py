"""A table of the places where a word, a phrase or a passage was found. Queries are answered by joining such tables."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting.calibration import SURE
from analyzers.spotting.probe import Probe
from analyzers.text.numbers import is_numeric
from analyzers.text.tokens import covered_tokens
from indexer.terms import keys
from search_api.retrieval.matches import Match
from search_api.retrieval.scores import Prior

ROW = np.dtype(
    [
        ("id", np.int64),  # and order: of its first token's record
        ("order", np.int64),
        ("start", np.int64),  # and end: its first and last tokens, by their page's id and their offset on it
        ("end", np.int64),
        ("probability", np.float64),  # that the ink there is what was found
        ("closeness", np.float64),  # and fit: as in `variants.Kind`
        ("fit", np.float64),
        ("is_unlisted", np.bool_),  # the mode lists it only if it is sure, though it counts for the expected number
        ("links", np.uint8),
        ("origin", np.int32),  # and index: the function that gives its words, and that function's argument
        ("index", np.int64),
    ],
    align=True,
)
_BYTES = np.dtype((np.void, ROW.itemsize))  # NumPy copies rows field by field, unless they are seen as plain bytes
# Links say how the next or previous word of a phrase may lie, other than on the very next token.
SHARES_WITH_NEXT, SKIPS_TO_NEXT, SHARES_WITH_PREVIOUS, SKIPS_TO_PREVIOUS, ENDS_PAGE, STARTS_PAGE = (
    1 << n for n in range(6)
)
_DIGIT = re.compile(r"\d")
LINK_VALUES = 1 << 6


class Sought(NamedTuple):
    """What a word of a hit was found as."""

    word: str  # of the query
    probe: Probe | str | None = None  # a picture or a word, to align with the ink. Without one, the token is the word.
    prior: Prior | None = None


class FoundWord(NamedTuple):
    """A word of a hit. One that the index gave is aligned with the ink only if the hit is shown."""

    id: int
    matched_by: frozenset[str]
    sought: Sought
    probability: float
    fit: float = 1.0
    match: Match | None = None  # if it has been aligned already


@dataclass(frozen=True)
class Occurrences:
    rows: Array
    origins: Sequence[Callable[[int], list[FoundWord]]]

    @classmethod
    def at(cls, ids: Array, orders: Array, origin: Callable[[int], list[FoundWord]]) -> "Occurrences":
        """One token long, and as close as can be. The caller fills in the probabilities."""
        rows = np.zeros(len(ids), ROW)
        rows["id"], rows["order"], rows["index"] = ids, orders, np.arange(len(ids))
        rows["start"] = rows["end"] = keys.page_of(ids) * keys.TOKENS_A_PAGE + keys.offset_of(orders)
        rows["closeness"] = rows["fit"] = 1
        return cls(rows, [origin])

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def scores(self) -> Array:
        """The probability that each is what was asked for."""
        return np.asarray(self.rows["probability"] * self.rows["fit"])

    @property
    def are_sure(self) -> Array:
        return np.asarray(self.scores >= SURE)

    @property
    def are_listed(self) -> Array:
        return np.asarray(self.are_sure | ~self.rows["is_unlisted"])

    @property
    def ranks(self) -> Array:
        """The higher, the earlier it is listed."""
        return np.asarray(self.rows["probability"] * self.rows["closeness"])

    @property
    def merits(self) -> Array:
        """For choosing between occurrences in one place: a sure one wins, and then the higher rank."""
        return np.asarray(self.are_sure + self.ranks)

    @property
    def pages(self) -> Array:
        return keys.page_of(self.rows["id"])

    def words_of(self, row: int) -> list[FoundWord]:
        return self.origins[int(self.rows["origin"][row])](int(self.rows["index"][row]))

    def taken(self, rows: Array | slice) -> "Occurrences":
        return Occurrences(self.rows.view(_BYTES)[rows].view(ROW), self.origins)

    def changed(self, matched_by: Callable[[frozenset[str]], frozenset[str]], closeness: float = 1.0) -> "Occurrences":
        """Return a copy with other evidence for each word, and its closeness scaled."""

        def words_of(row: int) -> list[FoundWord]:
            return [word._replace(matched_by=matched_by(word.matched_by)) for word in self.words_of(row)]

        rows = self.rows.copy()
        rows["origin"], rows["index"], rows["closeness"] = 0, np.arange(len(rows)), rows["closeness"] * closeness
        return Occurrences(rows, [words_of])

    def on_pages(self, pages: Array) -> "Occurrences":
        """`pages` is sorted."""
        return self.taken(are_among(self.pages, pages))

    def best_of_each(self, groups: Array) -> "Occurrences":
        """One row for each value in `groups`, in their order. Of equals, the earlier row is kept."""
        if (groups[1:] > groups[:-1]).all():
            return self
        by_group = np.lexsort((-self.merits, groups))
        in_order = groups[by_group]
        return self.taken(by_group[np.concatenate([[True], in_order[1:] != in_order[:-1]])])

    def distinct(self) -> "Occurrences":
        """One row for each place, in the order of `start`. It has the links of all the rows that were there."""
        best = self.best_of_each(self.rows["start"])
        if len(best) < len(self) and self.rows["links"].any():
            np.bitwise_or.at(
                best.rows["links"], best.rows["start"].searchsorted(self.rows["start"]), self.rows["links"]
            )
        return best

    def ranked(self) -> "Occurrences":
        rows = self.rows
        return self.taken(np.lexsort((rows["id"], rows["order"], -rows["fit"], -rows["closeness"], -self.ranks)))


NOWHERE = Occurrences(np.zeros(0, ROW), [])


def united(tables: Sequence[Occurrences]) -> Occurrences:
    filled = [table for table in tables if len(table.rows)]
    if len(filled) < 2:
        return filled[0] if filled else NOWHERE
    rows: Array = np.concatenate([table.rows.view(_BYTES) for table in filled]).view(ROW)
    origins, at = list(NOWHERE.origins), 0
    for table in filled:
        rows["origin"][at : at + len(table)] += len(origins)
        origins, at = [*origins, *table.origins], at + len(table)
    return Occurrences(rows, origins)


def are_among(values: Array, in_order: Array) -> Array:
    """Return `np.isin` for a sorted second array. It takes a tenth of the time for short ones."""
    return np.asarray(in_order.searchsorted(values, "right") > in_order.searchsorted(values))


def placed(matches: Sequence[Match], line_orders: Mapping[int, int], sought: Sought) -> Occurrences:
    """Return matches as occurrences, row for row. `line_orders` has the order of each one's line, by its id."""
    if not matches:
        return NOWHERE

    def words_of(n: int) -> list[FoundWord]:
        probability = float(table.rows["probability"][n])
        return [FoundWord(int(table.rows["id"][n]), matches[n].matched_by, sought, probability, match=matches[n])]

    places, lines = np.array([match[1:3] for match in matches]), [match.line for match in matches]
    first, last, is_part = covered_tokens([line.token_spans for line in lines], np.arange(len(lines)), places)
    ids = keys.record_id(np.array([line.id for line in lines]), first)
    table = Occurrences.at(ids, np.array([line_orders[line.id] for line in lines]) + first * keys.NEXT_TOKEN, words_of)
    table.rows["end"] += last - first
    table.rows["probability"] = [match.probability for match in matches]
    table.rows["links"] = list(map(_links, matches, first.tolist(), last.tolist(), is_part.tolist()))
    return table


def _links(match: Match, first: int, last: int, is_part: bool) -> int:
    """A word on a part of a token shares it with the word on the other part. A number beside it may be a footnote's."""
    line, links = match.line, 0
    if is_part:
        is_tail = match.start + match.end > sum(line.token_spans[first].tolist())
        links = (
            SHARES_WITH_PREVIOUS
            if is_tail and first == last
            else SHARES_WITH_NEXT | SHARES_WITH_PREVIOUS * (first < last)
        )
    for number, link in ((first - 1, SKIPS_TO_PREVIOUS), (last + 1, SKIPS_TO_NEXT)) if _DIGIT.search(line.text) else ():
        links |= link if (token := line.token(number)) and is_numeric(token.text) else 0
    return links
