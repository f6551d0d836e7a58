"""The review of near-duplicate lines."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from search_api.duplicates.passages import parallels
from search_api.duplicates.review import lines_like, pairs_to_review
from search_api.http.comparing import comparing_scope
from search_api.http.site import Anyone
from web.rendering import render

PAIRS_A_PAGE = 20

router = APIRouter()


@router.get("/compare/{id}")
def compare(
    request: Request, visit: Anyone, id: str, position: int = 0, line: int = 0, page: Annotated[int, Query(ge=1)] = 1
) -> Response:
    """The whole document, or with `position` and `line` the lines like one of its own."""
    store, scope, offset = visit.store, comparing_scope(visit), (page - 1) * PAIRS_A_PAGE
    if line:
        every, works = lines_like(store, scope, visit.page(id, position), line), []
        pairs, total = every[offset : offset + PAIRS_A_PAGE], len(every)
    else:
        chosen = visit.pages(id)
        pairs, total = pairs_to_review(store, scope, chosen, offset, PAIRS_A_PAGE)
        works = parallels(store, scope, chosen)
    values = {"pairs": pairs, "has_more": total > page * PAIRS_A_PAGE, "works": works}
    return render(request, "compare.html", document=visit.document(id), page=page, **values)
