"""A page in the viewer, and at the correction desk."""

from dataclasses import asdict

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from search_api.browsing import leafing, marking, reading
from search_api.citing.references import lasting_link
from search_api.hits import Hit, Rectangle
from search_api.http.citing import coins
from search_api.http.leafing import list_numberings
from search_api.http.site import Anyone, Librarian, base_url
from web.rendering import address, render
from web.results import Chosen

_THUMBNAILS_AROUND = 12

router = APIRouter()


@router.get("/read/{id}/{position}")
def read(
    request: Request, visit: Anyone, choices: Chosen, id: str, position: int, q: str = "", hit: str = ""
) -> Response:
    page, document = visit.page(id, position), visit.document(id)
    hits = reading.hits_in_book(visit, id, q, choices.mode, choices.possible, choices.synonyms)
    carried = {
        "q": q,
        **asdict(choices),
        "mode": choices.mode != "auto" and choices.mode,
        "page": None,
        "grouped": None,
    }
    asked = marking.parse_box(hit) if hit else None
    on_page = [found for found in hits if found.position == position]
    current = next((found for found in on_page if found.box == asked), on_page[0] if on_page and not asked else None)
    before = hits.index(current) if current else sum(found.position < position for found in hits)

    def link_to(index: int) -> str | None:
        if not 0 <= index < len(hits):
            return None
        return address(f"/read/{id}/{hits[index].position}", **carried, hit=",".join(map(str, hits[index].box)))

    return render(
        request,
        "read.html",
        q=q,
        document=document,
        page=page,
        lines=reading.lines_on(visit, page),
        kinds=reading.region_kinds(visit, page),
        nearby=leafing.pages_from(visit, id, position - _THUMBNAILS_AROUND, 2 * _THUMBNAILS_AROUND + 1),
        numberings=list_numberings(visit, id).numberings if visit.may_write else [],
        styles=leafing.NUMBERING_STYLES,
        hit_pages={found.position for found in hits},
        on_page=on_page,
        current_box=current.box if current else asked,
        current_selection=_selection(current, asked),
        hit_number=before + 1 if current else None,
        hit_count=len(hits),
        previous_hit=link_to(before - 1),
        next_hit=link_to(before + bool(current)),
        carried=carried,
        coins=coins(document, page.label, lasting_link(base_url(request), page)),
    )


@router.get("/go/{id}")
def go(request: Request, visit: Anyone, id: str, to: str = "1", after: int = 0) -> Response:
    """To a page by its label, keeping the search."""
    position = leafing.position_named(visit, id, to, after)
    return RedirectResponse(address(f"/read/{id}/{position}", **{**request.query_params, "to": None, "after": None}))


@router.get("/correct/{id}/{position}")
def correct(request: Request, visit: Librarian, id: str, position: int) -> Response:
    page = visit.page(id, position)
    return render(request, "correct.html", document=visit.document(id), page=page, lines=reading.lines_on(visit, page))


def _selection(hit: Hit | None, box: Rectangle | None) -> dict[str, object]:
    """What Cite quotes until the reader chooses something else."""
    if hit:
        return {"boxes": [hit.box, *hit.more_boxes], "whole_lines": True}
    return {"boxes": [box]} if box else {}
