"""Things on a page that are not writing: pictures, ornaments, seals and diagrams."""

import cv2
import numpy as np
from numpy.random import Generator

from analyzers.arrays import Ink
from indexer.synthetic.wear import clouds


def figure(height: int, width: int, rng: Generator) -> Ink:
    makers = (photograph, photograph, engraving, drawing, ornament, ornament)
    ink = makers[rng.integers(len(makers))](height, width, rng).astype(np.float32)
    if rng.random() < 0.5:
        cv2.rectangle(ink, (0, 0), (width - 1, height - 1), (1,), int(rng.integers(1, 5)))
    return ink


def photograph(height: int, width: int, rng: Generator) -> Ink:
    shape = height, width
    tones = sum(clouds(shape, size, rng) * size**0.5 for size in (2, 5, 12, 40)) / 9
    objects = np.sign(clouds(shape, rng.uniform(15, 70), rng))
    in_focus = np.clip(clouds(shape, 60, rng) + rng.uniform(0, 2), 0.05, 1)
    detail = tones * rng.uniform(0.1, 0.4) + objects * rng.uniform(0, 0.25)
    return np.asarray(np.clip(rng.uniform(0.35, 0.85) + detail * in_focus, 0, 1))


def engraving(height: int, width: int, rng: Generator) -> Ink:
    ys, xs = np.mgrid[:height, :width].astype(np.float32)
    angle = rng.uniform(0, np.pi)
    phase = (xs * np.cos(angle) + ys * np.sin(angle)) / rng.uniform(0.6, 1.5) + 4 * clouds(xs.shape, 40, rng)
    return np.asarray((np.sin(phase) + 1) / 2 < photograph(height, width, rng) * 1.3 - 0.25, np.float32)


def drawing(height: int, width: int, rng: Generator) -> Ink:
    ink: Ink = np.zeros((height, width), np.uint8)
    if rng.random() < 0.5:  # the coasts of a map
        land = (clouds(ink.shape, rng.uniform(12, 50), rng) + 0.25 * clouds(ink.shape, 5, rng) > 0).astype(np.uint8)
        ink = cv2.morphologyEx(land, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8))
    for _ in range(rng.integers(6, 25)):
        a, b = (rng.integers((width, height)).tolist() for _ in range(2))
        if rng.random() < 0.6:
            cv2.line(ink, a, b, (1,), int(rng.integers(1, 3)))
        else:
            cv2.circle(ink, a, int(rng.integers(3, max(min(height, width) // 2, 4))), (1,), int(rng.integers(1, 3)))
    return ink.astype(np.float32)


def ornament(height: int, width: int, rng: Generator) -> Ink:
    """A mirrored motif, repeated."""
    side = int(np.clip(rng.integers(5, 30), 3, max(height // 2, 3)))
    motif = clouds((side, side), rng.uniform(2.5, 7), rng)
    motif = np.abs(motif) < rng.uniform(0.3, 0.7) if rng.random() < 0.5 else motif > rng.uniform(-0.5, 0.5)
    return np.pad(motif, ((0, height), (0, width)), "symmetric")[:height, :width].astype(np.float32)


def seal(side: int, rng: Generator) -> Ink:
    ink = (np.abs(clouds((side, side), 5, rng)) < 0.25).astype(np.float32)
    centre = side // 2, side // 2
    ink *= cv2.circle(np.zeros_like(ink), centre, int(side * 0.36), (1,), -1)
    return np.asarray(cv2.circle(ink, centre, int(side * 0.45), (1,), int(rng.integers(1, 4))))
