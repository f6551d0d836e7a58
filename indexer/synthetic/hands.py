"""Lines set in type, or written by a made-up scribe who bends a font's letters."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import VERSE_END, pen_order
from analyzers.text.joining import is_letter, sub_words
from analyzers.text.signs import SIGNS
from indexer.synthetic.outlines import Face, Outline

ALEF = 30  # pixels
_ROWS, _BASELINE = 5 * ALEF, 3.1
_SUBPIXEL_BITS = 3
RAISED = "^"  # what stands between two of these in a word is set small and high, as a note's mark is
_WHOLE_PIECE = re.compile(f"([A-Za-z]+|{VERSE_END}\\d*)")
_ABOVE, _ON_ONE_LETTER = 0.3, 0.15  # alefs: from the baseline to a mark above, and between two stacked marks
_ROUND_QUOTES, _QUOTE_SIZE_AND_HEIGHT = {"«": "((", "»": "))"}, (0.48, 0.15)
_IN_A_VERSE_END = 0.68  # the most of its width that its number takes


@dataclass(frozen=True)
class Hand:
    """A way of writing. Lengths are in alef heights; the defaults are plain print."""

    faces: list[Face]  # one of these writes each sub-word
    fallbacks: list[Face] = field(default_factory=list)
    tremor: float = 0.0
    word_gap: float = 0.45
    sub_word_gap: float = 0.0
    tilt: float = 0.0  # of each sub-word, as in Nastaliq
    rise: float = 0.0  # how much longer ascenders are than the font's
    drop: float = 0.0  # and descenders
    sweep: float = 0.0  # how far descenders trail to the left
    stacked: float = 0.0  # the share of sub-words that ride above the one before, as in thuluth
    flourish: float = 0.0  # and of those whose last letter is written large
    dot_size: float = 1.0
    lost_dots: float = 0.0
    merged_dots: float = 0.0
    nib: tuple[float, float, float] | None = None  # length, width and angle: redraws the strokes
    latin: Face | None = None  # for Latin letters, western digits and the punctuation that goes with them
    raised: tuple[float, float] = 0.62, 0.55  # the size of a note's mark, and how high it stands
    letters_signs: bool = False  # an honorific sign is its own words, small and piled up
    note_gap: float = 0.0  # between a word and its note's mark
    round_quotes: bool = False  # guillemets are pairs of small brackets
    mark_size: float = 1.0
    mark_stray: float = 0.0  # of each vowel mark from its place
    mark_lag: float = 0.0  # by which the marks stand to the left, as in metal type
    mark_height: float = 0.0  # at least so high stand the marks above letters, as in type that has one place for all


def scribe(faces: list[Face], fallbacks: list[Face], random: Random) -> Hand:
    nib = random.uniform(0.07, 0.2), random.uniform(0.02, 0.09), random.uniform(0.5, 1.5)
    return Hand(
        faces,
        fallbacks,
        tremor=random.uniform(0.35, 1.25),
        word_gap=random.choice((0.0, 0.05, 0.1, 0.2, 0.35)),
        sub_word_gap=random.uniform(-0.16, 0.06),
        tilt=random.choice((0, 0, 1)) * random.uniform(0, 0.22),
        rise=random.uniform(-0.35, 0.5),
        drop=random.uniform(-0.35, 0.4),
        sweep=random.uniform(-0.2, 0.7),
        lost_dots=random.choice((0, 0, 0, 0.05, 0.15, 0.3, 0.6)),
        merged_dots=random.choice((0, 0.5, 1)),
        nib=nib if random.random() < 0.6 else None,
        mark_stray=0.07,
    )


def write(text: str, hand: Hand, random: Random) -> tuple[Ink, list[tuple[float, float]]]:
    """The ink of a line, and the left and right edge of each word."""
    placed: list[tuple[Outline, Array]] = []
    spans, pen = [], 0.0
    for word in text.split():
        start = pen
        for outline in _outlines(word, hand, random):
            if outline.marks and hand.mark_stray:
                outline = _with_marks_moved(outline, hand, random)
            points, advance = _restyle(outline, hand, random) if hand.tremor else (outline.points, outline.advance)
            if hand.flourish and random.random() < hand.flourish:
                points = _with_end_enlarged(points, random)
            lift = 0.0
            if hand.stacked and placed and random.random() < hand.stacked:
                lift, pen = random.uniform(0.25, 0.8), pen + random.uniform(0.2, 0.6) * min(advance, 1.2)
            pen -= advance
            placed.append((outline, points + np.array([pen, -lift], np.float32)))
            pen -= hand.sub_word_gap + random.gauss(0, 0.05) * hand.tremor
        spans.append((pen, start))
        pen -= hand.word_gap * random.uniform(0.6, 1.4)
    everything = np.concatenate([points for _, points in placed])
    if hand.tremor:
        everything += _wobble(everything, hand.tremor, random)
    origin = np.array([everything[:, 0].min() - 0.3, -_BASELINE])
    pixels = np.rint((everything - origin) * (ALEF << _SUBPIXEL_BITS)).astype(np.int32)
    layers = np.zeros((3, _ROWS, int((everything[:, 0].max() + 0.3 - origin[0]) * ALEF)), np.uint8)
    for outline, points in placed:
        in_pixels, pixels = pixels[: len(points)], pixels[len(points) :]
        _draw(outline, in_pixels, layers, hand, random)
    strokes, dots, marks = layers
    if hand.nib:
        strokes = _redraw(strokes, *hand.nib)
    if random.random() < hand.merged_dots:
        dots = cv2.morphologyEx(dots, cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8))
    edges = [((left - origin[0]) * ALEF, (right - origin[0]) * ALEF) for left, right in spans]
    return (strokes | dots | marks).astype(np.float32), edges


def _outlines(word: str, hand: Hand, random: Random) -> Iterator[Outline]:
    """A word's sub-words and signs, from the right."""
    for number, part in enumerate(word.split(RAISED)):
        if number % 2 and hand.note_gap:
            yield Outline(np.zeros((1, 2), np.float32), [], [], [], hand.note_gap)
        for piece in _pieces(part):
            if piece[0] == VERSE_END:
                outline = _verse_end(piece, hand, random)
            elif hand.letters_signs and piece in SIGNS:
                outline = _lettered_sign(SIGNS[piece].split(), hand, random)
            elif hand.round_quotes and piece in _ROUND_QUOTES:
                outline = _shrunk(_shape(_ROUND_QUOTES[piece], hand, random), *_QUOTE_SIZE_AND_HEIGHT)
            else:
                outline = _shape(piece, hand, random)
            yield _shrunk(outline, *hand.raised) if number % 2 else outline


