"""The entries of a printed concordance, and words in their context."""

from fastapi import APIRouter, Request, Response

from search_api.browsing import reading
from search_api.corpus.kwic import Order, kwic
from search_api.http.concordances import concordance_ranges, doubtful_entries, page_entries
from search_api.http.searching import Filtered
from search_api.http.site import Anyone, Librarian
from search_api.retrieval.tiers import MODES, Mode
from web.rendering import render

LINES_A_PAGE, ENTRIES_A_PAGE = 200, 20

router = APIRouter()


@router.get("/entries/{id}/{position}")
def entries(request: Request, visit: Anyone, id: str, position: int) -> Response:
    page, ranges = visit.page(id, position), concordance_ranges(visit, id).ranges
    own = next((each for each in ranges if each.first <= position <= each.last), None)
    values = {
        "entries": page_entries(visit, id, position).entries if own else [],
        "pattern": own.pattern if own else reading.pattern_of(visit, id),
        "doubtful": doubtful_entries(visit, id).total if ranges and visit.may_write else 0,
    }
    return render(request, "entries.html", document=visit.document(id), page=page, ranges=ranges, own=own, **values)


@router.get("/doubtful/{id}")
def doubtful(request: Request, visit: Librarian, id: str, page: int = 1) -> Response:
    page = max(page, 1)
    found = doubtful_entries(visit, id, (page - 1) * ENTRIES_A_PAGE, ENTRIES_A_PAGE)
    values = {
        "pages": {entry.position: visit.page(id, entry.position) for entry in found.entries},
        "has_more": found.total > page * ENTRIES_A_PAGE,
    }
    return render(request, "doubtful.html", document=visit.document(id), found=found, page=page, **values)


@router.get("/contexts")
def contexts(
    request: Request,
    visit: Anyone,
    filters: Filtered,
    q: str,
    mode: Mode = "auto",
    sort: Order = "place",
    page: int = 1,
    as_typed: bool = False,
) -> Response:
    found, page = kwic(visit.store, q, mode, visit.scope(filters), sort, as_typed=as_typed), max(page, 1)
    values = {
        "lines": found.lines[(page - 1) * LINES_A_PAGE : page * LINES_A_PAGE],
        "has_more": len(found.lines) > page * LINES_A_PAGE,
        "modes": MODES,
        "as_typed": as_typed,
        "right_to_left": not q.isascii(),
    }
    return render(request, "contexts.html", q=q, found=found, mode=mode, sort=sort, page=page, **values)
