"""Settles look-alikes that only a whole line can tell apart, before its posteriors are decoded and stored."""

from collections.abc import Iterator

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.alphabet import ALPHABET, BLANK, MAGHRIBI_FEH

_PLAINLY_MAGHRIBI = 0.9  # a probability
_A_ROW, _MOST_ZEROS = 5, 9  # dots
_UNEVEN = 1.5  # times a row's usual step
_FEH_DOTTED_BELOW, _FEH, _QAF, _ZERO, _STOP = (ALPHABET.index(symbol) for symbol in MAGHRIBI_FEH + "فق0.")


def settled(symbols: Array) -> Array:
    """Return posteriors (frames, symbols) with Maghribi's dots, and zeros or stops, decided by the whole line.

    If it plainly has Maghribi's feh, what looks like feh there is qaf. An even row of dots is zeros, or a leader.
    """
    symbols = symbols.copy()
    if symbols[:, _FEH_DOTTED_BELOW].max() > _PLAINLY_MAGHRIBI:
        _move(symbols, _FEH, _QAF)
    _move(symbols, _FEH_DOTTED_BELOW, _FEH)
    for row in _rows_of_dots(symbols):
        frames = symbols[max(row[0] - 1, 0) : row[-1] + 2]
        are_zeros = len(row) <= _MOST_ZEROS and frames[:, _ZERO].sum() > frames[:, _STOP].sum()
        _move(frames, *((_STOP, _ZERO) if are_zeros else (_ZERO, _STOP)))
    return symbols


def _move(symbols: Array, source: int, target: int) -> None:
    symbols[:, target] += symbols[:, source]
    symbols[:, source] = 0


def _rows_of_dots(symbols: Array) -> Iterator[Array]:
    """Yield the frames of each row of zeros or stops that are evenly spaced, with nothing read between them."""
    best = symbols.argmax(axis=1)
    read = np.flatnonzero((best != BLANK) & (np.diff(best, prepend=BLANK) != 0))
    is_dot = (best[read] == _ZERO) | (best[read] == _STOP)
    if is_dot.sum() < _A_ROW:
        return
    for first, stop in np.flatnonzero(np.diff(is_dot, prepend=False, append=False)).reshape(-1, 2):
        if stop - first >= _A_ROW:
            steps = np.diff(dots := read[first:stop])
            rows = np.split(dots, np.flatnonzero(steps > _UNEVEN * np.median(steps)) + 1)
            yield from (row for row in rows if len(row) >= _A_ROW)
