"""The export formats, and the files that each writes."""

import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from analyzers.errors import InputError, LimitError
from indexer.catalogue.documents import Document
from indexer.concordance.listing import is_concordance
from indexer.concordance.page_ranges import Pages, positions_of
from indexer.exports import (
    alto,
    citations,
    concordances,
    hocr,
    markdown,
    page_pictures,
    page_xml,
    records,
    tei,
    texts,
    web_pages,
)
from indexer.exports.content import Book
from indexer.exports.outputs import Outputs
from indexer.exports.page_layouts import PageLayout
from indexer.exports.tables import Rows, as_csv, as_xlsx
from indexer.sources.safe_names import name_for_title
from indexer.store import Store


def _write_pdf(book: Book, path: Path) -> None:
    from indexer.exports.searchable_pdf import write_pdf  # pikepdf is slow to load

    write_pdf(book, path)


def _write_docx(book: Book, path: Path) -> None:
    from indexer.exports.word_books import write_docx  # and so is python-docx

    write_docx(book, path)


def _write_html(book: Book, path: Path) -> None:
    write = concordances.write_html if is_concordance(book.db, book.document.id) else web_pages.write_html
    write(book, path)


def _write_table(as_bytes: Callable[[Rows], bytes], book: Book, path: Path) -> None:
    """Write a row for each line or, for a concordance, for each reference."""
    rows_of = concordances.reference_rows if is_concordance(book.db, book.document.id) else texts.line_rows
    path.write_bytes(as_bytes(rows_of(book)))


def _write_rows(as_bytes: Callable[[Rows], bytes], rows_of: Callable[[Book], Rows], book: Book, path: Path) -> None:
    path.write_bytes(as_bytes(rows_of(book)))


_BY_DOCUMENT: dict[str, tuple[str, Callable[[Book, Path], None]]] = {
    "txt": (".txt", texts.write_text),
    "pdf": (".pdf", _write_pdf),
    "html": (".html", _write_html),
    "docx": (".docx", _write_docx),
    "md": (".md", markdown.write_markdown),
    "tei": (".tei.xml", tei.write_tei),
    "csv": (".csv", partial(_write_table, as_csv)),
    "xlsx": (".xlsx", partial(_write_table, as_xlsx)),
    "entries-csv": (".entries.csv", partial(_write_rows, as_csv, concordances.entry_rows)),
    "entries-xlsx": (".entries.xlsx", partial(_write_rows, as_xlsx, concordances.entry_rows)),
    "lines-csv": (".lines.csv", partial(_write_rows, as_csv, texts.line_rows)),
    "lines-xlsx": (".lines.xlsx", partial(_write_rows, as_xlsx, texts.line_rows)),
    "dc": (".dc.xml", records.write_dublin_core),
    "marcxml": (".marc.xml", records.write_marcxml),
    **{name: (kind.suffix, partial(citations.write_reference, name)) for name, kind in citations.FORMATS.items()},
}
_BY_PAGE: dict[str, tuple[str, Callable[[PageLayout], bytes]]] = {
    "alto": (".alto.xml", alto.as_alto),
    "page": (".page.xml", page_xml.as_page_xml),
    "hocr": (".hocr", hocr.as_hocr),
}
FORMATS = (*_BY_DOCUMENT, *_BY_PAGE)
PAGE_FORMATS = tuple(_BY_PAGE)


def check_format(name: str, images: bool = False) -> None:
    """Raise InputError unless this is a format's name and, if `images` are wanted, a format that names images."""
    if name not in FORMATS:
        raise InputError("unknown_format", name=name, choices=", ".join(FORMATS))
    if images and name not in _BY_PAGE:
        raise InputError("images_need_format", choices=", ".join(_BY_PAGE))


def export_to_folder(
    store: Store,
    document: Document,
    format_: str,
    out: Path,
    *,
    images: bool = False,
    force: bool = False,
    pages: Pages | None = None,
    vowels: bool = True,
) -> list[Path]:
    """Export a document into a user's folder, and return the files written. It writes all of them or none.

    Raises InputError if one would replace a scan or, without `force`, a file that is not as Tanqib wrote it.
    """
    check_format(format_, images)
    with Outputs(store, force).folder(out) as stage:
        written = export_document(store, document, format_, stage, images=images, pages=pages, vowels=vowels)
    return [out / path.relative_to(stage) for path in written]


def export_document(
    store: Store,
    document: Document,
    format_: str,
    out: Path,
    *,
    images: bool = False,
    pages: Pages | None = None,
    vowels: bool = True,
    seconds: float = math.inf,
) -> list[Path]:
    """Write one file, or a folder with a file for each page, into the empty folder `out`. Return the files."""
    check_format(format_, images)
    try:
        positions = positions_of(pages, document.pages) if pages else range(1, document.pages + 1)
        book = Book(store.db, document, time.monotonic() + seconds, positions, vowels)
        part = f"-pages-{min(positions)}-{max(positions)}" if len(positions) < document.pages else ""
        stem = out / f"{name_for_title(document.title)}{part}-{document.id}"
        if format_ in _BY_PAGE:
            return _write_pages(book, format_, stem, images)
        suffix, write = _BY_DOCUMENT[format_]
        out.mkdir(parents=True, exist_ok=True)
        path = Path(f"{stem}{suffix}")
        write(book, path)
        return [path]
    except OSError as error:
        raise InputError("not_exported", title=document.title, cause=error) from error
    except LimitError as error:
        raise LimitError("export_timed_out", seconds=seconds) from error
    except InputError as error:
        raise InputError("not_exported", title=document.title, cause=error) from error


def _write_pages(book: Book, format_: str, folder: Path, images: bool) -> list[Path]:
    """Write a file for each page that has been read, and return the files.

    With `images`, each lies beside its image and has the same stem: kraken looks for the image there, and eScriptorium
    takes a ZIP file of the folder. ALTO and PAGE both end in `.xml` then, so each has a folder of its own.
    """
    suffix, content_of = _BY_PAGE[format_]
    if images and format_ != "hocr":
        folder, suffix = folder / format_, ".xml"
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for content in book.page_contents():
        page = content.page
        if not page.size:
            continue
        if images:
            image = folder / page_pictures.picture_name(page)
            layout = PageLayout(content, image.name, page_pictures.write_picture(page, image))
            path = image.with_suffix(suffix)
            written.append(image)
        else:
            layout = PageLayout(content, page_pictures.scan_name(page) or page_pictures.picture_name(page))
            path = folder / f"{page.position:04}{suffix}"
        path.write_bytes(content_of(layout))
        written.append(path)
    return written
