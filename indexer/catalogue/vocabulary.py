"""The library's words with their stems and roots, kept so that most searches load no analyser.

It has the words of restricted and removed documents too, so what it offers must be checked against the index.
"""

import json
from collections.abc import Collection, Mapping

from analyzers.text.analysis import Analysis
from indexer.catalogue.sqlite import Database


def known(db: Database, words: Collection[str], language: str) -> dict[str, Analysis]:
    rows = db.rows(
        "SELECT word, stems, lemmas, roots FROM vocabulary"
        " WHERE language = ? AND word IN (SELECT value FROM json_each(?))",
        language,
        json.dumps(list(words), ensure_ascii=False),
    )
    return {word: Analysis(*(tuple((field or word).split()) for field in fields)) for word, *fields in rows}


def note(db: Database, language: str, analyses: Mapping[str, Analysis], pages_seen_on: Mapping[str, int]) -> None:
    """Adds the words that are new. `pages_seen_on` says on how many more pages each was plainly read."""
    rows = []
    for word, analysis in sorted(analyses.items()):
        fields = analysis.stems, analysis.lemmas, analysis.roots
        stored = ["" if field == (word,) else " ".join(field) for field in fields]
        rows.append((word, language, *stored, pages_seen_on.get(word, 0)))
    db.run_many(
        "INSERT INTO vocabulary VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
        " ON CONFLICT (word, language) DO UPDATE SET seen = seen + ?6 WHERE ?6",
        rows,
    )


def starting_with(db: Database, prefix: str, limit: int) -> list[str]:
    """Plainly read words, the commonest first."""
    condition = "word >= ?1 AND word < ?1 || char(1114111) AND seen"
    rows = db.rows(
        f"SELECT word FROM vocabulary WHERE {condition} GROUP BY 1 ORDER BY sum(seen) DESC, 1 LIMIT ?2", prefix, limit
    )
    return [word for (word,) in rows]


def among(db: Database, words: Collection[str], *, plainly_read: bool = False) -> list[str]:
    """Those of the words that the library has."""
    rows = db.rows(
        "SELECT DISTINCT word FROM json_each(?) CROSS JOIN vocabulary ON word = value WHERE seen >= ?",
        json.dumps(list(words), ensure_ascii=False),
        int(plainly_read),
    )
    return [word for (word,) in rows]


def forget(db: Database) -> None:
    db.run("DELETE FROM vocabulary")