def _shrunk(outline: Outline, size: float, height: float) -> Outline:
    lifted = outline.points * size - np.array([0, height], np.float32)
    return replace(outline, points=lifted, advance=outline.advance * size)


def _pieces(word: str) -> list[str]:
    runs = _WHOLE_PIECE.split("".join(word[index] for index in pen_order(word)))
    return [piece for number, run in enumerate(runs) for piece in ([run] if number % 2 else sub_words(run))]


def _verse_end(piece: str, hand: Hand, random: Random) -> Outline:
    """The ornament with its number inside, which few fonts would set there themselves."""
    ornament = _shape(VERSE_END, hand, random)
    if not (number := piece[1:]):
        return ornament
    digits = _shape(number, hand, random)
    size = min(random.uniform(0.55, 0.85), _IN_A_VERSE_END * np.ptp(ornament.points[:, 0]) / digits.advance)
    inside = (digits.points - _middle(digits.points)) * size + _middle(ornament.points)
    return _overlaid([ornament, replace(digits, points=inside)], ornament.advance)


def _lettered_sign(words: list[str], hand: Hand, random: Random) -> Outline:
    """Each printer has a design of its own. In most, the last word is the ground that the others stand on."""
    width, parts = random.uniform(1.5, 2.6), []
    fine = replace(hand, faces=hand.fallbacks[:2] or hand.faces)
    for number, word in enumerate(reversed(words)):
        outline = _shape(word, fine, random)
        size = np.array([width / outline.advance, random.uniform(0.7, 1.1)]) * (
            random.uniform(0.55, 0.9) if number else 1
        )
        place = random.uniform(0, width - size[0] * outline.advance), -random.uniform(0.45, 0.85) * bool(number)
        parts.append(replace(outline, points=outline.points * size + place))
    return _overlaid(parts, width)


def _overlaid(outlines: list[Outline], advance: float) -> Outline:
    components, first = [], 0
    for outline in outlines:
        components += [[slice(ring.start + first, ring.stop + first) for ring in rings] for rings in outline.components]
        first += len(outline.points)
    return Outline(
        np.concatenate([outline.points for outline in outlines]).astype(np.float32), components, [], [], advance
    )


def _middle(points: Array) -> Array:
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def _shape(piece: str, hand: Hand, random: Random) -> Outline:
    choices = [random.choice(hand.faces), *hand.fallbacks]
    if hand.latin and piece.isascii():
        choices.insert(0, hand.latin)
    piece = piece.replace("\u200c", "") or " "
    face = next((f for f in choices if f.characters.issuperset(piece)), choices[0])
    varied = hand.tremor and face.alternates and is_letter(piece[0]) and random.random() < 0.4
    return face.shape(piece, random.choice(face.alternates) if varied else "")


