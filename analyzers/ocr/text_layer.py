"""A PDF's own text as a reader: placed on the found lines, repaired, and believed only if it fits the picture."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby, pairwise
from math import inf
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.symbols import as_model_sees
from analyzers.records import Box, Line, Track, Word
from analyzers.text.direction import flip_left_to_right_runs, is_right_to_left
from analyzers.text.folding import bare, fold, is_arabic_script, words

_AGREEMENT = 0.8  # with the words that the picture plainly shows
_PLAIN = 0.9  # the line model's confidence in such a word
_BELIEVED = 0.97  # the confidence given to a layer's word
_ON_THE_LINE = 0.6  # line heights from its middle
_WORD_GAP = 0.14  # line heights
_ALEF_THEN_LAM = re.compile("([اأإآ])ل")
_MIRRORED = str.maketrans("()[]{}«»", ")(][}{»«")
_FACING = re.compile(r"(?<!\w)[(\[{«]\w|\w[)\]}»](?!\w)")


class Glyph(NamedTuple):
    text: str
    box: Box  # in the page's pixels


class _Placed(NamedTuple):
    start: float
    end: float
    text: str


def turned(glyph: Glyph, shape: Sequence[int], quarter_turns: int) -> Glyph:
    """Where a glyph lies once a page of this height and width is turned anticlockwise."""
    box, (height, width) = glyph.box, shape
    for _ in range(quarter_turns):
        box, height, width = Box(box.top, width - box.right, box.bottom, width - box.left), width, height
    return glyph._replace(box=box)


def read_layer(glyphs: Sequence[Glyph], lines: Sequence[Line]) -> list[tuple[Word, ...]] | None:
    """The layer's words for each line, or None if it is garbage or a poor OCR."""
    placed: list[list[_Placed]] = [[] for _ in lines]
    reaches = [line.track.box().grown(line.track.height / 2) for line in lines]
    for glyph in glyphs:
        x, y = glyph.box.middle
        near = [(line.track.locate(x, y)[1], n) for n, line in enumerate(lines) if reaches[n].holds(x, y)]
        distance, n = min(near, default=(inf, 0))
        if distance < _ON_THE_LINE:
            track = lines[n].track
            start, end = sorted(track.locate(edge, y)[0] for edge in (glyph.box.right, glyph.box.left))
            placed[n].append(_Placed(start, end, glyph.text))
    layer = [_repaired(_words(on_line, line.track), line) for on_line, line in zip(placed, lines, strict=True)]
    return layer if _fits(layer, lines) else None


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
        placed = [_Placed((box.right - g.box.right) / width, (box.right - g.box.left) / width, g.text) for g in row]
        from_right = _words(placed, Track.across(box))
        lines.append(" ".join(word.text for word in from_right))
    return "\n".join(lines)


def _words(placed: list[_Placed], track: Track) -> list[Word]:
    """Order comes from position, so it does not matter which way the file stored its text."""
    marks = [glyph for glyph in placed if not fold(glyph.text) and glyph.text != "ـ"]
    # The letters of a ligature share one box, and keep their stored order.
    letters = sorted((glyph for glyph in placed if glyph not in marks), key=lambda glyph: glyph.start + glyph.end)
    found, is_arabic = [], is_right_to_left("".join(glyph.text for glyph in letters))
    for is_space, group in groupby(letters, lambda glyph: glyph.text.isspace()):
        if is_space:
            continue
        for word in _parted_at_gaps(list(group), track):
            text = _spelt(word, is_arabic)
            found.append(Word(text, round(word[0].start, 4), round(word[-1].end, 4), _BELIEVED, "layer"))
    return _with_brackets_facing(found) if is_arabic else found


def _parted_at_gaps(glyphs: list[_Placed], track: Track) -> list[list[_Placed]]:
    """Many files store no spaces."""
    parts = [[glyphs[0]]]
    for before, glyph in pairwise(glyphs):
        if (glyph.start - before.end) * track.length > _WORD_GAP * track.height:
            parts.append([])
        parts[-1].append(glyph)
    return parts


def _spelt(from_right: list[_Placed], in_arabic_line: bool) -> str:
    """A Latin word's or number's own punctuation lies on its right."""
    text = "".join(unicodedata.normalize("NFKC", glyph.text) for glyph in from_right)
    if in_arabic_line and (any(map(is_arabic_script, words(text))) or text[0] not in ",.;:!?"):
        return flip_left_to_right_runs(text)
    from_left = sorted(from_right, key=lambda glyph: -glyph.start - glyph.end)
    return unicodedata.normalize("NFKC", "".join(glyph.text for glyph in from_left))


def _with_brackets_facing(line: list[Word]) -> list[Word]:
    """Some files store the bracket that is drawn, which in a right-to-left line is the mirror of the one meant."""
    text = " ".join(word.text for word in line)
    if len(_FACING.findall(text.translate(_MIRRORED))) <= len(_FACING.findall(text)):
        return line
    return [word._replace(text=word.text.translate(_MIRRORED)) for word in line]


def _repaired(layer: list[Word], line: Line) -> tuple[Word, ...]:
    """Many files store a ligature's letters backward. The picture says which way round they go."""

    def repair(word: Word) -> Word:
        beneath = "".join(fold(w.text) for w in line.words if w.start < word.end and word.start < w.end)
        best = word.text
        for pair in _ALEF_THEN_LAM.finditer(word.text):
            swapped = f"{best[: pair.start()]}ل{pair[1]}{best[pair.end() :]}"
            best = min(best, swapped, key=lambda text: Levenshtein.distance(fold(text), beneath))
        is_garbled = any(unicodedata.category(c) in ("Co", "Cc", "Cn", "Cs") or c == "\ufffd" for c in best)
        return word._replace(text=best, confidence=0.0 if is_garbled else word.confidence)

    return tuple(word for word in map(repair, layer) if word.confidence)


def _fits(layer: Sequence[Sequence[Word]], lines: Sequence[Line]) -> bool:
    agreed = plain = 0
    for theirs, line in zip(layer, lines, strict=True):
        letters = as_model_sees("".join(part for word in theirs for part in words(word.text)))
        for word in line.words:
            if LATIN_WORD in word.text:
                plain += 1
                agreed += bool(re.search("[a-z]{2}", letters))
            elif word.confidence > _PLAIN and len(bare(word.text)) > 2:
                plain += 1
                agreed += bare(word.text) in letters
    return plain > 0 and agreed >= _AGREEMENT * plain
