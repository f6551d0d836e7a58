"""Corrections of single lines, with their history."""

import unicodedata
from dataclasses import dataclass, replace
from zlib import crc32

from analyzers.errors import ConflictError, InputError, NotFoundError
from analyzers.records import RegionKind
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue import pages, structures
from indexer.catalogue.overlay import take_back, type_over, typed_lines
from indexer.catalogue.pages import StoredPage
from indexer.catalogue.replay import TypedLine
from indexer.store import Store

LONGEST_LINE = 2000


@dataclass(frozen=True)
class Edit:
    """One step in a line's history."""

    text: str | None  # None for an undo
    author: str
    made: str


@dataclass(frozen=True)
class PageWord:
    text: str  # with its punctuation
    box: tuple[int, int, int, int]
    confidence: float


@dataclass(frozen=True)
class PageLine:
    line: int
    text: str
    as_read: str
    box: tuple[int, int, int, int]
    region: int  # an index into the page's regions, which are its blocks
    confidence: float
    corrected: bool
    version: str  # changes whenever the line does
    history: tuple[Edit, ...]
    kind: RegionKind = "text"  # which follows from its block's
    id: str = ""  # lasts through edits of the page's other lines, which change its number
    words: tuple[PageWord, ...] = ()  # of `text`, in its order

    def unvowelled(self) -> "PageLine":
        """Return a copy without vowel marks, but for its history."""
        words = tuple(replace(word, text=unvowelled(word.text)) for word in self.words)
        return replace(self, text=unvowelled(self.text), as_read=unvowelled(self.as_read), words=words)


def page_lines(store: Store, page: StoredPage, with_history: bool = True, with_words: bool = True) -> list[PageLine]:
    """Return a page's lines in reading order. The history names people, so it is not for everyone."""
    if page.size is None:
        return []
    with store.db.snapshot():
        on_page = typed_lines(store.db, page.id, page.size)
        drafts, roles = structures.of_page(store.db, page.id, [typed.line for typed in on_page])
    blocks = {run.line: number for number, draft in enumerate(drafts) for cell in draft.cells for run in cell}
    described, block = [], 0
    for n, (typed, kind) in enumerate(zip(on_page, roles.kinds, strict=True)):
        block = blocks.get(n, block)  # a line with no words is in none
        described.append(replace(_describe(page, typed, kind, with_history, with_words), region=block))
    return described


def correct(store: Store, page: StoredPage, line: int | str, text: str, author: str, version: str | None) -> PageLine:
    """Give a line this text, and return the line as it now stands. `line` is its number, from 1, or its id.

    With a `version`, raises ConflictError rather than overwrite a change that the editor has not seen.
    """
    text = typed_text(text)
    with store.db.transaction():
        page, typed = _find_line(store, page, line, version)
        is_same = typed.line.text == text and typed.line.is_checked
        if not is_same:
            type_over(store.db, page.id, page.read_size, [(typed.line.track, text)], typed_text(author))
        changed = page_lines(store, page)[typed.line.number - 1]
    store.feed.make_searchable([page.id])
    return changed


def undo(store: Store, page: StoredPage, line: int | str, author: str, version: str | None) -> PageLine:
    """Take back the line's latest standing correction, and return the line. The arguments are as for `correct`."""
    with store.db.transaction():
        page, typed = _find_line(store, page, line, version)
        if not typed.standing:
            raise InputError("no_correction_to_undo", line=typed.line.number)
        take_back(store.db, page.id, page.read_size, typed.standing[-1:], typed_text(author))
        on_page = page_lines(store, page)
    store.feed.make_searchable([page.id])
    gone = _describe(page, typed, "text", with_history=True)  # a line that only its correction had put there
    return next((each for each in on_page if each.id == typed.id), replace(gone, text="", corrected=False))


def typed_text(text: str) -> str:
    """Return a text as one line of NFC, without control characters. Raises InputError if it is too long."""
    if len(text) > LONGEST_LINE:
        raise InputError("text_too_long", limit=LONGEST_LINE)
    kept = (" " if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c for c in text)
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def _find_line(store: Store, page: StoredPage, line: int | str, version: str | None) -> tuple[StoredPage, TypedLine]:
    """Return the page and the line as they are now. Raises ConflictError if either is not what the editor saw."""
    now = pages.by_ids(store.db, [page.id]).get(page.id)
    if now is None:
        raise ConflictError("page_changed")
    for typed in typed_lines(store.db, now.id, now.size) if now.size else []:
        if line not in (typed.id, typed.line.number):
            continue
        if version not in (None, _version(typed)):
            raise ConflictError("line_changed", line=typed.line.number, text=typed.line.text)
        return now, typed
    if isinstance(line, str):
        raise ConflictError("line_gone")
    raise NotFoundError("no_such_line", page=now.position, line=line)


def _version(typed: TypedLine) -> str:
    latest = typed.history[-1].id if typed.history else 0
    return f"{typed.id}-{latest}-{crc32(typed.line.text.encode()):x}"


def _describe(
    page: StoredPage, typed: TypedLine, kind: RegionKind, with_history: bool, with_words: bool = True
) -> PageLine:
    line = typed.line
    return PageLine(
        line.number,
        line.text,
        " ".join(word.text for word in line.words_as_read),
        line.track.box().within(page.read_size),
        line.region,
        round(min((word.confidence for word in line.words), default=0.0), 3),
        line.corrected is not None,
        _version(typed),
        tuple(Edit(made.text, made.author, made.made) for made in typed.history if with_history),
        kind,
        typed.id,
        tuple(
            PageWord(word.text, line.track.box(word.start, word.end).within(page.read_size), round(word.confidence, 3))
            for word in line.words
            if with_words
        ),
    )
