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
    store, scope = visit.store, comparing_scope(visit)
    if line:
        pairs, works = lines_like(store, scope, visit.page(id, position), line), []
    else:
        pairs, works = pairs_to_review(store, scope, visit.pages(id)), parallels(store, scope, visit.pages(id))
    values = {
        "pairs": pairs[(page - 1) * PAIRS_A_PAGE : page * PAIRS_A_PAGE],
        "has_more": len(pairs) > page * PAIRS_A_PAGE,
    }
    return render(request, "compare.html", document=visit.document(id), works=works, page=page, **values)
