"""The stems and roots of the library's words, kept so that most searches load no analyser."""

import json
from collections.abc import Collection, Mapping, Sequence

from analyzers.text.morphology import Analysis, analyse
from indexer.catalogue.sqlite import Database


def known(db: Database, words: Collection[str], language: str) -> dict[str, Analysis]:
    rows = db.rows(
        "SELECT word, stems, lemmas, roots FROM vocabulary"
        " WHERE language = ? AND word IN (SELECT value FROM json_each(?))",
        language,
        json.dumps(list(words), ensure_ascii=False),
    )
    return {word: Analysis(*(tuple((field or word).split()) for field in fields)) for word, *fields in rows}


def learn(db: Database, words: Collection[str], language: str) -> dict[str, Analysis]:
    """The analysis of each word, storing those that are new."""
    found = known(db, words, language)
    new = {word: analyse(word, language) for word in words if word not in found}
    with db.transaction():
        db.run_many(
            "INSERT OR IGNORE INTO vocabulary VALUES (?, ?, ?, ?, ?, 0)",
            (
                (word, language, *("" if own == (word,) else " ".join(own) for own in (a.stems, a.lemmas, a.roots)))
                for word, a in new.items()
            ),
        )
    return found | new


def related(db: Database, words: Collection[str], language: str, to: Analysis, levels: Sequence[str]) -> dict[str, str]:
    """Those of the words that share something with an analysis, each with the first level at which it does."""
    shared = {}
    for word, analysis in known(db, words, language).items():
        for level in reversed(levels):
            if not set(getattr(analysis, level)).isdisjoint(getattr(to, level)):
                shared[word] = level
    return shared


def note_seen(db: Database, pages: Mapping[str, int], language: str) -> None:
    """`pages` says on how many more each word was plainly read."""
    rows = ((count, word, language) for word, count in sorted(pages.items()))
    db.run_many("UPDATE vocabulary SET seen = seen + ? WHERE word = ? AND language = ?", rows)


def starting_with(db: Database, prefix: str, limit: int) -> list[str]:
    """Plainly read words, the commonest first."""
    condition = "word >= ?1 AND word < ?1 || char(1114111) AND seen"
    rows = db.rows(
        f"SELECT word FROM vocabulary WHERE {condition} GROUP BY 1 ORDER BY sum(seen) DESC LIMIT ?2", prefix, limit
    )
    return [word for (word,) in rows]


def seen_among(db: Database, words: Collection[str]) -> list[str]:
    condition = "word IN (SELECT value FROM json_each(?)) AND seen"
    return [
        word for (word,) in db.rows(f"SELECT DISTINCT word FROM vocabulary WHERE {condition}", json.dumps(list(words)))
    ]


def forget(db: Database) -> None:
    db.run("DELETE FROM vocabulary")
