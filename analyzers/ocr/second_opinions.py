"""Brings in Tesseract and a PDF's text layer where they help, and settles each line's text."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.ocr import layer_check, tesseract
from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.latin_words import STOPS, latin_runs, prefix_of, room_of, spelt_run
from analyzers.ocr.text_layer import Glyph
from analyzers.ocr.vote import in_logical_order, vote
from analyzers.records import Line, Word, confidence_of
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import ink_of
from analyzers.text import language as languages
from analyzers.text.direction import runs_right_to_left

# These are confidences.
_POORLY_READ = 0.45  # a page that Tesseract reads so badly as Arabic is tried as Latin
_PLAIN_LATIN = 0.6  # and it is Latin if it then reads so well
_PLAINLY_QUOTED = 0.8  # for a line to be spelt in a language of its own
_WORTH_SPELLING = 0.3  # for a Latin word to be sent to Tesseract, and for its answer to be kept
_CLEAN_LINE = 0.8  # for a doubtful Latin word in it to be sent too
_A_LONG_WORD = 4  # letters
_SUB_WORD = re.compile(".*?[او]|.+")
# In pixels of a strip for Tesseract.
_CORE = slice(tesseract.ROWS // 6, -tesseract.ROWS // 6)  # the rows that the neighbouring lines do not reach
_NEAR_AN_EDGE = tesseract.ROWS // 4
_STRAYING = 0.3  # what each pixel from the model's edge counts against a gap's width
_PAPER = 128  # a grey level
_WIDEST_STOP = tesseract.ROWS // 2  # with the white before it


def with_text_layer(lines: list[Line], glyphs: Sequence[Glyph], language: str) -> list[Line]:
    """Return the lines with what a PDF's own text adds to them, as far as the ink bears it out."""
    return layer_check.with_text_layer([_respelt(line, language) for line in lines], glyphs)


def with_tesseract(lines: list[Line], found: Sequence[FoundLine], language: str | None) -> list[Line]:
    """The lines after a vote with Tesseract's reading of each. `found` says where each line is."""
    strips = [_clean_strip(line) for line in found]
    guess = language or languages.detect(" ".join(line.text for line in lines))
    if not language and tesseract.PACKS.get(guess) not in (tesseract.installed_packs() or ()):
        guess = "fa" if guess in languages.RARER else "ar" if guess == languages.UNKNOWN else guess
    if language or any(line.words for line in lines):
        return _voted(lines, tesseract.read_strips(strips, guess), guess)
    return _voted(lines, _in_any_language(strips), guess)


def _in_any_language(strips: Sequence[Grey]) -> list[tuple[Word, ...]]:
    """With no other reading to tell the language by, try Arabic, and then Persian or Latin."""
    as_arabic = tesseract.read_strips(strips, "ar")
    words = list(chain.from_iterable(as_arabic))
    if languages.detect(" ".join(word.text for word in words)) == "fa":
        return tesseract.read_strips(strips, "fa")
    if confidence_of(words) < _POORLY_READ:
        as_latin = tesseract.read_strips(strips, languages.LATIN)
        if confidence_of(chain.from_iterable(as_latin)) > _PLAIN_LATIN:
            return as_latin
    return as_arabic


def with_latin_spelt(lines: list[Line], found: Sequence[FoundLine], language: str | None) -> list[Line]:
    """Ask Tesseract for the Latin words that the line model noticed."""
    language = language if language and not runs_right_to_left(language) else languages.LATIN
    wanted = [(n, run) for n, line in enumerate(lines) if has_unspelt_latin(line) for run in latin_runs(line.words)]
    if not wanted or tesseract.pack_for(language) not in (tesseract.installed_packs() or ()):
        return lines
    strips = {n: _clean_strip(found[n]) for n in dict(wanted)}
    pieces = [(strips[n], *_columns_of(run, lines[n], strips[n])) for n, run in wanted]
    settled = list(lines)
    for (n, run), theirs in zip(wanted, tesseract.read_pieces(pieces, language), strict=True):
        if spelt := worth_keeping(theirs):
            spelt[0] = spelt[0]._replace(text=_stops_of(run)[::-1] + spelt[0].text.lstrip(STOPS))
            words = [word for word in settled[n].words if word not in run] + spelt_run(run, spelt, lines[n].words)
        else:
            words = [word for word in settled[n].words if word not in run or LATIN_WORD not in word.text]
        settled[n] = replace(lines[n], words=in_logical_order(words))
    return settled


