"""The catalogue desk: one title page after another."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from search_api.browsing import reading
from search_api.http.cataloguing import title_page
from search_api.http.site import Librarian
from web.rendering import render

router = APIRouter()


@router.get("/catalogue")
def next_in_queue(visit: Librarian, after: str = "") -> Response:
    following = reading.next_to_catalogue(visit, after)
    return RedirectResponse(f"/catalogue/{following}" if following else "/shelf?uncatalogued=1")


@router.get("/catalogue/{id}")
def desk(request: Request, visit: Librarian, id: str, position: int | None = None) -> Response:
    suggested = title_page(visit, id, position)
    page = visit.page(id, suggested.position)
    values = {
        "document": visit.document(id),
        "record": reading.record(visit, id),
        "text_size": reading.text_size(visit, id),
        "lines": reading.lines_on(visit, page),
        "categories": list(visit.census().categories),
    }
    return render(request, "catalogue.html", page=page, suggested=suggested, **values)
