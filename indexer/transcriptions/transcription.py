"""What a transcription says of one page, in any format, and the numbers that the formats share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from indexer.sources.page_keys import PageKey

Polygon = tuple[tuple[float, float], ...]
Size = tuple[float, float]

_FARTHEST = 1e7  # in any unit; no page is so large
_FEWEST_CORNERS = 3


@dataclass(frozen=True)
class TranscribedLine:
    text: str
    polygon: Polygon  # empty if the file gives none
    printed: str = ""  # the line as it stands on the page, where `text` has a hyphenated word made whole
    by_words: str = ""  # what the line's words say, where the file gives them another text than the line's


@dataclass(frozen=True)
class Transcription:
    source: Path
    image_name: str
    size: Size | None
    lines: tuple[TranscribedLine, ...]
    number: int | None = None  # of the page in a scan of several, from 1, if the file says
    is_alone: bool = True  # false if its file describes other pages of the same scan
    units_per_inch: float | None = None  # None for pixels
    print_space: Size | None = None  # how far its areas reach, which may be the size of the page
    identifier: str = ""

    @property
    def key(self) -> PageKey | None:
        """Which page it was exported from, if it was."""
        return PageKey.within(self.image_name) or PageKey.within(self.identifier)


def with_text(lines: Iterable[TranscribedLine]) -> tuple[TranscribedLine, ...]:
    return tuple(replace(line, text=" ".join(line.text.split())) for line in lines if line.text.strip())


def numbers_in(text: str) -> list[float]:
    """Raises ValueError for anything else."""
    numbers = [float(number) for number in text.replace(",", " ").split()]
    if not all(math.isfinite(number) and abs(number) < _FARTHEST for number in numbers):
        raise ValueError(text[:40])
    return numbers


def polygon_of(points: str | None) -> Polygon:
    numbers = numbers_in(points or "")
    if len(numbers) < 2 * _FEWEST_CORNERS:
        return ()
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def rectangle(left: float, top: float, right: float, bottom: float) -> Polygon:
    return (left, top), (right, top), (right, bottom), (left, bottom)


def size_of(width: object, height: object) -> Size | None:
    numbers = numbers_in(f"{width or ''} {height or ''}")
    return (numbers[0], numbers[1]) if len(numbers) == 2 and min(numbers) >= 1 else None
