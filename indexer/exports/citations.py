"""A reference for other programs: RIS, BibTeX, CSL-JSON, and the COinS that Zotero finds in a page."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote, urlencode

from indexer.catalogue.documents import Document
from indexer.exports.content import Book, names, plain

_TEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_"}
    # BibTeX counts braces even after a backslash.
    | {"\\": r"\textbackslash{}", "{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


@dataclass(frozen=True)
class Cited:
    """A document, or a page of it."""

    document: Document
    label: str | None = None
    link: str = ""
    quotation: str = ""

    @property
    def kind(self) -> Literal["periodical", "manuscript", "book"]:
        if self.document.issue:
            return "periodical"
        return "manuscript" if self.document.shelfmark and not self.document.publisher else "book"

    @property
    def key(self) -> str:
        return "-".join(filter(None, ("tanqib", self.document.id, re.sub("[^0-9A-Za-z]", "", self.label or ""))))

    @property
    def gregorian(self) -> int | None:
        """A Hijri year spans two others, so it is cited as it is written."""
        year = self.document.dated
        return year.number if year and year.calendar == "gregorian" else None

    @property
    def year(self) -> str:
        return str(self.gregorian or self.document.shown_year or self.document.shown_date)


def as_ris(cited: Cited) -> str:
    document = cited.document
    rows = [
        ("TY", {"periodical": "JOUR", "manuscript": "MANSCPT", "book": "BOOK"}[cited.kind]),
        ("ID", cited.key),
        ("TI", document.title),
        ("T2", document.title if cited.kind == "periodical" else ""),
        *(("AU", name) for name in names(document.author)),
        *(("A3" if cited.kind == "book" else "A2", name) for name in names(document.editor)),
        *(("A4", name) for name in names(document.translator)),
        ("VL", document.volume),
        ("IS", document.issue),
        ("PY", cited.year),
        ("DA", document.date and document.shown_date),
        ("CY", document.place),
        ("PB", document.publisher),
        ("DB", document.holding_library),
        ("AN", document.shelfmark),
        ("LA", document.language),
        # For a book or a manuscript, SP is its length.
        ("SP", cited.label) if cited.kind == "periodical" else ("N1", cited.label and f"Cited at {cited.label}"),
        ("N1", cited.quotation),
        ("N1", document.note),
        ("UR", cited.link),
    ]
    return "".join(f"{tag}  - {_one_line(value)}\r\n" for tag, value in rows if value) + "ER  - \r\n"


def as_bibtex(cited: Cited) -> str:
    document = cited.document
    texts = {
        "title": document.title,
        "journal": document.title if cited.kind == "periodical" else "",
        "volume": document.volume,
        "number": document.issue,
        "year": cited.year,
        "address": document.place,
        "publisher": document.publisher,
        "library": document.holding_library,
        "shelfmark": document.shelfmark,
        "pages": cited.label,
        "note": document.note,
        "annote": cited.quotation,
    }
    fields = {}
    for role in ("author", "editor", "translator"):  # in braces, a name is not split into first and last
        fields[role] = " and ".join(f"{{{_tex(name)}}}" for name in names(getattr(document, role)))
    fields |= {name: _tex(text) for name, text in texts.items() if text}
    fields["url"] = quote(cited.link, safe=":/?=&,%[]")
    kind = {"periodical": "article", "manuscript": "misc", "book": "book"}[cited.kind]
    body = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{kind}{{{cited.key},\n{body}}}\n"


def as_csl(cited: Cited) -> str:
    document = cited.document
    issued = {"date-parts": [[cited.gregorian]]} if cited.gregorian else {"literal": document.shown_date}
    item: dict[str, object] = {
        "id": cited.key,
        "type": "article-journal" if cited.kind == "periodical" else cited.kind,
        "title": document.title,
        "container-title": document.title if cited.kind == "periodical" else "",
        "volume": document.volume,
        "issue": document.issue,
        "issued": issued if cited.year else None,
        "publisher-place": document.place,
        "publisher": document.publisher,
        "archive": document.holding_library,
        "archive_location": document.shelfmark,
        "language": document.language,
        "page": cited.label,
        "note": document.note,
        "annote": cited.quotation,
        "URL": cited.link,
    }
    for role in ("author", "editor", "translator"):
        item[role] = [{"literal": name} for name in names(getattr(document, role))]
    return json.dumps([{name: value for name, value in item.items() if value}], ensure_ascii=False, indent=2) + "\n"


def as_coins(cited: Cited) -> str:
    """An OpenURL context object, for the title of a span whose class is Z3988."""
    document, is_periodical = cited.document, cited.kind == "periodical"
    pairs = [
        ("ctx_ver", "Z39.88-2004"),
        ("rft_val_fmt", f"info:ofi/fmt:kev:mtx:{'journal' if is_periodical else 'book'}"),
        ("rft_id", cited.link),
        ("rft.genre", "article" if is_periodical else "book"),
        ("rft.atitle" if is_periodical else "rft.btitle", document.title),
        ("rft.jtitle", document.title if is_periodical else ""),
        *(("rft.aucorp", name) for name in names(document.author)),  # unlike rft.au, it is kept whole
        ("rft.volume", document.volume),
        ("rft.issue", document.issue),
        ("rft.date", cited.year),
        ("rft.place", document.place),
        ("rft.pub", document.publisher),
        ("rft.pages", cited.label if is_periodical else ""),
        ("rft.language", document.language),
    ]
    return urlencode([(name, plain(value)) for name, value in pairs if value], quote_via=quote)


class Format(NamedTuple):
    suffix: str
    media_type: str
    text: Callable[[Cited], str]


FORMATS = {
    "ris": Format(".ris", "application/x-research-info-systems", as_ris),
    "bibtex": Format(".bib", "application/x-bibtex", as_bibtex),
    "csl": Format(".csl.json", "application/vnd.citationstyles.csl+json", as_csl),
}


def write(format_: str, book: Book, path: Path) -> None:
    path.write_bytes(FORMATS[format_].text(Cited(book.document)).encode(errors="replace"))


def _one_line(text: str) -> str:
    return " ".join(plain(text).split())


def _tex(text: str) -> str:
    return _one_line(text).translate(_TEX)
