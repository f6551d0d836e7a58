"""The kinds of index that books end with, made up from a text, set in type and worn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Grey, Ink
from analyzers.text.folding import bare
from benchmarks.typesetting import Sheet, Type

PATTERNS = {
    "names": "page=1-600",  # lists and ranges after a colon, letter headings, "see" references, entries that run on
    "volumes": "volume=1-9, page=1-600",  # the same, by volume and page
    "contents": "page=1-600",  # leaders, counted entries, and titles of several rows
    "sayings": "page=1-600",  # the page stands beside an entry's first row
    "narrators": "page=1-600",  # a column of names stands between the text and the page
    "verses": "sura, verse, page=1-600",  # under sura headings, a verse and its pages in columns
    "dittos": "page=1-600",  # ditto marks for first words and for pages
    "pages first": "page=1-600",
    "words": "page=1-600",  # narrow columns
}
DIGITS = {"Arabic": "٠١٢٣٤٥٦٧٨٩", "Persian": "۰۱۲۳۴۵۶۷۸۹", "Western": "0123456789"}
_SURAS = {"البقرة": 2, "آل عمران": 3, "النساء": 4, "المائدة": 5, "الأنعام": 6, "يوسف": 12, "الكهف": 18, "مريم": 19}
_COLUMNS = {"names": (2, 2, 3), "volumes": (1, 2), "dittos": (1, 2), "pages first": (1, 2), "words": (3, 4)}
_WIDTH, _MARGIN = 46, 4  # alefs
_DITTO = "»"


@dataclass(frozen=True)
class IndexEntry:
    words: tuple[str, ...]
    references: tuple[tuple[int, ...], ...]  # a range is its two ends


@dataclass
class _Printed:
    """An entry or a heading as the compositor gets it."""

    words: list[str]
    cited: list[str] = field(default_factory=list)  # the pieces between which a row may break
    middle: str = ""  # a verse's number or a narrator, in a column of its own
    dittos: int = 0  # how many first words are given as marks
    is_heading: bool = False


def index_page(
    kind: str,
    text: Sequence[str],
    type_: Type,
    seed: int,
    *,
    digits: str = "Arabic",
    harshness: float = 0.2,
    rows: int = 20,
) -> tuple[Grey, list[IndexEntry]]:
    """A page of one of the kinds in PATTERNS, and its entries without the headings."""
    random = Random(seed)
    columns = random.choice(_COLUMNS.get(kind, (1,)))
    compositor, truth = _Compositor(kind, type_, DIGITS[digits], columns, rows, random), []
    for printed, entry in _Author(kind, text, random).entries(rows * columns):
        if not compositor.add(printed):
            break
        truth += [entry] if entry else []
    return compositor.sheet.worn(2 * type_.alef, harshness, seed), truth


def as_scanned(page: Grey, shrink: float, is_binary: bool) -> Grey:
    """At a lower resolution, and perhaps in black and white."""
    small = cv2.resize(page, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
    dark, paper = np.percentile(small, (0.5, 60))
    return (small > 0.4 * dark + 0.6 * paper).astype(np.uint8) * 255 if is_binary else small


class _Author:
    def __init__(self, kind: str, text: Sequence[str], random: Random) -> None:
        self._kind, self._text, self._random = kind, text, random
        self._comma = random.choice(("،", "،", " ،", " و"))
        self._bond = random.choice((" / ", "/", ": "))

    def entries(self, count: int) -> list[tuple[_Printed, IndexEntry | None]]:
        match self._kind:
            case "names" | "volumes":
                return self._names(count)
            case "verses":
                return self._verses(count)
            case "dittos":
                return self._dittos(count)
        return self._subjects(count)

    def _phrase(self, *lengths: int) -> list[str]:
        start = self._random.randrange(len(self._text) - max(lengths))
        return list(self._text[start : start + self._random.choice(lengths)])

    def _pages(self, *counts: int) -> tuple[list[str], list[int]]:
        pieces, pages = [], []
        for page in sorted(self._random.sample(range(1, 590, 7), self._random.choice(counts))):
            ends = [first := page + self._random.randrange(3)]
            if self._random.random() < 0.15:
                ends.append(first + self._random.randint(1, 4))
            pieces.append(" - ".join(map(str, ends)))
            pages += ends
        return pieces, pages

    def _listed(self, pieces: Sequence[str]) -> list[str]:
        return [piece + self._comma for piece in pieces[:-1]] + [pieces[-1]]

    def _names(self, count: int) -> list[tuple[_Printed, IndexEntry | None]]:
        made: list[tuple[_Printed, IndexEntry | None]] = []
        names = sorted((self._phrase(1, 2, 2, 3, 3, 4, 7) for _ in range(count)), key=lambda name: bare(name[0]))
        for name in names:
            if self._random.random() < 0.1:
                made.append((_Printed(["حرف", bare(name[0])[0]], is_heading=True), None))
            if self._random.random() < 0.07 and len(name) < 3:
                words = [*name, self._random.choice(("=", "انظر")), *self._phrase(1)]
                made.append((_Printed(words), IndexEntry(tuple(words), ())))
                continue
            pieces, references = [], []
            volumes = sorted(self._random.sample(range(1, 10), self._random.choice((1, 1, 2))))
            for volume in volumes if self._kind == "volumes" else [0]:
                listed, pages = self._pages(1, 1, 2, 3) if volume else self._pages(1, 1, 1, 2, 3, 5, 12)
                pieces += [f"{volume}{self._bond}{listed[0]}", *listed[1:]] if volume else listed
                references += [(volume, page) if volume else (page,) for page in pages]
            printed = _Printed([*name[:-1], name[-1] + ":"], self._listed(pieces))
            made.append((printed, IndexEntry(tuple(name), tuple(references))))
        return made

    def _verses(self, count: int) -> list[tuple[_Printed, IndexEntry | None]]:
        made: list[tuple[_Printed, IndexEntry | None]] = []
        for name, sura in _SURAS.items():
            made.append((_Printed(["سورة", *name.split()], is_heading=True), None))
            for verse in sorted(self._random.sample(range(1, 200), self._random.randint(2, count // 3))):
                words, (pieces, pages) = self._phrase(3, 4, 5, 6, 11), self._pages(1, 1, 1, 2)
                printed = _Printed([f"({words[0]}", *words[1:-1], f"{words[-1]})"], self._listed(pieces), str(verse))
                made.append((printed, IndexEntry(tuple(words), tuple((sura, verse, page) for page in pages))))
        return made

    def _dittos(self, count: int) -> list[tuple[_Printed, IndexEntry | None]]:
        made: list[tuple[_Printed, IndexEntry | None]] = []
        words, page = self._phrase(3), 1
        for n in range(count):
            is_inside = n % (count // 2) > 0  # a column opens with no mark
            kept = self._random.choice((0, 1, 2)) * is_inside
            words = words[:kept] + self._phrase(3)[kept:]
            is_same = is_inside and self._random.random() < 0.25
            page = page if is_same else self._random.randint(1, 600)
            printed = _Printed(words, [_DITTO if is_same else str(page)], dittos=kept)
            made.append((printed, IndexEntry(tuple(words), ((page,),))))
        return made

    def _subjects(self, count: int) -> list[tuple[_Printed, IndexEntry | None]]:
        random, made = self._random, []
        pages = list(accumulate((random.randrange(7) for _ in range(count)), initial=random.randint(1, 250)))
        if self._kind in ("sayings", "narrators", "words"):
            pages = [random.randint(1, 600) for _ in pages]
        is_counted = self._kind == "contents" and random.random() < 0.4
        for n, page in enumerate(pages, 1):
            words = self._phrase(1) if self._kind == "words" else self._phrase(2, 3, 4, 5, 6, 7, 15)
            printed = _Printed([f"{n} -"] * is_counted + words, [str(page)])
            if self._kind == "narrators":
                printed.middle = " ".join(narrator := self._phrase(1, 2))
                words = words + narrator
            made.append((printed, IndexEntry(tuple(words), ((page,),))))
        return made


class _Compositor:
    """Places run from the start of a column, in pixels."""

    def __init__(self, kind: str, type_: Type, digits: str, columns: int, rows: int, random: Random) -> None:
        self._kind, self._type, self._columns, self._rows = kind, type_, columns, rows
        self._digits, alef = str.maketrans("0123456789", digits), type_.alef
        self._pitch, self._space = alef * random.uniform(2.2, 3), alef * random.uniform(0.4, 0.6)
        gutter = alef * random.uniform(1.4, 3)
        self._width = (_WIDTH * alef - (columns - 1) * gutter) / columns
        self._step, self._indent = self._width + gutter, alef * random.choice((1.2, 2, 2, 0))
        has_leaders = kind == "contents" or (kind in ("sayings", "dittos") and random.random() < 0.4)
        self._leader = alef * random.uniform(0.35, 0.8) * has_leaders
        self.sheet = Sheet(round((_WIDTH + 2 * _MARGIN) * alef), round((rows + 5) * self._pitch))
        self._row, self._above = 0, [0.0]
        self._put(self._set("فهرس الكتاب"), 0, 0, -1.7)
        self._put(number := self._set(str(random.randint(100, 600))), self._width - number.shape[1], columns - 1, -1.7)
        for column in range(1, columns if random.random() < 0.3 else 0):
            x = round(self.sheet.ink.shape[1] - _MARGIN * alef - column * self._step + gutter / 2)
            self.sheet.ink[round(2.4 * self._pitch) : round((rows + 2.4) * self._pitch), x : x + 2] = 1

    def add(self, printed: _Printed) -> bool:
        """False if the page has no room for it."""
        rows = self._centred(printed) if printed.is_heading else self._laid_out(printed)
        if self._row + len(rows) + printed.is_heading > self._rows * self._columns:
            return False
        for placed in rows:
            for piece, place in placed:
                self._put(piece, place, *divmod(self._row, self._rows))
            self._row += 1
        return True

    def _set(self, text: str) -> Ink:
        return self._type.set(text.translate(self._digits), True)

    def _put(self, piece: Ink, place: float, column: int, row: float) -> None:
        right = self.sheet.ink.shape[1] - _MARGIN * self._type.alef - column * self._step - place
        self.sheet.put(piece, right - piece.shape[1], (row + 3) * self._pitch)

    def _centred(self, printed: _Printed) -> list[list[tuple[Ink, float]]]:
        piece = self._set(" ".join(printed.words))
        return [[(piece, (self._width - piece.shape[1]) / 2)]]

    def _laid_out(self, printed: _Printed) -> list[list[tuple[Ink, float]]]:
        alef = self._type.alef
        if self._kind in ("names", "volumes"):
            return self._wrapped(printed.words + printed.cited, 0, self._width)
        cited = self._set(" ".join(printed.cited))
        if self._kind == "pages first":
            rows = self._wrapped(printed.words, 3.6 * alef, self._width)
            rows[0].append((cited, 0))
            return rows
        rows = self._wrapped(printed.words, 0, self._width - alef * (19 if printed.middle else 4.5))
        for n, (piece, place) in enumerate(rows[0][: printed.dittos]):
            mark = self._set(_DITTO)
            rows[0][n] = mark, place + (piece.shape[1] - mark.shape[1]) / 2
        row = rows[0] if self._kind == "sayings" else rows[-1]
        start, end = row[-1][1] + row[-1][0].shape[1] + self._space, self._width - cited.shape[1]
        end -= alef / 2 * (printed.cited == [_DITTO])
        if self._leader:
            dot = self._set(".")
            row += [(dot, place) for place in np.arange(start, end - 0.6 * alef, self._leader)]
        if printed.middle:
            row.append((self._set(printed.middle), self._width - 18 * alef))
        row.append((cited, end))
        return rows

    def _wrapped(self, texts: Sequence[str], start: float, end: float) -> list[list[tuple[Ink, float]]]:
        rows: list[list[tuple[Ink, float]]] = [[]]
        pen = start
        for piece in map(self._set, texts):
            if rows[-1] and pen + piece.shape[1] > end:
                rows.append([])
                pen = start + self._indent
            rows[-1].append((piece, pen))
            pen += piece.shape[1] + self._space
        return rows
