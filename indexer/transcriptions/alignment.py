"""Places a transcription's text on the lines that were found: by position, or else by the words themselves."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np
from rapidfuzz.distance import Indel, Levenshtein

from analyzers.errors import InputError
from analyzers.records import Box, Track
from analyzers.text.folding import bare
from indexer.catalogue.overlay import runs_along
from indexer.transcriptions.pairing import Paired
from indexer.transcriptions.parsing import Polygon, TranscribedLine

Placed = tuple[Track, str]

_SAME_LENGTH = 0.85
_ALIKE = 0.55
_MOST_LETTERS = 60_000


def place_lines(paired: Paired, found: Sequence[Placed], quarter_turns: int) -> list[Placed]:
    """`found` is each line of the upright page with its text as read."""
    if not has_positions(paired):
        return _by_words(paired, found)
    height = median(track.height for track, _ in found) if found else None
    placed = []
    for line in (line for line in paired.lines if line.polygon):
        own = _middle_of(upright_polygon(line, paired.size, quarter_turns))
        beneath = [track for track, _ in found if runs_along(own, track)]
        if (
            len(beneath) == 1
            and _SAME_LENGTH < beneath[0].length / own.length < 1 / _SAME_LENGTH + 2 * beneath[0].height / own.length
        ):
            own = beneath[0]
        elif height:
            own = Track(own.points, min(own.height, 1.5 * (beneath[0].height if beneath else height)))
        placed.append((own, line.text))
    return placed


def has_positions(paired: Paired) -> bool:
    """Some tools give every line the whole page."""
    outlines = [line.polygon for line in paired.lines if line.polygon and _box(line.polygon).area]
    is_page_sized = [_box(outline).area > 0.8 * paired.size[0] * paired.size[1] for outline in outlines]
    return len(set(outlines)) > 0.7 * len(paired.lines) and not any(is_page_sized)


def upright_polygon(line: TranscribedLine, size: tuple[int, int], quarter_turns: int) -> Polygon:
    polygon, (width, height) = line.polygon, size
    for _ in range(quarter_turns):
        polygon, width, height = tuple((y, width - x) for x, y in polygon), height, width
    return polygon


def _box(polygon: Polygon) -> Box:
    xs, ys = zip(*polygon, strict=True)
    return Box(round(min(xs)), round(min(ys)), round(max(xs)), round(max(ys)))


def _middle_of(polygon: Polygon) -> Track:
    box = _box(polygon)
    scale = min(200 / max(box.width, box.height, 1) * 2, 1)
    inside = np.zeros((int(box.height * scale) + 1, int(box.width * scale) + 1), np.uint8)
    cv2.fillPoly(inside, [((np.array(polygon) - box[:2]) * scale).astype(np.int32)], (1,))
    xs = np.flatnonzero(thickness := inside.sum(axis=0))
    if len(xs) < 4:
        return Track.across(box.grown(2))
    middles = np.arange(len(inside)) @ inside[:, xs] / thickness[xs]
    knots = np.linspace(box.width, 0, 4)
    ys = np.polyval(np.polyfit(xs / scale, middles / scale, 1), knots)
    points = tuple((round(x + box.left), round(y + box.top)) for x, y in zip(knots, ys, strict=True))
    return Track(points, round(max(float(np.median(thickness[xs])) / scale, 4), 1))


def _by_words(paired: Paired, found: Sequence[Placed]) -> list[Placed]:
    typed = [word for line in paired.lines for word in line.text.split()]
    ours = [(letter, n) for n, word in enumerate(typed) for letter in bare(word)]
    theirs = [(letter, n) for n, (_, text) in enumerate(found) for letter in bare(text)]
    if len(ours) > _MOST_LETTERS:
        raise InputError(f"{paired.source}: over the limit of {_MOST_LETTERS:,} letters on one page")
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for block in Levenshtein.opcodes([letter for letter, _ in ours], [letter for letter, _ in theirs]):
        if block.tag in ("equal", "replace"):
            for (_, word), (_, line) in zip(
                ours[block.src_start : block.src_end], theirs[block.dest_start :], strict=False
            ):
                votes[word][line] += 3 if block.tag == "equal" else 1
    shares: dict[int, list[str]] = defaultdict(list)
    home = None
    for n, spelt in enumerate(typed):
        if votes[n]:
            home = votes[n].most_common(1)[0][0]
        if home is not None:
            shares[home].append(spelt)
    placed = [
        (found[line][0], " ".join(own)) for line, own in shares.items() if _are_alike(" ".join(own), found[line][1])
    ]
    if sum(len(text.split()) for _, text in placed) < len(typed) / 2:
        raise InputError(
            f"{paired.source}: its lines have no usable positions, and its text is too unlike what was read"
            f" on {paired.image.name} to align them; is it the right page?"
        )
    return placed


def _are_alike(typed: str, read: str) -> bool:
    return Indel.normalized_similarity(bare(typed), bare(read)) > _ALIKE
