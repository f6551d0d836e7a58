"""Tidies a row's words: fills in ditto marks, drops the scraps of a blessing, and closes up punctuation."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import inf

from analyzers.concordance.entries import DITTO
from analyzers.concordance.rows import PrintedRow
from analyzers.concordance.sheets import Token
from analyzers.text.folding import bare
from analyzers.text.signs import has_sign

_SLACK = 0.3  # line heights
_OPENERS, _CLOSERS = "([{«﴿", ")]}»﴾:،؛,;."
_SCRAPS = ("ا", "ل", "لا", "ال", "لل")  # what the tall strokes of a blessing's sign are read as
_PLAIN_WORD = 0.9  # a confidence


def tidied(rows: Sequence[PrintedRow], height: float) -> list[PrintedRow]:
    """Return the rows with their words tidied, less any that are left empty."""
    done: list[PrintedRow] = []
    for row in rows:
        above = next((other.text for other in reversed(done) if other.text and other.column == row.column), [])
        done.append(replace(row, text=_closed_up(_repeated(row.text, above, height))))
    return [row for row in done if row.text or row.readings]


def _repeated(row: Sequence[Token], above: Sequence[Token], height: float) -> list[Token]:
    """Ditto marks stand for the words above them, back to the last word that was printed."""
    runs = [list(run) for _, run in groupby(row, lambda token: token.text == DITTO)]
    text: list[Token] = []
    for n, run in enumerate(runs):
        start, stop = runs[n - 1][-1].end if n else -inf, runs[n + 1][0].start if n + 1 < len(runs) else inf
        over = [word for word in above if start < word.middle < stop and word.start < run[-1].end + _SLACK * height]
        text += [replace(word, y=run[0].y) for word in over] if run[0].text == DITTO else run
    return text


def _closed_up(row: Sequence[Token]) -> list[Token]:
    text: list[Token] = []
    for token in row:
        last = text[-1].text if text else ""
        scraps = _SCRAPS if has_sign(last) else _SCRAPS[:2] * (token is row[-1])  # the sign itself may be lost
        is_scrap = bare(token.text) in scraps and token.confidence < _PLAIN_WORD
        if last and (is_scrap or (last == token.text and len(last) == 1)):  # a wide sign is often read twice
            token = replace(token, text="".join(c for c in token.text if is_scrap and c in _CLOSERS))
        if last and not last.strip(_OPENERS):
            text[-1] = replace(token, text=last + token.text.removeprefix(last), start=text[-1].start)
        elif last and not token.text.strip(_CLOSERS):
            text[-1] = replace(text[-1], text=last + token.text, end=token.end)
        else:
            text.append(token)
    return text
