"""Which engine a library uses."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from indexer.catalogue.database import Database
from indexer.catalogue.opening import FILE_NAME
from indexer.catalogue.settings import remember, setting
from indexer.engines.clients import checked_address, nodes_of
from indexer.engines.contract import Engine
from indexer.engines.embedded import EmbeddedEngine
from indexer.engines.server import ServerEngine
from indexer.sources.names import shown

SQLITE = "sqlite"  # the embedded engine keeps the name that it had when it was built on SQLite


@dataclass(frozen=True)
class _CatalogueStamp:
    """A server's `Stamp`, kept where every process that uses the library sees it."""

    db: Database

    def read(self) -> str | None:
        return setting(self.db, "index stamp")

    def renew(self) -> None:
        remember(self.db, "index stamp", uuid4().hex)


def checked_engine(name: str) -> str:
    """Return an engine's name in its standard form. A server may be named by several nodes, parted by commas."""
    return name if name == SQLITE else ",".join(dict.fromkeys(checked_address(node) for node in nodes_of(name)))


def name_one_engine(first: str, second: str) -> bool:
    """Return whether two engines' names have a node in common."""
    return not set(nodes_of(first)).isdisjoint(nodes_of(second))


def hold_one_index(first: Engine, second: Engine) -> bool:
    """Return whether two engines are one server under two names."""
    return isinstance(first, ServerEngine) and isinstance(second, ServerEngine) and first.indices() == second.indices()


def open_engine(name: str, db: Database, folder: Path) -> Engine:
    """Return the named engine, set to this library's index. It connects only when it is first asked."""
    if name == SQLITE:
        return EmbeddedEngine(folder)
    return ServerEngine(name, _shared_alias(db) if db.is_shared else _own_alias(db, folder), _CatalogueStamp(db))


def require_reachable(name: str) -> None:
    """Raise EngineError if the name is that of a search server which does not answer."""
    if name != SQLITE:
        with closing(ServerEngine(name, _new_alias())) as server:
            server.identity()


def _shared_alias(db: Database) -> str:
    if not setting(db, "alias"):
        with db.transaction():
            if not setting(db, "alias"):
                remember(db, "alias", _new_alias())
    return setting(db, "alias") or ""


def _own_alias(db: Database, folder: Path) -> str:
    """Return the alias of a library's index on a server. A moved library keeps its own, and a copy gets a new one."""
    if (home := setting(db, "home")) != shown(folder):
        original = Path(home or "", FILE_NAME)
        is_copy = home is None or (original.exists() and not original.samefile(folder / FILE_NAME))
        if is_copy or not db.is_read_only:
            with db.expendable(), db.transaction():
                if setting(db, "home") == home:
                    if is_copy:
                        remember(db, "alias", _new_alias())
                    remember(db, "home", shown(folder))
    return setting(db, "alias") or ""


def _new_alias() -> str:
    return f"tanqib-{uuid4().hex[:16]}"
