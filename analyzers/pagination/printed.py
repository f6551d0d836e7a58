"""What might be the number printed on a page. Only a run over several pages can tell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analyzers.layout.geometry import is_slanted, level_rows, levelled, skew_of
from analyzers.pagination.numerals import Style, count_of, western
from analyzers.records import Box
from analyzers.structure.rows import PrintedLine
from analyzers.structure.wording import is_number
from analyzers.text.vowel_marks import unvowelled

# Rules of thumb, from how books are set.
_HEAD, _FOOT = 0.33, 0.67  # of the page's height; scans may have wide margins
_FEW_LETTERS = 8  # an ornament round a number is read as a short word
_ALONE, _AMONG_WORDS = 1.0, 0.6  # weights
_LETTERED = 0.8  # the weight of a roman or abjad numeral, which may be a word or a speck
_CLEAR = 0.6  # the confidence from which a number has its whole weight
_LONGEST_FOOT = 30  # letters; a longer last line is text or a footnote
_NUMBER = re.compile(r"(?<![0-9۝٫٬])[0-9]{1,5}(?![0-9٫٬٪])")  # no verse's, and no quantity
_FOOTNOTE = re.compile(r"\W*[0-9]{1,2} ?[()\]\[-].*\w{2}")
_LETTERED_STYLES: tuple[Style, ...] = ("roman", "abjad", "letters")


class Candidate(NamedTuple):
    style: Style
    value: int
    weight: float


def candidates(lines: Sequence[PrintedLine], page_height: int) -> list[Candidate]:
    """Return what might be a page's number, from the rows at its head and at its foot.

    A number counts for less if it was read badly, and the more others there are, since one may then fit by chance.
    """
    lines = [line for line in lines if line.words and not is_slanted(line.track)]  # as a library's stamp may be
    skew = skew_of(line.track for line in lines)
    boxes = [levelled(line.track.points, line.track.height, skew) for line in lines]
    rows, found = level_rows(boxes), []
    head, foot = (_outermost(inward, lines, boxes) for inward in (rows, rows[::-1]))
    for n in sorted(head | foot):
        text, y = western(unvowelled(lines[n].text)), boxes[n].middle[1] / page_height
        is_in_foot = n in foot and y > _FOOT and _letters_in(text) <= _LONGEST_FOOT and not _FOOTNOTE.match(text)
        if is_in_foot or (n in head and y < _HEAD):
            surest = max(word.confidence for word in lines[n].words)
            found += [seen._replace(weight=seen.weight * min(surest / _CLEAR, 1)) for seen in _in_line(text)]
    rivals = len({seen.value // 2 for seen in found if seen.style == "number"})  # an opening has two
    return [seen._replace(weight=round(seen.weight / max(rivals, 1) ** 0.5, 2)) for seen in found]


def _outermost(rows: Sequence[list[int]], lines: Sequence[PrintedLine], boxes: Sequence[Box]) -> set[int]:
    """Return the lines of the first of these rows, and those of the next that touch it or are a number alone."""
    found = set(rows[0]) if rows else set()
    for n in rows[1] if len(rows) > 1 else ():
        touches = any(boxes[n].meet(boxes[other]).height > 0 for other in rows[0])
        if touches or (
            len(rows[1]) == 1 and is_number(lines[n].text) and not any(is_number(lines[m].text) for m in rows[0])
        ):
            found.add(n)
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
