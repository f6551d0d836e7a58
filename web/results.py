"""The search pages."""

from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response, UploadFile

from search_api.browsing import reading
from search_api.browsing.chronology import Calendar, Sort, in_order
from search_api.browsing.marking import parse_box
from search_api.browsing.visit import Visit
from search_api.corpus.word_lists import counts_as_csv
from search_api.corpus.words import did_you_mean, from_romanised
from search_api.http.searching import (
    MOST_OFFSET,
    Filtered,
    Paging,
    as_download,
    count_list,
    respond,
    results_like,
    years,
)
from search_api.http.site import Anyone
from search_api.results import Results
from search_api.retrieval.tiers import MODES, Mode
from search_api.search import search, search_picture
from web.rendering import render

HITS_A_PAGE, HITS_FOR_A_PICTURE = 20, 60

router = APIRouter()


@dataclass(frozen=True)
class Choices:
    mode: Mode = "auto"
    possible: bool = False
    synonyms: bool = False
    as_typed: bool = False
    grouped: bool = False
    sort: Sort = "score"
    page: Annotated[int, Query(ge=1, le=MOST_OFFSET // HITS_A_PAGE)] = 1


Chosen = Annotated[Choices, Depends()]


@router.get("/")
def home(request: Request, visit: Anyone, filters: Filtered, choices: Chosen, q: str = "") -> Response:
    if not q.strip():
        return render(
            request, "home.html", words_to_try=reading.words_to_try(visit), has_documents=reading.has_documents(visit)
        )
    scope = visit.scope(filters)
    results = search(visit.store, q, choices.mode, scope, synonyms=choices.synonyms, as_typed=choices.as_typed)
    alternatives = from_romanised(visit.store, q, scope)
    alternatives += [] if results.only_sure().total else did_you_mean(visit.store, q, scope)
    choices = replace(choices, possible=True) if results.is_nearest else choices
    return _listing(request, visit, results, choices, q, filters=filters, alternatives=alternatives)


@router.get("/like/{id}/{position}")
def alike(
    request: Request, visit: Anyone, filters: Filtered, choices: Chosen, id: str, position: int, box: str
) -> Response:
    results = results_like(visit, id, position, box, choices.mode, filters)
    page = visit.page(id, position)
    example = reading.cutting(id, position, page.read_size, parse_box(box))
    return _listing(request, visit, results, choices, filters=filters, example=example)


@router.get("/years")
def over_the_years(
    request: Request, visit: Anyone, filters: Filtered, choices: Chosen, q: str = "", axis: Calendar = "gregorian"
) -> Response:
    found = years(visit, filters, q, choices.mode, choices.synonyms, axis, choices.as_typed)
    return render(request, "years.html", q=q, found=found)


@router.post("/picture")
def picture(request: Request, visit: Anyone, image: UploadFile) -> Response:
    """The picture is not kept, so this one view has no link, and shows everything on one page."""
    results = search_picture(visit.store, image.file, image.filename or "picture", "auto", visit.scope())
    found = respond(visit, results, Paging(HITS_FOR_A_PICTURE))
    return render(request, "picture.html", found=found, choices=Choices(possible=True))


@router.get("/lists")
def lists(request: Request, visit: Anyone, words: str = "", format: str = "", as_typed: bool = False) -> Response:
    return counted(request, visit, words, None, format, as_typed)


@router.post("/lists")
def counted(
    request: Request,
    visit: Anyone,
    words: Annotated[str, Form()] = "",
    file: UploadFile | None = None,
    format: Annotated[str, Form()] = "",
    as_typed: Annotated[bool, Form()] = False,
) -> Response:
    counts = count_list(visit, words, file, "auto", as_typed)
    if format == "csv":
        return as_download(counts_as_csv(counts), "word-counts.csv")
    titles = {share.document: share.title for count in counts for share in count.documents}
    words = "\n".join(count.word for count in counts)
    return render(request, "lists.html", counts=counts, titles=titles, words=words, as_typed=as_typed)


def _listing(
    request: Request, visit: Visit, results: Results, choices: Choices, q: str = "", **values: object
) -> Response:
    paging = Paging(HITS_A_PAGE, (choices.page - 1) * HITS_A_PAGE, sure=not choices.possible)
    is_by_year = choices.sort != "score"
    ordered = results.in_reading_order() if choices.grouped and not is_by_year else in_order(results, choices.sort)
    found = respond(visit, ordered, paging, q)
    listed = found.total if choices.possible else found.total_sure
    values = {
        "alternatives": [],
        "example": None,
        "modes": MODES,
        "has_years": reading.has_years(visit),
        "dated": {id_: visit.document(id_) for id_ in {hit.document for hit in found.hits if is_by_year}},
        "has_synonyms": reading.has_synonyms(visit),
        **values,
    }
    has_more = min(listed, MOST_OFFSET) > choices.page * HITS_A_PAGE
    return render(request, "results.html", q=q, found=found, choices=choices, has_more=has_more, **values)
