"""What every request passes through: who may be calling, how much they may send, and the protective headers."""

from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from search_api.http.errors import error_response
from search_api.http.site import is_loopback, site_of, visit_of

MOST_UPLOAD_BYTES, MOST_BODY_BYTES = 4 << 30, 32 << 20
UPLOAD_PATH = "/api/uploads"
_READING = ("GET", "HEAD", "OPTIONS")
_VIEWER_STYLE = "sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE="  # the one rule that OpenSeadragon adds
_HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; script-src 'self'; style-src 'self' '{_VIEWER_STYLE}';"
    " img-src 'self' blob: data:; font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none';"
    " frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_SHARED = {"Access-Control-Allow-Origin": "*", "Access-Control-Allow-Headers": "Authorization, Accept"}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, path = Request(scope), scope["path"]
        is_shared = path.startswith("/iiif/") and request.method in _READING
        limit, received = MOST_UPLOAD_BYTES if path == UPLOAD_PATH else MOST_BODY_BYTES, 0
        too_large = HTTPException(413, f"the request is over the limit of {limit >> 20} MB")

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            if (received := received + len(message.get("body", b""))) > limit:
                raise too_large
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS | (_SHARED if is_shared else {"Cross-Origin-Resource-Policy": "same-origin"}))
                headers.setdefault("Cache-Control", "private, no-cache")
            await send(message)

        stated = request.headers.get("Content-Length", "")
        refusal = _refusal(request) or (too_large if stated.isdecimal() and int(stated[:18]) > limit else None)
        # A body is stored before its route runs, so a large one is refused here, unread.
        if not refusal and path == UPLOAD_PATH and not (await run_in_threadpool(visit_of, request)).may_write:
            refusal = HTTPException(403, "only a librarian may do this; sign in as one")
        if refusal:
            await error_response(refusal.status_code, refusal.detail)(scope, receive, with_headers)
        elif is_shared and request.method == "OPTIONS":
            await Response(status_code=204)(scope, receive, with_headers)
        else:
            await self._app(scope, counted, with_headers)


def _refusal(request: Request) -> HTTPException | None:
    site, host = site_of(request), request.headers.get("Host", "")
    public = urlsplit(site.public_url or "").netloc
    name = host.rpartition(":")[0] if host.rpartition(":")[2].isdecimal() else host
    # A page elsewhere can point its own name at this machine; the Host header gives it away.
    if is_loopback(site.host) and not is_loopback(name.lower()) and not (public and host == public):
        return HTTPException(403, "this site answers only to its own address")
    if request.method in _READING:
        return None
    # Browsers say where a write comes from, and no page can make them say otherwise. Programs say nothing.
    origin = request.headers.get("Origin")
    is_foreign = origin is not None and origin.partition("://")[2] not in filter(None, (host, public))
    if is_foreign or request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        return HTTPException(403, "another site may not make changes here")
    return None
