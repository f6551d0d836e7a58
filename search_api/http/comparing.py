"""Routes for near-duplicate lines and parallel passages."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from search_api.browsing.visit import Visit
from search_api.duplicates import review, verdicts
from search_api.duplicates.groups import DuplicateGroup, duplicate_groups
from search_api.duplicates.pairs import DuplicateLine
from search_api.duplicates.passages import Parallel, parallels
from search_api.duplicates.review import ReviewPair
from search_api.http.searching import as_download
from search_api.http.site import Anyone, Librarian
from search_api.scope import Scope

MOST_LISTED = 1000
COMPARE_SECONDS = 300  # of processor time, for a whole document

router = APIRouter(prefix="/api", tags=["duplicates"])


@dataclass(frozen=True)
class Duplicates:
    groups: list[DuplicateGroup]
    total: int


@dataclass(frozen=True)
class Parallels:
    parallels: list[Parallel]


@dataclass(frozen=True)
class Pairs:
    pairs: list[ReviewPair]
    total: int


@dataclass(frozen=True)
class LineName:
    document: str
    position: int
    line: int


@dataclass(frozen=True)
class PairVerdict:
    first: LineName
    second: LineName
    verdict: verdicts.Verdict


def comparing_scope(visit: Visit) -> Scope:
    return replace(visit.scope(), seconds=COMPARE_SECONDS)


@router.get("/documents/{id}/duplicates")
def duplicates(visit: Anyone, id: str, offset: Annotated[int, Query(ge=0)] = 0) -> Duplicates:
    """Groups of near-duplicate lines that take in a line of this document."""
    groups, total = duplicate_groups(visit.store, comparing_scope(visit), visit.pages(id), offset, MOST_LISTED)
    shown = [replace(group, lines=tuple(_shown(visit, line) for line in group.lines)) for group in groups]
    return Duplicates(shown, total)


@router.get("/documents/{id}/parallels")
def parallel_documents(visit: Anyone, id: str) -> Parallels:
    """Documents that share passages with this one, and whether they are copies or editions of the same work."""
    found = []
    for parallel in parallels(visit.store, comparing_scope(visit), visit.pages(id)):
        passages = (replace(p, first=_both(visit, p.first), second=_both(visit, p.second)) for p in parallel.passages)
        found.append(replace(parallel, passages=tuple(passages)))
    return Parallels(found)


@router.get("/documents/{id}/pairs", response_model=Pairs, responses={200: {"content": {"text/csv": {}}}})
def pairs(
    visit: Anyone, id: str, offset: Annotated[int, Query(ge=0)] = 0, format: Literal["json", "csv"] = "json"
) -> Pairs | Response:
    """Pairs of like lines with their differences and verdicts, those not yet judged first."""
    store, scope, chosen = visit.store, comparing_scope(visit), visit.pages(id)
    if format == "csv":
        return as_download(review.pairs_as_csv(review.pairs_to_review(store, scope, chosen)[0]), "pairs.csv")
    return _listed(visit, *review.pairs_to_review(store, scope, chosen, offset, MOST_LISTED))


@router.get("/documents/{id}/pages/{position}/lines/{line}/alike")
def lines_like(visit: Anyone, id: str, position: int, line: int) -> Pairs:
    """Lines like this one, anywhere in the library."""
    found = review.lines_like(visit.store, visit.scope(), visit.page(id, position), line)
    return _listed(visit, found[:MOST_LISTED], len(found))


@router.post("/verdicts", status_code=204)
def decide(visit: Librarian, given: PairVerdict) -> None:
    """Accept or reject a pair of lines, or take that back with "none"."""
    first, second = ((visit.page(named.document, named.position), named.line) for named in (given.first, given.second))
    verdicts.decide(visit.store, first, second, given.verdict)


def _shown(visit: Visit, line: DuplicateLine) -> DuplicateLine:
    return replace(line, path=visit.path(line.path))


def _both(visit: Visit, lines: tuple[DuplicateLine, DuplicateLine]) -> tuple[DuplicateLine, DuplicateLine]:
    return _shown(visit, lines[0]), _shown(visit, lines[1])


def _listed(visit: Visit, found: list[ReviewPair], total: int) -> Pairs:
    return Pairs([replace(pair, lines=_both(visit, pair.lines)) for pair in found], total)
