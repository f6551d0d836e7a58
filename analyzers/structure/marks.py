"""Ties notes to their marks. Marks run in sequence and each note has one in the text, so the two lists are aligned.

That also mends a mark that was misread or lost, in the note or in the text.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analyzers.structure.wording import NOTE_MARK
from analyzers.text.folding import fold

# Costs, in misread marks. They are rules of thumb, checked on the training books.
_ODD_START, _SKIP, _RESTART = 0.8, 1.3, 1.6  # not from 1 or the page before; past a lost note; from 1 again
_NOT_CALLED = 0.3  # for a number that the text does not have in brackets
_MOST_SKIPPED = 2
# How much a place in the text is like a note's mark: if it has the note's own, and if it has another or none.
_BRACKETED, _HALF_BRACKETED, _ATTACHED, _LOOSE = (6.0, 1.7), (4.0, 0.8), (2.4, 0.6), (0.8, -0.1)
_EMPTY_BRACKETS, _LETTER_IN_BRACKETS = (0.0, 2.4), (3.0, -0.5)
_UNREAD, _UNREAD_AMONG_SIGNS = 0.8, 1.4  # raised ink where no mark was read; a mark is often read as some sign
_RAISED = 1.2  # is added where the ink is raised
_PLACES = re.compile(
    r"""(?P<other_number>۝\s?\d*|[﴿﴾{}]\d+[﴿﴾{}]|[(\[]?\d+(?:(?:[.,٫٬]\d+)+|[٪%]))
      | (?P<bracketed>[()\[\]]\s?(?:\d{1,3}|\d\s\d|\*+)\s?[()\[\]](?!\d))
      | (?P<empty>[(\[]\s?[.،]?[)\]])
      | (?P<letter>[(\[]\s?[^\W\d]\s?[)\]])
      | (?P<half>[(\[]\s?\d{1,3}(?!\s?[/:]|\d)|(?<![\d/])\d{1,3}\s?[)\]])
      | (?P<bare>(?<![\d/])\d{1,3}(?![\d/])|\*+)""",
    re.VERBOSE,
)
_STRAY = re.compile(r"(?<= )[^\W\d_](?![^ .،])")  # a letter that a mark was read as
_ZEROS = {"fa": "۰", "ur": "۰", "ps": "۰", "ar": "٠", "ota": "٠", "ckb": "٠", "und": "٠"}


class OwnMark(NamedTuple):
    """The mark that a note opens with."""

    mark: str | None
    length: int  # of the text that it takes up, with its brackets


class Place(NamedTuple):
    """A stretch of a block's text that may be a note's mark."""

    block: int
    start: int
    end: int
    read: str  # folded
    if_same: float
    if_other: float


def own_marks(notes: Sequence[str], places: Sequence[Place], last_before: int, language: str) -> list[OwnMark]:
    """Return the mark of each of a page's notes, given their texts. A note that goes on from before is not among them.

    `places` are where the page's text may have marks, and `last_before` is the page before's last mark.
    """
    found = [NOTE_MARK.match(text) for text in notes]
    read = [
        (match["bracketed"] or match["bare"] or match["star"] or "").replace(" ", "") if match else ""
        for match in found
    ]
    has_digits = [mark for mark in read if mark.isdecimal()]
    calls = frozenset(
        int(place.read) for place in places if place.read.isdecimal() and place.if_same >= _HALF_BRACKETED[0]
    ) - {0}
    is_lettered = any(mark.isalpha() and _plain(mark) in (place.read for place in places) for mark in read)
    if not has_digits and (is_lettered or not (calls or any(place.if_other > 0 for place in places))):
        return [OwnMark(mark or None, match.end() if match else 0) for mark, match in zip(read, found, strict=True)]
    numbered = [n for n, mark in enumerate(read) if "*" not in mark]
    numbers = _in_sequence([int(read[n]) if read[n].isdecimal() else 0 for n in numbered], calls, last_before)
    zero = ord(has_digits[0][0]) - int(has_digits[0][0]) if has_digits else ord(_ZEROS.get(language, "0"))
    for n, number in zip(numbered, numbers, strict=True):
        read[n] = "".join(chr(zero + int(digit)) for digit in str(number))
    return [OwnMark(mark, match.end() if match else 0) for mark, match in zip(read, found, strict=True)]


def places_in(block: int, text: str, raised: Sequence[tuple[int, int]]) -> list[Place]:
    """Return the places in a block's text that may be marks. `raised` has the stretches where ink is raised.

    A place is empty where nothing like a mark was read in such a stretch.
    """
    places, unexplained = [], list(raised)
    for match in _PLACES.finditer(text):
        start, end = match.span()
        if match.lastgroup == "other_number":  # a verse's, or a quantity
            unexplained = [(low, high) for low, high in unexplained if not (low <= start and end <= high)]
            continue
        if not any(map(str.isalpha, text[:start])):
            continue  # it numbers the paragraph
        is_attached = not text[start - 1].isspace()
        if_same, if_other = {
            "bracketed": _BRACKETED,
            "empty": _EMPTY_BRACKETS,
            "letter": _LETTER_IN_BRACKETS,
            "half": _HALF_BRACKETED,
            "bare": _ATTACHED if is_attached else _LOOSE,
        }[match.lastgroup or "bare"]
        under = [stretch for stretch in raised if stretch[0] <= start and end <= stretch[1]]
        unexplained = [stretch for stretch in unexplained if stretch not in under]
        bonus = _RAISED if under else 0.0
        places.append(Place(block, start, end, _plain(match[0]), if_same + bonus, if_other + bonus))
    for start, end in unexplained:
        stray = _STRAY.search(text, start, end)
        score = _UNREAD_AMONG_SIGNS if text[start:end].strip() else _UNREAD
        places.append(Place(block, *(stray.span() if stray else (start, start)), "", score, score))
    return sorted(set(places))


def tie(marks: Sequence[str], places: Sequence[Place]) -> list[tuple[str, Place]]:
    """Return the likeliest place for each mark that has one. Both are given in reading order, and keep it."""
    best: list[tuple[float, tuple[tuple[str, Place], ...]]] = [(0.0, ())] * (len(places) + 1)  # by the places used up
    for mark in marks:
        plain, following = _plain(mark), [best[0]]
        for n, place in enumerate(places):
            is_same = place.read == plain
            score = place.if_same if is_same else place.if_other
            options = [following[n], best[n + 1]]
            if score > 0 and (is_same or "*" not in plain + place.read):
                options.append((best[n][0] + score, (*best[n][1], (mark, place))))
            following.append(max(options, key=lambda option: option[0]))
        best = following
    return list(best[-1][1])


def _plain(mark: str) -> str:
    return re.sub(r"[^\w*]", "", fold(mark))


def _in_sequence(read: Sequence[int], calls: frozenset[int], last_before: int) -> list[int]:
    """Return the cheapest rising numbers for marks that were read as these, where 0 is one that could not be read."""
    firsts = {1, last_before + 1, *calls, *(number - n for n, number in enumerate(read) if number > n)}
    paths: dict[int, tuple[float, list[int]]] = {}  # by the last number
    for n, seen in enumerate(read):
        steps = [
            (first, 0.0 if first in (1, last_before + 1) else _ODD_START, list[int]()) for first in firsts if not n
        ]
        for last, (cost, path) in paths.items():
            steps.append((last + 1, cost, path))
            if last + 1 < seen <= last + 1 + _MOST_SKIPPED:
                steps.append((seen, cost + _SKIP, path))
            elif seen == 1:
                steps.append((1, cost + _RESTART, path))
        paths = {}
        for number, cost, path in sorted(steps):
            cost += (seen not in (0, number)) + _NOT_CALLED * (number not in calls)
            if number not in paths or cost < paths[number][0]:
                paths[number] = cost, [*path, number]
    return min(paths.values())[1] if paths else []
