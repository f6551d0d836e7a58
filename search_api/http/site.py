"""Finds a request's site, and turns its token or cookie into the visit that operations take."""

from contextlib import suppress
from dataclasses import dataclass, replace
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.routing import APIRoute
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from analyzers.errors import LibraryError
from search_api.http import callers
from search_api.operations.accounts import SESSION_SECONDS
from search_api.operations.site import Site
from search_api.operations.visit import NEEDED, Right, Visit

SESSION_COOKIE, VOWELS_COOKIE = "tanqib_session", "tanqib_vowels"
_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


def base_url(request: Request) -> str:
    return (site_of(request).public_url or str(request.base_url)).rstrip("/")


def client_of(request: Request) -> str:
    return request.client.host if request.client else ""


def start_session(request: Request, response: Response, token: str) -> None:
    is_secure = base_url(request).startswith("https:")
    response.set_cookie(SESSION_COOKIE, token, SESSION_SECONDS, secure=is_secure, httponly=True, samesite="lax")


def token_of(request: Request) -> str | None:
    """Return the request's API token, or else the token of its session."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return token
    # Browsers also send the cookie for pages on the host's other ports, and on its domain's other hosts.
    if callers.is_for_another_origin(request, site_of(request).public_url):
        return None
    return request.cookies.get(SESSION_COOKIE)


def visit_of(request: Request) -> Visit:
    visit = site_of(request).visit(token_of(request), base_url(request), is_direct=callers.is_direct(request))
    return replace(visit, vowels=_wants_vowels(request))


def _wants_vowels(request: Request) -> bool:
    """Any address may have `vowels=false`. Failing that, the cookie that the site's own switch sets decides."""
    wish = request.query_params.get("vowels") or request.cookies.get(VOWELS_COOKIE, "")
    return wish.lower() not in ("false", "0", "no", "off")


def is_owner_behind_a_link(request: Request) -> bool:
    """Return whether the owner followed a link from another site, and is a visitor only for that reason."""
    if callers.is_from_another_machine(request) or not callers.is_led_by_another_origin(request):
        return False
    with suppress(LibraryError):  # the page that reports an outage asks too
        return site_of(request).has_owner
    return False


def identity_for_error_page(request: Request, status: int) -> tuple[Visit, bool]:
    """Return who is asking, and whether the site has accounts, even while the catalogue is down."""
    site = site_of(request)
    if status < HTTPStatus.INTERNAL_SERVER_ERROR:
        with suppress(LibraryError):
            return visit_of(request), site.has_accounts
    return site.visit(None, base_url(request)), False


@dataclass(frozen=True)
class _Asker:
    """Gives a route its visit. The second argument tells the OpenAPI document about tokens."""

    right: Right

    def __call__(self, request: Request, _: _Bearer = None) -> Visit:
        visit = visit_of(request)
        visit.require(self.right)
        return visit


def asking_for(operation: object) -> Any:
    """Annotate a route's `visit`, so that whoever the operation would refuse is refused before their body is read."""
    return Depends(_Asker(NEEDED[operation]))


def refuse_early(request: Request) -> None:
    """Raise ForbiddenError as the operation of the request's route would, once the router has chosen one."""
    route = request.scope.get("route")
    for needed in route.dependant.dependencies if isinstance(route, APIRoute) else ():
        if isinstance(needed.call, _Asker):
            needed.call(request)


Caller = Annotated[Visit, Depends(_Asker(Right.READ))]
RunningSite = Annotated[Site, Depends(site_of)]
