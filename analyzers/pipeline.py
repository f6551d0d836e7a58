"""The page pipeline: a scan in, one frozen `Page` out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analyzers.arrays import Grey
from analyzers.layout.figures import find_figures, is_inside_picture
from analyzers.layout.geometry import body_size
from analyzers.layout.margins import without_facing_page
from analyzers.layout.regions import arrange
from analyzers.layout.stains import only_writing, without_ghostly_ends
from analyzers.lettering import proposals
from analyzers.lettering.choosing import Lettered, chosen
from analyzers.ocr import second_opinions
from analyzers.ocr.decoding import Reading, letters_likely_right
from analyzers.ocr.lone_digits import missed_cells
from analyzers.ocr.page_numbers import missed_page_numbers
from analyzers.ocr.recogniser import Recogniser
from analyzers.ocr.text_layer import Glyph, turned
from analyzers.orientation import Upright, is_upside_down, set_upright
from analyzers.records import Box, Line, Page, Track, confidence_of
from analyzers.segmentation.dark_bands import light_lines
from analyzers.segmentation.found_lines import FoundLine, slanted_notes
from analyzers.segmentation.inking import measure_inking
from analyzers.shape import cells
from analyzers.shape.letter_forms import stored_form
from analyzers.text import language as languages
from analyzers.text.direction import is_right_to_left, runs_right_to_left

_SMALLEST_PAGE = 12  # pixels
_LETTERS_ON_A_BAND, _LEGIBLE_ON_A_BAND = 2.5, 0.5  # likely read right, and a confidence; a photograph gives less
_WRITTEN_BAND, _MOSTLY = 0.12, 0.5  # shares of a band under its lines, and of a picture on such a band
_LINES_ON_A_PAGE = 40  # assumed where none was found, to give pictures a scale
_HEADING = 1.45  # times the height of the text; so large a line may be lettered
_ORNAMENT = 4  # heights of a page number; a picture round it that is no taller is its ornament
_A_FEW_LETTERS, _ON_A_NOTE = 1.8, 0.35  # line heights: a length, and a distance from a note's middle
_FRACTION_READ_AS_STOP = re.compile(r"\d{3,}\.")

Read = list[tuple[FoundLine, Line]]


@dataclass(frozen=True)
class ReadingOptions:
    readers: frozenset[str] = frozenset({"auto"})  # or any of "model" and "tesseract"
    language: str | None = None
    model: Path | None = None

    @property
    def uses_model(self) -> bool:
        return bool(self.readers & {"auto", "model"})

    @property
    def model_name(self) -> str:
        """Empty if no line model reads."""
        return self.recogniser.name if self.uses_model else ""

    @property
    def recogniser(self) -> Recogniser:
        return Recogniser.using(self.model)

    @property
    def tesseract_reads_all(self) -> bool:
        return "tesseract" in self.readers or ("auto" in self.readers and self.language not in (None, "ar", "fa"))


def read_page(scan: Grey, options: ReadingOptions, layer: Sequence[Glyph] = ()) -> Page:
    """The lines and regions of a scan (height, width), in reading order and in pixels of the upright page.

    `layer` is a PDF's own text, in the scan's pixels. A page with no writing has no lines, and is no error.
    """
    if min(scan.shape) < _SMALLEST_PAGE:
        return Page((scan.shape[1], scan.shape[0]), ())
    upright = set_upright(scan, options.recogniser)
    height, width = upright.grey.shape
    glyphs = [turned(glyph, scan.shape, upright.quarter_turns) for glyph in layer]

    read, bands = _with_light_lines(upright.grey, _read_lines(upright, options), options)
    pictures, tables = _figures(upright, [line for _, line in read])
    if options.uses_model:
        read, lettered = _with_lettering(upright, read, pictures, options.recogniser)
        bands += lettered
        read, numbers = _with_page_numbers(upright.grey, read, pictures, options.recogniser)
        pictures = [picture for picture in pictures if not any(picture.holds(*box.middle) for box in numbers)]
    found, lines = [extent for extent, _ in read], [line for _, line in read]
    lines = _settle_text(lines, found, options, glyphs)
    language = _language_of(lines, options)
    lacks_latin = "auto" in options.readers and any(map(second_opinions.has_unspelt_latin, lines))
    lines = only_writing(lines, found, lambda line: describe_line(line, options))
    lines = [second_opinions.finished(line, language) for line in without_facing_page(lines, width)]

    pictures = [box for box in pictures if sum(band.meet(box).area for band in bands) < _MOSTLY * box.area]
    lines = [line for line in lines if not is_inside_picture(line, pictures) or line.track.box() in bands]
    lines = [
        _with_point_first(line) if any(box.holds(*line.track.box().middle) for box in tables) else line
        for line in lines
    ]
    turns, negative, rules = upright.quarter_turns, upright.negative, upright.rules.by_ends()
    ordered, regions = arrange(lines, pictures, tables, rules, (width, height), runs_right_to_left(language))
    return Page((width, height), ordered, regions, language, turns, negative, options.model_name, lacks_latin, rules)


def read_line(page: Grey, track: Track, options: ReadingOptions, language: str) -> Line:
    """The line that a person placed on the upright page (height, width), whose language is known."""
    found = FoundLine.along(page, track)
    (line,) = _settle_text([describe_line(found, options)], [found], options, ())
    return replace(second_opinions.finished(line, language), track=track)


def describe_line(found: FoundLine, options: ReadingOptions) -> Line:
    """A line's shape cells and, unless the line model is left out, its words and CTC posteriors."""
    recogniser = options.recogniser
    return _described(found, recogniser.read(found) if options.uses_model else None, recogniser)


