"""Pages' labels: from a librarian's numbering, else from the file, else from the numbers printed on the pages."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from analyzers.errors import InputError, NotFoundError
from analyzers.pagination import numerals
from analyzers.pagination.printed import Candidate, candidates
from analyzers.pagination.runs import PageEvidence, fitted_labels
from indexer.catalogue import lines
from indexer.catalogue.sqlite import Database

NumberingStyle = Literal["number", "folio", "roman", "abjad", "letters", "none", "auto"]
_LINES_OF_TEXT = 5  # a page with fewer is a blank, a cover or a plate
_OF_DOCUMENT = "pages p JOIN files f ON f.id = p.file AND f.document = ? AND p.position IS NOT NULL"


@dataclass(frozen=True)
class Numbering:
    """How pages are counted from one image until the next numbering. With `auto`, they are found again."""

    position: int
    style: NumberingStyle
    first: str
    two_pages: bool  # to an image

    def label_at(self, position: int) -> str | None:
        if self.style == "none" or self.style == "auto":
            return None
        pages = 2 if self.two_pages else 1
        start = (numerals.count_of(self.first, self.style) or 1) + pages * (position - self.position)
        return "-".join(numerals.written(count, self.style, self.first) for count in range(start, start + pages))


def numberings(db: Database, document: str) -> list[Numbering]:
    rows = db.rows(
        f"SELECT position, style, first, two_pages FROM {_OF_DOCUMENT} JOIN numberings ON page = p.id ORDER BY 1",
        document,
    )
    return [Numbering(position, style, first, bool(two_pages)) for position, style, first, two_pages in rows]


def set_numbering(db: Database, document: str, page: int, first: str, style: str | None, two_pages: bool) -> None:
    """Without a style, it is the first in which `first` can be read."""
    if style in ("none", "auto"):
        first = ""
    else:
        fitting = [each for each in numerals.STYLES if style in (None, each) and numerals.count_of(first, each)]
        if not fitting:
            raise InputError(f"{first[:40]!r} is not a page number of that style; write one such as 12, 12a, iv or ج")
        style, first = fitting[0], numerals.western(first).strip()
    with db.transaction():
        db.run("REPLACE INTO numberings VALUES (?, ?, ?, ?)", page, style, first, two_pages)
        relabel(db, document)


def delete_numbering(db: Database, document: str, page: int) -> None:
    with db.transaction():
        if not db.value("DELETE FROM numberings WHERE page = ? RETURNING 1", page):
            raise NotFoundError("no numbering starts at this image")
        relabel(db, document)


def set_stated(db: Database, by_page: Mapping[int, str | None]) -> None:
    """They count from the next `relabel`."""
    db.run_many("UPDATE pages SET stated_label = ?2 WHERE id = ?1 AND stated_label IS NOT ?2", by_page.items())


def catch_up(db: Database) -> None:
    """Label the documents whose pages have changed."""
    stale = db.rows(
        "SELECT DISTINCT document FROM pages p CROSS JOIN files f ON f.id = p.file WHERE labelled != revision"
    )
    for (document,) in stale:
        with db.transaction():
            changed = db.rows(
                "SELECT p.id, height FROM pages p JOIN files f ON f.id = p.file"
                " WHERE document = ? AND labelled != revision",
                document,
            )
            for page, height in changed:
                db.run(
                    "UPDATE pages SET printed = ?, labelled = revision WHERE id = ?", _printed(db, page, height), page
                )
            relabel(db, document)


def relabel(db: Database, document: str) -> None:
    rows = db.rows(
        f"SELECT p.id, position, label, stated_label, printed, width > height FROM {_OF_DOCUMENT} ORDER BY position",
        document,
    )
    fitted = fitted_labels([_evidence(printed, bool(is_wide)) for *_, printed, is_wide in rows])
    starts = {numbering.position: numbering for numbering in numberings(db, document)}
    numbering, changes = None, []
    for (page, position, old, stated, *_), printed in zip(rows, fitted, strict=True):
        numbering = starts.get(position, numbering)
        label = numbering.label_at(position) if numbering and numbering.style != "auto" else stated or printed
        if label != old:
            changes.append((label, page))
    with db.transaction():
        db.run_many("UPDATE pages SET label = ? WHERE id = ?", changes)


def positions_of(db: Database, document: str, label: str) -> list[int]:
    """The images that have this label, or have it as one of their two."""
    wanted = numerals.comparable(label)
    rows = db.rows(f"SELECT position, label FROM {_OF_DOCUMENT} WHERE label IS NOT NULL ORDER BY 1", document)
    return [position for position, given in rows if wanted in map(numerals.comparable, _readings(given))]


def _readings(label: str) -> Sequence[str]:
    halves = label.split("-")
    return [label, *halves] if all(half[:1].isdecimal() == label[0].isdecimal() for half in halves) else [label]


def _printed(db: Database, page: int, height: int | None) -> str:
    on_page = lines.of_page(db, page)
    found = candidates([(line.track.box(), line.text) for line in on_page], height or 0)
    return json.dumps([len(on_page) >= _LINES_OF_TEXT, *found], separators=(",", ":"))


def _evidence(printed: str | None, is_wide: bool) -> PageEvidence:
    has_text, *found = json.loads(printed or "[false]")
    return PageEvidence([Candidate(*candidate) for candidate in found], has_text, is_wide)
