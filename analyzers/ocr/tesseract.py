"""Wraps the Tesseract program. It is given straightened lines, stacked as one clean page."""

import os
import shlex
import shutil
import subprocess
import sys
import unicodedata
from collections import ChainMap
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import cv2
import numpy as np
from PIL import Image

from analyzers.arrays import Grey, Ink
from analyzers.errors import InputError, MissingToolError, TanqibError
from analyzers.ocr.macrons import without_macrons
from analyzers.records import Word

ROWS = 64
PACKS = {"ar": "ara", "fa": "fas", "ur": "urd", "az": "aze", "en": "eng", "fr": "fra", "de": "deu", "tr": "tur"}
_MARGIN = 24
_LINES_A_SHEET = 200  # Tesseract refuses images over 32,767 pixels high
_SECONDS = 120
_INK_BELOW = 128  # a grey level
_LEAD, _LEAD_FONT, _LEAD_STROKE = "the letter", cv2.FONT_HERSHEY_COMPLEX, 2
_LOWEST_CAPITAL = 21  # rows; a piece that is lower has small letters
_LOWEST_BASELINE = 44  # a row; ink below it is a descender


def pack_for(language: str) -> str:
    if language not in PACKS:
        raise InputError("unknown_language", language=language, choices=", ".join(PACKS))
    return PACKS[language]


@cache
def _pytesseract() -> Any:
    """Return the pytesseract module, set up for Tanqib. It has no parameter for any of this."""
    import pytesseract

    inner = pytesseract.pytesseract
    # Tesseract's threads spin while they wait, which triples the cost.
    inner.environ = ChainMap({"OMP_THREAD_LIMIT": "1"}, os.environ)
    # On Windows it would leave the quotes in a quoted option, and Tesseract would ignore the whitelist.
    inner.shlex = SimpleNamespace(split=lambda options, posix=True: shlex.split(options))
    inner.tesseract_cmd = _program()
    return pytesseract


def _program() -> str:
    """Windows' installer does not put it on the PATH."""
    if "PROGRAMFILES" in os.environ and not shutil.which("tesseract"):
        return str(Path(os.environ["PROGRAMFILES"], "Tesseract-OCR", "tesseract.exe"))
    return "tesseract"


