"""A concordance's entries as people see them, and the undoing of repairs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from analyzers.concordance.entries import Entry, Reference, Repair
from analyzers.concordance.patterns import Pattern
from analyzers.errors import NotFoundError
from indexer.catalogue import concordances, pages
from indexer.catalogue.concordances import Undone
from indexer.catalogue.database import Database
from indexer.catalogue.pages import StoredPage

UNREAD = "?"


@dataclass(frozen=True)
class EntryRepair:
    kind: str  # word, punctuation or reference
    original: str
    repaired: str
    undone: bool


@dataclass(frozen=True)
class ConcordanceEntry:
    document: str
    position: int
    entry: int  # from 1, on its page
    column: int
    box: tuple[int, int, int, int]
    context: str
    headword: str  # where the context has no bold word, that of the heading above
    span: tuple[int, int]  # the characters of `context` that are the headword
    references: tuple[dict[str, str | None], ...]  # none for a heading; a field is None if it could not be read
    valid: bool  # whether every field is in its range
    repairs: tuple[EntryRepair, ...]
    label: str | None = None  # of its page

    @property
    def cited(self) -> str:
        return "; ".join(_written(tuple(reference.values())) for reference in self.references)

    @property
    def parts(self) -> tuple[str, str, str]:
        """The context before the headword, the headword, and the rest."""
        return self.context[: self.span[0]], self.context[slice(*self.span)], self.context[self.span[1] :]


def is_concordance(db: Database, document: str) -> bool:
    return concordances.pattern(db, document) is not None


def entries_of(db: Database, document: str) -> list[ConcordanceEntry]:
    found: list[ConcordanceEntry] = []
    for page in pages.of_document(db, document):
        found += _under_headings(entries_on(db, page), found[-1].headword if found else "")
    return found


def entries_on(db: Database, page: StoredPage) -> list[ConcordanceEntry]:
    if (text := concordances.pattern(db, page.document)) is None:
        raise NotFoundError(f"{page.title} has not been read as a concordance")
    pattern, undone = Pattern.parse(text), concordances.undone(db, page.id)
    listed = (_shown(page, n, entry, pattern, undone) for n, entry in enumerate(concordances.entries(db, page.id), 1))
    return list(_under_headings(list(listed), ""))


def set_undone(db: Database, page: StoredPage, entry: int, repair: int, is_undone: bool) -> ConcordanceEntry:
    """Both numbers count from 1."""
    with db.transaction():
        on_page = concordances.entries(db, page.id)
        if not (0 < entry <= len(on_page) and 0 < repair <= len(groups := _repair_groups(on_page[entry - 1]))):
            raise NotFoundError(f"entry {entry} of page {page.position} has no repair {repair}")
        read, original = on_page[entry - 1], _original(on_page[entry - 1], groups[repair - 1])
        for earlier in _undoing(page, read, original, concordances.undone(db, page.id)):
            concordances.redo(db, page.id, earlier)
        if is_undone:
            (x, y), (width, height) = read.box.middle, page.read_size
            concordances.undo(db, page.id, Undone(x / width, y / height, original))
    return entries_on(db, page)[entry - 1]


def _under_headings(entries: list[ConcordanceEntry], above: str) -> Iterator[ConcordanceEntry]:
    for entry in entries:
        yield replace(entry, headword=(above := entry.headword or above))


def _shown(page: StoredPage, number: int, read: Entry, pattern: Pattern, undone: list[Undone]) -> ConcordanceEntry:
    repairs, standing = [], []
    for group in _repair_groups(read):
        original, repaired = _original(read, group), group[0].repaired
        is_undone = bool(_undoing(page, read, original, undone))
        standing += [] if is_undone else group
        shown = repaired if isinstance(repaired, str) else _written(repaired)
        repairs.append(EntryRepair(group[0].kind, original, shown, is_undone))
    entry = replace(read, repairs=tuple(standing))
    first, last = entry.headword
    first -= any(made.is_joining and made.index == first < last for made in standing)
    before, headword = (" ".join(filter(None, part)) for part in (entry.texts[:first], entry.texts[first:last]))
    start = len(before) + bool(before and headword)
    references = entry.repaired_references
    return ConcordanceEntry(
        document=page.document,
        position=page.position,
        label=page.label,
        entry=number,
        column=entry.column,
        box=entry.box,
        context=" ".join(filter(None, entry.texts)),
        headword=headword.strip(".,،:;؛!?؟()[]«»"),
        span=(start, start + len(headword)),
        references=tuple(dict(zip(pattern.names, reference, strict=True)) for reference in references),
        valid=all(map(pattern.allows, references)),
        repairs=tuple(repairs),
    )


def _repair_groups(entry: Entry) -> list[list[Repair]]:
    """Joining two words takes two repairs, which stand or fall together."""
    by_first_word = groupby(entry.repairs, lambda made: (made.kind, made.index - made.is_joining))
    return [list(group) for _, group in by_first_word]


def _original(entry: Entry, group: list[Repair]) -> str:
    if group[0].kind == "reference":
        return _written(entry.references[group[0].index])
    return " ".join(entry.words[made.index].text for made in group)


def _undoing(page: StoredPage, entry: Entry, original: str, undone: list[Undone]) -> list[Undone]:
    width, height = page.read_size
    return [
        repair
        for repair in undone
        if repair.original == original and entry.box.holds(repair.x * width, repair.y * height)
    ]


def _written(reference: Reference) -> str:
    return ":".join(value or UNREAD for value in reference)
