"""Reads PDF pages and their text layers, through PDFium. Pages are numbered from 1.

A file that is damaged or locked raises InputError.
"""

import ctypes
import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from PIL import Image

from analyzers.errors import InputError
from analyzers.ocr.text_layer import Glyph
from analyzers.records import Box
from indexer.sources import limits
from indexer.sources.bookmarks import DEEPEST_LEVEL, MOST_BOOKMARKS, Bookmark

_DRAWN_SIDE = 2400  # pixels along the longer side of a page that is not a scan
_SCANNED_SIDES = 1400, 7000
_LEAST_SCAN_COVERAGE = 0.4  # of its page, at the least
_DEEPEST_FORM = 15
_MOST_GLYPHS = 50_000
_LONGEST_TITLE = 500  # characters
_POINTS_PER_INCH = 72
_SLOW_CODINGS = {"DCTDecode", "JPXDecode", "CCITTFaxDecode", "JBIG2Decode"}  # that are slow to decode

_pdfium_lock = threading.RLock()  # PDFium is not thread-safe


def count_pages(path: Path) -> int:
    with _open_pdf(path) as document:
        return limits.check_pages(len(document))


def page_labels(path: Path) -> list[str]:
    """Return the label that the file gives each page, or an empty string where it gives none."""
    with _open_pdf(path) as document:
        try:
            return [document.get_page_label(index) for index in range(len(document))]
        except UnicodeDecodeError:
            return [""] * len(document)


def title_and_author(path: Path) -> list[str]:
    """Return the title and the author in the file's metadata, leaving out either if it is empty."""
    stated = []
    with _open_pdf(path) as document:
        for key in ("Title", "Author"):
            with suppress(UnicodeDecodeError):
                stated.append(document.get_metadata_value(key)[:_LONGEST_TITLE])
    return [text for text in stated if text.strip()]


def bookmarks(path: Path) -> list[Bookmark]:
    """Return the file's outline, without the entries that lead to no page of it."""
    found = []
    with _open_pdf(path) as document:
        for item in islice(document.get_toc(max_depth=DEEPEST_LEVEL), MOST_BOOKMARKS):
            # PDFium gives the destination of a link into another file as if it were in this one.
            action = pdfium.raw.FPDFBookmark_GetAction(item)
            is_elsewhere = action and pdfium.raw.FPDFAction_GetType(action) != pdfium.raw.PDFACTION_GOTO
            destination = None if is_elsewhere else item.get_dest()
            page = destination.get_index() if destination else None
            if page is not None and page < len(document):
                with suppress(UnicodeDecodeError):
                    found.append(Bookmark.with_clean_title(page, item.level, item.get_title()))
    return found


def render(path: Path, number: int, mode: str) -> Image.Image:
    """Return a page's picture in Pillow's mode L or RGB. A scan is drawn at about its own resolution."""
    with _open_pdf(path) as document, closing(document[number - 1]) as page:
        bitmap = page.render(scale=_scale(page), grayscale=mode == "L", may_draw_forms=False)
        return Image.Image.convert(bitmap.to_pil(), mode)


def measure(path: Path, number: int) -> tuple[tuple[int, int], float]:
    """Return the size in pixels at which `render` draws a page, and the dots to an inch at that size."""
    with _open_pdf(path) as document, closing(document[number - 1]) as page:
        scale, (width, height) = _scale(page), page.get_size()
        return (math.ceil(width * scale), math.ceil(height * scale)), scale * _POINTS_PER_INCH


def page_parts(path: Path, number: int) -> list[bytes | Image.Image]:
    """Return all that decides how a page looks and reads, without drawing it.

    A page that is just one upright image gives that image alone, as pixels or as its coded bytes.
    """
    with _open_pdf(path) as document, closing(document[number - 1]) as page:
        objects = list(page.get_objects(max_depth=_DEEPEST_FORM))
        marked = pdfium.raw.FPDFPage_GetAnnotCount(page)
        if len(objects) == 1 and not marked and _fills_page(objects[0], page):
            limits.check_pixels(*objects[0].get_px_size())
            is_coded = _SLOW_CODINGS.intersection(objects[0].get_filters())
            return [bytes(objects[0].get_data(decode_simple=True)) if is_coded else _pixels(objects[0])]
        with closing(page.get_textpage()) as text:
            framing = page.get_bbox(), page.get_rotation(), marked, text.get_text_range(errors="replace")
        parts: list[bytes | Image.Image] = [repr(framing).encode(errors="replace")]
        for each in objects:
            parts.append(repr([round(edge, 1) for edge in each.get_bounds()]).encode())
            if each.type == pdfium.raw.FPDF_PAGEOBJ_IMAGE:
                parts.append(bytes(each.get_data()))
        return parts


