"""Numbers that are written with separators. Each is one token, in western digits, with a full stop for its point.

| Written | Its token | It may also be |
|---|---|---|
| ١٢٫٥ | 12.5 | |
| ٢٦٬٤٣٩, 1,250,000 or 1.250.000 | 26439, 1250000 | |
| 26,439 | 26439 | 26.439; or 26 and 439 |
| 2.145 | 2.145 | 2145; or 2 and 145, as in a reference |
| ١٢،١٥ | 12.15 | Just as well 12 and 15, as in a list |

Digits round a slash or a colon are separate numbers, and so are those that fit no such form, as in 12.5.1990.
"""

import re
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from analyzers.text.folding import fold

POINT = "."
_LIST_COMMA = "،"
_AMBIGUOUS = ".,"  # these also part the numbers of a reference or a list
_RUN = re.compile(r"(\d+(?:[.,،٫٬'’]\d+)+)")
_GROUPED = re.compile(r"(?P<whole>[1-9]\d{0,2}(?P<by>\D)\d{3}(?:(?P=by)\d{3})*)(?:(?!(?P=by))[.,٫](?P<fraction>\d+))?")
_DECIMAL = re.compile(r"(?P<whole>\d+)[.,،٫٬](?P<fraction>\d+)")
_IN_DOUBT = re.compile(r"[1-9]\d{0,2}\D\d{3}")  # a point and a thousands separator are often the same sign
# Folding would run a raised digit, a fraction or a verse's number on from the number before it.
_BEFORE_OTHER_DIGITS = re.compile(r"(?<=\d)(?=[⁰¹²³⁴-⁹¼-¾⅐-⅞۝])")


class Number(NamedTuple):
    """A number that has separators."""

    token: str
    written: str  # in western digits, with its own separators

    @property
    def groups(self) -> list[str]:
        """Its runs of digits, from the left."""
        return re.findall(r"\d+", self.written)

    def other_readings(self) -> dict[str, bool]:
        """Return the other numbers that its writer may have meant, each with whether that is just as likely."""
        readings, groups = {}, self.groups
        if _IN_DOUBT.fullmatch(self.written):
            readings[("" if POINT in self.token else POINT).join(groups)] = False
        if _LIST_COMMA in self.written:
            readings |= dict.fromkeys(groups, not any(group.startswith("0") for group in groups))
        elif any(sign in self.written for sign in _AMBIGUOUS):
            readings |= dict.fromkeys(groups, False)
        return readings

    def with_nearest_group(self, digits: str) -> str:
        """Return the token that it would be if these digits were a reading of the group that is most like them.

        Digits that are more like all its groups run together are returned as they are.
        """
        pieces, groups = re.split(r"(\D)", self.written), self.groups
        distances = [Levenshtein.distance(digits, group) for group in groups]
        if min(distances) >= Levenshtein.distance(digits, "".join(groups)):
            return digits
        pieces[2 * distances.index(min(distances))] = digits
        return _token_of("".join(pieces)) or digits


def split_at_numbers(text: str) -> list[str | Number]:
    """Return the numbers of a text that have separators, and the stretches of text round them, in order."""
    pieces: list[str | Number] = []
    for n, piece in enumerate(_RUN.split(_BEFORE_OTHER_DIGITS.sub(" ", text))):
        token = _token_of(fold(piece)) if n % 2 else None
        pieces.append(Number(token, fold(piece)) if token else piece)
    return pieces


def is_numeric(token: str) -> bool:
    """Return whether a token is a number, with a point or without."""
    return token[:1].isdecimal()


def _token_of(written: str) -> str | None:
    grouped, decimal = _GROUPED.fullmatch(written), _DECIMAL.fullmatch(written)
    if grouped and not (decimal and grouped["by"] in ".٫"):
        whole = grouped["whole"].replace(grouped["by"], "")
        return whole + POINT + grouped["fraction"] if grouped["fraction"] else whole
    return decimal["whole"] + POINT + decimal["fraction"] if decimal else None
