"""Puts what a ditto mark repeats in its place."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from analyzers.concordance.columns import Token
from analyzers.concordance.entries import DITTO, Reference
from analyzers.concordance.rows import PrintedRow

_SLACK = 0.3  # line heights


def with_words_repeated(rows: Sequence[PrintedRow]) -> list[PrintedRow]:
    """Ditto marks stand for the words above them, back to the last word that was printed."""
    repeated: list[PrintedRow] = []
    above: PrintedRow | None = None
    for row in rows:
        text = _repeated(row.text, above.text if above and above.column == row.column else [])
        repeated.append(replace(row, text=text))
        above = repeated[-1] if text else above
    return [row for row in repeated if row.text or row.readings]


def _repeated(row: Sequence[Token], above: Sequence[Token]) -> list[Token]:
    runs = [list(run) for _, run in groupby(row, lambda token: token.word.text == DITTO)]
    text: list[Token] = []
    for n, run in enumerate(runs):
        if run[0].word.text != DITTO:
            text += run
            continue
        start = runs[n - 1][-1].end if n else -float("inf")
        stop = runs[n + 1][0].start if n + 1 < len(runs) else float("inf")
        last = run[-1].end + _SLACK * run[-1].height
        text += [replace(word, y=run[0].y) for word in above if start < word.middle < stop and word.start < last]
    return text


def references_repeated(references: Sequence[Reference], above: Sequence[Reference]) -> tuple[Reference, ...]:
    """A field with nothing above it is left unread."""
    if above and [set(reference) for reference in references] == [{DITTO}]:
        return tuple(above)
    last = above[-1] if above else (None,) * len(references[0] if references else ())
    return tuple(
        tuple(earlier if value == DITTO else value for value, earlier in zip(reference, last, strict=True))
        for reference in references
    )
