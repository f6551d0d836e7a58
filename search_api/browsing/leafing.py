"""Finding one's way in a book by its pages' labels."""

from dataclasses import dataclass
from typing import get_args

from analyzers.errors import NotFoundError
from analyzers.pagination.numerals import count_of
from indexer.catalogue import labels, pages
from indexer.catalogue.pages import StoredPage
from search_api.browsing.visit import Visit

NUMBERING_STYLES = get_args(labels.NumberingStyle)


@dataclass(frozen=True)
class PageEntry:
    position: int
    label: str | None  # its number as a reader would cite it
    page_size: tuple[int, int] | None  # None until it has been read

    @classmethod
    def of(cls, page: StoredPage) -> "PageEntry":
        return cls(page.position, page.label, page.size)


def pages_from(visit: Visit, document: str, first: int, count: int) -> list[PageEntry]:
    found = pages.between(visit.store.db, visit.document(document).id, first, first + count - 1)
    return [PageEntry.of(page) for page in found]


def pages_labelled(visit: Visit, document: str, label: str) -> list[PageEntry]:
    positions = labels.positions_of(visit.store.db, visit.document(document).id, label)
    return [PageEntry.of(visit.page(document, position)) for position in positions]


def position_named(visit: Visit, document: str, typed: str, after: int) -> int:
    """The next page with this label, going round. A number that is no label is taken as an unlabelled image's."""
    positions = [page.position for page in pages_labelled(visit, document, typed)]
    if positions:
        return next((position for position in positions if position > after), positions[0])
    number = count_of(typed, "number")
    if number and number <= visit.document(document).pages and visit.page(document, number).label is None:
        return number
    raise NotFoundError(f"no page of this book is numbered {typed[:40]!r}")


def page_with_id(visit: Visit, document: str, page: int) -> StoredPage:
    found = visit.pages_by_id([page]).get(page)
    if not found or found.document != document:
        raise NotFoundError("this link leads to no page that you may see")
    return found


def is_folio(label: str) -> bool:
    return count_of(label.partition("-")[0], "folio") is not None