def _fills_page(image: Any, page: Any) -> bool:
    """Return whether an object is an image that stands upright on the whole page."""
    if image.type != pdfium.raw.FPDF_PAGEOBJ_IMAGE or page.get_rotation():
        return False
    matrix = image.get_matrix()
    edges = zip(image.get_bounds(), page.get_bbox(), strict=True)
    return bool(matrix.a > 0 and matrix.d > 0) and all(abs(ours - theirs) < 1 for ours, theirs in edges)


def _pixels(image: Any) -> Image.Image:
    return Image.Image.convert(image.get_bitmap().to_pil(), "L")


def text_layer(path: Path, number: int, size: tuple[int, int]) -> list[Glyph]:
    """Return each character of a page's text, with its box on the page as rendered at `size`."""
    with _open_pdf(path) as document, closing(document[number - 1]) as page:
        return _glyphs(page, size)


def text_layers(path: Path) -> Iterator[list[Glyph]]:
    """Yield each page's characters, with boxes in tenths of a point. Other threads may use PDFium between pages."""
    for index in range(count_pages(path)):
        with _open_pdf(path) as document, closing(document[index]) as page:
            width, height = page.get_size()
            glyphs = _glyphs(page, (round(10 * width), round(10 * height)))
        yield glyphs


def _glyphs(page: Any, size: tuple[int, int]) -> list[Glyph]:
    """Text on a scanned page is hidden even if it is filled, since some programs put it under the picture."""
    width, height = page.get_size()
    glyphs, is_scan = [], _scan_density(page, _LEAST_SCAN_COVERAGE * width * height) is not None
    with closing(page.get_textpage()) as text:
        for index in range(min(text.count_chars(), _MOST_GLYPHS)):
            code = pdfium.raw.FPDFText_GetUnicode(text, index)
            if 0 < code < 0x110000 and not pdfium.raw.FPDFText_IsGenerated(text, index):
                left, bottom, right, top = text.get_charbox(index, loose=True)
                xs, ys = zip(_pixel(page, size, left, bottom), _pixel(page, size, right, top), strict=True)
                is_drawn = not is_scan and not _is_invisible(text, index)
                glyphs.append(Glyph(chr(code), Box(min(xs), min(ys), max(xs), max(ys)), is_drawn))
    return glyphs


def _is_invisible(text: Any, index: int) -> bool:
    mode = pdfium.raw.FPDFTextObj_GetTextRenderMode(pdfium.raw.FPDFText_GetTextObject(text, index))
    return bool(mode == pdfium.raw.FPDF_TEXTRENDERMODE_INVISIBLE)


@contextmanager
def _open_pdf(path: Path) -> Iterator[Any]:
    """Yield the PDFium document, holding the lock that keeps other threads out of PDFium."""
    try:
        with _pdfium_lock, path.open("rb") as file, closing(pdfium.PdfDocument(file)) as document:
            yield document
    except pdfium.PdfiumError as error:
        if getattr(error, "err_code", None) == pdfium.raw.FPDF_ERR_PASSWORD:
            raise InputError("pdf_locked") from error
        raise InputError("pdf_damaged") from error


def _scale(page: Any) -> float:
    """Return the pixels to a point at which to draw a page. A scan keeps its own, whatever the paper's stated size."""
    width, height = page.get_size()
    density = _scan_density(page, _LEAST_SCAN_COVERAGE * width * height)
    side: float = _DRAWN_SIDE
    if density:
        side = min(max(max(width, height) * density, _SCANNED_SIDES[0]), _SCANNED_SIDES[1])
    return float((round(side) - 0.01) / max(width, height))  # a hair less, since the size is rounded up


def _scan_density(page: Any, least_area: float) -> float | None:
    """Return the pixels to a point of the finest images that together cover `least_area`, or None if none do.

    Several images may, since some scanners store a page in strips or tiles.
    """
    placed = []
    for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE], max_depth=_DEEPEST_FORM):
        columns, rows = image.get_px_size()
        limits.check_pixels(columns, rows)
        area = _area_on_page(image)
        if area > 0:
            placed.append((math.sqrt(columns * rows / area), area))
    covered = 0.0
    for density, area in sorted(placed, reverse=True):
        covered += area
        if covered > least_area:
            return density
    return None


def _area_on_page(image: Any) -> float:
    """Return the area that an image covers, in square points.

    An image is a unit square. PDFium gives its matrix within its form, and that form's within the next.
    """
    area, level = 1.0, image
    while level is not None:
        matrix = level.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        level = level.container
    return area


def _pixel(page: Any, size: tuple[int, int], x: float, y: float) -> tuple[int, int]:
    """Return the column and row of a point of the page, when that is rendered at `size`."""
    column, row = ctypes.c_int(), ctypes.c_int()
    pdfium.raw.FPDF_PageToDevice(page, 0, 0, *size, 0, x, y, column, row)
    return column.value, row.value
