"""What time, paper and scanners do to ink."""

import cv2
import numpy as np
from numpy.random import Generator

from analyzers.arrays import Array, Grey, Ink


def clouds(shape: tuple[int, ...], size: float, rng: Generator) -> Array:
    """Smooth noise of about unit spread, with features `size` pixels across."""
    coarse = rng.standard_normal((int(shape[0] / size) + 2, int(shape[1] / size) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def reweigh(ink: Ink, rng: Generator) -> Ink:
    """Spread or starve the strokes, unevenly."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 1.1))
    level = rng.uniform(0.24, 0.52) + clouds(ink.shape, rng.uniform(2, 12), rng) * rng.uniform(0, 0.09)
    return np.asarray(np.clip((soft - np.maximum(level, 0.15)) * rng.uniform(2.5, 6) + 0.5, 0, 1) * (soft > 0.03))


def scan(ink: Ink, line_height: float, harshness: float, rng: Generator) -> Grey:
    """Put ink on paper and photograph it. `harshness` runs from 0 to 1."""

    def happens(probability: float) -> bool:
        return bool(rng.random() < probability * harshness)

    unit = line_height / 40
    if happens(0.5):  # fading, and words in red
        ink = ink * np.clip(0.85 + 0.25 * clouds(ink.shape, rng.uniform(8, 90) * unit, rng), 0.3, 1)
    if happens(0.25):  # flaking
        ink = ink * np.clip(2.2 + 1.2 * clouds(ink.shape, rng.uniform(1.5, 4) * unit, rng), 0, 1)
    if happens(0.5):
        verso = np.roll(ink[:, ::-1], int(rng.integers(-20, 20) * unit), axis=0)
        verso = cv2.GaussianBlur(verso, (0, 0), rng.uniform(0.5, 1.8) * unit)
        ink = 1 - (1 - ink) * (1 - verso * rng.uniform(0.08, 0.42))
    if happens(0.25):  # specks
        ink = np.maximum(ink, np.clip(clouds(ink.shape, rng.uniform(2, 5) * unit, rng) * 2 - 4.6, 0, 1))
    contrast = rng.uniform(0.95 - 0.6 * harshness, 0.98)
    page = 1 - ink * contrast
    if happens(0.55):  # stains
        stain = np.clip(clouds(ink.shape, rng.uniform(10, 70) * unit, rng) * rng.uniform(0.4, 3), 0, 1)
        page *= 1 - stain * rng.uniform(0.05, 0.4)
    if happens(0.6):
        page = cv2.GaussianBlur(page, (0, 0), rng.uniform(0.4, 1.15) * unit)
    if happens(0.35):
        shrink = min(rng.uniform(0.45, 0.9) / unit, 1)
        small = cv2.resize(page, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
        page = cv2.resize(small, page.shape[::-1])
    if happens(0.85):
        page = page + clouds(page.shape, rng.uniform(1, 2.2), rng) * rng.uniform(0.01, 0.085) * contrast
    grey = np.clip(page * rng.uniform(250 - 110 * harshness, 255), 0, 255).astype(np.uint8)
    if happens(0.25):
        _, packed = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(25, 80))])
        return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return np.asarray(grey)
