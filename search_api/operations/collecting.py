"""Operations on one reader's collections of passages. Nobody else can see them, not even a librarian."""

from dataclasses import dataclass

from analyzers.errors import InputError
from analyzers.records import Box
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue import collections as stored
from indexer.catalogue.collections import Collection
from indexer.editing.corrections import typed_text
from search_api.citing.downloads import Extract
from search_api.citing.quotations import Quotation, Selection
from search_api.citing.references import Citation, Wording, cite
from search_api.operations.citing import ListFormat, passages_file, quotation_of
from search_api.operations.files import Download
from search_api.operations.visit import Right, Visit, needs

LONGEST_NAME = 100


@dataclass(frozen=True)
class KeptPassage:
    id: int
    citation: Citation
    note: str


@dataclass(frozen=True)
class KeptIn(Collection):
    passage: int | None  # its id, or None if the collection had it already


@dataclass(frozen=True)
class CollectionContents:
    id: int
    name: str
    passages: list[KeptPassage]


@needs(Right.SIGNED_IN)
def collections(visit: Visit) -> list[Collection]:
    """List your own collections."""
    return stored.of_owner(visit.store.db, visit.account.name)


@needs(Right.SAVE_OWN)
def keep(visit: Visit, collection: str, document: str, position: int, selection: Selection, note: str = "") -> KeptIn:
    """Keep a hit or a selection, with a note, in the collection of this name, which is made if need be."""
    quotation = quotation_of(visit, document, position, selection)
    db, page = visit.store.db, quotation.page
    box = (quotation.box or Box(0, 0, *page.read_size)).in_fractions(page.read_size)
    more_pages = (quotation.last_page or page).position - page.position
    with db.transaction():
        found = stored.get_or_create(db, visit.account.name, _checked_name(collection))
        passage = stored.keep(db, found, page.id, box, quotation.text, quotation.checked, typed_text(note), more_pages)
    return KeptIn(found.id, found.name, passage)


@needs(Right.SIGNED_IN)
def contents(visit: Visit, collection: int, *, wording: Wording = "en") -> CollectionContents:
    """Return a collection's passages, oldest first. Those of a removed document are out of sight until it is back."""
    found = _own(visit, collection)
    kept = stored.kept_in(visit.store.db, found)
    pages = visit.pages_by_id({passage.page for passage in kept})
    shelf = {document: visit.document(document) for document in {page.document for page in pages.values()}}
    passages = []
    for passage in kept:
        if page := pages.get(passage.page):
            last = min(page.position + passage.more_pages, shelf[page.document].pages)
            last_page = visit.page(page.document, last) if last > page.position else None
            text = passage.quotation if visit.vowels else unvowelled(passage.quotation)
            quotation = Quotation(page, passage.box, text, passage.checked, last_page=last_page)
            citation = cite(shelf[page.document], quotation, visit.site_address, wording)
            passages.append(KeptPassage(passage.id, citation, passage.note))
    return CollectionContents(found.id, found.name, passages)


@needs(Right.SIGNED_IN)
def export_collection(visit: Visit, collection: int, format: ListFormat = "csv", wording: Wording = "en") -> Download:
    """Write a collection with its references and notes. DOCX has the pictures, and a table their addresses."""
    found = contents(visit, collection, wording=wording)
    return passages_file(
        visit, found.name, [Extract(kept.citation, kept.note) for kept in found.passages], format, wording
    )


@needs(Right.SAVE_OWN)
def rename_collection(visit: Visit, collection: int, name: str) -> None:
    """Give a collection another name."""
    stored.rename(visit.store.db, _own(visit, collection), _checked_name(name))


@needs(Right.SAVE_OWN)
def delete_collection(visit: Visit, collection: int) -> None:
    """Delete a collection, with its passages and notes."""
    stored.delete(visit.store.db, _own(visit, collection))


@needs(Right.SAVE_OWN)
def set_note(visit: Visit, collection: int, passage: int, note: str) -> None:
    """Replace the note on a kept passage."""
    stored.set_note(visit.store.db, _own(visit, collection), passage, typed_text(note))


@needs(Right.SAVE_OWN)
def drop_passage(visit: Visit, collection: int, passage: int) -> None:
    """Take a passage out of a collection."""
    stored.drop(visit.store.db, _own(visit, collection), passage)


def _own(visit: Visit, collection: int) -> Collection:
    return stored.get_owned(visit.store.db, visit.account.name, collection)


def _checked_name(name: str) -> str:
    name = typed_text(name)
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError("bad_collection_name", limit=LONGEST_NAME)
    return name
