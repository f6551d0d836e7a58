"""One shape for every error."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException

from analyzers import errors

_STATUSES = (
    (errors.NotFoundError, 404),
    (errors.LimitError, 429),
    (errors.InputError, 400),
    (errors.ForbiddenError, 403),
    (errors.ConflictError, 409),
    (errors.MissingToolError, 424),
    (errors.TanqibError, 503),
)

ErrorPage = Callable[[Request, int, str], Response]
Translator = Callable[[str, str], str]  # of a message, into a language
LANGUAGE_HEADER = "X-Tanqib-Language"  # the site's scripts send it; other callers get English


@dataclass(frozen=True)
class Problem:
    status: int
    message: str


@dataclass(frozen=True)
class ErrorBody:
    error: Problem


def for_caller(request: Request, message: str) -> str:
    translate: Translator = request.app.state.translate
    return translate(message, request.headers.get(LANGUAGE_HEADER, "en"))


def error_response(request: Request, status: int, message: str) -> JSONResponse:
    message = for_caller(request, message)
    return JSONResponse({"error": {"status": status, "message": message.encode(errors="replace").decode()}}, status)


def handle_errors(app: FastAPI, as_page: ErrorPage, translate: Translator) -> None:
    app.state.translate = translate

    def respond(request: Request, error: Exception) -> Response:
        if isinstance(error, errors.CatalogueDownError):
            logging.getLogger("tanqib").error("%s", error)
        status, message = describe(error)
        is_for_a_program = request.scope["path"].startswith(("/api/", "/iiif/", "/static/", "/fonts/", "/metrics"))
        response = error_response(request, status, message) if is_for_a_program else as_page(request, status, message)
        response.headers.update(getattr(error, "headers", None) or {})
        return response

    for kind in (errors.TanqibError, HTTPException, RequestValidationError, UnicodeEncodeError):
        app.add_exception_handler(kind, respond)
    app.add_exception_handler(
        Exception, lambda request, _: error_response(request, 500, "an unexpected fault; the server's log has it")
    )


def describe(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        return 400, "; ".join(
            f"{'.'.join(map(str, fault['loc'][1:])) or 'body'}: {fault['msg']}" for fault in error.errors()
        )
    if isinstance(error, UnicodeEncodeError):  # JSON can carry half a surrogate pair
        return 400, "the request holds text that is not valid Unicode"
    if isinstance(error, errors.CatalogueDownError):  # its address is not for visitors
        return 503, "the catalogue's database cannot be reached; try again in a moment"
    return next(status for kind, status in _STATUSES if isinstance(error, kind)), str(error)
