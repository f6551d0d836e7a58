""" "See" references, which send the reader to another entry."""

from collections.abc import Sequence

from analyzers.text.folding import bare

_SIGNS = ("=", "←", "→")
_WORDS = frozenset("انظر ينظر راجع رك نك بنگريد see vide".split())
_MOST_WORDS_BEFORE = 6  # a later one is part of a quotation


def see_from(texts: Sequence[str]) -> int:
    """The first of an entry's words that name another entry, or 0."""
    for n, text in enumerate(texts[1 : _MOST_WORDS_BEFORE + 1], 1):
        if text in _SIGNS or bare(text) in _WORDS:
            return n + 1
    return 0
