"""The page pipeline: a scan in, one frozen `Page` out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analyzers.arrays import Grey
from analyzers.layout.figures import find_figures, is_inside_picture
from analyzers.layout.regions import arrange, body_size
from analyzers.layout.stains import only_writing, without_ghostly_ends
from analyzers.ocr import second_opinions
from analyzers.ocr.line_model import line_model
from analyzers.ocr.text_layer import Glyph, turned
from analyzers.orientation import Upright, is_upside_down, set_upright
from analyzers.records import Line, Page
from analyzers.segmentation.found_lines import FoundLine, slanted_notes
from analyzers.shape import cells
from analyzers.shape.letter_forms import stored_form
from analyzers.text import language as languages
from analyzers.text.direction import is_right_to_left, runs_right_to_left

_SMALLEST_PAGE = 12  # pixels


@dataclass(frozen=True)
class ReadingOptions:
    readers: frozenset[str] = frozenset({"auto"})  # or any of "model" and "tesseract"
    language: str | None = None
    model: Path | None = None

    @property
    def uses_model(self) -> bool:
        return bool(self.readers & {"auto", "model"})

    @property
    def tesseract_reads_all(self) -> bool:
        return "tesseract" in self.readers or ("auto" in self.readers and self.language not in (None, "ar", "fa"))


def read_page(scan: Grey, options: ReadingOptions, layer: Sequence[Glyph] = ()) -> Page:
    if min(scan.shape) < _SMALLEST_PAGE:
        return Page((scan.shape[1], scan.shape[0]), ())
    upright = set_upright(scan)
    size = upright.grey.shape[1], upright.grey.shape[0]
    found, lines = _read_lines(upright.lines + _marginal_lines(upright), options)
    lines = _settle_text(lines, found, options, [turned(glyph, scan.shape, upright.quarter_turns) for glyph in layer])
    language = options.language or languages.detect(" ".join(line.text for line in lines))
    lines = [second_opinions.finished(line, language) for line in only_writing(lines, found)]
    pictures, tables = find_figures(upright.grey, upright.maps, lines, body_size(lines) if lines else max(size) / 40)
    lines = [line for line in lines if not is_inside_picture(line, pictures)]
    ordered, regions = arrange(lines, pictures, tables, size[1], runs_right_to_left(language))
    return Page(size, ordered, regions, language, upright.quarter_turns, upright.negative)


def describe_line(found: FoundLine, options: ReadingOptions) -> Line:
    shapes = stored_form(cells.describe(cells.dissect(found.cut(cells.ROWS))))
    if not options.uses_model:
        return Line(found.track(), (), shapes=shapes)
    reading = line_model(options.model).read(found.strip())
    return Line(found.track(), reading.words, reading.letters, shapes)


def _read_lines(found: list[FoundLine], options: ReadingOptions) -> tuple[list[FoundLine], list[Line]]:
    lines = [describe_line(line, options) for line in found]
    trimmed = [without_ghostly_ends(*pair) for pair in zip(lines, found, strict=True)]
    changes = zip(lines, found, trimmed, strict=True)
    return trimmed, [line if new is old else describe_line(new, options) for line, old, new in changes]


def _marginal_lines(page: Upright) -> list[FoundLine]:
    lines = []
    for note in slanted_notes(page.grey, page.maps):
        level = [line.upside_down() for line in note] if is_upside_down(note, clearly=False) else note
        lines += sorted(level, key=lambda line: float(line.path.points[:, 1].mean()))
    return lines


def _settle_text(
    lines: list[Line], found: list[FoundLine], options: ReadingOptions, layer: Sequence[Glyph]
) -> list[Line]:
    if lines and options.uses_model:
        language = options.language or languages.detect(" ".join(line.text for line in lines))
        lines = second_opinions.with_text_layer(lines, layer, language)
    if lines and options.tesseract_reads_all:
        lines = second_opinions.with_tesseract(lines, found, options.language)
    if options.readers & {"auto", "tesseract"}:
        lines = second_opinions.with_latin_spelt(lines, found, options.language)
    return [line if is_right_to_left(line.text) else replace(line, letters=b"", shapes=b"") for line in lines]
