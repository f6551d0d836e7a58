"""Sets of synonyms that the user added."""

import json
from collections.abc import Collection, Iterable

from indexer.catalogue.sqlite import Database


def add(db: Database, rows: Iterable[tuple[str, str, str]]) -> None:
    """Each row is a set's name, a folded word and its own spelling."""
    with db.transaction():
        db.run_many("INSERT OR IGNORE INTO synonyms VALUES (?, ?, ?)", rows)


def sharing_a_set(db: Database, folded: Collection[str]) -> list[str]:
    """Those that share most sets come first."""
    rows = db.rows(
        "WITH asked AS (SELECT value FROM json_each(?))"
        " SELECT min(b.word) FROM synonyms a JOIN synonyms b USING (synset)"
        " WHERE a.folded IN asked AND b.folded NOT IN asked GROUP BY b.folded ORDER BY count(*) DESC, b.folded",
        json.dumps(list(folded)),
    )
    return [word for (word,) in rows]


def any_added(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM synonyms LIMIT 1"))
