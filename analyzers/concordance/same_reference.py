"""Entries that cite one place print its words several times, so their readings can vote."""

from collections import defaultdict
from collections.abc import Sequence
from math import log

from rapidfuzz.distance import Levenshtein

from analyzers.concordance.entries import Entry, Term
from analyzers.text.folding import bare
from analyzers.text.speller import core


class SameReference:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._votes: dict[str, dict[int, tuple[float, str]]] = defaultdict(dict)  # by word, and then by entry
        self._beside: dict[tuple[str, int], set[str]] = defaultdict(set)  # by a word, and a side of it
        for number, entry in enumerate(entries):
            spelt = [bare(term.text) for term in entry.words]
            for n, (word, term) in enumerate(zip(spelt, entry.words, strict=True)):
                self._votes[word][number] = _vote(term), core(term.text)
                for side in (side for side in (-1, 1) if 0 <= n + side < len(spelt)):
                    self._beside[spelt[n + side], -side].add(word)

    def agree_on(self, word: str) -> bool:
        return len(self._votes[word]) > 1

    def outvoting(self, before: str, word: str, after: str) -> str | None:
        """For a bare word between its neighbours: a like word that the others have there, as they spell it."""
        rivals = self._beside.get((before, 1), set()) | self._beside.get((after, -1), set())
        # An entry that has both shows them to be two words.
        alike = [o for o in rivals if _are_alike(word, o) and self._votes[o].keys().isdisjoint(self._votes[word])]
        best = max([word, *sorted(alike)], key=lambda spelling: sum(vote for vote, _ in self._votes[spelling].values()))
        return None if best == word else max(self._votes[best].values())[1]


def _vote(term: Term) -> float:
    return -log(0.97 - 0.95 * term.confidence)


def is_remnant(word: str, other: str) -> bool:
    return len(word) > 1 and 2 * len(word) >= len(other) and (other.startswith(word) or other.endswith(word))


def _are_alike(word: str, other: str) -> bool:
    return other.isalpha() and (
        is_remnant(word, other) or 0 < Levenshtein.distance(word, other) <= (len(other) + 1) // 3
    )