def _described(found: FoundLine, reading: Reading | None, recogniser: Recogniser) -> Line:
    strip, (words, letters) = found.strip(), (reading.words, reading.letters) if reading else ((), b"")
    shapes = stored_form(cells.describe(strip), generation=recogniser.generation)
    return Line(found.track(), words, letters, shapes, inking=measure_inking(strip, found.path.height))


def _read_lines(page: Upright, options: ReadingOptions) -> Read:
    """Each line's final extent, and its reading. One that ran on into show-through is cut short and read again."""
    read, notes = [], _marginal_lines(page, options.recogniser)
    for whole in [line for line in page.lines if not _is_part_of_a_note(line, notes)] + notes:
        line = describe_line(whole, options)
        trimmed = without_ghostly_ends(line, whole)
        read.append((trimmed, line if trimmed is whole else describe_line(trimmed, options)))
    return read


def _with_light_lines(page: Grey, read: Read, options: ReadingOptions) -> tuple[Read, list[Box]]:
    """Where a dark band's negative can be read, its lines take the place of what was made of the band itself.

    Also returns the bands that are there for their writing, and so are no pictures.
    """
    written_bands = []
    for band, candidates in light_lines(page):
        legible = []
        for candidate in candidates:
            words = (reading := options.recogniser.read(candidate)).words
            if letters_likely_right(words) > _LETTERS_ON_A_BAND and confidence_of(words) > _LEGIBLE_ON_A_BAND:
                line = _described(candidate, reading if options.uses_model else None, options.recogniser)
                legible.append((candidate, line))
        if legible:
            read = [pair for pair in read if not _is_beneath(pair[1], [line for _, line in legible], band)] + legible
        if sum(line.track.box().area for _, line in legible) > _WRITTEN_BAND * band.area:
            written_bands.append(band)
    return read, written_bands


def _figures(page: Upright, lines: list[Line]) -> tuple[list[Box], list[Box]]:
    size = body_size(lines) if lines else max(page.grey.shape) / _LINES_ON_A_PAGE
    return find_figures(page.grey, page.maps, page.rules, lines, size)


