"""What every engine does: hold each line's terms, and list the lines that meet a condition."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Prefix:
    start: str


Condition: TypeAlias = str | Prefix | AllOf | AnyOf


def all_of(parts: Iterable[Condition]) -> AllOf:
    return AllOf(tuple(dict.fromkeys(parts)))


def any_of(parts: Iterable[Condition]) -> AnyOf:
    return AnyOf(tuple(dict.fromkeys(parts)))


def is_empty(condition: Condition) -> bool:
    """Whether it has a list with nothing in it where something is needed. Such a condition matches no line."""
    if isinstance(condition, AllOf):
        return not condition.parts or any(map(is_empty, condition.parts))
    return isinstance(condition, AnyOf) and all(map(is_empty, condition.parts))


@dataclass(frozen=True)
class PageTerms:
    page: int
    lines: dict[int, str]  # each line's id, and its terms parted by spaces


class Engine(Protocol):
    """Results are candidates: they may include lines that matched before a page changed, so callers verify."""

    def put(self, pages: Sequence[PageTerms]) -> None:
        """Store pages durably. Storing one again adds nothing twice."""

    def find(self, conditions: Sequence[Condition], limit: int, after: int = -1) -> list[list[int]]:
        """For each condition, the lowest line ids above `after` that meet it."""

    def rebuild(self, pages: Iterable[Sequence[PageTerms]], identity: str) -> None:
        """Replace everything, batch by batch. Searches see the old index until the new one is whole."""

    def identity(self) -> str | None:
        """What `rebuild` was last given; None for an index that is new or was lost."""

    def delete(self) -> None:
        """Remove the index, once the library has moved to another engine."""

    def close(self) -> None: ...
