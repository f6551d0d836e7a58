"""Title pages in varied layouts, with titles and names drawn from the catalogue called al-Fihrist."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2

from analyzers.arrays import Grey
from analyzers.text.language import with_eastern_digits
from benchmarks.typesetting import Sheet, Type
from training.corpus import read_words

_WIDTH, _HEIGHT = 1400, 2000
_PLAIN = ("Amiri-Regular", "NotoNaskhArabic-Regular", "Scheherazade-Regular", "Lateef-Regular", "KacstBook", "nazli")
_DISPLAY = (*_PLAIN, "Amiri-Bold", "NotoNaskhArabic-Bold", "NotoKufiArabic-Regular", "ae_Tholoth", "titr", "UKIJTuzKB")
_HEADS = (
    "ذخائر العرب",
    "من نوادر التراث",
    "مطبوعات المجمع العلمي العربي",
    "جامعة بغداد كلية الآداب",
    "روائع التراث العربي",
)
_BY = ("تأليف", "تأليف", "تصنيف", "صنعة", "بقلم", "", "")
_EDITED = ("تحقيق", "حققه وعلق عليه", "دراسة وتحقيق", "عني بنشره", "ضبطه وشرحه", "قرأه وخرج شواهده")
_EDITORS = ("الدكتور {} {}", "{} {}", "الأستاذ {} {}")
_PUBLISHERS = ("دار الكتب العلمية", "مكتبة الخانجي", "مطبعة السعادة", "الهيئة العامة للكتاب", "عالم الكتب", "دار صادر")
_CITIES = ("بيروت", "القاهرة", "دمشق", "بغداد", "تونس")


@dataclass(frozen=True)
class TitledPage:
    picture: Grey
    title: str
    author: str


def title_pages(data: Path, fonts: Path, seeds: range) -> Iterator[TitledPage]:
    text = " ".join(read_words(data / "text" / "ar-Fihrist-Shamela0007642.txt.xz"))
    titles = sorted(set(re.findall("(?<=كتاب )((?:(?!كتاب)[ء-ي]+ ){2,6})(?=كتاب )", text)))
    names = sorted(set(re.findall("أبو [ء-ي]+ [ء-ي]+ بن (?:عبد )?[ء-ي]+ ال[ء-ي]{3,}ي(?= )", text)))
    for seed in seeds:
        random = Random(seed)
        title, author, other = random.choice(titles).strip(), random.choice(names), random.choice(names).split()
        author = author if random.random() < 0.6 else author.split(maxsplit=2)[2]
        rows = list(_rows(title, author, random.choice(_EDITORS).format(other[2], other[-1]), random))
        yield TitledPage(_set(rows, fonts, random, seed), title, author)


Row = tuple[
    str, float, float, bool
]  # its text, the height of its alef, the space above in pixels, and if it is displayed


def _rows(title: str, author: str, editor: str, random: Random) -> Iterator[Row]:
    large, small = random.uniform(48, 95), random.uniform(22, 30)
    name = random.uniform(small, min(0.75 * large, 44))

    def gap() -> float:
        return random.uniform(70, 190)

    def sometimes(probability: float) -> bool:
        return random.random() < probability

    is_above = sometimes(0.2)
    if sometimes(0.35):
        yield random.choice(_HEADS), small, 0, False
    if is_above:
        yield author, name, gap(), False
    parts = title.split()
    halves = [parts[: len(parts) // 2], parts[len(parts) // 2 :]] if len(title) * large > 1700 else [parts]
    yield from ((" ".join(half), large, 0 if n else 1.3 * gap(), True) for n, half in enumerate(halves))
    if not is_above:
        by, honour = random.choice(_BY), random.choice(("", "", "الإمام ", "الشيخ "))
        if is_apart := bool(by and sometimes(0.75)):
            yield by, small, gap(), False
        yield f"{'' if is_apart else by} {honour}{author}".strip(), name, 10 if is_apart else gap(), False
        if sometimes(0.5):
            yield with_eastern_digits(f"المتوفى سنة {random.randint(150, 900)} هـ", "ar"), 0.9 * small, 5, False
    if sometimes(0.3):
        yield random.choice(("الجزء الأول", "المجلد الثاني")), name, gap(), False
    if sometimes(0.65):
        yield random.choice(_EDITED), small, gap(), False
        yield editor, name * random.uniform(0.8, 1.1), 10, False
    yield random.choice(_PUBLISHERS), name * random.uniform(0.8, 1.25), 1.5 * gap(), sometimes(0.4)
    if sometimes(0.7):
        yield with_eastern_digits(f"{random.choice(_CITIES)} {random.randint(1890, 2010)}", "ar"), small, 5, False


def _set(rows: list[Row], fonts: Path, random: Random, seed: int) -> Grey:
    sheet, faces, y = Sheet(_WIDTH, _HEIGHT), (random.choice(_PLAIN), random.choice(_DISPLAY)), 130.0
    spare = (_HEIGHT - 300 - sum(2.3 * row[1] for row in rows)) / max(sum(row[2] for row in rows), 1)
    is_centred = random.random() < 0.85
    for text, alef, above, is_displayed in rows:
        piece = Type(font := fonts / f"{faces[is_displayed]}.ttf", alef).set(text, True)
        if piece.shape[1] > _WIDTH - 240:
            piece = Type(font, alef * (_WIDTH - 240) / piece.shape[1]).set(text, True)
        y += above * min(spare, 1.5) + 1.5 * alef
        sheet.put(piece, (_WIDTH - piece.shape[1]) / 2 if is_centred else _WIDTH - 120 - piece.shape[1], y)
        y += 0.8 * alef
    for inset in range(50, 50 + 14 * random.choice((0, 0, 1, 2)), 14):
        cv2.rectangle(sheet.ink, (inset, inset), (_WIDTH - inset, _HEIGHT - inset), (1.0,), random.randint(2, 6))
    return sheet.worn(55, random.uniform(0.2, 0.7), seed)
