"""A page in the viewer, and at the correction desk."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Literal, get_args

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from search_api.browsing import leafing, marking, reading
from search_api.citing.references import lasting_link
from search_api.hits import Hit, Rectangle
from search_api.http.citing import coins
from search_api.http.leafing import table_of_contents
from search_api.http.line_editing import list_line_edits
from search_api.http.site import Anyone, Librarian, base_url
from web.rendering import address, render
from web.results import Chosen

_THUMBNAILS_AROUND, _MARKED_AROUND = 12, 5  # pages
_MOST_TICKS = 300  # beside the scroll bar

Layout = Literal["page", "scroll", "spread", "grid"]

router = APIRouter()


@router.get("/read/{id}/{position}")
def read(
    request: Request,
    visit: Anyone,
    choices: Chosen,
    id: str,
    position: int,
    q: str = "",
    hit: str = "",
    view: Layout = "page",
) -> Response:
    page, document = visit.page(id, position), visit.document(id)
    hits = reading.hits_in_book(visit, id, q, choices.mode, choices.possible, choices.synonyms, choices.as_typed)
    carried = {
        "q": q,
        **asdict(choices),
        "mode": choices.mode != "auto" and choices.mode,
        "page": None,
        "grouped": None,
        "sort": None,
        "view": view != "page" and view,
    }
    asked = marking.parse_box(hit) if hit else None
    reach = 0 if view == "page" else _MARKED_AROUND
    near = hits.on_pages(position - reach - 1, position + reach)  # a hit may run on from the page before
    on_page = [found for found in near if found.position == position]
    run_on = [found.continues for found in near if found.continues and found.continues.position == position]
    current = next((found for found in on_page if found.box == asked), on_page[0] if on_page and not asked else None)
    before = hits.count_before(position) + (on_page.index(current) if current else 0)

    def link_to(index: int) -> str | None:
        found = hits.at(index)
        return address(f"/read/{id}/{found.position}", **carried, hit=",".join(map(str, found.box))) if found else None

    return render(
        request,
        "read.html",
        q=q,
        document=document,
        page=page,
        lines=reading.lines_on(visit, page),
        nearby=leafing.pages_from(visit, id, position - _THUMBNAILS_AROUND, 2 * _THUMBNAILS_AROUND + 1),
        numberings=leafing.numberings(visit, page),
        styles=leafing.NUMBERING_STYLES,
        marks=_marks_by_page(near),
        hit_pages=sorted(set(hits.positions)),
        ticks={at * _MOST_TICKS // document.pages: at for at in reversed(hits.positions)}.values(),
        view=view,
        layouts=get_args(Layout),
        starts_opening=leafing.starts_an_opening(page),
        has_contents=leafing.has_contents(visit, page),
        on_page=on_page,
        run_on=run_on,
        rest=current and current.continues,
        current_box=current.box if current else asked,
        current_selection=_selection(current, asked),
        hit_number=before + 1 if current else None,
        hit_count=len(hits.positions),
        previous_hit=link_to(before - 1),
        next_hit=link_to(before + bool(current)),
        carried=carried,
        coins=coins(document, page.label, lasting_link(base_url(request), page)),
    )


@router.get("/contents/{id}")
def contents(request: Request, visit: Anyone, id: str) -> Response:
    entries = table_of_contents(visit, id).entries
    return render(request, "contents.html", document=visit.document(id), entries=entries)


@router.get("/go/{id}")
def go(request: Request, visit: Anyone, id: str, to: str = "1", after: int = 0) -> Response:
    """To a page by its label, keeping the search."""
    position = leafing.position_named(visit, id, to, after)
    return RedirectResponse(address(f"/read/{id}/{position}", **{**request.query_params, "to": None, "after": None}))


@router.get("/lines/{id}/{position}")
def edit_lines(request: Request, visit: Librarian, id: str, position: int) -> Response:
    page, edits = visit.page(id, position), list_line_edits(visit, id, position).edits
    lines = reading.lines_on(visit, page)
    return render(request, "lines.html", document=visit.document(id), page=page, lines=lines, edits=edits)


@router.get("/correct/{id}/{position}")
def correct(request: Request, visit: Librarian, id: str, position: int) -> Response:
    page = visit.page(id, position)
    return render(request, "correct.html", document=visit.document(id), page=page, lines=reading.lines_on(visit, page))


def _selection(hit: Hit | None, box: Rectangle | None) -> dict[str, object]:
    """What Cite quotes until the reader chooses something else."""
    if hit:
        return {"boxes": [hit.box, *hit.more_boxes], "whole_lines": True}
    return {"boxes": [box]} if box else {}


def _marks_by_page(hits: Sequence[Hit]) -> dict[int, list[Rectangle]]:
    marks: dict[int, list[Rectangle]] = {}
    for hit in hits:
        marks.setdefault(hit.position, []).extend((hit.box, *hit.more_boxes))
        if hit.continues:
            marks.setdefault(hit.continues.position, []).extend(hit.continues.boxes)
    return marks
