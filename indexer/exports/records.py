"""Catalogue records: Dublin Core and MARCXML."""

from datetime import date
from pathlib import Path
from typing import Any

from lxml.builder import ElementMaker

from indexer.exports.content import Book, plain
from indexer.exports.layouts import maker, serialised

_NAMESPACES = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/", "dc": "http://purl.org/dc/elements/1.1/"}
_MARC_LANGUAGES = {
    "ar": "ara",
    "fa": "per",
    "ur": "urd",
    "az": "aze",
    "en": "eng",
    "fr": "fre",
    "de": "ger",
    "tr": "tur",
}
_LEADER = "00000nam a22000007u 4500"  # a new, minimal record of a monograph, in Unicode


def write_dublin_core(book: Book, path: Path) -> None:
    document = book.document
    wrapper, field = (ElementMaker(namespace=name, nsmap=_NAMESPACES) for name in _NAMESPACES.values())
    values = {
        "identifier": document.id,
        "title": document.title,
        "creator": document.author,
        "subject": document.category,
        "date": document.year,
        "language": document.language,
        "type": "Text",
        "format": f"{document.pages} pages",
    }
    if source := document.provenance:
        values |= {"description": source.summary, "source": source.address}
        values["rights"] = "; ".join(filter(None, (source.rights, source.attribution)))
    path.write_bytes(serialised(wrapper.dc(*(field(name, plain(value)) for name, value in values.items() if value))))


def write_marcxml(book: Book, path: Path) -> None:
    document, make = book.document, maker("http://www.loc.gov/MARC21/slim")
    language = _MARC_LANGUAGES.get(document.language or "", "und")

    def field(tag: str, indicators: str, code: str, value: str) -> list[Any]:
        subfield = make.subfield(plain(value), code=code)
        return [make.datafield({"tag": tag}, subfield, ind1=indicators[0], ind2=indicators[1])] if value else []

    # The year is free text in any calendar, so the fixed field leaves dates unknown.
    fixed = f"{date.today():%y%m%d}nuuuuuuuuxx {'|' * 17}{language} d"
    record = make.record(
        make.leader(_LEADER),
        make.controlfield({"tag": "001"}, document.id),
        make.controlfield({"tag": "008"}, fixed),
        *field("100", "0 ", "a", document.author),
        *field("245", f"{bool(document.author):d}0", "a", document.title),
        *field("264", " 1", "c", document.year),
        *field("300", "  ", "a", f"{document.pages} pages"),
        *field("653", "  ", "a", document.category),
    )
    path.write_bytes(serialised(make.collection(record)))
