"""A list of citations as a spreadsheet, or as a Word document with their pictures."""

import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from analyzers.errors import LimitError, NotFoundError
from analyzers.records import Box
from indexer.catalogue import documents, pages
from indexer.exports.tables import Rows
from indexer.page_images import crop_of
from indexer.store import Store
from search_api.browsing.cuttings import MOST_MARKS, with_words_boxed
from search_api.citing.quotations import Quoter, Selection
from search_api.citing.references import Citation, Wording, cite
from search_api.hits import Hit

DOCX_SECONDS = 900
_RECORD_COLUMNS = ("title", "author", "volume", "issue", "year", "gregorian_year")
_EVIDENCE_COLUMNS = (
    "word",
    "line",
    "box",
    "sure",
    "verdict",
    "matched_by",
    "chapter",
    "part",
    "query",
    "mode",
    "model",
    "complete",
)
_VERDICTS = {"confirmed": "right", "rejected": "wrong", "keyword": "keyword"}
_MOST_PIXELS = 1200  # along a picture's longer side
_MARGIN = 0.1  # of the box's shorter side
_DOTS_PER_INCH = 200  # so the widest picture fills a line


class Extract(NamedTuple):
    citation: Citation
    note: str = ""
    hit: Hit | None = None  # if it is one


class Provenance(NamedTuple):
    """The search that a list of hits came from."""

    query: str
    mode: str
    complete: bool


def extracts_of(store: Store, hits: Sequence[Hit], base: str, wording: Wording, vowels: bool) -> list[Extract]:
    """In the order given. Each page's lines are read once."""
    shelf = {id_: documents.get(store.db, id_) for id_ in {hit.document for hit in hits}}
    by_page = defaultdict(list)
    for index, hit in enumerate(hits):
        by_page[hit.document, hit.position].append(index)
    extracts = {}
    for (document, position), indexes in by_page.items():
        quoter = Quoter(store.db, pages.get(store.db, document, position), vowels)
        for index in indexes:
            hit = hits[index]
            quotation = quoter.quote(Selection.of_hit(hit))
            extracts[index] = Extract(cite(shelf[document], quotation, base, wording), hit=hit)
    return [extracts[index] for index in range(len(hits))]


def passage_rows(store: Store, extracts: Sequence[Extract], search: Provenance | None = None) -> Rows:
    """Return a row of headings, and a row for each passage. The hits of a `search` also have their evidence."""
    shelf = {id_: documents.get(store.db, id_) for id_ in {extract.citation.document for extract in extracts}}
    headings = (
        "quotation",
        "checked",
        "reference",
        "note",
        *_RECORD_COLUMNS,
        "label",
        "position",
        "score",
        "link",
        "picture",
    )
    rows: list[Sequence[object]] = [(*headings, *_EVIDENCE_COLUMNS) if search else headings]
    models = _models(store, extracts)
    for cited, note, hit in extracts:
        record = [getattr(shelf[cited.document], name) for name in _RECORD_COLUMNS]
        place = cited.label, cited.position
        rows.append(
            [
                cited.quotation,
                int(cited.checked),
                cited.reference,
                note,
                *record,
                *place,
                hit and hit.score,
                cited.link,
                _marked_picture(cited, hit) if hit else cited.picture,
                *(_evidence(hit, models[hit.document, hit.position], search) if hit and search else ()),
            ]
        )
    return rows


def as_document(
    store: Store, title: str, extracts: Sequence[Extract], wording: Wording, search: Provenance | None = None
) -> bytes:
    """Return a Word file with each passage's reference, picture, quotation, note and link.

    `wording` is that of the references, and sets their direction. A passage whose scan is missing has no picture.
    """
    from docx.shared import Inches  # python-docx is slow to load

    from indexer.exports.word_files import add_link, add_paragraph, new_document

    made, deadline = new_document(title), time.monotonic() + DOCX_SECONDS
    add_paragraph(made, title, "Heading 1")  # the style Title spaces its letters, which breaks their joins
    for warning in {extract.citation.warning for extract in extracts} - {""}:
        add_paragraph(made, f"* {warning}")
    if search:
        add_paragraph(made, f"mode: {search.mode}; complete: {'yes' if search.complete else 'no'}")
    models = _models(store, extracts)
    for number, (cited, note, hit) in enumerate(extracts, 1):
        if time.monotonic() > deadline:
            raise LimitError("word_export_timed_out", seconds=DOCX_SECONDS)
        add_paragraph(made, f"{number}. {cited.reference}", "Heading 3", right_to_left=wording != "en")
        with suppress(NotFoundError):
            picture, width = _picture(store, cited, hit)
            made.add_picture(picture, width=Inches(width / _DOTS_PER_INCH))
        add_paragraph(made, cited.quotation + (" *" if cited.warning else ""), "Quote")
        add_paragraph(made, note)
        if hit and search:
            facts = zip(_EVIDENCE_COLUMNS, _evidence(hit, models[hit.document, hit.position], search), strict=True)
            of_the_hit = [f"{name}: {value}" for name, value in facts if name not in Provenance._fields and value != ""]
            add_paragraph(made, "; ".join([*of_the_hit, f"score: {hit.score:.2f}"]), right_to_left=False)
        add_link(made, cited.link)
    out = BytesIO()
    made.save(out)
    return out.getvalue()


def _models(store: Store, extracts: Sequence[Extract]) -> dict[tuple[str, int], str]:
    """Return the name of the line model that read each hit's page, by its document and position."""
    places = {(extract.hit.document, extract.hit.position) for extract in extracts if extract.hit}
    return {place: pages.get(store.db, *place).model for place in places}


def _evidence(hit: Hit, model: str, search: Provenance) -> tuple[object, ...]:
    """Return a hit's cells for `_EVIDENCE_COLUMNS`."""
    words = [hit.text[start:end] for start, end in hit.spans]
    words += [other.text[start:end] for other in hit.more_lines for start, end in other.spans]
    words += [hit.continues.text[slice(*hit.continues.span)]] if hit.continues else []
    verdict = next((_VERDICTS[kind] for kind in hit.matched_by if kind in _VERDICTS), "")
    found = " ".join(words), hit.line, _as_text([hit.box, *hit.more_boxes], " "), int(hit.sure), verdict
    return *found, "+".join(hit.matched_by), hit.chapter or "", hit.part, *search[:2], model, int(search.complete)


def _as_text(boxes: Sequence[Sequence[int]], between: str) -> str:
    return between.join(",".join(map(str, box)) for box in boxes)


def _marked_picture(cited: Citation, hit: Hit) -> str:
    """Return the address of a citation's picture with the hit's words boxed."""
    marks = "&".join(f"mark={_as_text([box], '')}" for box in (hit.box, *hit.more_boxes)[:MOST_MARKS])
    return f"{cited.picture}?{marks}" if cited.picture else ""


def _picture(store: Store, cited: Citation, hit: Hit | None) -> tuple[BytesIO, int]:
    """Return a JPEG with any hit's words boxed, and its width in pixels."""
    page = pages.get(store.db, cited.document, cited.position)
    box = Box(*cited.box or (0, 0, *page.read_size))
    box = box.grown(_MARGIN * min(box.width, box.height)).within(page.read_size)
    scale = min(_MOST_PIXELS / max(box.width, box.height), 1)
    size = max(round(box.width * scale), 1), max(round(box.height * scale), 1)
    out = BytesIO()
    with_words_boxed(crop_of(page, box, size), box, (hit.box, *hit.more_boxes) if hit else ()).save(
        out, "JPEG", quality=85
    )
    return out, size[0]