def _with_lettering(page: Upright, read: Read, pictures: list[Box], recogniser: Recogniser) -> tuple[Read, list[Box]]:
    """The lines once lettering has been sought and read with more care: on all of a cover, or in headings and pictures.

    Also returns the boxes of the lettering that could be read.
    """
    lines = [line for _, line in read]
    if is_cover := proposals.may_be_a_cover(lines, page.maps, page.rules):
        proposed, least = list(proposals.on_a_cover(page.grey)), 0.0
    else:
        proposed = [found for picture in pictures for found in proposals.in_a_picture(page.grey, picture)]
        least = _HEADING * body_size(lines) if lines else 0.0
    kept, had = [], []
    for found, line in read:
        if line.track.height > least or any(picture.holds(*line.track.box().middle) for picture in pictures):
            had.append(Lettered(found, Reading(line.words, line.letters), is_new=False))
        else:
            kept.append((found, line))
    boxes = []
    for lettered in chosen(had, proposed, is_cover, recogniser):
        kept.append((lettered.found, line := _described(lettered.found, lettered.reading, recogniser)))
        if lettered.is_legible and (is_cover or lettered.is_new):
            boxes.append(line.track.box())
    return kept, boxes


def _with_page_numbers(page: Grey, read: Read, pictures: list[Box], recogniser: Recogniser) -> tuple[Read, list[Box]]:
    """Return the lines with any page number or lone digit that the finder missed, in place of what was made of its ink.

    Also returns those numbers' boxes.
    """
    lines, boxes = [line for _, line in read], []
    size = body_size(lines) if lines else 0.0
    for number in missed_cells(page, lines, size, recogniser) + missed_page_numbers(page, lines, size, recogniser):
        added = _described(*number, recogniser)
        box = added.track.box()
        if not any(picture.holds(*box.middle) and picture.height > _ORNAMENT * box.height for picture in pictures):
            read = [pair for pair in read if not _misreads(pair[1], box)] + [(number.found, added)]
            boxes.append(box)
    return read, boxes


def _misreads(line: Line, number: Box) -> bool:
    """Return whether a line is what was made of a page number, or of the ornament round it."""
    box = line.track.box()
    return number.holds(*box.middle) or (
        box.holds(*number.middle) and letters_likely_right(line.words) < _LETTERS_ON_A_BAND
    )


def _with_point_first(cell: Line) -> Line:
    """In a table, a point on the left of several digits is a decimal one, as in .412, and ends no sentence."""
    if not _FRACTION_READ_AS_STOP.fullmatch(cell.text):
        return cell
    return replace(cell, words=(cell.words[0]._replace(text="." + cell.text[:-1]),))


def _is_beneath(line: Line, light: Sequence[Line], band: Box) -> bool:
    middle = line.track.box().middle
    is_noise = line.confidence < _LEGIBLE_ON_A_BAND and band.holds(*middle)
    return is_noise or any(other.track.box().holds(*middle) for other in light)


def _marginal_lines(page: Upright, recogniser: Recogniser) -> list[FoundLine]:
    lines = []
    for note in slanted_notes(page.grey, page.maps):
        level = [line.upside_down() for line in note] if is_upside_down(note, recogniser, clearly=False) else note
        lines += sorted(level, key=lambda line: float(line.path.points[:, 1].mean()))
    return lines


def _is_part_of_a_note(level: FoundLine, notes: Sequence[FoundLine]) -> bool:
    """Return whether a short level line is what the finder made of a few letters of a turned one."""
    if not notes or level.path.right - level.path.left > _A_FEW_LETTERS * level.path.height:
        return False
    middle = level.track().point_at(0.5)
    return any(note.track().locate(*middle)[1] < _ON_A_NOTE for note in notes)


def _settle_text(
    lines: list[Line], found: list[FoundLine], options: ReadingOptions, layer: Sequence[Glyph]
) -> list[Line]:
    if lines and layer and options.uses_model:
        lines = second_opinions.with_text_layer(lines, layer, _language_of(lines, options))
    if lines and options.tesseract_reads_all:
        lines = second_opinions.with_tesseract(lines, found, options.language)
    if options.readers & {"auto", "tesseract"}:
        lines = second_opinions.with_latin_spelt(lines, found, options.language)
    # Posteriors and shapes describe Arabic script, and would only give false hits on any other.
    return [line if is_right_to_left(line.text) else replace(line, letters=b"", shapes=b"") for line in lines]


def _language_of(lines: Sequence[Line], options: ReadingOptions) -> str:
    return options.language or languages.detect(" ".join(line.text for line in lines))
