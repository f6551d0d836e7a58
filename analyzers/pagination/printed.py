"""What might be the number printed on a page. Only a run over several pages can tell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analyzers.pagination.numerals import Style, count_of, western
from analyzers.records import Box

# Rules of thumb, from how books are set.
_HEAD, _FOOT = 0.33, 0.67  # of the page's height; scans may have wide margins
_FEW_LETTERS = 8  # an ornament round a number is read as a short word
_ALONE, _AMONG_WORDS = 1.0, 0.6  # weights
_LETTERED = 0.8  # the weight of a roman or abjad numeral, which may be a word or a speck
_LONGEST_FOOT = 30  # letters; a longer last line is text or a footnote
_NUMBER = re.compile(r"(?<![0-9])[0-9]{1,5}(?![0-9])")
_FOOTNOTE = re.compile(r"\W*[0-9]{1,2} ?[()\]\[-].*\w{2}")
_LETTERED_STYLES: tuple[Style, ...] = ("roman", "abjad", "letters")


class Candidate(NamedTuple):
    style: Style
    value: int
    weight: float


def candidates(lines: Sequence[tuple[Box, str]], page_height: int) -> list[Candidate]:
    """From the first and the last row of writing. `lines` has each line's box and text."""
    written = [(box, western(text)) for box, text in lines if text]
    if not written:
        return []
    head = min((box for box, _ in written), key=lambda box: box.middle[1])
    foot = max((box for box, _ in written), key=lambda box: box.middle[1])
    found = []
    for box, text in written:
        is_in_head = box.top < head.bottom and box.middle[1] < _HEAD * page_height
        is_in_foot = box.bottom > foot.top and box.middle[1] > _FOOT * page_height
        if is_in_head or (is_in_foot and _letters_in(text) <= _LONGEST_FOOT and not _FOOTNOTE.match(text)):
            found += _in_line(text)
    return found


def _in_line(text: str) -> list[Candidate]:
    found = []
    is_alone = _letters_in(text) <= _FEW_LETTERS
    for number in _NUMBER.finditer(text):
        is_at_an_end = not _letters_in(text[: number.start()]) or not _letters_in(text[number.end() :])
        if int(number[0]) and (is_alone or is_at_an_end):
            found.append(Candidate("number", int(number[0]), _ALONE if is_alone else _AMONG_WORDS))
    for style in _LETTERED_STYLES:
        value = count_of(re.sub(r"[\W_]", "", text), style)
        if value:
            found.append(Candidate(style, value, _LETTERED))
    return found


def _letters_in(text: str) -> int:
    return sum(c.isalpha() for c in text)
