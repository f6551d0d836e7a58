"""A librarian's verdicts on pairs of lines. A line is named by its page and its middle, in fractions of the page."""

from dataclasses import dataclass

from indexer.catalogue.sqlite import Database

Place = tuple[int, float, float]


@dataclass(frozen=True)
class Decision:
    id: int
    first: Place
    second: Place
    accepted: bool


def every(db: Database) -> list[Decision]:
    return [
        Decision(row[0], row[1:4], row[4:7], bool(row[7])) for row in db.rows("SELECT * FROM decisions ORDER BY id")
    ]


def add(db: Database, first: Place, second: Place, accepted: bool) -> None:
    db.run("INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", *first, *second, accepted)


def delete(db: Database, decision: int) -> None:
    db.run("DELETE FROM decisions WHERE id = ?", decision)
