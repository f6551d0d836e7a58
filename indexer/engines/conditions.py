"""What an engine can be asked: conditions on a record's terms, and rankings made of them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

# Conditions are tuples, since a search makes and hashes thousands. Each `operator` keeps two kinds from being equal.


class AllOf(NamedTuple):
    parts: tuple["Condition", ...]
    operator: str = "and"


class AnyOf(NamedTuple):
    parts: tuple["Condition", ...]
    operator: str = "or"


class Not(NamedTuple):
    part: "Condition"
    operator: str = "not"


class Prefix(NamedTuple):
    start: str
    operator: str = "prefix"


class Wildcard(NamedTuple):
    """A record meets it if it has a term that is these pieces, with something of each joint's kind between them."""

    pieces: tuple[str, ...]
    joints: str  # for each, * for any characters or none, and ? for one

    @property
    def regex(self) -> str:
        """In the syntax that Lucene, tantivy and Python share."""
        literal = [re.sub(r"([^\w<>\x80-\U0010ffff])", r"\\\1", piece) for piece in self.pieces]
        joints = [".*" if joint == "*" else "." for joint in self.joints]
        return literal[0] + "".join(joint + piece for joint, piece in zip(joints, literal[1:], strict=True))


Condition: TypeAlias = str | Prefix | Wildcard | AllOf | AnyOf | Not
EVERYTHING, NOTHING = AllOf(()), AnyOf(())


class Weighted(NamedTuple):
    """A condition, and what a record scores for meeting it."""

    condition: Condition
    weight: int  # above zero


# A record's score is the sum, over the groups, of the highest weight in each whose condition it meets. The weights
# come with the query, so no engine's statistics, segments or shards can change a score.
Ranking: TypeAlias = Sequence[Sequence[Weighted]]


def all_of(parts: Iterable[Condition]) -> Condition:
    """Return the condition that every part is met, simplified."""
    flat: list[Condition] = []
    for part in parts:
        if isinstance(part, AnyOf) and not part.parts:
            return NOTHING
        flat += part.parts if isinstance(part, AllOf) else [part]
    return flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def any_of(parts: Iterable[Condition]) -> Condition:
    """Return the condition that at least one part is met, simplified."""
    flat: list[Condition] = []
    for part in parts:
        flat += part.parts if isinstance(part, AnyOf) else [part]
    return flat[0] if len(flat) == 1 else AnyOf(tuple(flat))


def none_of(parts: Iterable[Condition]) -> Condition:
    """Return the condition that no part is met."""
    either = any_of(parts)
    return EVERYTHING if either == NOTHING else Not(either)
