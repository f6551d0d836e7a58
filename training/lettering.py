"""The lettering of covers and headings: display type, and calligraphy that is stacked and filled with small marks."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.text.language import with_eastern_digits
from indexer.synthetic.hands import ALEF, write
from indexer.synthetic.outlines import Face
from indexer.synthetic.spelling import ornamented
from training.corpus import Corpus, modern_words
from training.fonts import FontShelf

_FORMULAS = {
    "ar": """تأليف، تأليف، تصنيف، بقلم، إعداد، تحقيق، تحقيق، دراسة وتحقيق، حققه وعلق عليه، ترجمة، تقديم، مراجعة،
        اعتنى به، إشراف، الجزء الأول، المجلد الثاني، الطبعة الأولى، المتوفى سنة، رحمه الله، للنشر والتوزيع،
        جمع وترتيب، منشورات""",
    "fa": "نویسنده، نوشته، تألیف، ترجمه، مترجم، تصحیح، به کوشش، به اهتمام، جلد اول، چاپ دوم، اثر",
}
_HONOURS = {
    "ar": "الشيخ، الدكتور، الدكتورة، الأستاذ، السيد، الإمام، العلامة، الحافظ، د.، أ.د.، فضيلة الشيخ، دار، مكتبة، مؤسسة",
    "fa": "دکتر، استاد، سید، میرزا، انتشارات، نشر",
}
_FILLER_LETTERS = "حسصعهكو٧٧٧"  # written small between the strokes of thuluth
_FILLER_MARKS = "ًُُّْٰ"
# Strokes of a fine pen, as points about their middle: fathas, a tick, a sukun, a damma and a hook.
_FLOURISHES = (
    ((-0.15, 0.12), (0.15, -0.12)),
    ((-0.24, 0.2), (0.24, -0.2)),
    ((-0.24, 0.2), (0.24, -0.2)),
    ((-0.1, -0.1), (-0.02, 0), (0, 0.14), (0.02, 0), (0.12, -0.14)),
    ((0.02, -0.24), (0.09, -0.18), (0, -0.1), (-0.06, 0.02), (-0.04, 0.26)),
    ((0.12, -0.02), (0, -0.08), (0.03, -0.2), (0.11, -0.12), (0.02, 0.08), (-0.16, 0.2)),
    ((-0.1, -0.2), (0, -0.12), (0.02, 0.05), (-0.02, 0.25)),
)
_CLEARANCE = 0.1  # alefs between a filler's middle and any ink
_MOST_FILLERS = 4  # to each alef of the line's length


def cover_words(corpus: Corpus, random: Random) -> str:
    """A few words such as a cover has: a title, a name, a formula or a date."""
    language, count = "fa" if random.random() < 0.15 else "ar", random.choice((1, 2, 2, 3, 3, 4, 4, 5))
    match random.choices(("old", "new", "name", "formula", "date"), (22, 44, 24, 7, 3))[0]:
        case "old":
            words = corpus.passage(language, count, random)
        case "new":
            words = modern_words(language, count, random)
        case "name":
            honours = random.sample(_HONOURS[language].split("، "), random.choice((0, 1, 1, 2)))
            words = honours + corpus.name(random)
            return " ".join(words).replace("ي", "ی").replace("ك", "ک") if language == "fa" else " ".join(words)
        case "formula":
            return " ".join(random.choice(_FORMULAS[language].split("،")).split())
        case _:
            year = random.randint(1280, 1450)
            date = random.choice((f"{year} هـ", f"{year} هـ - {year + 579} م", f"({year})", str(year + 579)))
            return with_eastern_digits(date, language) if random.random() < 0.7 else date
    return " ".join(word for word in words if word.isalpha()) or "كتاب"


def display_type(text: str, fonts: FontShelf, random: Random) -> Ink:
    drawn = ornamented(text, 0, random.choice((0, 0, 0, 0.15)), random)
    hand = replace(fonts.typeface(random, {"display": 1}), word_gap=random.uniform(0.1, 0.5))
    if random.random() < 0.3:
        hand = replace(hand, tremor=0.1, rise=random.uniform(-0.3, 0.6))
    return _decorated(write(drawn, hand, random)[0], random)


def calligraphy(text: str, fonts: FontShelf, random: Random) -> Ink:
    hand = fonts.calligrapher(random)
    drawn = ornamented(text, random.choice((0, 0, 0, 0.3, 0.8)), random.choice((0, 0, 0.06)), random)
    ink = write(drawn, hand, random)[0]
    if random.random() < 0.85:
        ink = _with_fillers(ink, hand.fallbacks[0], random.uniform(0.7, 1.1) + hand.rise * 0.75, random)
    return _decorated(ink, random) if random.random() < 0.3 else ink


def _with_fillers(ink: Ink, face: Face, size: float, random: Random) -> Ink:
    """A calligrapher leaves no hole: vowel marks, flourishes and tiny letters go wherever there is room."""
    rows = np.flatnonzero(ink.sum(axis=1) > 2)
    if not len(rows):
        return ink
    room = cv2.distanceTransform((ink < 0.5).astype(np.uint8), cv2.DIST_L2, 3) / ALEF
    marks: Array = np.zeros(ink.shape, np.uint8)
    taken: Array = np.zeros(ink.shape, np.uint8)
    wanted = int(ink.shape[1] / ALEF * _MOST_FILLERS * random.uniform(0.2, 1))
    for _ in range(8 * wanted):
        x, y = random.randrange(ink.shape[1]), random.randint(rows[0], rows[-1])
        if wanted and room[y, x] > _CLEARANCE and not taken[y, x]:
            fits = min(size, 4.5 * float(room[y, x]) + 0.3)
            _draw_filler(marks, np.array((x, y)), face, fits * ALEF, random)
            cv2.circle(taken, (x, y), int(0.27 * fits * ALEF), (1,), -1)
            wanted -= 1
    return np.maximum(ink, marks / np.float32(255) * (room > random.choice((0, 0.05))))


def _draw_filler(marks: Array, middle: Array, face: Face, size: float, random: Random) -> None:
    """`size` is in pixels."""
    if random.random() < 0.68:
        knots = np.add(random.choice(_FLOURISHES), (random.gauss(0, 0.03), random.gauss(0, 0.03)))
        steps = np.linspace(0, len(knots) - 1, 6 * len(knots))
        curve = np.column_stack([np.interp(steps, np.arange(len(knots)), axis) for axis in knots.T])
        curve = cv2.blur(curve, (1, 5), borderType=cv2.BORDER_REPLICATE) * size * random.uniform(0.7, 1.3) + middle
        thickness = random.choice((1, 1, 2))
        cv2.polylines(marks, [np.rint(curve * 8).astype(np.int32)], False, (255,), thickness, cv2.LINE_AA, shift=3)
        return
    outline = face.shape(random.choice(random.choice((_FILLER_LETTERS, _FILLER_MARKS))), "")
    low, high = outline.points.min(axis=0), outline.points.max(axis=0)
    scale = random.uniform(0.22, 0.4) * size / max(float((high - low).max()), 0.01)
    points = np.rint(((outline.points - (low + high) / 2) * scale + middle) * 8).astype(np.int32)
    for component in outline.components:
        cv2.fillPoly(marks, [points[ring] for ring in component], (255,), shift=3)


def _decorated(ink: Ink, random: Random) -> Ink:
    """Plain, hollow, with a shadow, or with a line drawn round it."""

    def grown(by: int) -> Ink:
        return cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * by + 1, 2 * by + 1)))

    ink = np.pad(ink, 6)
    match random.choices(("plain", "hollow", "shadow", "bordered"), (7, 1, 1, 1))[0]:
        case "hollow":
            return np.asarray(grown(random.choice((1, 2))) - ink * random.uniform(0.6, 1))
        case "shadow":
            return np.maximum(ink, np.roll(ink, (2, random.choice((-2, 2))), (0, 1)) * random.uniform(0.3, 0.6))
        case "bordered":
            return np.maximum(ink, (grown(3) - grown(2)) * random.uniform(0.4, 0.9))
    return ink
