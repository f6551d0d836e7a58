"""Operations that write a document in another format, with its corrections."""

import shutil
from pathlib import Path

from indexer.concordance.page_ranges import Pages
from indexer.exports.formats import FORMATS, PAGE_FORMATS, check_format, export_document, export_to_folder
from search_api.operations.files import PathLike
from search_api.operations.visit import DocumentId, Right, Visit, needs

__all__ = ["FORMATS", "PAGE_FORMATS", "check_format", "export", "export_as_one_file"]

EXPORT_SECONDS = 900  # at a site


@needs(Right.FOLDER)
def export(
    visit: Visit,
    document: DocumentId,
    format: str,
    out: PathLike,
    *,
    pages: Pages | None = None,
    images: bool = False,
    force: bool = False,
) -> list[Path]:
    """Write a document into the folder `out`, and return the files written.

    `pages` are positions, such as "3-20". With `images`, ALTO, PAGE and hOCR files come with the upright pages that
    they describe. A file that is not as Tanqib wrote it is replaced only with `force`, and a scan never is.
    """
    book = visit.document(document)
    return export_to_folder(
        visit.store, book, format, Path(out), images=images, force=force, pages=pages, vowels=visit.vowels
    )


@needs(Right.READ)
def export_as_one_file(
    visit: Visit, document: DocumentId, format: str, images: bool, pages: str, scratch: Path
) -> Path:
    """Write a document into the empty folder `scratch`, and return the file. Several files become one ZIP."""
    book = visit.document(document)
    export_document(
        visit.store, book, format, scratch, images=images, pages=pages, vowels=visit.vowels, seconds=EXPORT_SECONDS
    )
    (made,) = scratch.iterdir()
    return Path(shutil.make_archive(str(made), "zip", made)) if made.is_dir() else made
