"""The ways of counting pages. Each style turns a label into a count from 1, and back."""

import re
import unicodedata
from typing import Literal

Style = Literal["number", "folio", "roman", "abjad", "letters"]
STYLES: tuple[Style, ...] = ("number", "folio", "roman", "abjad", "letters")

_ROMAN = {
    "m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40, "x": 10, "ix": 9, "v": 5,
    "iv": 4, "i": 1,
}  # fmt: skip
_LETTERS = "ابجدهوزحطيكلمنسعفصقرشتثخذضظغ"
_ABJAD = {letter: (place % 9 + 1) * 10 ** (place // 9) for place, letter in reversed(list(enumerate(_LETTERS)))}
_SPELLINGS = str.maketrans("أإآیىک", "اااييك", "ـ")
_SIDES = ("ab", "rv", "اب", "وظ", "رپ")  # recto and verso
_FOLIO = re.compile(r"([0-9]{1,6}) ?(\D)")
_LONGEST = 16  # characters


def western(text: str) -> str:
    """With every digit written 0 to 9."""
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in text)


def comparable(label: str) -> str:
    """The same for all the ways of typing one label, such as 12a, 12 r and ١٢و."""
    side = count_of(label, "folio")
    return written(side, "folio") if side else _plain(label)


def count_of(label: str, style: Style) -> int | None:
    """None unless the label is written in this style. Folios count by the side, so 2a is 3."""
    label = _plain(label)
    if not 0 < len(label) <= _LONGEST:
        return None
    if style == "number":
        return int(label) or None if label.isdecimal() else None
    if style == "folio":
        found, sides = _FOLIO.fullmatch(label), _sides_of(label)
        return 2 * int(found[1]) - 1 + sides.index(found[2]) if found and sides and int(found[1]) else None
    if style == "letters":
        count = _LETTERS.find(label[0]) + 1 + len(_LETTERS) * (len(label) - 1)
    else:
        count, rest = 0, label
        for sign, value in (_ROMAN if style == "roman" else _ABJAD).items():
            while rest.startswith(sign):
                count, rest = count + value, rest.removeprefix(sign)
    return count if count and _plain(written(count, style)) == label else None


def written(count: int, style: Style, like: str = "") -> str:
    """`like` is another label of the run, whose capitals or names for the sides are kept."""
    if style == "number":
        return str(count)
    if style == "folio":
        leaf, side = divmod(count + 1, 2)
        return f"{leaf}{(_sides_of(_plain(like)) or _SIDES[0])[side]}".replace("ا", "أ")
    if style == "letters":  # after the last letter they are doubled
        rounds, place = divmod(count - 1, len(_LETTERS))
        return (_LETTERS[place] * (rounds + 1)).replace("ا", "أ")
    label = ""
    for sign, value in (_ROMAN if style == "roman" else _ABJAD).items():
        times, count = divmod(count, value)
        label += sign * times
    if label == "ا":
        return "أ"
    return label.upper() if like.isupper() else label


def _plain(label: str) -> str:
    return western(label).strip().lower().translate(_SPELLINGS)


def _sides_of(label: str) -> str | None:
    return next((sides for sides in _SIDES if label and label[-1] in sides), None)
