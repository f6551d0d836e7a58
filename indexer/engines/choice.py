"""Which engine a library uses."""

from pathlib import Path
from uuid import uuid4

from indexer.catalogue.database import Database
from indexer.catalogue.opening import FILE_NAME
from indexer.catalogue.settings import remember, setting
from indexer.engines.clients import checked_address
from indexer.engines.contract import Engine
from indexer.engines.embedded import EmbeddedEngine
from indexer.engines.server import ServerEngine
from indexer.sources.names import shown

SQLITE = "sqlite"  # the embedded engine keeps the name that it had when it was built on SQLite


def checked_engine(name: str) -> str:
    return name if name == SQLITE else checked_address(name)


def open_engine(name: str, db: Database, folder: Path) -> Engine:
    return EmbeddedEngine(folder) if name == SQLITE else ServerEngine(name, _alias(db, folder))


def _alias(db: Database, folder: Path) -> str:
    """A library that has moved keeps its index. A copy must not write to the original's, and gets its own."""
    if (home := setting(db, "home")) != shown(folder):
        with db.transaction():
            if setting(db, "home") == home:
                if home is None or Path(home, FILE_NAME).exists():
                    remember(db, "alias", f"tanqib-{uuid4().hex[:16]}")
                remember(db, "home", shown(folder))
    return setting(db, "alias") or ""
