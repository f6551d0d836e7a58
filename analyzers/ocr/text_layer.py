"""A PDF's own text: its glyphs placed on the found lines, and made into words by where they lie."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from analyzers.records import Box, Line, Track, Word
from analyzers.text.direction import flip_left_to_right_runs, is_right_to_left
from analyzers.text.folding import fold, is_arabic_script, words

MIRRORED = str.maketrans("()[]{}«»\ufd3e\ufd3f", ")(][}{»«\ufd3f\ufd3e")
_ON_THE_LINE = 0.6  # line heights from its middle
_WORD_GAP = 0.14  # line heights
_ALEF_THEN_LAM = re.compile("([اأإآ])ل")
_FACING = re.compile(r"(?<!\w)[(\[{«]\w|\w[)\]}»](?!\w)")


class Glyph(NamedTuple):
    text: str
    box: Box  # in the page's pixels
    is_drawn: bool = True  # otherwise it is hidden, as another program's reading of a scan is


class Placed(NamedTuple):
    """A glyph between two places on a line's track."""

    start: float
    end: float
    text: str

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def turned(glyph: Glyph, shape: Sequence[int], quarter_turns: int) -> Glyph:
    """Where a glyph lies once a page of this height and width is turned anticlockwise."""
    box, (height, width) = glyph.box, shape
    for _ in range(quarter_turns):
        box, height, width = Box(box.top, width - box.right, box.bottom, width - box.left), width, height
    return glyph._replace(box=box)


def place_on_lines(glyphs: Sequence[Glyph], lines: Sequence[Line]) -> list[list[Placed]]:
    """Return the glyphs that lie on each line, in the order that the file has."""
    placed: list[list[Placed]] = [[] for _ in lines]
    if not glyphs or not lines:
        return placed
    lefts, tops, rights, bottoms = np.array([glyph.box for glyph in glyphs], float).T
    xs, ys = (lefts + rights) / 2, (tops + bottoms) / 2
    nearest, least, spans = np.full(len(glyphs), -1), np.full(len(glyphs), _ON_THE_LINE), np.zeros((len(glyphs), 2))
    for number, line in enumerate(lines):
        points = np.array(line.track.points, float)
        along = (points[-1] - points[0]) / line.track.length**2
        ends = [((x - points[0, 0]) * along[0] + (ys - points[0, 1]) * along[1]) for x in (rights, lefts)]
        on_track = (np.interp(sum(ends) / 2, np.linspace(0, 1, len(points)), axis) for axis in points.T)
        distances = np.hypot(xs - next(on_track), ys - next(on_track)) / line.track.height
        is_nearer = distances < least
        nearest[is_nearer], least[is_nearer] = number, distances[is_nearer]
        spans[is_nearer] = np.sort(np.column_stack(ends)[is_nearer])
    for glyph, number, (start, end) in zip(glyphs, nearest.tolist(), spans.tolist(), strict=True):
        if number >= 0:
            placed[number].append(Placed(start, end, glyph.text))
    return placed


def running_text(glyphs: Sequence[Glyph]) -> str:
    """A typed page's text, where there is no picture to check it by. Lines come in the order that the file has."""
    rows: list[list[Glyph]] = []
    for glyph in glyphs:
        last = rows[-1][-1] if rows else None
        if last and not fold(glyph.text):
            continue  # a vowel mark may float far from its line
        if last is None or abs(glyph.box.middle[1] - last.box.middle[1]) > _ON_THE_LINE * last.box.height:
            rows.append([glyph])
        elif glyph.box == last.box:
            rows[-1][-1] = glyph._replace(text=last.text + glyph.text)
        else:
            rows[-1].append(glyph)
    # Many files store a ligature's letters backward, which shows in lam-alef.
    ligatures = [glyph.text for row in rows for glyph in row if len(glyph.text) == 2]
    backward = sum(bool(_ALEF_THEN_LAM.match(text)) - bool(_ALEF_THEN_LAM.match(text[::-1])) for text in ligatures)
    lines = []
    for stored in rows:
        row = [glyph._replace(text=glyph.text[::-1]) for glyph in stored] if backward > 0 else stored
        box = Box.around(glyph.box for glyph in row)
        width = max(box.width, 1)
        placed = [Placed((box.right - g.box.right) / width, (box.right - g.box.left) / width, g.text) for g in row]
        from_right = words_of(placed, Track.across(box), 1.0)
        lines.append(" ".join(word.text for word in from_right))
    return "\n".join(lines)


def words_of(placed: list[Placed], track: Track, confidence: float) -> list[Word]:
    """Return a line's words from the right, without vowel marks, whichever way the file stored its text."""
    printed = (glyph for glyph in placed if fold(glyph.text) or glyph.text == "ـ")
    # The letters of a ligature share one box, and keep their stored order.
    letters = sorted(printed, key=lambda glyph: glyph.middle)
    found, is_arabic = [], is_right_to_left("".join(glyph.text for glyph in letters))
    for is_space, group in groupby(letters, lambda glyph: glyph.text.isspace()):
        if is_space:
            continue
        for word in _parted_at_gaps(list(group), track):
            text = _spelt(word, is_arabic)
            start, end = (round(min(max(place, 0), 1), 4) for place in (word[0].start, word[-1].end))
            if not _is_garbled(text):
                found.append(Word(text, start, end, confidence, "layer"))
    return _with_brackets_facing(found) if is_arabic else found


def _parted_at_gaps(glyphs: list[Placed], track: Track) -> list[list[Placed]]:
    """Many files store no spaces."""
    parts = [[glyphs[0]]]
    for before, glyph in pairwise(glyphs):
        if (glyph.start - before.end) * track.length > _WORD_GAP * track.height:
            parts.append([])
        parts[-1].append(glyph)
    return parts


def _spelt(from_right: list[Placed], in_arabic_line: bool) -> str:
    """A Latin word's or number's own punctuation lies on its right."""
    text = "".join(unicodedata.normalize("NFKC", glyph.text) for glyph in from_right)
    if in_arabic_line and (any(map(is_arabic_script, words(text))) or text[0] not in ",.;:!?"):
        return flip_left_to_right_runs(text)
    from_left = sorted(from_right, key=lambda glyph: -glyph.start - glyph.end)
    return unicodedata.normalize("NFKC", "".join(glyph.text for glyph in from_left))


def _with_brackets_facing(line: list[Word]) -> list[Word]:
    """Some files store the bracket that is drawn, which in a right-to-left line is the mirror of the one meant."""
    text = " ".join(word.text for word in line)
    if len(_FACING.findall(text.translate(MIRRORED))) <= len(_FACING.findall(text)):
        return line
    return [word._replace(text=word.text.translate(MIRRORED)) for word in line]


def _is_garbled(text: str) -> bool:
    return any(unicodedata.category(c) in ("Co", "Cc", "Cn", "Cs") or c == "\ufffd" for c in text)
