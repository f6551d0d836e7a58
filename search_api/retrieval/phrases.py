"""Joins words' occurrences into phrases: one after another, or near each other."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from analyzers.arrays import Array
from search_api.retrieval.occurrences import (
    SHARES_WITH_NEXT,
    SHARES_WITH_PREVIOUS,
    SKIPS_TO_NEXT,
    SKIPS_TO_PREVIOUS,
    FoundWord,
    Occurrences,
    united,
)

# Words that are each likely, and stand in the asked order, bear each other out: each word after the first multiplies
# the odds by this, up to so many times the probability of the weakest.
_SUPPORT, _MOST_GAIN = 20.0, 4
# How many tokens on the next word may start, and the links that both words then need. The usual step comes first.
_STEPS = (
    (1, 0, 0),
    (2, SKIPS_TO_NEXT, SKIPS_TO_PREVIOUS),
    (3, SKIPS_TO_NEXT, SKIPS_TO_PREVIOUS),
    (0, SHARES_WITH_NEXT, SHARES_WITH_PREVIOUS),
)
_MOST_TOKENS_A_WORD = 6  # with its pieces, and what the longest step passes over


def are_within_reach(anchors: Occurrences, word: Occurrences, ahead: int, slop: int) -> Array:
    """For each anchor, whether the word lies where it could be `ahead` words further on in one phrase."""
    far = _MOST_TOKENS_A_WORD * abs(ahead) + slop
    low = anchors.rows["start"] - (far if slop or ahead < 0 else 0)
    high = anchors.rows["end"] + (far if slop or ahead > 0 else 0)
    starts = word.rows["start"]
    return np.asarray(np.searchsorted(starts, high, side="right") > np.searchsorted(starts, low))


def in_sequence(words: Sequence[Occurrences]) -> Occurrences:
    """Each table is of distinct places, in order. A phrase may run on into the next line of its page."""
    chains = np.arange(len(words[0]))[:, None]  # for each phrase so far, its row in each word's table
    for before, after in pairwise(words):
        last = before.rows[chains[:, -1]]
        longer, is_followed = [], np.zeros(len(chains), bool)
        for step, onward, backward in _STEPS:
            rows, is_there = _rows_at(after, last["end"] + step)
            is_there &= (last["links"] & onward == onward) & (after.rows["links"][rows] & backward == backward)
            longer.append(np.column_stack([chains, rows])[is_there & ~is_followed])
            is_followed |= is_there & after.are_sure[rows]
        chains = np.concatenate(longer)

    table = _joined(words, chains)
    each = np.array([word.rows["probability"][rows] for word, rows in zip(words, chains.T, strict=True)])
    log_odds = (len(words) - 1) * np.log(_SUPPORT) + np.log(each / (1 - each).clip(1e-6)).clip(max=0).sum(axis=0)
    supported = np.minimum(1 / (1 + np.exp(-log_odds.clip(-50, 50))), _MOST_GAIN * each.min(axis=0))
    table.rows["probability"] = np.maximum(each.min(axis=0), supported)
    return table.distinct()


def near_each_other(words: Sequence[Occurrences], slop: int) -> Occurrences:
    """As in Lucene: with each word moved back by its place in the phrase, they lie within `slop` tokens."""
    tables = []
    for choice in ([word.taken(word.are_sure) for word in words], words):
        if all(map(len, choice)):
            tables.append(_within_slop(choice, slop))
    return united(tables).distinct()


def _within_slop(words: Sequence[Occurrences], slop: int) -> Occurrences:
    moved = [word.rows["start"] - place for place, word in enumerate(words)]
    windows = np.unique(np.concatenate(moved))
    chains, taken = np.zeros((len(windows), 0), np.int64), np.zeros((len(windows), 0), np.int64)
    for word, starts in zip(words, moved, strict=True):
        rows = np.searchsorted(starts, windows)
        for _ in range(chains.shape[1]):  # no token may serve two words
            rows += (taken == word.rows["start"][rows.clip(max=len(word) - 1), None]).any(axis=1)
        fits = (rows < len(word)) & (starts[rows.clip(max=len(word) - 1)] <= windows + slop)
        windows, rows = windows[fits], rows[fits]
        chains, taken = np.column_stack([chains[fits], rows]), np.column_stack([taken[fits], word.rows["start"][rows]])

    table = _joined(words, chains)
    spread = np.ptp(taken - np.arange(len(words)), axis=1)
    table.rows["closeness"] *= 1 - 0.25 * spread / (slop + 1)  # the nearest come first
    # Two windows that end on one token are one passage.
    return table.best_of_each(table.rows["end"])


def _rows_at(word: Occurrences, starts: Array) -> tuple[Array, Array]:
    rows = np.searchsorted(word.rows["start"], starts).clip(max=len(word) - 1)
    return rows, word.rows["start"][rows] == starts


def _joined(words: Sequence[Occurrences], chains: Array) -> Occurrences:
    """A row for each chain, as weak as its weakest word."""

    def words_of(n: int) -> list[FoundWord]:
        in_turn = np.argsort(members["start"][:, n], kind="stable").tolist()
        return [found for word in in_turn for found in words[word].words_of(int(chains[n, word]))]

    members = np.stack([word.rows[rows] for word, rows in zip(words, chains.T, strict=True)])
    first = members[members["start"].argmin(axis=0), np.arange(len(chains))]
    table = Occurrences.at(first["id"], first["order"], words_of)
    table.rows["end"], table.rows["is_remote"] = members["end"].max(axis=0), members["is_remote"].any(axis=0)
    table.rows["probability"], table.rows["closeness"] = (
        members[name].min(axis=0) for name in ("probability", "closeness")
    )
    return table
