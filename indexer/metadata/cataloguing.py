"""Suggests a document's title and author, and learns from what a librarian confirms."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from rapidfuzz import fuzz

from analyzers.errors import NotFoundError
from analyzers.records import Line
from analyzers.text.folding import fold
from analyzers.text.speller import Speller
from analyzers.title_page import ranking, wording
from analyzers.title_page.passages import Passage, likeness_to_title_page, passages_of, rows_of
from analyzers.title_page.ranking import Field
from analyzers.title_page.respelling import respelt
from indexer.catalogue import confirmed_titles, documents, lines, pages
from indexer.catalogue.pages import StoredPage
from indexer.metadata import records
from indexer.store import Store

FRONT_PAGES = 10
_PAGES_TO_SPELL_BY = 40
_LATER_PAGE = 0.08
_SAME_TEXT = 70  # per cent


@dataclass(frozen=True)
class Suggestion:
    method: str  # fused, size, position, dictionary or names
    text: str
    lines: tuple[int, ...]  # from 1


@dataclass(frozen=True)
class TitlePage:
    document: str
    position: int
    title: tuple[Suggestion, ...]  # the fused one first; none if the page has no text
    author: tuple[Suggestion, ...]


def title_page(store: Store, document: str, position: int | None = None) -> TitlePage:
    page = _chosen_page(store, document, position)
    read, passages = _lines(store, page), _passages(store, page)
    inside = (other for other in _read_pages(store, document)[:_PAGES_TO_SPELL_BY] if other.id != page.id)
    speller = Speller((line.text.split() for other in inside for line in _lines(store, other)), page.language)

    def suggestions(field: Field, among: Sequence[Passage]) -> tuple[Suggestion, ...]:
        tidy, found = wording.as_name if field == "author" else wording.tidied, []
        for method, best in ranking.best_by_method(among, field, confirmed_titles.weights(store.db, field)).items():
            text = " ".join(respelt(read[n], speller, is_name=field == "author") for n in best.lines)
            found.append(Suggestion(method, tidy(text), tuple(n + 1 for n in best.lines)))
        return tuple(found)

    title = suggestions("title", passages)
    others = [
        passage
        for passage in passages
        if wording.as_name(passage.text) and not any(n + 1 in title[0].lines for n in passage.lines)
    ]
    return TitlePage(document, page.position, title, suggestions("author", others))


def confirm(store: Store, document: str, position: int | None, title: str, author: str, **more: str | None) -> None:
    """A field teaches only if something like it stands on the page."""
    passages = _passages(store, _chosen_page(store, document, position))
    records.describe(store, document, title=title, author=author, **more)
    for field, text in zip(ranking.FIELDS, (title, author), strict=True):
        alike = [_likeness(passage, text) for passage in passages]
        chosen = passages[alike.index(max(alike))] if max(alike, default=0) >= _SAME_TEXT else None
        confirmed_titles.put(store.db, document, field, ranking.differences(chosen, passages, field) if chosen else [])
        confirmed_titles.set_weights(store.db, field, ranking.learn(confirmed_titles.latest(store.db, field)))


def text_size(store: Store, document: str) -> int | None:
    """The usual height of a line in pixels, on some pages from all through the book."""
    read_pages = _read_pages(store, document)
    heights = [
        line.track.height
        for page in read_pages[:: len(read_pages) // 10 + 1]
        for line in lines.of_page(store.db, page.id)
    ]
    return round(median(heights)) if heights else None


def _chosen_page(store: Store, document: str, position: int | None) -> StoredPage:
    def merit(page: StoredPage) -> float:
        rows = rows_of(_lines(store, page), page.language)
        return likeness_to_title_page(rows, page.read_size) - _LATER_PAGE * page.position

    if position is not None:
        return pages.get(store.db, document, position)
    if not (front := _read_pages(store, document)[:FRONT_PAGES]):
        raise NotFoundError(f"no page of {documents.get(store.db, document).title} has been read")
    return max(front, key=merit)


def _read_pages(store: Store, document: str) -> list[StoredPage]:
    return [page for page in pages.of_document(store.db, document) if page.size]


def _lines(store: Store, page: StoredPage) -> list[Line]:
    return [Line(line.track, line.words, line.letters) for line in lines.of_page(store.db, page.id)]


def _passages(store: Store, page: StoredPage) -> list[Passage]:
    return list(passages_of(rows_of(_lines(store, page), page.language), page.read_size, page.language))


def _likeness(passage: Passage, typed: str) -> float:
    return max(fuzz.ratio(fold(typed), fold(form)) for form in (passage.text, wording.as_name(passage.text)) if form)
