"""Operations that cite: one passage, or every hit of a search."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from analyzers.errors import InputError
from indexer.catalogue.documents import Document
from search_api.browsing.chronology import Sort, in_order
from search_api.citing import downloads, references
from search_api.citing.downloads import Extract, Provenance
from search_api.citing.quotations import MOST_PAGES, Quotation, Quoter, Selection, TextPlace
from search_api.citing.references import Citation, Wording
from search_api.corpus.word_lists import AT_LEAST
from search_api.operations.files import DOCX, Download, PathLike, table_file, table_format
from search_api.operations.searching import Search, results_of
from search_api.operations.visit import DocumentId, Right, Visit, needs

MOST_BOXES = 1000
MOST_EXPORTED = {"csv": 20_000, "xlsx": 20_000, "docx": 1000}  # hits, at a site

ListFormat = Literal["csv", "xlsx", "docx"]
ReferenceFormat = Literal["ris", "bibtex", "csl"]


@needs(Right.READ)
def cite(visit: Visit, document: DocumentId, position: int, selection: Selection, wording: Wording) -> Citation:
    """Quote a selection with its reference and a lasting link. An empty selection cites the page."""
    quotation = quotation_of(visit, document, position, selection)
    return references.cite(visit.document(document), quotation, visit.site_address, wording)


@needs(Right.READ)
def reference(visit: Visit, citation: Citation, format: ReferenceFormat) -> Download:
    """Write a citation for a reference manager, as RIS, BibTeX or CSL-JSON."""
    from indexer.exports import citations

    cited = citations.Cited(visit.document(citation.document), citation.label, citation.link, citation.quotation)
    kind = citations.FORMATS[format]
    return Download(kind.text(cited).encode(errors="replace"), cited.key + kind.suffix, kind.media_type)


@needs(Right.READ)
def export_hits(
    visit: Visit,
    asked: Search,
    format: ListFormat = "csv",
    possible: bool = False,
    sort: Sort = "score",
    wording: Wording = "en",
) -> Download:
    """List all of a search's sure hits, or with `possible` all its hits, with their references and evidence.

    DOCX has their pictures, and a table the pictures' addresses, with the words boxed.
    If the search was not complete, the file says so.
    """
    found = results_of(visit, asked)
    found = found if possible else found.only_sure()
    if not visit.holds_folder and found.total > MOST_EXPORTED[format]:
        raise InputError("too_many_hits", limit=MOST_EXPORTED[format])
    hits = in_order(found, sort).hits()
    extracts = downloads.extracts_of(visit.store, hits, visit.site_address, wording, visit.vowels)
    if not (is_complete := found.is_complete and len(extracts) >= found.total):
        extracts = [extract._replace(note=f"one of {AT_LEAST} {found.total}") for extract in extracts]
    return passages_file(visit, asked.q, extracts, format, wording, Provenance(asked.q, asked.mode, is_complete))


def parse_end(text: str | None) -> TextPlace | None:
    """Read a selection's `until`, written as "position,line,end". Raises InputError if it is malformed."""
    if not text:
        return None
    if not (found := re.fullmatch(r"(\d{1,9}),(\d{1,9}),(\d{1,9})", text)):
        raise InputError("bad_quotation_end", limit=MOST_PAGES)
    return int(found[1]), int(found[2]), int(found[3])


def list_format(out: PathLike) -> ListFormat:
    """Return the format that a file's name asks for. Any other name, such as /dev/stdout, gets CSV."""
    return "docx" if Path(out).suffix.lower() == ".docx" else table_format(out)


def coins(document: Document, label: str | None, link: str) -> str:
    """Return the COinS by which Zotero finds a reference in a page of the site."""
    from indexer.exports import citations

    return citations.as_coins(citations.Cited(document, label, link))


def quotation_of(visit: Visit, document: DocumentId, position: int, selection: Selection) -> Quotation:
    """Return the words that a selection stands for."""
    if len(selection.boxes) > MOST_BOXES:
        raise InputError("too_many_boxes", limit=MOST_BOXES)
    return Quoter(visit.store.db, visit.page(document, position), visit.vowels).quote(selection)


def passages_file(
    visit: Visit,
    title: str,
    extracts: Sequence[Extract],
    format_: ListFormat,
    wording: Wording,
    search: Provenance | None = None,
) -> Download:
    """Write passages that this person has already been let see."""
    if format_ == "docx":
        return Download(downloads.as_document(visit.store, title, extracts, wording, search), "passages.docx", DOCX)
    return table_file(downloads.passage_rows(visit.store, extracts, search), "passages", format_)
