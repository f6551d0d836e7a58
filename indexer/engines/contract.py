"""What every engine does: hold records of terms, and rank, list and count those that meet a condition."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from analyzers.arrays import Array
from indexer.engines.conditions import EVERYTHING, Condition, Ranking

TIE_BREAKERS = 1 << 12
HIGHEST_RANKED_SCORE = 1000  # for `best`
HIGHEST_SCORE = (1 << 24) - 1  # for `every`; engines add in single precision
Answer = TypeVar("Answer", covariant=True)


class Record(NamedTuple):
    """What an engine stores for one token, or for one line."""

    id: int
    order: int  # by which `first` lists
    terms: str  # parted by spaces
    # From 1 to TIE_BREAKERS, for a record that `best` may rank. Engines store it in a field named "lot".
    tie_breaker: int = 0
    sub_shelf: str = ""  # is added to its page's `shelf`


class PageRecords(NamedTuple):
    page: int
    shelf: str  # the value that the records count under, in a `Facet`
    records: Sequence[Record]
    is_first: bool = False  # whether the page has never had other records than these


class Found(NamedTuple):
    """The records that an engine found, as parallel arrays of 64-bit integers."""

    ids: Array
    orders: Array
    scores: Array

    @classmethod
    def of(cls, ids: Sequence[int], orders: Sequence[int], scores: Sequence[float]) -> "Found":
        return cls(np.array(ids, np.int64), np.array(orders, np.int64), np.array(scores).astype(np.int64))

    def taken(self, rows: Array | slice) -> "Found":
        return Found(self.ids[rows], self.orders[rows], self.scores[rows])


def page_term(page: int) -> str:
    """Return the term that an engine adds to each record of a page."""
    return f"o{page:x}"


@dataclass(frozen=True)
class Request(Generic[Answer]):
    """A question about the records that meet a condition. `Answer` is the type of its answer."""

    within: Condition


@dataclass(frozen=True)
class Count(Request[int]):
    """How many of them meet one more condition."""

    condition: Condition


@dataclass(frozen=True)
class Every(Request[Found]):
    """All of them, by id. With a ranking, they must score in its first group."""

    ranking: Ranking = ()


@dataclass(frozen=True)
class Few(Request[Found | None]):
    """As `Every`, but None if there are more than `limit`."""

    ranking: Ranking
    limit: int


@dataclass(frozen=True)
class Best(Request[Found]):
    """Those that score above zero: by score, tie-breaker, order and id."""

    ranking: Ranking
    limit: int


@dataclass(frozen=True)
class First(Request[Found]):
    """Those that meet one of some choices: by the first choice that they meet, which is their score, order and id."""

    choices: Sequence[Condition]
    limit: int


@dataclass(frozen=True)
class Facet(Request[dict[str, int]]):
    """How many of them are on each shelf."""


@dataclass(frozen=True)
class Histogram(Request[list[int]]):
    """How many of them have an order in each range, from its start to before its end.

    There is at least one range. They rise, and do not overlap.
    Engines compare in double precision, so a bound has at most 53 significant bits.
    """

    ranges: Sequence[tuple[int, int]]


class Engine(Protocol):
    """An inverted index. No answer depends on the order in which pages were stored, or on what was deleted."""

    is_remote: bool  # if so, requests should be sent together, even with some that may not be needed

    def pinned(self) -> "Engine":
        """Return a view for the many requests of one search. It need not see what is stored later."""

    def memory(self) -> dict[Any, Any]:
        """Return a place to keep what stays true until the index changes. It is empty if it may have changed."""

    def put(self, pages: Sequence[PageRecords]) -> None:
        """Store pages durably, each in place of its earlier records. A page with no records is deleted."""

    def ask(self, requests: Sequence[Request[Answer]]) -> list[Answer]:
        """Return the answer to each request. A server gets them all in one round."""

    def present(self, terms: Sequence[str]) -> list[str]:
        """Return the terms without those that no record has, if the engine can tell that at no cost."""

    def best(self, rankings: Sequence[Ranking], within: Condition, limit: int) -> list[Found]:
        return self.ask([Best(within, ranking, limit) for ranking in rankings])

    def every(self, within: Condition, ranking: Ranking = ()) -> Found:
        return self.ask([Every(within, ranking)])[0]

    def first(self, within: Condition, limit: int) -> Found:
        return self.ask([First(EVERYTHING, [within], limit)])[0]

    def counts(self, conditions: Sequence[Condition], within: Condition) -> list[int]:
        return self.ask([Count(within, condition) for condition in conditions])

    def rebuild(self, pages: Iterable[Sequence[PageRecords]], identity: str) -> None:
        """Replace everything, batch by batch. Searches see the old index until the new one is whole."""

    def identity(self) -> str | None:
        """Return what `rebuild` was last given, or None for an index that is new or was lost."""

    def is_known_as(self, identity: str) -> bool:
        """Return whether that is its identity. A server is asked once, since its searches fail if it loses it."""

    def damage(self) -> list[str]:
        """Verify the stored index, and return a description of each fault."""

    def delete(self) -> None:
        """Remove the index, once the library has moved to another engine."""

    def close(self) -> None: ...
