"""What the site's pages need to know about a page or a shelf, beyond search."""

from dataclasses import dataclass

from analyzers.records import Box
from indexer import corrections
from indexer.catalogue import concordances, documents, pages, synonyms
from indexer.catalogue.documents import Record
from indexer.catalogue.pages import StoredPage
from indexer.corrections import PageLine
from indexer.jobs.reports import Failure
from indexer.maintenance import upkeep
from indexer.metadata import cataloguing
from indexer.synthetic import samples
from search_api.browsing.visit import Filters, Visit
from search_api.hits import Hit, Rectangle
from search_api.retrieval.word_search import Mode
from search_api.search import MOST_HITS, search

_PICTURE_HEIGHT, _PICTURE_WIDTH = 130, 1500  # of a line's picture, at most
_SHOWN_HEIGHT = 96  # where the screen is wide enough


@dataclass(frozen=True)
class Cutting:
    """A box of a page, and the IIIF path of its picture."""

    box: Box
    path: str

    @property
    def shown_size(self) -> tuple[int, int]:
        """Known before the picture loads, so that the page does not jump."""
        scale = _SHOWN_HEIGHT / self.box.height
        return round(self.box.width * scale), _SHOWN_HEIGHT


def cutting(document: str, position: int, page_size: tuple[int, int], around: Rectangle) -> Cutting:
    inner = Box(*around)
    box = inner.grown(min(inner.height, inner.width) * 0.08).within(page_size)
    size = f"!{_PICTURE_WIDTH},{max(_PICTURE_HEIGHT, 300 * (box.height > box.width / 3))}"
    return Cutting(
        box, f"/iiif/{document}/image/{position}/{box.left},{box.top},{box.width},{box.height}/{size}/0/default.jpg"
    )


def text_size(visit: Visit, document: str) -> int | None:
    return cataloguing.text_size(visit.store, visit.document(document).id)


def pattern_of(visit: Visit, document: str) -> str | None:
    return concordances.pattern(visit.store.db, visit.document(document).id)


def lines_on(visit: Visit, page: StoredPage) -> list[PageLine]:
    return corrections.page_lines(visit.store, page, with_history=visit.may_write)


def region_kinds(visit: Visit, page: StoredPage) -> list[str]:
    return [region.kind for region in pages.regions(visit.store.db, page.id)]


def hits_in_book(visit: Visit, document: str, query: str, mode: Mode, possible: bool, synonyms: bool) -> list[Hit]:
    """In reading order."""
    results = search(
        visit.store, query, mode, visit.scope(Filters(document=document)), MOST_HITS // 20, synonyms=synonyms
    )
    return (results if possible else results.only_sure()).in_reading_order().hits()


def words_to_try(visit: Visit) -> tuple[str, ...]:
    """For a library that has the sample pages."""
    location = visit.store.folder / samples.FOLDER
    return samples.WORDS_TO_TRY if location.exists() and len(visit.documents()) <= len(list(location.iterdir())) else ()


def has_synonyms(visit: Visit) -> bool:
    return synonyms.any_added(visit.store.db)


def has_documents(visit: Visit) -> bool:
    return documents.any_shown(visit.store.db, with_restricted=visit.account.role != "visitor")


def failures(visit: Visit) -> tuple[Failure, ...]:
    return upkeep.failures(visit.store) if visit.may_write else ()


def record(visit: Visit, document: str) -> Record:
    return documents.record(visit.store.db, visit.document(document).id)
