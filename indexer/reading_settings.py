"""How a document is to be read, and the fingerprint that says whether a page was read that way."""

import shutil
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from analyzers.errors import InputError
from analyzers.ocr import tesseract
from analyzers.ocr.line_model import line_model
from analyzers.onnx_models import WEIGHTS
from analyzers.pipeline import ReadingOptions
from indexer.catalogue.documents import Preferences
from indexer.digests import digest_of
from indexer.engines.choice import checked_engine
from indexer.folder.models import kept_model
from indexer.store import Store
from indexer.whole_files import written_whole

_PIPELINE_VERSION = 1  # raise it when stored pages would no longer be searched rightly
_READING_WEIGHTS = (
    "finder.onnx",
    "line-int8.onnx",
    "line-small-int8.onnx",
    "line-hand-int8.onnx",
    "cells.onnx",
    "shapes.npz",
    "spelling.npz",
    "word-list.npz",
)
_READERS = {"auto", "model", "tesseract", "none"}


@dataclass(frozen=True)
class ReadingSettings:
    """The settings that a run asks for. Where one is None, each document keeps its own."""

    readers: str | None = None
    language: str | None = None  # "auto" goes back to detecting it
    model: Path | None = None  # named "default", it goes back to the shipped model
    engine: str | None = None

    def check(self) -> None:
        """Raise InputError or MissingToolError if pages could not be read with these settings."""
        readers = set((self.readers or "auto").replace(" ", "").split(","))
        if not readers <= _READERS or (len(readers) > 1 and readers & {"auto", "none"}):
            raise InputError("unknown_readers", readers=self.readers)
        if self.engine:
            checked_engine(self.engine)
        language = None if self.language == "auto" else self.language
        if language:
            tesseract.pack_for(language)
        if ReadingOptions(frozenset(readers), language).tesseract_reads_all:
            tesseract.require([language] if language else ["ar", "fa"])
        if self.model and str(self.model) != "default":
            line_model(self.model)

    def applied_to(self, had: Preferences, store: Store) -> Preferences:
        """Return a document's preferences with these settings applied. A model is copied into the library."""
        if self.readers:
            had = replace(had, readers=",".join(sorted(set(self.readers.replace(" ", "").split(",")))))
        if self.language:
            had = replace(had, language=None if self.language == "auto" else self.language)
        if self.model:
            had = replace(had, model=None if str(self.model) == "default" else _keep_model(store, self.model))
        return had


def options_for(store: Store, chosen: Preferences) -> ReadingOptions:
    """Return the pipeline's options for a document that has these preferences."""
    model = kept_model(store.db, store.folder, chosen.model) if chosen.model else None
    return ReadingOptions(frozenset(chosen.readers.split(",")) - {"none"}, chosen.language, model)


def fingerprint_for(chosen: Preferences) -> str:
    """Return a digest of all that a reading depends on but the scan. A page that has another is read again."""
    parts = chosen.readers, chosen.language, chosen.model, reading_version()
    return sha256(repr(parts).encode()).hexdigest()[:20]


@cache
def reading_version() -> str:
    """Return a name for the pipeline's version together with the weights that read a page."""
    return f"{_PIPELINE_VERSION}-" + "".join(digest_of(WEIGHTS / name)[:6] for name in _READING_WEIGHTS)


def _keep_model(store: Store, model: Path) -> str:
    """Copy a model into the library under a name that comes from its content, and return that name."""
    kept = store.folder / "models" / f"{digest_of(model)[:16]}.onnx"
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        with written_whole(kept) as partial:
            shutil.copyfile(model, partial)
    return kept.name
