"""The export formats, and the files that each writes."""

from collections.abc import Callable
from pathlib import Path

from analyzers.errors import InputError
from indexer.catalogue.documents import Document
from indexer.concordance.listing import is_concordance
from indexer.exports import concordances, layouts, records, texts
from indexer.exports.content import Book, Leaf
from indexer.jobs.uploads import safe_name
from indexer.store import Store


def _write_pdf(book: Book, path: Path) -> None:
    from indexer.exports.searchable_pdf import write_pdf

    write_pdf(book, path)


_BY_DOCUMENT: dict[str, tuple[str, Callable[[Book, Path], None]]] = {
    "txt": (".txt", texts.write_text),
    "pdf": (".pdf", _write_pdf),
    "html": (".html", texts.write_html),
    "docx": (".docx", texts.write_docx),
    "csv": (".csv", texts.write_csv),
    "dc": (".dc.xml", records.write_dublin_core),
    "marcxml": (".marc.xml", records.write_marcxml),
}
_BY_PAGE: dict[str, tuple[str, Callable[[Leaf], bytes]]] = {
    "alto": (".alto.xml", layouts.alto),
    "page": (".page.xml", layouts.page_xml),
    "hocr": (".hocr", layouts.hocr),
}
FORMATS = (*_BY_DOCUMENT, *_BY_PAGE)


def check_format(name: str) -> None:
    if name not in FORMATS:
        raise InputError(f"unknown format {name!r}: choose among {', '.join(FORMATS)}")


def export_document(store: Store, document: Document, format_: str, out: Path) -> list[Path]:
    """One file, or a folder with one for each page. The id in its name keeps it from replacing a scan."""
    check_format(format_)
    book, stem = Book(store.db, document), out / f"{safe_name(document.title.replace('/', ' '))}-{document.id}"
    try:
        if format_ in _BY_PAGE:
            (suffix, content), written = _BY_PAGE[format_], []
            stem.mkdir(parents=True, exist_ok=True)
            for leaf in (leaf for leaf in book.leaves() if leaf.page.size):
                written.append(stem / f"{leaf.page.position:04}{suffix}")
                written[-1].write_bytes(content(leaf))
            return written
        suffix, write = _BY_DOCUMENT[format_]
        if is_concordance(store.db, document.id):
            write = concordances.WRITERS.get(format_, write)
        out.mkdir(parents=True, exist_ok=True)
        partial = Path(f"{stem}.partial")
        try:
            write(book, partial)
            return [partial.replace(f"{stem}{suffix}")]
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename or out}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{document.title} was not exported: {error}") from error
