"""Lines set in type, or written by a made-up scribe who bends a font's letters."""

import re
from dataclasses import dataclass, field
from random import Random

import cv2
import numpy as np

from analyzers.arrays import Array, Ink
from analyzers.ocr.alphabet import pen_order
from analyzers.text.joining import is_letter, sub_words
from indexer.synthetic.outlines import Face, Outline

ALEF = 30  # pixels
_ROWS, _BASELINE = 5 * ALEF, 3.1
_SUBPIXEL_BITS = 3
_LATIN_OR_OTHER = re.compile("[A-Za-z]+|[^A-Za-z]+")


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
    )


def write(text: str, hand: Hand, random: Random) -> tuple[Ink, list[tuple[float, float]]]:
    """The ink of a line, and the left and right edge of each word."""
    placed: list[tuple[Outline, Array]] = []
    spans, pen = [], 0.0
    for word in text.split():
        start = pen
        for piece in _pieces(word):
            outline = _shape(piece, hand, random)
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
    strokes = np.zeros((_ROWS, int((everything[:, 0].max() + 0.3 - origin[0]) * ALEF)), np.uint8)
    dots: Array = np.zeros_like(strokes)
    for outline, points in placed:
        in_pixels, pixels = pixels[: len(points)], pixels[len(points) :]
        _draw(outline, in_pixels, strokes, dots, hand, random)
    if hand.nib:
        strokes = _redraw(strokes, *hand.nib)
    if random.random() < hand.merged_dots:
        dots = cv2.morphologyEx(dots, cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8))
    edges = [((left - origin[0]) * ALEF, (right - origin[0]) * ALEF) for left, right in spans]
    return (strokes | dots).astype(np.float32), edges


def _pieces(word: str) -> list[str]:
    from_right = "".join(word[index] for index in pen_order(word))
    runs = _LATIN_OR_OTHER.findall(from_right)
    return [piece for run in runs for piece in ([run] if run.isascii() and run.isalpha() else sub_words(run))]


def _shape(piece: str, hand: Hand, random: Random) -> Outline:
    choices = [random.choice(hand.faces), *hand.fallbacks]
    piece = piece.replace("\u200c", "") or " "
    face = next((f for f in choices if f.characters.issuperset(piece)), choices[0])
    varied = hand.tremor and face.alternates and is_letter(piece[0]) and random.random() < 0.4
    return face.shape(piece, random.choice(face.alternates) if varied else "")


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


def _draw(outline: Outline, pixels: Array, strokes: Array, dots: Array, hand: Hand, random: Random) -> None:
    def stray(spread: float) -> Array:
        reach = spread * hand.tremor * (ALEF << _SUBPIXEL_BITS)
        return np.array([random.gauss(0, reach), random.gauss(0, reach * 0.7)], np.int32)

    moves: dict[int, Array | None] = {}  # dots of one letter stray, or go missing, together
    for index, component in enumerate(outline.components):
        rings = [pixels[ring] for ring in component]
        if index not in outline.dots:
            cv2.fillPoly(strokes, rings, (1,), shift=_SUBPIXEL_BITS)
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