@cache
def installed_packs() -> frozenset[str] | None:
    """None when Tesseract itself is missing. Every run asks, so it does without pytesseract, which imports pandas."""
    try:
        listed = subprocess.run(
            [_program(), "--list-langs"], stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError:
        return None
    return frozenset(listed.stdout.decode(errors="replace").split()) & frozenset(PACKS.values())


def install_command(packs: Sequence[str]) -> str:
    commands = {
        "darwin": "brew install tesseract tesseract-lang",
        "win32": "winget install UB-Mannheim.TesseractOCR (tick the languages in its installer)",
    }
    return commands.get(sys.platform, "sudo apt-get install " + " ".join(f"tesseract-ocr-{pack}" for pack in packs))


def require(languages: Sequence[str]) -> None:
    packs, installed = [pack_for(language) for language in languages], installed_packs()
    if installed is None:
        raise MissingToolError("tesseract_missing", command=install_command(packs))
    if missing := [pack for pack in packs if pack not in installed]:
        raise MissingToolError("tesseract_lacks_languages", packs=", ".join(missing), command=install_command(missing))


def on_white(ink: Ink) -> Grey:
    return np.asarray(255 - 255 * np.clip(1.5 * ink - 0.3, 0, 1), np.uint8)


def read_strips(strips: Sequence[Grey], language: str, only: str = "") -> list[tuple[Word, ...]]:
    """The words of each strip, which must be `ROWS` high. `only` lists the characters that they may hold."""
    if language == "en" and not only:
        strips = [without_macrons(strip) for strip in strips]
    sheets = (strips[at : at + _LINES_A_SHEET] for at in range(0, len(strips), _LINES_A_SHEET))
    return [words for sheet in sheets for words in _read_sheet(sheet, pack_for(language), only)]


def read_pieces(pieces: Sequence[tuple[Grey, int, int]], language: str) -> list[tuple[Word, ...]]:
    """Return the Latin words between two columns of each strip, from the left, with their places on the whole strip."""
    leads = [_lead_for(strip[:, left:right]) for strip, left, right in pieces]
    rows = [np.hstack([lead, strip[:, left:right]]) for lead, (strip, left, right) in zip(leads, pieces, strict=True)]
    read = []
    for (strip, left, right), row, words in zip(pieces, rows, read_strips(rows, language), strict=True):
        shift, scale = 1 - right / strip.shape[1], row.shape[1] / strip.shape[1]
        its_own = []
        for word in words:
            if word.middle * row.shape[1] < right - left:
                start, end = (round(shift + scale * place, 4) for place in (word.start, word.end))
                its_own.append(word._replace(start=start, end=end))
        read.append(tuple(its_own))
    return read


def _lead_for(piece: Grey) -> Grey:
    """Return the white to put before a piece, with some words in it if the piece is very short.

    Tesseract takes a lone letter for noise, or reads it in both cases, unless other words show it the size of the type.
    """
    inked = np.flatnonzero(piece.min(axis=1, initial=255) < _INK_BELOW)
    if piece.shape[1] > ROWS or not len(inked):
        return np.full((ROWS, _MARGIN), 255, np.uint8)
    baseline = min(int(inked[-1]), _LOWEST_BASELINE)
    size = cv2.getFontScaleFromHeight(_LEAD_FONT, max(baseline - int(inked[0]), _LOWEST_CAPITAL), _LEAD_STROKE)
    (width, _), _ = cv2.getTextSize(_LEAD, _LEAD_FONT, size, _LEAD_STROKE)
    lead = np.full((ROWS, width + _MARGIN // 2), 255, np.uint8)
    cv2.putText(lead, _LEAD, (0, baseline), _LEAD_FONT, size, (0,), _LEAD_STROKE, cv2.LINE_AA)
    return lead


def _read_sheet(strips: Sequence[Grey], pack: str, only: str) -> list[tuple[Word, ...]]:
    right = max(strip.shape[1] for strip in strips) + _MARGIN
    margins = (((_MARGIN, 0), (right - strip.shape[1], _MARGIN)) for strip in strips)
    rows = [np.pad(strip, margin, constant_values=255) for strip, margin in zip(strips, margins, strict=True)]
    lines: list[list[Word]] = [[] for _ in strips]
    for cells in _run(np.pad(np.vstack(rows), ((0, _MARGIN), (0, 0)), constant_values=255), pack, only):
        left, top, width, height = map(int, cells[6:10])
        # It wraps words in direction marks, which would end up in the stored text.
        kept = (c for c in cells[11] if c == "\u200c" or unicodedata.category(c)[0] not in "CZ")
        if text := unicodedata.normalize("NFC", "".join(kept)):
            line = min(max(top + height // 2 - _MARGIN // 2, 0) // (ROWS + _MARGIN), len(strips) - 1)
            start, end = (round(min(max((right - x) / strips[line].shape[1], 0), 1), 4) for x in (left + width, left))
            lines[line].append(Word(text, start, end, round(max(float(cells[10]), 0) / 100, 3), "tesseract"))
    return [_apart(words) for words in lines]


def _apart(words: list[Word]) -> tuple[Word, ...]:
    """In right-to-left text, a word's box often reaches back over the words before it."""
    for n in range(1, len(words)):
        if words[n].start < words[n - 1].end < words[n].end:
            words[n] = words[n]._replace(start=words[n - 1].end)
    return tuple(words)


def _run(sheet: Grey, pack: str, only: str) -> list[list[str]]:
    pytesseract = _pytesseract()
    listed = "".join(c for c in only if c.isalnum() or c in ",.:")
    # The ink is known to be dark, so a doubtful line need not be read again as a negative.
    options = "--psm 6 --dpi 300 -c invert_threshold=0" + (f' -c "tessedit_char_whitelist={listed} "' if listed else "")
    image = Image.fromarray(sheet)
    image.format = "PPM"  # pytesseract would otherwise compress it as PNG
    try:
        table = pytesseract.image_to_data(image, pack, options, timeout=_SECONDS)
    except pytesseract.TesseractNotFoundError as error:
        raise MissingToolError("tesseract_missing", command=install_command([pack])) from error
    except (RuntimeError, UnicodeDecodeError, OSError) as error:
        raise TanqibError("tesseract_failed", cause=error) from error
    rows = (row.split("\t") for row in table.splitlines())
    return [cells for cells in rows if len(cells) == 12 and cells[0] == "5"]
