"""What a search returns."""

from collections.abc import Iterable
from dataclasses import dataclass

from analyzers.records import Box
from indexer.sources.names import shown
from search_api.retrieval.matches import EVIDENCE, Match
from search_api.scope import View

Rectangle = tuple[int, int, int, int]


@dataclass(frozen=True)
class Hit:
    query: str
    document: str
    path: str  # the file that holds the page
    page: int  # from 1, within that file
    box: Rectangle  # left, top, right, bottom, in pixels of the upright page
    page_size: tuple[int, int]
    text: str  # of the line
    score: float
    sure: bool
    matched_by: tuple[str, ...]
    title: str  # of the document
    position: int  # the page's, from 1, within the document
    line: int  # from 1, in reading order
    line_box: Rectangle
    language: str
    span: tuple[int, int]  # the characters of `text` that lie under the box
    more_boxes: tuple[Rectangle, ...]  # where a phrase goes on in the next line


def ranked(matches: Iterable[Match]) -> list[Match]:
    return sorted(matches, key=lambda match: (-round(match.score, 6), match.line.id, match.start))


def as_hit(view: View, query: str, match: Match) -> Hit:
    page, track = view.page_of(match.line), match.line.track
    size = page.read_size
    more: list[Box] = []
    rest = match.rest
    while rest:
        more.append(rest.line.track.box(rest.start, rest.end).within(size))
        rest = rest.rest
    return Hit(
        query=query,
        document=page.document,
        path=shown(page.path),
        page=page.number,
        box=track.box(match.start, match.end).within(size),
        page_size=size,
        text=match.line.text,
        score=round(match.score, 6),
        sure=match.is_sure,
        matched_by=tuple(kind for kind in EVIDENCE if kind in match.matched_by),
        title=page.title,
        position=page.position,
        line=match.line.number,
        line_box=track.box().within(size),
        language=page.language,
        span=_span(match),
        more_boxes=tuple(more),
    )


def _span(match: Match) -> tuple[int, int]:
    words, covered = match.line.words, match.covered_words
    if not covered:
        return 0, 0
    before = sum(len(word.text) + 1 for word in words[: covered[0]])
    return before, before + len(" ".join(word.text for word in words[covered[0] : covered[-1] + 1]))
