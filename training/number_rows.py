"""Made-up rows of indexes for the number model, with a label for every frame."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Ink
from analyzers.concordance import number_model as model
from analyzers.concordance.entries import DITTO
from analyzers.concordance.number_model import COLON, COMMA, DASH, LEADER, OUTPUTS, PAPER, SEE, SLASH, TEXT
from indexer.synthetic.hands import ALEF, Hand, write
from indexer.synthetic.outlines import Face
from indexer.synthetic.spelling import ornamented
from indexer.synthetic.wear import clouds, scan
from training.corpus import Corpus

# Lateef, Markazi, Harmattan and Nazli's regular weight are kept aside, for the benchmark.
_BOOK_FONTS = """Amiri-Regular, Amiri-Bold, Scheherazade-Regular, Scheherazade-Bold, scheherazade-new-400, KacstBook,
    NotoNaskhArabic-Regular, NotoNaskhArabic-Bold, KacstNaskh, KacstQurn, mry_KacstQurn, PakType Naskh Basic, nazlib,
    PakType Tehreer, PakType Ajrak, UKIJNsq, UKIJNsqb, UKIJBasma, UKIJTuz, UKIJTuzBold, UKIJ_MacEkran, ae_Tholoth,
    ae_Furat, ae_Rasheeq-Bold, FreeFarsi, mirza-400, mirza-700, katibeh-400, NotoNastaliqUrdu-Regular, titr"""
_OTHER_FONTS = """Amiri-Slanted, DejaVuSans, DejaVuSans-Bold, FreeFarsi-Bold, KacstOffice, KacstLetter, KacstPen, homa,
    NotoSansArabic-Regular, NotoSansArabic-Bold, PakType Naqsh, UKIJBom, UKIJDiT, UKIJQol_Tez, UKIJQol_Tuz, UKIJSlsTom,
    ae_AlArabiya, ae_AlBattar, ae_AlHor, ae_Cortoba, ae_Dimnah, ae_Ouhod-Bold, ae_Ostorah, almarai-400, cairo-400,
    gulzar-400, ibm-plex-sans-400, ibm-plex-sans-700, vazirmatn-400, vazirmatn-700, tajawal-400, rakkas-400,
    ruwudu-400, Alkalami-Regular, NotoNastaliqUrdu-Bold, jomhuria-400"""
_WESTERN_FONTS = """DejaVuSerif, DejaVuSerif-Bold, DejaVuSans, NotoSerif-Regular, NotoSerif-Bold, NotoSerif-Italic,
    NotoSans-Regular, NotoSans-Bold, Amiri-Regular, Amiri-Bold, Scheherazade-Regular, UKIJTuz, ae_AlArabiya"""
_PERSIAN_DIGITS = "۰۱۲۳۴۵۶۷۸۹"
_SIGNS = ("،", ",", "؛", ".", ":", "/", "-", "ـ", "–", "و", "ج", "ص", "»", "«", '"', "=", "(", ")", "[", "]", "*")
_SHORT_WORDS = "ا ه هـ و ب ج د ح م لا ما بن أو آل الا إن اه ﴿ ﴾ ﷺ ؟ !".split()  # these look most like digits
_WORDS_A_FONT = 36
_TOP, _BOTTOM, _BASELINE = 36, 126, 57  # a piece's rows in what `write` draws, and its baseline in those
_SHEET_ROWS, _SHEET_WIDTH = 6, 660
WIDTH = 384  # pixels of a strip
_NARROWEST_DIGIT = 0.41 * ALEF  # with its bearings; closer, and no frame would part ١١
_DIGIT_CORE = 0.62  # the share of a digit's width whose frames have its label


@dataclass(frozen=True, eq=False)
class _Sort:
    """A piece of type: its ink, cut close on both sides, and the paper that its font leaves on each."""

    ink: Ink
    bearing: float = 0.0


@dataclass(frozen=True, eq=False)
class _Case:
    """The type of one font."""

    digits: dict[str, list[_Sort]]  # by the zero of each kind that it has
    signs: dict[str, _Sort]
    words: list[_Sort]


def _sort(text: str, hand: Hand) -> _Sort:
    ink, ((left, right),) = write(text, hand, Random(0))
    inked = np.flatnonzero(ink[_TOP:_BOTTOM].any(axis=0))
    if not len(inked):
        return _Sort(np.zeros((_BOTTOM - _TOP, 2), np.float32))
    ink = ink[_TOP:_BOTTOM, inked[0] : inked[-1] + 1]
    return _Sort(ink, max(right - left - ink.shape[1], 0) / 2)


def _case(face: Face, fallback: Face, corpus: Corpus, random: Random) -> _Case:
    hand = Hand([face], [fallback], word_gap=0)
    kinds = [kind for kind in (model.EASTERN_DIGITS, _PERSIAN_DIGITS, model.DIGITS) if face.characters >= set(kind)]
    words = corpus.passage(random.choice(("ar", "ar", "fa")), _WORDS_A_FONT, random)
    words = [ornamented(word, random.choice((0, 0, 0.8)), 0.1, random) for word in words if word.isalpha()]
    founts = {kind[0]: [_sort(digit, hand) for digit in kind] for kind in kinds}
    return _Case(
        {zero: fount for zero, fount in founts.items() if all(digit.ink.any() for digit in fount)},
        {sign: _sort(sign, hand) for sign in _SIGNS},
        [_sort(word, hand) for word in words + random.sample(_SHORT_WORDS, 7)],
    )


class NumberRows:
    def __init__(self, corpus: Corpus, fonts: Path) -> None:
        files = {path.stem.removesuffix("-normal").replace("-arabic", ""): path for path in fonts.iterdir()}
        fallback, random = Face(files["Amiri-Regular"]), Random(0)

        def cases(names: str) -> list[_Case]:
            return [_case(Face(files[name.strip()]), fallback, corpus, random) for name in names.split(",")]

        self._eastern = 3 * cases(_BOOK_FONTS) + cases(_OTHER_FONTS)
        self._western = cases(_WESTERN_FONTS)

    def sheet(self, seed: int) -> tuple[Ink, Array]:
        """Strips (rows, ROWS, WIDTH) from one worn sheet, and their labels (rows, frames) as indices into OUTPUTS."""
        random, rng = Random(seed), np.random.default_rng(seed)
        case, is_western = random.choice(self._eastern), random.random() < 0.14
        digits = self._digits(case, is_western, random, rng)
        pitch = round(ALEF * random.uniform(1.75, 3.0))
        ink = np.zeros((pitch * (_SHEET_ROWS - 1) + _BOTTOM - _TOP + 2 * ALEF, _SHEET_WIDTH), np.float32)
        labels = []
        for n in range(_SHEET_ROWS):
            row = _Row(case, digits, model.DIGITS if is_western else model.EASTERN_DIGITS, random)
            row.fill()
            area = ink[ALEF + n * pitch :][: len(row.ink)]
            np.maximum(area, row.ink, out=area)
            labels.append(row.labels)
            if random.random() < 0.06:  # a rule under the row
                y = ALEF + n * pitch + _BASELINE + round(random.uniform(0.2, 0.4) * pitch)
                ink[y : y + random.randint(1, 3)] = 1
        height = ALEF * random.uniform(1.6, 2.8)
        scale, page = model.ROWS / height, model.page_ink(_worn(ink, random, rng), height)
        strips, framed = [], []
        for n, row_labels in enumerate(labels):
            span = min(WIDTH / model.STRETCH * random.uniform(0.85, 1.15), page.shape[1])
            xs = random.uniform(0, page.shape[1] - span) + (np.arange(WIDTH) + 0.5) * span / WIDTH
            middle = (ALEF + n * pitch + _BASELINE - ALEF * random.gauss(0.36, 0.17)) * scale
            ys = middle + np.linspace(-1, 1, WIDTH) * random.gauss(0, 1.2)
            strips.append(model.strip_of(page, xs, ys, random.uniform(0.9, 1.1)))
            middles = xs.reshape(-1, model.FRAME_WIDTH).mean(axis=1) * _SHEET_WIDTH / page.shape[1]
            framed.append(row_labels[middles.astype(int)])
        return np.array(strips), np.array(framed)

    def _digits(self, case: _Case, is_western: bool, random: Random, rng: np.random.Generator) -> list[_Sort]:
        """A new fount: one font's digits or several's, each a little bent, at another size."""
        zero = "0" if is_western else random.choice("٠٠۰")
        having = [other for other in (self._western if is_western else self._eastern) if zero in other.digits]
        source = case if case in having and random.random() < 0.5 else random.choice(having)
        mixes, tall = random.random() < 0.25, ALEF * random.uniform(0.62, 1.15)
        wide, tracking, bearings = random.uniform(0.8, 1.2), random.uniform(-0.02, 0.09) * ALEF, random.uniform(0.4, 1)
        slant, lift = random.gauss(0, 0.06), random.gauss(0, 0.07) * ALEF
        digits = []
        for value in range(10):
            fount = (random.choice(having) if mixes else source).digits[zero]
            scale = tall / fount[9].ink.any(axis=1).sum()
            scale_x = scale * wide * random.uniform(0.9, 1.1)
            ink = _bent(fount[value].ink, scale_x, scale * random.uniform(0.93, 1.07), slant, lift, rng)
            bearing = min(fount[value].bearing * scale_x * bearings, 0.3 * ALEF) + tracking
            digits.append(_Sort(ink, max(bearing, 0.3, (_NARROWEST_DIGIT - ink.shape[1]) / 2)))
        return digits


def _bent(ink: Ink, scale_x: float, scale_y: float, slant: float, lift: float, rng: np.random.Generator) -> Ink:
    margin, shape = 10, (len(ink), round(ink.shape[1] * scale_x) + 20)
    ys, xs = np.indices(shape, np.float32)
    above, bend = ys - _BASELINE + lift, rng.uniform(0, 1.1)
    map_x = (xs - margin + slant * above) / scale_x + bend * clouds(shape, 11, rng)
    map_y = above / scale_y + _BASELINE + bend * clouds(shape, 11, rng)
    bent = cv2.remap(ink, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR)
    inked = np.flatnonzero(bent.max(axis=0) > 0.3)
    return bent[:, inked[0] : inked[-1] + 1] if len(inked) else ink


def _worn(ink: Ink, random: Random, rng: np.random.Generator) -> Grey:
    """Thin or heavy, and often at a low resolution or in black and white, as most scans of books are."""
    soft = cv2.GaussianBlur(ink, (0, 0), random.uniform(0.7, 1.6))
    level = random.uniform(0.2, 0.58) + clouds(ink.shape, random.uniform(3, 12), rng) * random.uniform(0, 0.08)
    ink = np.clip((soft - np.maximum(level, 0.14)) * 5 + 0.5, 0, 1)
    for _ in range(random.choice((0, 0, 4, 25))):
        speck = random.randrange(ink.shape[1]), random.randrange(len(ink))
        cv2.circle(ink, speck, random.choice((0, 1, 1, 2)), (1,), -1)
    grey = scan(ink, 2 * ALEF, random.choice((0.05, 0.2, 0.5, 0.8)), rng)
    shrink = random.choice((random.uniform(0.24, 0.4), random.uniform(0.35, 0.6), 1))
    small = cv2.resize(grey, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
    if random.random() < 0.35:
        dark, paper = np.percentile(small, (1, 60))
        small = (small > dark + (paper - dark) * random.uniform(0.4, 0.68)).astype(np.uint8) * 255
    return cv2.resize(small, grey.shape[::-1], interpolation=random.choice((cv2.INTER_LINEAR, cv2.INTER_CUBIC)))


class _Row:
    """Set from the right. Gaps are in alefs."""

    def __init__(self, case: _Case, digits: list[_Sort], symbols: str, random: Random) -> None:
        self._case, self._digits, self._symbols, self._random = case, digits, symbols, random
        self.ink = np.zeros((_BOTTOM - _TOP, _SHEET_WIDTH), np.float32)
        self.labels = np.full(_SHEET_WIDTH, OUTPUTS.index(PAPER))
        self._pen = _SHEET_WIDTH - random.uniform(0, 2) * ALEF

    def fill(self) -> None:
        random = self._random
        while self._pen > 0:
            if random.random() < 0.7:
                self._text()
                random.choice((self._leader, self._leader, self._colon, self._colon, self._space, self._space))()
            (part,) = random.choices((self._references, self._lone_number, self._ditto, self._space), (70, 18, 6, 6))
            part()
            self._space()

    def _gap(self, least: float, most: float) -> None:
        self._pen -= self._random.uniform(least, most) * ALEF

    def _put(self, ink: Ink, symbol: str, core: float = 1.0) -> None:
        right = round(self._pen)
        self._pen -= ink.shape[1]
        left = right - ink.shape[1]
        if right > 0:
            area = self.ink[:, max(left, 0) : right]
            np.maximum(area, ink[:, -area.shape[1] :], out=area)
            reach = max(core * ink.shape[1] / 2, 0.12 * ALEF)  # no narrower than a frame
            self._label((left + right) / 2 - reach, (left + right) / 2 + reach, symbol)

    def _label(self, left: float, right: float, symbol: str) -> None:
        self.labels[max(round(left), 0) : max(round(right), 0)] = OUTPUTS.index(symbol)

    def _sign(self, sign: str, symbol: str) -> None:
        self._put(self._case.signs[sign].ink, symbol)

    def _text(self) -> None:
        random = self._random
        for _ in range(random.choice((1, 1, 1, 2, 2, 3))):
            around = random.choice(("()", "«»", "[]")) if random.random() < 0.12 else ""
            start = self._pen
            for sort in (*around[:1], random.choice(self._case.words), *around[1:]):
                self._put(self._case.signs[sort].ink if isinstance(sort, str) else sort.ink, TEXT)
                end = self._pen
                self._gap(0.03, 0.15)
            self._label(end, start, TEXT)
            self._gap(0.1, 0.5)
            if random.random() < 0.1:
                self._sign(*random.choice((("=", SEE), ("=", SEE), ("،", COMMA), ("-", DASH), ("*", TEXT))))
                self._gap(0.2, 0.6)
        self._pen += 0.1 * ALEF

    def _space(self) -> None:
        self._gap(0.45, self._random.choice((0.8, 0.8, 1.5, 1.5, 4, 9)))
        if self._random.random() < 0.1:  # a rule between columns
            x = round(self._pen)
            self.ink[:, max(x - self._random.randint(1, 3), 0) : max(x, 0)] = 1
            self._gap(0.3, 1)

    def _colon(self) -> None:
        self._sign(*self._random.choice(((":", COLON), (":", COLON), (":", COLON), ("،", COMMA))))
        self._gap(0.15, 0.7)

    def _leader(self) -> None:
        random = self._random
        dot = np.zeros((len(self.ink), 16), np.float32)
        radius, y = random.choice((1, 2, 2, 3, 3)), _BASELINE - random.randint(-1, 5)
        cv2.circle(dot, (radius, y), radius, (1,), -1)
        dot = random.choice((dot[:, : 2 * radius + 1], self._case.signs["."].ink))
        step, group = random.uniform(0.06, 0.6) * ALEF, random.choice((99, 99, 99, 99, 3))
        if random.random() < 0.12:  # dashes, or a line
            dot, step = np.zeros_like(self.ink[:, : random.randint(8, 20)]), random.choice((0, 4, 8))
            dot[_BASELINE - 1 : _BASELINE + random.randint(0, 2)] = 1
        self._gap(0, 0.5)
        start = end = self._pen
        for n in range(1, random.randint(4, 12)):
            self._put(dot, LEADER)
            end = self._pen
            self._pen -= step + (n % group == 0) * 0.5 * ALEF
        self._label(end, start, LEADER)
        self._pen = end
        self._gap(0.05, random.choice((0.3, 0.6, 1.5)))

    def _ditto(self) -> None:
        random = self._random
        for _ in range(random.randint(1, 3)):
            self._gap(0.4, 1)
            sign = random.choice(("»", "»", "«", "«", '"', '"', "،", ",", "/"))
            ink = self._case.signs[sign].ink
            if sign == "/":
                ink = _bent(ink, 0.45, 0.45, 0, 0.2 * ALEF, np.random.default_rng(0))
            if sign in "،,/":
                ink = np.hstack([ink, np.zeros_like(self.ink[:, :2]), ink])
            self._put(np.roll(ink, random.randint(0, 14) * (sign == '"'), axis=0), DITTO)
            self._gap(0.5, 1.5)

    def _lone_number(self) -> None:
        """In a column of its own, or counting an entry."""
        self._gap(0, 3)
        self._number(self._random.choice((1, 1, 2, 3)))
        if self._random.random() < 0.2:
            self._separator(self._random.choice("-ـ"), DASH, 0.4, 0.4)
            self._text()
        self._gap(0, 3)

    def _references(self) -> None:
        random = self._random
        comma = random.choice(("،", "،", "،", "،", ",", "؛", "و", ".", "-", ""))
        is_lettered, is_bracketed = random.random() < 0.06, random.random() < 0.06
        before = random.choice((0.1, 0.15, 0.45))
        for n in range(random.choice((1, 1, 1, 2, 3, 4, 5))):
            if n and random.random() < 0.3:
                sign = random.choice("-ـ–//::")
                around = random.choice((0.1, 0.2, 0.5))
                self._separator(sign, {"/": SLASH, ":": COLON}.get(sign, DASH), around, around)
            elif n and comma:
                after = random.choice((0.25, 0.6)) if comma != "." else 0.7
                self._separator(comma, DASH if comma == "-" else COMMA, before, after)
            elif n:
                self._gap(0.6, 1.3)
            if is_lettered:
                self._separator(*random.choice((("ج", model.VOLUME), ("ص", model.PAGE))), 0.3, 0.3)
            if is_bracketed:
                self._separator("(", PAPER, 0.1, 0.1)
            self._number(random.choice((1, 2, 2, 2, 3, 3, 3, 3, 4)))
            if is_bracketed:
                self._separator(")", PAPER, 0.1, 0.1)
        if comma and random.random() < 0.2:
            self._separator(random.choice("،،."), COMMA, before, 0.1)

    def _separator(self, sign: str, symbol: str, before: float, after: float) -> None:
        self._gap(before / 2, before)
        self._sign(sign, symbol)
        self._gap(after / 2, after)

    def _number(self, length: int) -> None:
        random = self._random
        values = random.choices(range(10), (2.2, 1.4, 1.2, 1.2, 1, 1, 1, 1, 1, 1), k=length - 1)
        values.append(random.choice((1, 1, 2, 3, 4, 5, 6, 7, 8, 9)) if random.random() < 0.98 else 0)
        drop, start = round(random.gauss(0, 0.06) * ALEF), self._pen
        for n, value in enumerate(values):
            digit = self._digits[value]
            self._pen -= digit.bearing * bool(n)
            self._label(self._pen - digit.ink.shape[1], start, model.WITHIN)
            self._put(np.roll(digit.ink, drop + random.randint(-1, 1), axis=0), self._symbols[value], _DIGIT_CORE)
            start = self._pen + min(digit.ink.shape[1] * (1 - _DIGIT_CORE) / 2, digit.ink.shape[1] / 2 - 0.12 * ALEF)
            self._pen -= digit.bearing * (n + 1 < length)
