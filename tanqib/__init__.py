"""Tanqib: search scanned Arabic and Persian books and manuscripts. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from analyzers.errors import (
    ClusterError,
    ConflictError,
    EngineError,
    InputError,
    LibraryError,
    MissingToolError,
    NotFoundError,
    TanqibError,
)

if TYPE_CHECKING:
    from tanqib.library import ConcordanceEntry, Document, Hit, IndexReport, Library

__all__ = [
    "ClusterError",
    "ConcordanceEntry",
    "ConflictError",
    "Document",
    "EngineError",
    "Hit",
    "IndexReport",
    "InputError",
    "Library",
    "LibraryError",
    "MissingToolError",
    "NotFoundError",
    "TanqibError",
]


def __getattr__(name: str) -> object:
    """Loaded on first use, so that `tanqib --help` need not wait for NumPy."""
    if name in __all__:
        return getattr(import_module("tanqib.library"), name)
    raise AttributeError(f"module 'tanqib' has no attribute {name!r}")
