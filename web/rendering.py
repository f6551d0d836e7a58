"""Fills templates, in the visitor's language."""

import math
import re
import tomllib
from collections.abc import Iterable
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import Protocol, cast
from urllib.parse import urlencode

from babel import Locale
from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from search_api.browsing.cuttings import cutting, hit_cutting
from search_api.browsing.labels import is_folio
from search_api.citing.references import TERMS, Wording
from search_api.http.site import VOWELS_COOKIE, identity_for_error_page, is_owner_behind_a_link, site_of, visit_of
from web.markup import attributes, icon

LANGUAGES: dict[Wording, str] = {"ar": "العربية", "fa": "فارسی", "en": "English"}
_COOKIE, _COOKIE_SECONDS = "tanqib_language", 365 * 24 * 3600
_DIGITS = {"ar": str.maketrans("0123456789%", "٠١٢٣٤٥٦٧٨٩٪"), "fa": str.maketrans("0123456789%", "۰۱۲۳۴۵۶۷۸۹٪")}

_templates = Environment(
    loader=PackageLoader("web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
_templates.globals.update(attributes=attributes, icon=icon, cutting=cutting, hit_cutting=hit_cutting)
_templates.globals["calendars"] = ("", "hijri", "solar", "gregorian")


class Labelled(Protocol):
    """A page, or something on one."""

    @property
    def position(self) -> int: ...
    @property
    def label(self) -> str | None: ...


@cache
def messages(files: str = "*") -> dict[str, dict[str, str | dict[str, str]]]:
    """Return the site's text by key and language, from those files of `messages/` that the pattern names."""
    merged: dict[str, dict[str, str | dict[str, str]]] = {}
    for path in sorted((Path(__file__).parent / "messages").glob(f"{files}.toml")):
        merged |= tomllib.loads(path.read_text("utf-8"))
    return merged


def page_count(items: int, on_a_page: int) -> int:
    """Return how many pages a list takes. An empty one takes one."""
    return max(math.ceil(items / on_a_page), 1)


def address(path: str, /, **parameters: object) -> str:
    """Empty parameters are left out, which keeps links short."""
    query = urlencode({name: 1 if value is True else value for name, value in parameters.items() if value}, doseq=True)
    return f"{path}?{query}" if query else path


def local_address(given: str) -> str:
    """Return an address that a visitor gave, if it is a path of this site, and otherwise an empty one."""
    return given if re.fullmatch(r"/(?![/\\])[^\x00-\x20\\]*", given) else ""


def render(request: Request, template: str, status: int = 200, /, **values: object) -> HTMLResponse:
    """Fill a template with these values, and with the helpers and the visit that every page has."""
    language = language_of(request)

    def number(value: object) -> str:
        return str(value).translate(_DIGITS.get(language, {}))

    def translate(key: str, **fields: object) -> str:
        text = messages()[key][language]
        if isinstance(text, dict):  # by CLDR's plural categories
            text = text.get(Locale(language).plural_form(cast(int, fields["count"])), text["other"])
        # The isolates keep a title in one direction from disordering a sentence in the other.
        return text.format_map({n: number(v) if isinstance(v, int) else f"\u2068{v}\u2069" for n, v in fields.items()})

    def translate_or(key: str, otherwise: str) -> str:
        return translate(key) if key in messages() else otherwise

    def options(prefix: str, values: Iterable[str]) -> list[tuple[str, str]]:
        """Return each value of a list field with its text, whose key is the prefix and the value."""
        return [(value, translate(prefix + (value or "unstated"))) for value in values]

    def page_name(page: Labelled) -> str:
        """Name a page by its label. One without is called an image, so that nobody cites its position as a number."""
        if page.label is None:
            return translate("image_number", image=page.position)
        return translate("folio_number" if is_folio(page.label) else "page_number", page=label(page.label))

    def page_place(page: Labelled, images: int) -> str:
        among = translate("image_of", image=page.position, images=images)
        return f"{page_name(page)} · {among}" if page.label else among

    def label(text: str) -> str:
        return text if re.search("[A-Za-z]", text) else number(text)

    def here(other_path: str = "", /, **changes: object) -> str:
        """Return the address of this view, or of another with the same parameters, with some of them changed."""
        passing = dict.fromkeys(("ui", "vowels", "why"))  # cookies remember the first two
        return address(other_path or request.url.path, **{**request.query_params, **passing, **changes})

    if template == "error.html":
        visit, has_accounts = identity_for_error_page(request, status)
    else:
        visit, has_accounts = visit_of(request), site_of(request).has_accounts
    page = _templates.get_template(template).render(
        {
            "ui": language, "language_names": LANGUAGES, "t": translate, "t_or": translate_or, "options": options,
            "percent": lambda share: number(f"{share:.0%}"),
            "n": number, "here": here,
            "asked": request.query_params, "address": address,
            "page_name": page_name, "page_place": page_place, "label": label, "eras": TERMS[language].with_eras,
            "script_words": {key: texts[language] for key, texts in messages("scripts").items()},
            "screen": Path(template).stem,
            "own_address": here(why=request.query_params.get("why")) if request.method == "GET" else "",
            "visit": visit, "has_accounts": has_accounts,
            "is_owner_behind_a_link": is_owner_behind_a_link(request),
            "status": status, "q": "", **values,
        }
    )  # fmt: skip
    response = HTMLResponse(page, status, {"Vary": "Accept-Language, Cookie"})
    if request.query_params.get("ui") == language:
        response.set_cookie(_COOKIE, language, _COOKIE_SECONDS, samesite="lax")
    if request.query_params.get("vowels") and status == HTTPStatus.OK:
        response.set_cookie(VOWELS_COOKIE, str(visit.vowels).lower(), _COOKIE_SECONDS, samesite="lax")
    return response


def language_of(request: Request) -> Wording:
    """Return the site's language: the address's, or else the cookie's, the browser's, or Arabic."""
    accepted = (part.strip()[:2].lower() for part in request.headers.get("Accept-Language", "").split(","))
    wishes = (request.query_params.get("ui"), request.cookies.get(_COOKIE), *accepted)
    return next((language for wish in wishes for language in LANGUAGES if language == wish), "ar")
