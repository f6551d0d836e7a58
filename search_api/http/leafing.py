"""Routes for a document's pages, their labels and its contents."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query

from indexer.catalogue import contents, labels
from indexer.catalogue.contents import ContentsEntry
from indexer.catalogue.labels import Numbering, NumberingStyle
from search_api.browsing import leafing
from search_api.browsing.leafing import PageEntry
from search_api.http.site import Anyone, Librarian

MOST_PAGES_A_REQUEST, LAST_POSITION = 1000, 1 << 30

router = APIRouter(prefix="/api/documents/{id}", tags=["pages"])


@dataclass(frozen=True)
class PageList:
    pages: list[PageEntry]


@dataclass(frozen=True)
class TableOfContents:
    entries: list[ContentsEntry]


@dataclass(frozen=True)
class Numberings:
    numberings: list[Numbering]


@dataclass(frozen=True)
class NewNumbering:
    first: str = ""  # this image's label, such as 12, 12a, iv or ج
    style: NumberingStyle | None = None  # if left out, `first` shows it
    two_pages: bool = False  # to an image


@router.get("/pages")
def list_pages(
    visit: Anyone,
    id: str,
    first: Annotated[int, Query(ge=1, le=LAST_POSITION)] = 1,
    limit: Annotated[int, Query(ge=1, le=MOST_PAGES_A_REQUEST)] = 100,
    label: str | None = None,
) -> PageList:
    """The pages from a position on, or else those with a label."""
    if label is not None:
        return PageList(leafing.pages_labelled(visit, id, label))
    return PageList(leafing.pages_from(visit, id, first, limit))


@router.get("/contents")
def table_of_contents(visit: Anyone, id: str) -> TableOfContents:
    """From a PDF's bookmarks, or a IIIF manifest's ranges."""
    return TableOfContents(contents.of_document(visit.store.db, visit.document(id).id))


@router.get("/numberings")
def list_numberings(visit: Anyone, id: str) -> Numberings:
    """The runs of page numbers that a librarian has set."""
    return Numberings(labels.numberings(visit.store.db, visit.document(id).id))


@router.put("/pages/{position}/numbering")
def set_numbering(visit: Librarian, id: str, position: int, given: NewNumbering) -> Numberings:
    """Number the pages from this image until the next numbering."""
    labels.set_numbering(visit.store.db, id, visit.page(id, position).id, given.first, given.style, given.two_pages)
    return list_numberings(visit, id)


@router.delete("/pages/{position}/numbering", status_code=204)
def delete_numbering(visit: Librarian, id: str, position: int) -> None:
    """Take back the numbering that starts at this image."""
    labels.delete_numbering(visit.store.db, id, visit.page(id, position).id)
