"""The entries of a printed concordance, and words in their context."""

from fastapi import APIRouter, Request, Response

from search_api.browsing import reading
from search_api.corpus.kwic import Order, kwic
from search_api.http.concordances import page_entries
from search_api.http.searching import Filtered
from search_api.http.site import Anyone
from search_api.retrieval.tiers import MODES, Mode
from web.rendering import render

LINES_A_PAGE = 200

router = APIRouter()


@router.get("/entries/{id}/{position}")
def entries(request: Request, visit: Anyone, id: str, position: int) -> Response:
    page, pattern = visit.page(id, position), reading.pattern_of(visit, id)
    listed = page_entries(visit, id, position).entries if pattern else []
    return render(request, "entries.html", document=visit.document(id), page=page, pattern=pattern, entries=listed)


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
