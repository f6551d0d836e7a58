"""Regions, lines and reading order on composed pages."""

from bisect import bisect
from collections import Counter

import cv2
import numpy as np

from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Box, Page
from benchmarks.composed_pages import FONTS, HEIGHT, WIDTH, Sheet, compose_page
from benchmarks.reports import Given, Table
from indexer.synthetic.outlines import Face
from training.corpus import Corpus

SEEDS = range(1000, 1200)


def count_faults(page: Page, sheet: Sheet, skew: float) -> Counter[str]:
    back = cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), -skew, 1)

    def unskewed(points: list[tuple[float, float]]) -> np.ndarray:
        return np.asarray(np.column_stack([points, np.ones(len(points))]) @ back.T)

    matches = []
    for line in page.lines:
        (right, _), (x, y), (left, _) = unskewed([line.track.point_at(place) for place in (0, 0.5, 1)])
        fits = (
            n
            for n, box in enumerate(sheet.lines)
            if box.holds(x, y) and max(abs(left - box.left), abs(right - box.right)) < 1.5 * box.height
        )
        matches.append(next(fits, None))
    order = list(dict.fromkeys(match for match in matches if match is not None))
    counts = Counter(lines=len(sheet.lines), missed=len(sheet.lines) - len(order), extra=len(matches) - len(order))
    counts["line errors"] = max(counts["missed"], counts["extra"])
    counts["out of order"] = len(order) - _longest_rise(order)
    for is_text, name in ((True, "text"), (False, "picture")):
        true = [box for kind, box in sheet.blocks if kind == is_text]
        corners = [
            unskewed([region.box[:2], region.box[2:]])
            for region in page.regions
            if (region.kind != "picture") == is_text
        ]
        found = [Box(*np.sort(pair, axis=0).ravel().round().astype(int).tolist()) for pair in corners]
        counts.update({f"{name} true": len(true), f"{name} found": len(found)})
        counts.update({f"{name} recalled": _covered(true, found), f"{name} right": _covered(found, true)})
    return counts


def _covered(boxes: list[Box], by: list[Box]) -> int:
    """How many have half their area under the others, which are given a little slack for the skew."""
    return sum(sum(box.meet(other.grown(15)).area for other in by) >= box.area / 2 for box in boxes)


def _longest_rise(numbers: list[int]) -> int:
    ends: list[int] = []
    for number in numbers:
        place = bisect(ends, number)
        ends[place : place + 1] = [number]
    return len(ends)


def f1(counts: Counter[str], *names: str) -> float:
    right, found, recalled, true = (
        sum(counts[f"{n} {part}"] for n in names) for part in ("right", "found", "recalled", "true")
    )
    return 2 / (found / right + true / recalled)


def measure(given: Given) -> list[Table]:
    faces, corpus = [Face(given.fonts / f"{name}.ttf") for name in FONTS], Corpus(given.data / "text")
    total = Counter[str]()
    for seed in SEEDS:
        grey, sheet, skew = compose_page(seed, faces, corpus)
        total += count_faults(read_page(grey, ReadingOptions(frozenset({"model"}))), sheet, skew)
    figures = {
        "Text against picture blocks, F1": f1(total, "text", "picture"),
        "Line errors, %": 100 * total["line errors"] / total["lines"],
        "Lines out of order, %": 100 * total["out of order"] / total["lines"],
    }
    return [Table("Layout", {f"{total['lines']:,} lines": figures})]
