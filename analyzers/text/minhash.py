"""MinHashes of a line's letter trigrams, cut into bands for locality-sensitive lookup."""

from functools import cache
from typing import Any
from zlib import crc32

from analyzers.text.folding import words

BANDS, ROWS = 20, 3  # lines with Jaccard 0.6 share a band 99% of the time, and with 0.1, 2%
SHORTEST_LINE = 12  # letters; shorter lines match by chance


def letters_of(text: str) -> str:
    """Spaces are left out: readers and printers disagree on them."""
    return "".join(word for word in words(text) if not word.isdecimal())


def trigrams(letters: str) -> set[str]:
    return {letters[i : i + 3] for i in range(len(letters) - 2)}


def jaccard(first: set[str], second: set[str]) -> float:
    return len(first & second) / max(len(first | second), 1)


@cache
def _empty() -> Any:
    from datasketch import MinHash

    return MinHash(num_perm=BANDS * ROWS, seed=1, hashfunc=crc32)


def bands(text: str) -> list[int]:
    if len(letters := letters_of(text)) < SHORTEST_LINE:
        return []
    sketch = _empty().copy()
    sketch.update_batch([gram.encode() for gram in trigrams(letters)])
    rows = sketch.hashvalues.astype("<u4").reshape(BANDS, ROWS)
    return [crc32(row.tobytes(), band) for band, row in enumerate(rows)]
