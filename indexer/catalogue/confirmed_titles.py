"""What confirmed titles and authors have taught."""

import json
from collections.abc import Mapping, Sequence

from indexer.catalogue.opening import remember, setting
from indexer.catalogue.sqlite import Database

_LATEST = 2000  # documents


def put(db: Database, document: str, field: str, differences: Sequence[Mapping[str, float]]) -> None:
    """Each difference is the confirmed passage's clues less a rival's."""
    db.run("REPLACE INTO title_lessons VALUES (?, ?, ?)", document, field, json.dumps(differences))


def latest(db: Database, field: str) -> list[dict[str, float]]:
    rows = db.rows("SELECT differences FROM title_lessons WHERE field = ? ORDER BY rowid DESC LIMIT ?", field, _LATEST)
    return [difference for (stored,) in rows for difference in json.loads(stored)]


def weights(db: Database, field: str) -> dict[str, float]:
    return dict(json.loads(setting(db, f"{field} weights") or "{}"))


def set_weights(db: Database, field: str, learned: Mapping[str, float]) -> None:
    remember(db, f"{field} weights", json.dumps(learned))
