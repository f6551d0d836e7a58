"""The route that exports a document."""

import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from indexer.exports.formats import FORMATS, PAGE_FORMATS, export_document
from search_api.http.site import Anyone

__all__ = ["FORMATS", "PAGE_FORMATS", "router"]

router = APIRouter(prefix="/api", tags=["documents"])


@router.get("/documents/{id}/export", response_class=FileResponse)
def export(
    visit: Anyone,
    id: str,
    format: Annotated[str, Query(json_schema_extra={"enum": [*FORMATS]})] = "txt",
    images: bool = False,
) -> FileResponse:
    """The document with its corrections. Formats with a file for each page come as a ZIP, with `images` if asked."""
    document, scratch = visit.document(id), Path(mkdtemp(prefix="tanqib-"))
    try:
        export_document(visit.store, document, format, scratch, images=images)
        (made,) = scratch.iterdir()
        made = Path(shutil.make_archive(str(made), "zip", made)) if made.is_dir() else made
    except BaseException:
        shutil.rmtree(scratch)
        raise
    return FileResponse(made, filename=made.name, background=BackgroundTask(shutil.rmtree, scratch))