def _with_marks_moved(outline: Outline, hand: Hand, random: Random) -> Outline:
    points = outline.points.copy()
    spans = [
        slice(outline.components[mark[0]][0].start, outline.components[mark[-1]][-1].stop) for mark in outline.marks
    ]
    middles = [_middle(points[span]) for span in spans]
    for span, middle in zip(spans, middles, strict=True):
        # A vowel on a shadda rises with it.
        lowest = max((y for x, y in middles if abs(x - middle[0]) < _ON_ONE_LETTER and y < -_ABOVE), default=0)
        lift = max(hand.mark_height + lowest, 0) if middle[1] < -_ABOVE else 0
        stray = random.gauss(-hand.mark_lag, hand.mark_stray), random.gauss(0, hand.mark_stray / 2) - lift
        points[span] = (points[span] - middle) * hand.mark_size + middle + stray
    return replace(outline, points=points)


def _restyle(outline: Outline, hand: Hand, random: Random) -> tuple[Array, float]:
    def jitter(spread: float) -> float:
        return random.gauss(0, spread * hand.tremor)

    width, tilt = np.exp(jitter(0.13)), hand.tilt + jitter(0.05)
    matrix = np.array([[width, -tilt], [jitter(0.07), np.exp(jitter(0.1))]], np.float32)
    points = outline.points @ matrix
    above, below = (outline.points[:, 1] + 0.4).clip(-0.8, 0), (outline.points[:, 1] - 0.1).clip(0)
    points[:, 0] -= below * (hand.sweep + jitter(0.15))
    points[:, 1] += above * hand.rise + below * hand.drop
    points[:, 1] += jitter(0.06) + tilt * outline.advance * 0.4
    return points, outline.advance * width


def _with_end_enlarged(points: Array, random: Random) -> Array:
    """The next sub-word then stands in the sweep of this one's tail."""
    start = random.uniform(0.5, 0.9)  # of the last letter, from the left
    into_it, growth = (1 - points[:, 0] / start).clip(0, 1), random.uniform(0.2, 0.8)
    moves = np.column_stack([points[:, 0] - start, 1.5 * points[:, 1].clip(-0.45, 0.5)])
    return np.asarray(points + moves * into_it[:, None] * growth, np.float32)


def _wobble(points: Array, tremor: float, random: Random) -> Array:
    """A smooth displacement: waves from a letter's width to a word's."""
    waves = [(size, random.uniform(0, 2 * np.pi)) for size in (0.7, 0.9, 1.3, 1.8, 2.6, 4.0)]
    frequency = np.array([[np.cos(angle) / size, np.sin(angle) / size] for size, angle in waves], np.float32)
    phase = np.array([random.uniform(0, 2 * np.pi) for _ in waves], np.float32)
    pull = np.array([[random.gauss(0, 0.022 * size**0.8), random.gauss(0, 0.02 * size**0.6)] for size, _ in waves])
    return np.asarray(np.sin(2 * np.pi * points @ frequency.T + phase) @ pull * tremor, np.float32)


def _draw(outline: Outline, pixels: Array, layers: Array, hand: Hand, random: Random) -> None:
    """`layers` are the pictures of the strokes, the dots and the vowel marks."""
    strokes, dots, marks = layers

    def stray(spread: float) -> Array:
        reach = spread * hand.tremor * (ALEF << _SUBPIXEL_BITS)
        return np.array([random.gauss(0, reach), random.gauss(0, reach * 0.7)], np.int32)

    moves: dict[int, Array | None] = {}  # dots of one letter stray, or go missing, together
    in_marks = {index for mark in outline.marks for index in mark}
    for index, component in enumerate(outline.components):
        rings = [pixels[ring] for ring in component]
        if index not in outline.dots:
            cv2.fillPoly(marks if index in in_marks else strokes, rings, (1,), shift=_SUBPIXEL_BITS)
            continue
        x = int(rings[0][0, 0])
        group = next((known for known in moves if abs(known - x) < (ALEF << _SUBPIXEL_BITS) // 3), x)
        if group not in moves:
            moves[group] = None if random.random() < hand.lost_dots else stray(0.085)
        if (move := moves[group]) is not None:
            if hand.dot_size != 1:
                middle = rings[0].mean(axis=0)
                rings = [((ring - middle) * hand.dot_size + middle).astype(np.int32) for ring in rings]
            cv2.fillPoly(dots, rings, (1,), shift=_SUBPIXEL_BITS, offset=(move + stray(0.015)).tolist())


def _redraw(strokes: Array, length: float, width: float, angle: float) -> Array:
    """Trace the strokes' spines with a cut reed."""
    depth = cv2.distanceTransform(strokes, cv2.DIST_L2, 3)
    spine = (depth > 0.74 * cv2.dilate(depth, np.ones((3, 3), np.uint8))).astype(np.uint8)
    nib = np.zeros((9, 9), np.uint8)
    cv2.ellipse(nib, ((4, 4), (length * ALEF * 0.8, width * ALEF * 0.8), -np.degrees(angle)), (1,), -1)
    return cv2.dilate(spine, nib)
