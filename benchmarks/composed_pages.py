"""Whole pages with known layout, in fonts that no model was trained on."""

from dataclasses import dataclass, field
from random import Random

import cv2
import numpy as np
from sklearn.datasets import load_sample_images

from analyzers.arrays import Grey, Ink
from analyzers.records import Box
from indexer.synthetic.hands import ALEF, Hand, write
from indexer.synthetic.outlines import Face
from indexer.synthetic.pages import bundled_faces
from indexer.synthetic.wear import scan
from training import figures
from training.corpus import Corpus

FONTS = ("ae_Nice", "ae_Khalid", "ae_Salem", "UKIJQara", "UKIJTuzK", "UKIJEkran", "KacstPen", "UKIJNsqb")
WIDTH, HEIGHT, MARGIN = 1300, 1850, 130


@dataclass
class Sheet:
    """Lines are listed in reading order. Boxes are those before the page is skewed."""

    random: Random
    corpus: Corpus
    hand: Hand
    alef: float
    ink: Ink = field(default_factory=lambda: np.zeros((HEIGHT, WIDTH), np.float32))
    lines: list[Box] = field(default_factory=list)
    blocks: list[tuple[bool, Box]] = field(default_factory=list)  # whether it is text

    def line(
        self, left: int, right: int, y: float, alef: float, share: float = 1, centred: bool = False, ending: str = ""
    ) -> None:
        """As many words as fit `share` of the width, stretched to fill it."""
        words = [word for word in self.corpus.passage("ar", 40, self.random) if word.isalpha()]
        wanted = (right - left) * share
        spans = write(" ".join(words[:24]), self.hand, Random(0))[1]
        count = max(sum((spans[0][1] - start) * alef / ALEF <= wanted for start, _ in spans) - bool(ending), 1)
        ink = write(" ".join([*words[:count], ending]), self.hand, Random(0))[0]
        width = int(min(wanted, ink.shape[1] * alef / ALEF * 1.3))
        ink = cv2.resize(ink, (width, int(5 * alef)), interpolation=cv2.INTER_AREA)
        x, top = (left + right - width) // 2 if centred else right - width, int(y - 2 * alef)
        np.maximum(area := self.ink[top : top + len(ink), x : x + width], ink, out=area)
        self.lines.append(Box(x, int(y), x + width, int(y + 1.6 * alef)))

    def close_block(self, first: int) -> None:
        if self.lines[first:]:
            self.blocks.append((True, Box.around(self.lines[first:])))

    def paragraph(self, left: int, right: int, y: float, bottom: float, alef: float, count: int) -> float:
        first, pitch = len(self.lines), alef * self.random.uniform(2.3, 2.8)
        count = min(count, int((bottom - y) / pitch))
        for row in range(count):
            self.line(left, right, y + row * pitch, alef, self.random.uniform(0.3, 0.9) if row == count - 1 else 1)
        self.close_block(first)
        return y + max(count, 1) * pitch

    def heading(self, left: int, right: int, y: float) -> float:
        self.line(left, right, y + self.alef, alef := self.alef * self.random.uniform(1.4, 2), 0.6, centred=True)
        self.close_block(len(self.lines) - 1)
        return y + self.alef + 2.8 * alef

    def verse(self, y: float, bottom: float) -> float:
        first, middle, pitch = len(self.lines), WIDTH // 2, 2.7 * self.alef
        width, gap = int(min(20 * self.alef, middle - MARGIN - 60)), 55
        count = min(self.random.randint(2, 7), int((bottom - y) / pitch))
        rhymes = [
            word for word in self.corpus.passage("ar", 3000, self.random) if word.endswith("ر") and word.isalpha()
        ]
        for row in range(count):
            self.line(middle + gap, middle + gap + width, y + row * pitch, self.alef)
            self.line(middle - gap - width, middle - gap, y + row * pitch, self.alef, ending=self.random.choice(rhymes))
        self.close_block(first)
        return y + max(count, 1) * pitch

    def picture(self, left: int, right: int, y: float, bottom: float) -> float:
        height, inset = (
            int(min(self.random.uniform(180, 450), bottom - y - 40)),
            int((right - left) * self.random.uniform(0, 0.2)),
        )
        box = Box(left + inset, int(y + 15), right - inset, int(y + 15) + height)
        if self.random.random() < 0.6:
            photograph = self.random.choice(load_sample_images().images).mean(axis=2)[
                self.random.randrange(120) :, self.random.randrange(200) :
            ]
            ink = 1 - cv2.resize(photograph, (box.width, box.height)) / 255
        else:
            ink = cv2.resize(
                figures.figure(box.height // 2, box.width // 2, np.random.default_rng(self.random.randrange(1 << 30))),
                (box.width, box.height),
            )
        self.ink[box.top : box.bottom, box.left : box.right] = ink
        self.blocks.append((False, box))
        return box.bottom + 30

    def column(self, left: int, right: int, y: float, bottom: float) -> None:
        is_wide = right - left > WIDTH // 2
        while y < bottom - 3 * self.alef:
            y = self.paragraph(left, right, y, bottom, self.alef, self.random.randint(3, 9))
            probability = self.random.random()
            if probability < 0.25 and bottom - y > 330:
                y = self.picture(left, right, y, bottom - 100)
            elif probability < 0.45 and bottom - y > 15 * self.alef:
                y = self.heading(left, right, y)
            elif probability < 0.7 and is_wide:
                y = self.verse(y, bottom)


def compose_page(seed: int, faces: list[Face], corpus: Corpus) -> tuple[Grey, Sheet, float]:
    """The scan, its truth, and its skew in degrees."""
    random = Random(seed)
    sheet = Sheet(random, corpus, Hand([random.choice(faces)], bundled_faces()), random.uniform(14, 22))
    left, right, y, bottom = MARGIN, WIDTH - MARGIN, 150.0, HEIGHT - MARGIN
    if random.random() < 0.5:
        sheet.line(left, right, 80, 0.85 * sheet.alef, 0.3, centred=True)
        sheet.close_block(0)
    if random.random() < 0.35:
        y = sheet.heading(left, right, y)
    notes = random.choice((0, 0, 2, 4))
    body_bottom = bottom - notes * 2.2 * sheet.alef - 30 * bool(notes)
    count, gutter = random.choice((1, 1, 2, 2, 3)), random.randint(45, 80)
    width = (right - left - gutter * (count - 1)) // count
    for start in (right - number * (width + gutter) for number in range(count)):
        sheet.column(start - width, start, y, body_bottom)
    if notes:
        sheet.ink[int(body_bottom + 8) : int(body_bottom + 10), right - 300 : right] = 1
        sheet.paragraph(left, right, body_bottom + 30, bottom + 20, 0.75 * sheet.alef, notes)
    skew = random.uniform(-2, 2)
    turned = cv2.warpAffine(sheet.ink, cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), skew, 1), (WIDTH, HEIGHT))
    return scan(turned, 2 * sheet.alef, random.uniform(0, 0.4), np.random.default_rng(seed)), sheet, skew
