"""Routes for printed concordances, and for words in their context."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from analyzers.concordance.patterns import DEFAULT
from indexer.background import Job
from indexer.concordance import listing
from indexer.concordance.listing import ConcordanceEntry
from search_api.corpus.kwic import MOST_WORDS, Contexts, Order, contexts_as_csv, kwic
from search_api.http.searching import AsTyped, Filtered, as_download
from search_api.http.site import Anyone, Librarian, RunningSite
from search_api.retrieval.tiers import Mode

router = APIRouter(prefix="/api", tags=["concordances"])


@dataclass(frozen=True)
class ConcordanceSettings:
    pattern: str = DEFAULT  # such as "sura=1-114, verse=1-286"


@dataclass(frozen=True)
class Entries:
    entries: list[ConcordanceEntry]


@dataclass(frozen=True)
class RepairChange:
    undone: bool


@router.post("/documents/{id}/concordance", status_code=202)
def read_concordance(visit: Librarian, site: RunningSite, id: str, settings: ConcordanceSettings) -> Job:
    """Read the document as a concordance or a word index."""
    return site.background.read_concordance(visit.document(id).id, settings.pattern)


@router.get("/documents/{id}/pages/{position}/entries")
def page_entries(visit: Anyone, id: str, position: int) -> Entries:
    """The entries on a page of a concordance, with their repairs."""
    return Entries(listing.entries_on(visit.store.db, visit.page(id, position)))


@router.put("/documents/{id}/pages/{position}/entries/{entry}/repairs/{repair}")
def change_repair(
    visit: Librarian, id: str, position: int, entry: int, repair: int, change: RepairChange
) -> ConcordanceEntry:
    """Undo a repair, or make it again. Entries and their repairs count from 1."""
    return listing.set_undone(visit.store.db, visit.page(id, position), entry, repair, change.undone)


@router.get("/contexts", response_model=Contexts, responses={200: {"content": {"text/csv": {}}}})
def contexts(
    visit: Anyone,
    filters: Filtered,
    q: str,
    mode: Mode = "auto",
    sort: Order = "place",
    width: Annotated[int, Query(ge=1, le=MOST_WORDS)] = 6,
    format: Literal["json", "csv"] = "json",
    as_typed: AsTyped = False,
) -> Contexts | Response:
    """Each sure hit between the words around it."""
    found = kwic(visit.store, q, mode, visit.scope(filters), sort, width, as_typed)
    return as_download(contexts_as_csv(found), "contexts.csv") if format == "csv" else found
