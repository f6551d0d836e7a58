"""Documents, and how each is to be read."""

import json
import os
import unicodedata
from collections.abc import Collection
from dataclasses import asdict, astuple, dataclass, fields
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from natsort import natsort_keygen

from analyzers.errors import NotFoundError
from analyzers.text.direction import runs_right_to_left
from analyzers.text.years import ERAS, Year, year_in
from indexer.catalogue.sqlite import Database
from indexer.sources.names import shown
from indexer.sources.provenance import Detail, Provenance

_natural = natsort_keygen()


@dataclass(frozen=True)
class Document:
    id: str
    title: str
    path: str  # the file, or the folder of images
    author: str
    category: str
    year: str
    pages: int
    pages_read: int
    pages_failed: int
    language: str | None
    quality: float | None  # the share of its text expected to be read right
    removed: bool
    restricted: bool
    catalogued: bool  # whether someone has given it a title
    provenance: Provenance | None = None  # if it came from a IIIF manifest
    volume: str = ""
    issue: str = ""
    editor: str = ""
    translator: str = ""
    publisher: str = ""
    place: str = ""
    date: str = ""
    holding_library: str = ""
    shelfmark: str = ""
    rights: str = ""
    note: str = ""
    calendar: str = ""
    gregorian_year: int | None = None  # in which most of its year falls; None without a year or its calendar

    @property
    def dated(self) -> Year | None:
        return _year_of(self.year, self.date, self.calendar)

    @property
    def needs_calendar(self) -> bool:
        """Whether its year could be Gregorian, lunar Hijri or solar Hijri."""
        return self.dated is not None and self.dated.calendar is None

    @property
    def shown_year(self) -> str:
        """With its era, if only the record's calendar says what that is."""
        return self._with_era(self.year)

    @property
    def shown_date(self) -> str:
        """The full date if there is one, and otherwise the year."""
        return self._with_era(self.date or self.year)

    def _with_era(self, text: str) -> str:
        unmarked = year_in(text)
        return f"{text} {ERAS.get(self.calendar, '')}".strip() if unmarked and not unmarked.calendar else text

    @property
    def full_title(self) -> str:
        """With the volume and the issue, which tell it from the rest of its work."""
        return titled(self.title, self.volume, self.issue)

    @property
    def right_to_left(self) -> bool:
        return runs_right_to_left(self.language)

    @property
    def viewing_direction(self) -> str:
        """The order of its pages, in IIIF's words. The library that holds the book knows better than its language."""
        stated = self.provenance and self.provenance.viewing_direction
        return stated or ("right-to-left" if self.right_to_left else "left-to-right")


@dataclass(frozen=True)
class Preferences:
    """The reading settings that a document remembers."""

    readers: str = "auto"
    language: str | None = None
    model: str | None = None  # a file in the library's `models` folder


@dataclass(frozen=True)
class Record:
    """What a librarian typed. An empty title falls back to the file's name."""

    title: str = ""
    author: str = ""
    category: str = ""  # up to three levels, parted by " / "
    year: str = ""
    volume: str = ""
    issue: str = ""
    editor: str = ""
    translator: str = ""
    publisher: str = ""
    place: str = ""
    date: str = ""  # in full, as on an issue or in a colophon
    holding_library: str = ""
    shelfmark: str = ""
    rights: str = ""
    note: str = ""
    calendar: str = ""  # of a year that does not show its own

    @property
    def full_title(self) -> str:
        return titled(self.title, self.volume, self.issue)


RECORD_FIELDS = tuple(field.name for field in fields(Record))
_DETAILS = RECORD_FIELDS[RECORD_FIELDS.index("volume") :]

