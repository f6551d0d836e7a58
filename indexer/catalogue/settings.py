"""What a library remembers about itself, by name."""

from sqlalchemy import bindparam, delete, select

from indexer.catalogue.database import Database
from indexer.catalogue.tables import SETTINGS


def setting(db: Database, name: str) -> str | None:
    value: str | None = db.value(
        lambda: select(SETTINGS.c.value).where(SETTINGS.c.name == bindparam("name")), name=name
    )
    return value


def remember(db: Database, name: str, value: str) -> None:
    db.put(SETTINGS, name=name, value=value)


def forget(db: Database, name: str) -> None:
    db.run(lambda: delete(SETTINGS).where(SETTINGS.c.name == bindparam("name")), name=name)
