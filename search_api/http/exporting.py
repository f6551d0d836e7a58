"""The route that exports a document."""

import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import FileResponse
from starlette.types import Receive, Scope, Send

from indexer.exports.formats import FORMATS, PAGE_FORMATS, export_document
from search_api.http.site import Anyone

__all__ = ["FORMATS", "PAGE_FORMATS", "router"]

EXPORT_SECONDS = 900

router = APIRouter(prefix="/api", tags=["documents"])


class _Download(FileResponse):
    """Deletes the file's folder, however the answer ends."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            shutil.rmtree(Path(self.path).parent)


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
        export_document(visit.store, document, format, scratch, images=images, seconds=EXPORT_SECONDS)
        (made,) = scratch.iterdir()
        made = Path(shutil.make_archive(str(made), "zip", made)) if made.is_dir() else made
    except BaseException:
        shutil.rmtree(scratch)
        raise
    return _Download(made, filename=made.name)
