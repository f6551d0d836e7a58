"""What a search returns."""

from collections.abc import Iterable
from dataclasses import dataclass

from analyzers.records import Box
from indexer.sources.names import shown
from search_api.retrieval.finds import EVIDENCE, Find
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


def ranked(finds: Iterable[Find]) -> list[Find]:
    return sorted(finds, key=lambda find: (-round(find.score, 6), find.line.id, find.start))


def as_hit(view: View, query: str, find: Find) -> Hit:
    page, track = view.page_of(find.line), find.line.track
    size = page.read_size
    more: list[Box] = []
    rest = find.rest
    while rest:
        more.append(rest.line.track.box(rest.start, rest.end).within(size))
        rest = rest.rest
    return Hit(
        query=query,
        document=page.document,
        path=shown(page.path),
        page=page.number,
        box=track.box(find.start, find.end).within(size),
        page_size=size,
        text=find.line.text,
        score=round(find.score, 6),
        sure=find.is_sure,
        matched_by=tuple(kind for kind in EVIDENCE if kind in find.matched_by),
        title=page.title,
        position=page.position,
        line=find.line.number,
        line_box=track.box().within(size),
        language=page.language,
        span=_span(find),
        more_boxes=tuple(more),
    )


def _span(find: Find) -> tuple[int, int]:
    words, covered = find.line.words, find.covered_words
    if not covered:
        return 0, 0
    before = sum(len(word.text) + 1 for word in words[: covered[0]])
    return before, before + len(" ".join(word.text for word in words[covered[0] : covered[-1] + 1]))
