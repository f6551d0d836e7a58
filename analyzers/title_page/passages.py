"""The runs of lines on a page that could be a title or a name, and the clues to each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import log

from analyzers.records import Box, Line, confidence_of
from analyzers.text.direction import runs_right_to_left
from analyzers.text.folding import words
from analyzers.text.morphology import is_known
from analyzers.title_page import wording

_MOST_ROWS, _LONGEST_RUN = 40, 3
_SAME_SIZE, _CLOSE = 1.45, 1.9  # a ratio of heights; the step between rows, in heights


@dataclass(frozen=True)
class Row:
    lines: tuple[int, ...]  # indexes into the page's lines, in reading order
    text: str
    box: Box
    height: float
    confidence: float


@dataclass(frozen=True)
class Passage:
    lines: tuple[int, ...]
    text: str
    clues: dict[str, float]


def rows_of(lines: Sequence[Line], language: str) -> list[Row]:
    """From the top. Widely spaced words are found as several lines, and joined here."""
    groups: list[list[int]] = []
    legible = (n for n, line in enumerate(lines) if sum(map(str.isalnum, line.text)) > 1)
    for n in sorted(legible, key=lambda n: lines[n].track.box().middle[1]):
        track, last = lines[n].track, lines[groups[-1][0]].track if groups else None
        if not last or track.box().middle[1] - last.box().middle[1] > 0.4 * min(track.height, last.height):
            groups.append([])
        groups[-1].append(n)
    sign = -1 if runs_right_to_left(language) else 1
    return [_row(lines, sorted(group, key=lambda n: sign * lines[n].track.box().left)) for group in groups]


def likeness_to_title_page(rows: Sequence[Row], size: tuple[int, int]) -> float:
    """Few words, some of them larger than the rest, centred, and the usual wording."""
    if not rows:
        return -10.0
    text = " ".join(row.text for row in rows)
    centred = sum(abs(row.box.middle[0] / size[0] - 0.5) < 0.12 for row in rows) / len(rows)
    largest = max(row.height * min(len(row.text) / 6, 1) for row in rows) / size[1]
    usual = any(wording.says_by(row.text) for row in rows) + sum(
        wording.has_any(text, listed) for listed in (wording.EDITED, wording.IMPRINT)
    )
    count = len(words(text))
    varied = min(log(max(row.height for row in rows) / min(row.height for row in rows)), 0.7)
    wordy = max(count - 60, 0) / 30 + min(max(count / len(rows) - 5, 0) / 2, 1)
    return centred + log(min(largest, 0.08) / 0.04) + 0.6 * usual + varied - wordy - 1.5 * (count < 4)


def passages_of(rows: Sequence[Row], size: tuple[int, int], language: str) -> Iterator[Passage]:
    rows = rows[:_MOST_ROWS]
    tallest = max((row.height for row in rows if len(row.text) > 3), default=1.0)
    for first in range(len(rows)):
        for last in range(first, min(first + _LONGEST_RUN, len(rows))):
            if last > first and not _runs_on(rows[last - 1], rows[last]):
                break
            run = rows[first : last + 1]
            text = " ".join(row.text for row in run)
            clues = _place_clues(rows, first, last, tallest, size) | _word_clues(rows, first, last, text, language)
            yield Passage(tuple(n for row in run for n in row.lines), text, clues)


def _row(lines: Sequence[Line], numbers: list[int]) -> Row:
    parts = [lines[n] for n in numbers]
    height = max(parts, key=lambda line: line.track.length).track.height
    box, confidence = Box.around(p.track.box() for p in parts), confidence_of(w for p in parts for w in p.words)
    return Row(tuple(numbers), " ".join(part.text for part in parts), box, height, confidence)


def _runs_on(above: Row, below: Row) -> bool:
    small, large = sorted((above.height, below.height))
    is_near = below.box.middle[1] - above.box.middle[1] < _CLOSE * large
    is_other = (
        wording.says_by(below.text) or wording.has_any(below.text, wording.EDITED) or wording.is_dates(below.text)
    )
    return large < _SAME_SIZE * small and is_near and not is_other and bool(wording.as_name(above.text))


def _place_clues(rows: Sequence[Row], first: int, last: int, tallest: float, size: tuple[int, int]) -> dict[str, float]:
    run = rows[first : last + 1]
    box, height = Box.around(row.box for row in run), max(row.height for row in run)
    top = next((n for n, row in enumerate(rows) if row.height == tallest), 0)
    cut_above, cut_below = (0 <= n < len(rows) - 1 and _runs_on(rows[n], rows[n + 1]) for n in (first - 1, last))
    return {
        "size": min(height / tallest, 1),
        "width": box.width / size[0],
        "height on the page": 1 - box.middle[1] / size[1],
        "off centre": abs(box.middle[0] / size[0] - 0.5),
        "rows below the largest": min(first - top, 5) / 5 if first > top else 0,
        "is below the largest": first > top,
        "is cut short": cut_above + cut_below,
    }


def _word_clues(rows: Sequence[Row], first: int, last: int, text: str, language: str) -> dict[str, float]:
    its_words, above = words(text), rows[first - 1].text if first else ""
    is_bare_label = not wording.as_name(above) or (len(words(above)) < 5 and wording.name_share(above) < 0.2)
    return {
        "dictionary words": sum(is_known(word, language) for word in its_words) / max(len(its_words), 1),
        "names": wording.name_share(wording.as_name(text)),
        "legibility": min(row.confidence for row in rows[first : last + 1]),
        "is one word": len(its_words) < 2,
        "is a label": not wording.as_name(text),
        "says by": wording.says_by(text),
        "follows by": wording.says_by(above) and is_bare_label,
        "precedes dates": any(wording.is_dates(row.text) for row in rows[last + 1 : last + 2]),
        "is of an editor": wording.has_any(text, wording.EDITED)
        or (wording.has_any(above, wording.EDITED) and is_bare_label),
        "is of the imprint": wording.has_any(text, wording.IMPRINT),
        "has digits": any(map(str.isdecimal, its_words)),
    }