_SUMMARY = f"""
SELECT d.id, coalesce(nullif(r.title, ''), d.name) AS shown, d.location,
    coalesce(r.author, ''), coalesce(r.category, ''), coalesce(r.year, ''),
    count(p.id), count(p.width), count(p.failure),
    (SELECT q.language FROM files g JOIN pages q ON q.file = g.id WHERE g.document = d.id AND q.language != 'und'
     GROUP BY 1 ORDER BY count(*) DESC LIMIT 1),
    round(avg(p.quality), 3), d.provenance, d.removed, d.restricted, r.title != '', r.{", r.".join(_DETAILS)}
FROM documents d JOIN files f ON f.document = d.id JOIN pages p ON p.file = f.id AND p.position IS NOT NULL
LEFT JOIN records r ON r.document = d.id {{}} GROUP BY d.id ORDER BY shown, d.id
"""


def listed(db: Database, only: Collection[str] | None = None) -> list[Document]:
    """Every document that has pages, removed ones too, by title. `only` lists the ids wanted."""
    if only is None:
        rows = db.rows(_SUMMARY.format(""))
    else:
        rows = db.rows(_SUMMARY.format("WHERE d.id IN (SELECT value FROM json_each(?))"), json.dumps(list(only)))
    return sorted(map(_from_row, rows), key=shelf_order)


def shelf_order(document: Document | Record) -> tuple[object, ...]:
    return document.title, _natural(document.volume), _natural(document.issue)


def _from_row(row: Any) -> Document:
    id_, title, location, author, category, year, pages, read, failed, language, quality, stored = row[:12]
    removed, restricted, catalogued = map(bool, row[12:15])
    details = {name: value or "" for name, value in zip(_DETAILS, row[15:], strict=True)}
    dated = _year_of(year, details["date"], details["calendar"])
    path = shown(os.fsdecode(location))
    return Document(
        id_, title, path, author, category, year, pages, read, failed, language, quality,
        removed, restricted, catalogued, _provenance(stored) if stored else None,
        **details, gregorian_year=int(dated.middle) if dated and dated.middle else None,
    )  # fmt: skip


def titled(title: str, volume: str, issue: str) -> str:
    part = "/".join(filter(None, (volume, issue)))
    return f"{title} ({part})" if part else title


def _year_of(year: str, date: str, calendar: str) -> Year | None:
    """The date may show a calendar where the year does not."""
    found = [each for each in (year_in(year, calendar), year_in(date, calendar)) if each]
    return min(found, key=lambda each: each.calendar is None, default=None)


def _provenance(stored: str) -> Provenance:
    given = json.loads(stored)
    return Provenance(**given | {"metadata": tuple(Detail(**detail) for detail in given["metadata"])})


def set_provenance(db: Database, document: str, provenance: Provenance) -> None:
    db.run("UPDATE documents SET provenance = ? WHERE id = ?", json.dumps(asdict(provenance)), document)


def any_shown(db: Database, with_restricted: bool) -> bool:
    """Whether the shelf has anything on it."""
    return bool(
        db.value("SELECT 1 FROM documents WHERE NOT removed AND (? OR NOT restricted) LIMIT 1", with_restricted)
    )


def record(db: Database, document: str) -> Record:
    rows = db.rows(f"SELECT {', '.join(RECORD_FIELDS)} FROM records WHERE document = ?", document)
    return Record(*rows[0]) if rows else Record()


def shown_records(db: Database, only: Collection[str] | None = None) -> dict[str, Record]:
    """By document, with the file's name for a missing title. No page is read, so it is quick for thousands."""
    query = (
        "SELECT id, coalesce(nullif(title, ''), name), coalesce(author, ''), coalesce(category, ''),"
        " coalesce(year, ''), coalesce(volume, ''), coalesce(issue, '')"
        " FROM documents LEFT JOIN records ON document = id"
    )
    if only is None:
        rows = db.rows(f"{query} WHERE EXISTS (SELECT 1 FROM files WHERE files.document = documents.id)")
    else:
        rows = db.rows(f"{query} WHERE id IN (SELECT value FROM json_each(?))", json.dumps(list(only)))
    return {row[0]: Record(*row[1:]) for row in rows}


