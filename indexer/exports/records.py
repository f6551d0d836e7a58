"""Writes a document's record for a library catalogue, as Dublin Core or MARCXML."""

from datetime import date
from pathlib import Path
from typing import Any

from lxml.builder import ElementMaker

from analyzers.text.years import Year
from indexer.exports.citations import Cited
from indexer.exports.content import Book, split_names, xml_safe
from indexer.exports.xml_files import element_maker, xml_bytes

_NAMESPACES = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/", "dc": "http://purl.org/dc/elements/1.1/"}
_MARC_LANGUAGES = {
    "ar": "ara",
    "fa": "per",
    "ur": "urd",
    "ps": "pus",
    "ota": "ota",
    "ckb": "kur",
    "az": "aze",
    "en": "eng",
    "fr": "fre",
    "de": "ger",
    "tr": "tur",
}
_LEADER = "00000n{type}m a22000007u 4500"  # a new, minimal record of a monograph, in Unicode


def write_dublin_core(book: Book, path: Path) -> None:
    """Write the record in OAI's form. Its date is Gregorian, and the date as written is a description."""
    document, source, cited = book.document, book.document.provenance, Cited(book.document)
    wrapper, field = (ElementMaker(namespace=name, nsmap=_NAMESPACES) for name in _NAMESPACES.values())
    rights = [document.rights, *((source.rights, source.attribution) if source else ())]
    values = [
        ("identifier", document.id),
        ("title", document.full_title),
        *(("creator", name) for name in split_names(document.author)),
        ("subject", document.category),
        ("date", cited.iso_date),
        ("language", document.language),
        ("type", "Text"),
        ("format", f"{document.pages} pages"),
        ("description", source and source.summary),
        ("description", cited.date_note),
        ("description", document.note),
        ("source", source and source.address),
        ("source", cited.copy),
        ("rights", "; ".join(filter(None, dict.fromkeys(rights)))),
        *(("contributor", name) for name in (*split_names(document.editor), *split_names(document.translator))),
        ("publisher", ": ".join(filter(None, (document.place, document.publisher)))),
        ("relation", document.title if document.volume or document.issue else ""),
    ]
    path.write_bytes(xml_bytes(wrapper.dc(*(field(name, xml_safe(value)) for name, value in values if value))))


def write_marcxml(book: Book, path: Path) -> None:
    """Write a MARC 21 record. Field 008 has the Gregorian date, and 264 the date as written."""
    document, make = book.document, element_maker("http://www.loc.gov/MARC21/slim")
    language = _MARC_LANGUAGES.get(document.language or "", "und")

    def field(tag: str, indicators: str, **by_code: str) -> list[Any]:
        """Return a list with one data field, or with none if all its subfields are empty."""
        subfields = [make.subfield(xml_safe(value), code=code) for code, value in by_code.items() if value]
        return [make.datafield({"tag": tag}, *subfields, ind1=indicators[0], ind2=indicators[1])] if subfields else []

    is_manuscript = Cited(document).kind == "manuscript"
    first_author, *other_authors = split_names(document.author) or [""]
    added_entries = []
    for role, people in (
        ("author", other_authors),
        ("editor", split_names(document.editor)),
        ("translator", split_names(document.translator)),
    ):
        for name in people:
            added_entries += field("700", "0 ", a=name, e=role)
    fixed = f"{date.today():%y%m%d}{_fixed_dates(document.dated)}xx {'|' * 17}{language} d"
    record = make.record(
        make.leader(_LEADER.format(type="t" if is_manuscript else "a")),
        make.controlfield({"tag": "001"}, document.id),
        make.controlfield({"tag": "008"}, fixed),
        *field("100", "0 ", a=first_author),
        *field(
            "245",
            f"{bool(first_author):d}0",
            a=document.title,
            n=", ".join(filter(None, (document.volume, document.issue))),
        ),
        # A manuscript is produced, and not published.
        *field("264", " 0" if is_manuscript else " 1", a=document.place, b=document.publisher, c=document.shown_date),
        *field("300", "  ", a=f"{document.pages} pages"),
        *field("500", "  ", a=document.note),
        *field("540", "  ", a=document.rights),
        *field("653", "  ", a=document.category),
        *added_entries,
        *field("852", "  ", a=document.holding_library, j=document.shelfmark),
    )
    path.write_bytes(xml_bytes(make.collection(record)))


def _fixed_dates(year: Year | None) -> str:
    """Return characters 6 to 14 of field 008: a Gregorian year, the two that a Hijri year spans, or "unknown"."""
    if not (year and year.calendar):
        return "nuuuuuuuu"
    if year.calendar == "gregorian":
        return f"s{year.number:04}    "
    return "q" + "".join(f"{int(end):04}" for end in year.span)
