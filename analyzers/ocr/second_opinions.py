"""Brings in Tesseract and a PDF's text layer where they help, and settles each line's text."""

from collections.abc import Sequence
from dataclasses import replace

from analyzers.arrays import Grey
from analyzers.ocr import tesseract
from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.text_layer import Glyph, read_layer
from analyzers.ocr.vote import in_logical_order, vote
from analyzers.records import Line, Word, confidence_of
from analyzers.segmentation.found_lines import FoundLine
from analyzers.segmentation.strips import ink_of
from analyzers.text import language as languages
from analyzers.text.direction import runs_right_to_left

_POORLY_READ = 0.45
_PLAIN_LATIN, _PLAIN_ARABIC = 0.6, 0.4


def with_text_layer(lines: list[Line], glyphs: Sequence[Glyph], language: str) -> list[Line]:
    layer = read_layer(glyphs, lines) if glyphs else None
    return lines if layer is None else _voted(lines, layer, language)


def with_tesseract(lines: list[Line], found: Sequence[FoundLine], language: str | None) -> list[Line]:
    """Read every line. With no language given and no reading to tell it by, try each in turn."""
    strips = [_clean_strip(line) for line in found]
    guess = language or languages.detect(" ".join(line.text for line in lines))
    theirs = tesseract.read_strips(strips, guess := "ar" if guess == languages.UNKNOWN else guess)
    if not language and not any(line.words for line in lines):
        read = [word for words in theirs for word in words]
        is_persian = languages.detect(" ".join(word.text for word in read)) == "fa"
        if is_persian or confidence_of(read) < _POORLY_READ:
            other = tesseract.read_strips(strips, "fa" if is_persian else languages.LATIN)
            if is_persian or confidence_of(word for words in other for word in words) > _PLAIN_LATIN:
                theirs = other
        return [replace(line, words=in_logical_order(words)) for line, words in zip(lines, theirs, strict=True)]
    return _voted(lines, theirs, guess)


def with_latin_spelt(lines: list[Line], found: Sequence[FoundLine], language: str | None) -> list[Line]:
    """Ask Tesseract for the Latin words that the line model noticed."""
    language = language if language and not runs_right_to_left(language) else languages.LATIN
    wanted = [n for n, line in enumerate(lines) if any(_is_plain_latin(word) for word in line.words)]
    if not wanted or tesseract.pack_for(language) not in (tesseract.installed_packs() or ()):
        return lines
    strips = [_without_arabic(_clean_strip(found[n]), lines[n].words) for n in wanted]
    lines = list(lines)
    for n, theirs in zip(wanted, tesseract.read_strips(strips, language), strict=True):
        kept = [word for word in lines[n].words if _is_arabic(word, lines[n].words)]
        lines[n] = replace(lines[n], words=in_logical_order([*kept, *(w for w in theirs if w.confidence > 0.3)]))
    return lines


def finished(line: Line, language: str) -> Line:
    """Drop Latin words that nobody spelt, and give the model's words their language's letter forms."""
    words = (word._replace(text=word.text.replace(LATIN_WORD, "")) for word in line.words)
    spelt = (w._replace(text=languages.respell(w.text, language)) if w.reader == "model" else w for w in words)
    return replace(line, words=tuple(word for word in spelt if word.text))


def _is_plain_latin(word: Word) -> bool:
    return LATIN_WORD in word.text and word.confidence > 0.3


def _is_arabic(word: Word, line: Sequence[Word]) -> bool:
    """In a line that is mostly Latin, only plainly Arabic words are."""
    if LATIN_WORD in word.text:
        return False
    mostly_latin = 2 * sum(LATIN_WORD in other.text for other in line) > len(line)
    return not mostly_latin or (word.confidence > _PLAIN_ARABIC and sum(map(str.isalpha, word.text)) > 2)


def _voted(lines: list[Line], theirs: Sequence[Sequence[Word]], language: str) -> list[Line]:
    return [
        replace(line, words=vote(line.words, words, language) if line.words else in_logical_order(words))
        for line, words in zip(lines, theirs, strict=True)
    ]


def _clean_strip(line: FoundLine) -> Grey:
    return tesseract.on_white(ink_of(line.cut(tesseract.ROWS), tesseract.ROWS))


def _without_arabic(strip: Grey, words: Sequence[Word]) -> Grey:
    width = strip.shape[1]
    for word in words:
        if _is_arabic(word, words):
            strip[:, int((1 - word.end) * width) : int((1 - word.start) * width) + 1] = 255
    return strip