def any_dated(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM records WHERE year != '' OR date != '' LIMIT 1"))


def middle_years(db: Database) -> dict[str, float]:
    """Where each dated document lies on the one scale of years."""
    found = {}
    for document, *said in db.rows("SELECT document, year, date, calendar FROM records WHERE year != '' OR date != ''"):
        year = _year_of(*said)
        if year and year.middle:
            found[document] = year.middle
    return found


def lengths(db: Database, only: Collection[str]) -> dict[str, int]:
    """How many pages each has."""
    rows = db.rows(
        "SELECT f.document, max((SELECT max(position) FROM pages WHERE file = f.id)) FROM files f"
        " WHERE f.document IN (SELECT value FROM json_each(?)) GROUP BY 1",
        json.dumps(list(only)),
    )
    return {document: length for document, length in rows if length}


def hidden(db: Database, with_restricted: bool) -> frozenset[str]:
    """Those that were removed, and perhaps those that are restricted."""
    rows = db.rows("SELECT id FROM documents WHERE (removed OR restricted) AND (removed OR ?)", with_restricted)
    return frozenset(document for (document,) in rows)


def set_record(db: Database, document: str, typed: Record) -> None:
    db.run(f"REPLACE INTO records VALUES (?{', ?' * len(RECORD_FIELDS)})", document, *astuple(typed))


def catalogued_as(db: Database, author: str | None, category: str | None) -> frozenset[str]:
    """The ids of the documents with this author, and in or under this category. None matches any."""
    rows = db.rows(
        "SELECT document FROM records WHERE (?1 IS NULL OR author = ?1)"
        " AND (?2 IS NULL OR instr(category || ' / ', ?2 || ' / ') = 1)",
        author,
        category,
    )
    return frozenset(document for (document,) in rows)


def get(db: Database, document: str) -> Document:
    """Raises NotFoundError if there is none."""
    if not (found := listed(db, [document])):
        raise NotFoundError(f"no document has the id {document!r}")
    return found[0]


def at(db: Database, location: Path) -> str | None:
    """The id of the document at a location, if there is one."""
    found: str | None = db.value("SELECT id FROM documents WHERE location = ?", os.fsencode(location))
    return found


def ensure(db: Database, location: Path) -> str:
    """The id of the document at a location, which is made if need be."""
    if found := at(db, location):
        return found
    ids = (sha256(os.fsencode(location) + bytes(attempt)).hexdigest()[:12] for attempt in count())
    fresh = next(id_ for id_ in ids if not db.value("SELECT 1 FROM documents WHERE id = ?", id_))
    db.run("INSERT INTO documents (id, location, name) VALUES (?, ?, ?)", fresh, os.fsencode(location), _name(location))
    return fresh


def relocate(db: Database, document: str, location: Path) -> None:
    db.run("UPDATE documents SET location = ?, name = ? WHERE id = ?", os.fsencode(location), _name(location), document)


def preferences(db: Database, document: str) -> Preferences:
    return Preferences(*db.rows("SELECT readers, language, model FROM documents WHERE id = ?", document)[0])


def prefer(db: Database, document: str, chosen: Preferences) -> None:
    values = chosen.readers, chosen.language, chosen.model, document
    db.run("UPDATE documents SET readers = ?, language = ?, model = ? WHERE id = ?", *values)


def set_removed(db: Database, document: str, removed: bool) -> None:
    db.run("UPDATE documents SET removed = ? WHERE id = ?", removed, get(db, document).id)


def set_restricted(db: Database, document: str, restricted: bool) -> None:
    db.run("UPDATE documents SET restricted = ? WHERE id = ?", restricted, get(db, document).id)


def is_removed(db: Database, document: str) -> bool:
    return bool(db.value("SELECT removed FROM documents WHERE id = ?", document))


def _name(location: Path) -> str:
    return unicodedata.normalize("NFC", shown((location.name if location.is_dir() else location.stem) or location))