def _columns_of(run: Sequence[Word], line: Line, strip: Grey) -> tuple[int, int]:
    """Return the first column of a run in its line's strip, and the one after its last.

    The model places its neighbours only to a letter or so, so each cut is made in the widest white near one. Stops
    after the run and a prefix before it are left out, since Tesseract would read them as Latin.
    """
    is_white = np.concatenate([[False], strip[_CORE].min(axis=0) > _PAPER, [False]])
    gaps = np.flatnonzero(np.diff(is_white)).reshape(-1, 2)
    right, left = (_cut_near(place, gaps, strip.shape[1]) for place in room_of(run, line.words))
    # These lie between the shapes of the run.
    inner = [gap for gap in gaps.tolist() if left < gap[0] and gap[1] < right]
    stops, prefix = len(_stops_of(run)), len(_SUB_WORD.findall(prefix_of(run)))
    if stops + prefix <= len(inner):
        left = inner[stops - 1][0] if stops and inner[stops - 1][0] - left < stops * _WIDEST_STOP else left
        right = inner[-prefix][1] if prefix else right
    return min(left, right), right


def _cut_near(place: float, gaps: Array, width: int) -> int:
    """Return the column of a strip at which to cut near a place. `gaps` (gaps, 2) are its runs of white columns."""
    column = round((1 - place) * width)
    distances = np.maximum(gaps[:, 0] - column, column - gaps[:, 1]).clip(0)
    is_near = distances < _NEAR_AN_EDGE
    if not 0 < place < 1 or not is_near.any():
        return column
    merits = np.minimum(gaps[:, 1] - gaps[:, 0], _NEAR_AN_EDGE) - _STRAYING * distances
    return int(gaps[is_near][merits[is_near].argmax()].mean())


def _stops_of(run: Sequence[Word]) -> str:
    """Return the stops that the model read after a run, and so on its left."""
    return run[-1].text[len(run[-1].text.rstrip(STOPS)) :]


def worth_keeping(theirs: Sequence[Word]) -> list[Word]:
    """Tesseract doubts a word for an accent that its language lacks, as in Kitāb. Among plain words it is kept."""
    is_plain = confidence_of(theirs) > _PLAIN_LATIN
    kept = []
    for word in theirs:
        if word.confidence > _WORTH_SPELLING or (is_plain and word.text.isalpha() and len(word.text) >= _A_LONG_WORD):
            kept.append(word)
    return kept


def finished(line: Line, language: str) -> Line:
    """Drop Latin words that nobody spelt, and give the model's words their language's letter forms."""
    words = (word._replace(text=word.text.replace(LATIN_WORD, "")) for word in _respelt(line, language).words)
    return replace(line, words=tuple(word for word in words if word.text))


def _respelt(line: Line, language: str) -> Line:
    if line.confidence > _PLAINLY_QUOTED and (its_own := languages.rarer_language(line.text)):
        language = its_own
    words = []
    for word in line.words:
        words.append(word._replace(text=languages.respell(word.text, language)) if word.reader == "model" else word)
    return replace(line, words=tuple(words))


def has_unspelt_latin(line: Line) -> bool:
    """Whether the line model plainly saw a Latin word in the line, which no other reader has spelt yet."""
    latin = [word for word in line.words if LATIN_WORD in word.text]
    return any(word.confidence > _WORTH_SPELLING or line.confidence > _CLEAN_LINE for word in latin)


def _voted(lines: list[Line], theirs: Sequence[Sequence[Word]], language: str) -> list[Line]:
    return [
        replace(line, words=vote(line.words, words, language) if line.words else in_logical_order(words))
        for line, words in zip(lines, theirs, strict=True)
    ]


def _clean_strip(line: FoundLine) -> Grey:
    return tesseract.on_white(ink_of(line.cut(tesseract.ROWS), tesseract.ROWS))
