"""The Python API. Each method only translates to an operation and back."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, Self, TypedDict, Unpack

from analyzers.errors import InputError
from search_api import operations as ops
from search_api.hits import Hit, Rectangle
from search_api.operations.bounds import Count
from search_api.operations.citing import Citation, Selection, TextPlace, Wording
from search_api.operations.collating import Difference, Side
from search_api.operations.collating import Verdict as VariantVerdict
from search_api.operations.comparing import DuplicateLine, LineName
from search_api.operations.concordances import ConcordanceEntry, Pages
from search_api.operations.files import PathLike
from search_api.operations.indexing import IndexReport
from search_api.operations.opening import Progress, no_progress
from search_api.operations.searching import Calendar, Listing, Mode, Search, Sort
from search_api.operations.visit import Arguments, Document, DocumentId, Operation, Result, Visit, id_of
from tanqib.arguments import checked
from tanqib.opening import absence_of, owners_visit
from tanqib.results import Contexts, Counts, Differences, Hits, Rows
from tanqib.settings import library_folder

__all__ = ["ConcordanceEntry", "Document", "Hit", "IndexReport", "Library"]

Line = tuple[DocumentId, int, int] | DuplicateLine | Hit  # a document, a position and a line's number
Entry = tuple[DocumentId, int, int] | ConcordanceEntry  # a document, a position and an entry's number

Witness = DocumentId | PathLike  # a document, or ID:PAGES, or a typed text's file


class Matching(TypedDict, total=False):
    """What counts as a hit, and the filters. Years are written as 1892, "1310 AH" or "1356 SH"."""

    mode: Mode
    thorough: bool  # check every line against the ink; another thread can follow that with `check_progress`
    document: DocumentId | None
    language: str | None
    author: str | None
    category: str | None
    year_from: str | int | None
    year_to: str | int | None
    calendar: Calendar | None  # of those two, unless they show their own


class Typed(Matching, total=False):
    """The same for typed words."""

    synonyms: bool
    as_typed: bool  # leave out other spellings than the one typed


class Paging(TypedDict, total=False):
    limit: int | None  # None for all
    offset: int
    sure: bool  # leave out merely possible hits
    sort: Sort
    facets: bool  # also give the result its `facets` and `books`
    explain: bool  # give each hit its `why`
    only_possible: bool  # leave out the sure hits


class TypedAndPaged(Typed, Paging):
    pass


class MatchingAndPaged(Matching, Paging):
    pass


def _method(
    operation: Operation[Arguments, Result], *, creates: bool = False
) -> Callable[Concatenate["Library", Arguments], Result]:
    """Return a method that has the operation's own arguments and docstring. One that `creates` makes the library."""

    @wraps(operation)
    def method(self: "Library", /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        result: Any = operation(self._visit(creates), *given, **named)
        return Rows(result) if isinstance(result, list) else result  # type: ignore[return-value]

    return checked(method)


class Library:
    """A library in a folder. Several processes and threads may use one at once.

    A page is named by its document, or that document's id, and its position in it from 1. Only what adds to a library
    makes one; until then the folder is left alone, and the methods warn and answer as an empty library would.
    """

    @checked
    def __init__(
        self,
        folder: PathLike | None = None,
        *,
        rebuilding: Progress | None = None,
        catalogue: str | None = None,
        vowels: bool = True,
    ) -> None:
        """An earlier release's index is rebuilt when first needed; `rebuilding` is told the pages done, and in all.

        `catalogue` is the URL of a PostgreSQL database that holds the catalogue. The folder remembers it.
        Without `vowels`, hits, lines, blocks, quotations and exports come without their vowel marks.
        """
        self._vowels = vowels
        self._folder, self._catalogue, self._rebuilding = library_folder(folder).absolute(), catalogue, rebuilding
        self._opened = owners_visit(self._folder, False, catalogue, rebuilding)
        self._opening = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        ops.opening.close_library(self._opened)

    def _visit(self, creates: bool = False) -> Visit:
        """Return the owner's visit. One to a stand-in is given up as soon as there is a library, or must be."""
        with self._opening:
            if self._opened.stands_in_for and (creates or not ops.opening.is_absent(self._folder, self._catalogue)):
                stand_in = self._opened
                self._opened = owners_visit(self._folder, True, self._catalogue, self._rebuilding)
                ops.opening.close_library(stand_in)
        if self._opened.stands_in_for:
            warnings.warn(absence_of(self._folder), stacklevel=4)
        return replace(self._opened, vowels=self._vowels)

    # Searching

    @checked
    def search(self, query: str, **options: Unpack[TypedAndPaged]) -> Hits:
        """Find typed words, best first. `limit=None` lists every hit, and `sure` leaves out the merely possible ones.

        With `as_typed`, other spellings of the words are left out. With `facets`, the result has those, the
        `books` that the query names, the `forms` that a stem or root search found, and any `wider` modes to try.
        """
        return Hits(ops.searching.search(self._visit(), _search(query, options), _listing(options)), self._folder)

    @checked
    def check_progress(self, query: str, **options: Unpack[Typed]) -> ops.searching.Progress:
        """Say how many lines a thorough search with these options has checked, while another thread runs it."""
        return ops.searching.check_progress(self._visit(), _search(query, options))

    @checked
    def search_image(self, path: PathLike, **options: Unpack[MatchingAndPaged]) -> Hits:
        """Find the word that a picture shows."""
        return Hits(
            ops.searching.search_image(self._visit(), path, _search("", options), _listing(options)), self._folder
        )

    @checked
    def search_box(self, on: DocumentId, position: int, box: Rectangle, **options: Unpack[MatchingAndPaged]) -> Hits:
        """Find ink like that inside a box on a page of the document `on`."""
        found = ops.searching.search_box(self._visit(), on, position, box, _search("", options), _listing(options))
        return Hits(found, self._folder)

    @checked
    def count(self, words: PathLike | Iterable[str], **options: Unpack[Typed]) -> Rows[ops.words.WordCount]:
        """Count the sure hits of a word, of several, or of the list in a `Path`, by document. A name is a phrase."""
        file = words if isinstance(words, os.PathLike) else None
        typed = [] if isinstance(words, os.PathLike) else [words] if isinstance(words, str) else words
        return Counts(ops.words.count(self._visit(), typed, file, _search("", options)))

    @checked
    def contexts(
        self, query: str, *, sort: ops.words.Order = "place", width: int = 6, **options: Unpack[Typed]
    ) -> Contexts:
        """List each sure hit between its neighbours, `width` words on each side."""
        found = ops.words.contexts(self._visit(), _search(query, options), sort, width)
        return Contexts(found.lines, complete=found.complete)

    @checked
    def years(self, query: str, *, axis: Calendar = "gregorian", **options: Unpack[Typed]) -> ops.searching.Frequencies:
        """Count a query's sure hits over the years of the calendar `axis`."""
        return ops.searching.years(self._visit(), _search(query, options), axis)

    complete = _method(ops.words.complete)
    word = _method(ops.words.word)
    mark = _method(ops.marking.mark)
    marks = _method(ops.marking.marks)
    delete_mark = _method(ops.marking.delete_mark)
    add_keyword = _method(ops.marking.add_keyword)
    keywords = _method(ops.marking.keywords)
    delete_keyword = _method(ops.marking.delete_keyword)

    # Citing

    @checked
    def cite(
        self,
        document: DocumentId | Hit,
        position: int | None = None,
        *,
        boxes: Sequence[Rectangle] = (),
        whole_lines: bool = False,
        span: Rectangle | None = None,
        until: TextPlace | None = None,
        wording: Wording = "en",
    ) -> Citation:
        """Quote a hit's lines, or a page's `boxes` or `span`, with a reference and a lasting link.

        A `span` is the first line, a character in it, the last line, and the character after the end. With `until`,
        which is a later page's position, a line and a character, the quotation runs on to there.
        """
        return ops.citing.cite(self._visit(), *_passage(document, position, boxes, whole_lines, span, until), wording)

    @checked
    def reference(self, citation: Citation, format: ops.citing.ReferenceFormat) -> str:
        """Write a citation for a reference manager, as "ris", "bibtex" or "csl"."""
        return ops.citing.reference(self._visit(), citation, format).content.decode()

    @checked
    def export_hits(
        self,
        query: str,
        out: PathLike,
        *,
        possible: bool = False,
        sort: Sort = "score",
        wording: Wording = "en",
        force: bool = False,
        **options: Unpack[Typed],
    ) -> Path:
        """Write all of a search's sure hits with their references, in the format that the name of `out` ends in."""
        made = ops.citing.export_hits(
            self._visit(), _search(query, options), ops.citing.list_format(out), possible, sort, wording
        )
        return ops.files.save(self._visit(), made, out, force=force)

    @checked
    def keep(
        self,
        collection: str,
        document: DocumentId | Hit,
        position: int | None = None,
        *,
        boxes: Sequence[Rectangle] = (),
        whole_lines: bool = False,
        span: Rectangle | None = None,
        until: TextPlace | None = None,
        note: str = "",
    ) -> ops.collecting.Collection:
        """Keep a hit or a passage, named as for `cite`, in the collection of this name, which is made if need be."""
        return ops.collecting.keep(
            self._visit(), collection, *_passage(document, position, boxes, whole_lines, span, until), note
        )

    @checked
    def export_collection(
        self, collection: int, out: PathLike, *, wording: Wording = "en", force: bool = False
    ) -> Path:
        """Write a collection with its references and notes, in the format that the name of `out` ends in."""
        made = ops.collecting.export_collection(self._visit(), collection, ops.citing.list_format(out), wording)
        return ops.files.save(self._visit(), made, out, force=force)

    collections = _method(ops.collecting.collections)
    collection = _method(ops.collecting.contents)
    rename_collection = _method(ops.collecting.rename_collection)
    delete_collection = _method(ops.collecting.delete_collection)
    set_note = _method(ops.collecting.set_note)
    drop_passage = _method(ops.collecting.drop_passage)
    export = _method(ops.exporting.export)

    # Near-duplicates

    @checked
    def duplicates(
        self, *, document: DocumentId | None = None, limit: int | None = None, offset: int = 0
    ) -> Rows[ops.comparing.DuplicateGroup]:
        """List the groups of near-duplicate lines, or those that take in a line of one document."""
        found = ops.comparing.duplicates(self._visit(), document, offset, limit)
        return Rows(found.groups, found.total)

    @checked
    def pairs(
        self, *, document: DocumentId | None = None, limit: int | None = None, offset: int = 0
    ) -> Rows[ops.comparing.ReviewPair]:
        """List pairs of like lines with their differences and verdicts."""
        found = ops.comparing.pairs(self._visit(), document, offset, limit)
        return Rows(found.pairs, found.total)

    @checked
    def lines_like(self, line: Line) -> Rows[ops.comparing.ReviewPair]:
        """Pair a line with the lines like it. It is a hit, a line of a pair, or (document, position, line)."""
        return Rows(ops.comparing.lines_like(self._visit(), _line_name(line), 0, None).pairs)

    @checked
    def decide(self, first: Line, second: Line, verdict: ops.comparing.verdicts.Verdict) -> None:
        """Call two lines "accepted" or "rejected" as duplicates, or take that back with "none"."""
        ops.comparing.decide(self._visit(), _line_name(first), _line_name(second), verdict)

    parallels = _method(ops.comparing.parallels)

    @checked
    def collate(
        self,
        document: DocumentId,
        witnesses: Witness | Sequence[Witness],
        *,
        pages: Pages | None = None,
        spelling: bool = False,
        progress: Progress | None = None,
    ) -> Differences:
        """List where other documents or typed texts differ from a document. Those not `sure` are likely misreadings."""
        texts = ops.collating.collate(self._visit(), document, _listed(witnesses), pages, progress or no_progress)
        return Differences(ops.collating.listed(texts, spelling))

    @checked
    def export_apparatus(
        self,
        document: DocumentId,
        witnesses: Witness | Sequence[Witness],
        out: PathLike,
        *,
        pages: Pages | None = None,
        spelling: bool = False,
        wording: Wording = "en",
        force: bool = False,
    ) -> Path:
        """Collate, and write the apparatus as the name of `out` says: .docx, .xml (TEI), .xlsx, .csv or .json."""
        texts = ops.collating.collate(self._visit(), document, _listed(witnesses), pages)
        apparatus = ops.collating.apparatus_file(texts, ops.collating.apparatus_format(out), spelling, wording)
        return ops.files.save(self._visit(), apparatus, out, force=force)

    @checked
    def judge(
        self, difference: Difference, verdict: VariantVerdict, *, misread: Side | None = None, text: str | None = None
    ) -> None:
        """Call a difference a "variant" or a "misreading", or take that back with "none".

        A misreading corrects the side that is `misread`, by default the likelier, to the other's words or to `text`.
        """
        side = misread or difference.misread or "base"
        ops.collating.judge(self._visit(), difference.base, difference.witness, verdict, side, text)

    # The shelf

    @checked
    def documents(
        self, *, find: str = "", category: str = "", uncatalogued: bool = False, removed: bool = False, work: str = ""
    ) -> Rows[Document]:
        """List the shelf by title. `find` takes words of the record, and `work` the id of one of a work's volumes."""
        return Rows(ops.shelf.documents(self._visit(), ops.shelf.Wanted(find, category, uncatalogued, removed, work)))

    index = _method(ops.indexing.index, creates=True)
    retry = _method(ops.indexing.retry)
    document = _method(ops.shelf.document)
    describe = _method(ops.shelf.describe)
    categories = _method(ops.shelf.categories)
    import_records = _method(ops.shelf.import_records)
    purge = _method(ops.shelf.purge)
    suggest = _method(ops.cataloguing.suggest)
    confirm = _method(ops.cataloguing.confirm)
    status = _method(ops.upkeep.status)
    activity = _method(ops.jobs.activity)
    cancel = _method(ops.jobs.cancel)
    dismiss = _method(ops.jobs.dismiss)

    # Pages and their text

    pages = _method(ops.leafing.pages)
    picture = _method(ops.leafing.picture)
    contents = _method(ops.leafing.contents)
    numberings = _method(ops.leafing.numberings)
    number = _method(ops.leafing.number)
    unnumber = _method(ops.leafing.unnumber)
    page = _method(ops.editing.page)
    lines = _method(ops.editing.lines)
    edit_lines = _method(ops.editing.edit_lines)
    line_edits = _method(ops.editing.line_edits)
    blocks = _method(ops.structure.blocks)
    edit_blocks = _method(ops.structure.edit_blocks)
    import_transcriptions = _method(ops.transcribing.import_transcriptions, creates=True)
    import_page = _method(ops.transcribing.import_page)
    alignment_changes = _method(ops.transcribing.alignment_changes)
    train = _method(ops.indexing.train)
    correct = _method(ops.editing.correct)
    undo = _method(ops.editing.undo)
    align = _method(ops.transcribing.align)
    undo_alignment = _method(ops.transcribing.undo_alignment)

    # Printed concordances

    @checked
    def read_concordance(
        self,
        document: DocumentId,
        *,
        pattern: str | None = None,
        pages: Pages | None = None,
        dictionary: str | Iterable[str] = (),
        progress: Progress = no_progress,
    ) -> Rows[ConcordanceEntry]:
        """Read an indexed concordance or index into entries, and return those of the pages that were asked for.

        `pages` are positions, such as "240-251" or range(240, 252). `dictionary` adds words to correct by.
        """
        part, words = (
            ops.concordances.Part(pages, pattern),
            dictionary.split() if isinstance(dictionary, str) else dictionary,
        )
        return Rows(ops.concordances.read(self._visit(), [document], [part], words, progress))

    @checked
    def entry_duplicates(
        self, *, document: DocumentId | None = None, limit: Count | None = None, offset: Count = 0
    ) -> Rows[ops.entry_editing.EntryGroup]:
        """List the groups of entries that name one thing, the surest first, or those that take in one document's."""
        found = ops.entry_editing.entry_duplicates(self._visit(), document, offset, limit)
        return Rows(found.groups, found.total)

    @checked
    def merge_entries(self, entries: Iterable[Entry], *, author: str | None = None) -> ops.entry_editing.EntryEdit:
        """Merge entries into the first of them, which gets their references."""
        return ops.entry_editing.merge_entries(self._visit(), list(map(_entry_name, entries)), author=author)

    @checked
    def tell_entries_apart(self, entries: Iterable[Entry], *, author: str | None = None) -> ops.entry_editing.EntryEdit:
        """Say that no two of these entries are doubles, so that they are not grouped again."""
        return ops.entry_editing.tell_entries_apart(self._visit(), list(map(_entry_name, entries)), author=author)

    cited_pages = _method(ops.concordances.cited_pages)
    split_entry = _method(ops.entry_editing.split_entry)
    join_entry = _method(ops.entry_editing.join_entry)
    delete_entry = _method(ops.entry_editing.delete_entry)
    entry_edits = _method(ops.entry_editing.entry_edits)
    undo_entry_edit = _method(ops.entry_editing.undo_entry_edit)
    check_entry = _method(ops.concordances.check_entry)
    concordance = _method(ops.concordances.entries)
    concordance_ranges = _method(ops.concordances.ranges)
    forget_concordance = _method(ops.concordances.forget)
    uncheck_entry = _method(ops.concordances.uncheck_entry)
    set_repair = _method(ops.concordances.set_repair)

    # Accounts

    add_account = _method(ops.accounts.add_account, creates=True)
    change_account = _method(ops.accounts.change_account)
    remove_account = _method(ops.accounts.remove_account)
    issue_token = _method(ops.accounts.issue_token)
    accounts = _method(ops.accounts.accounts)


def _search(query: str, options: Mapping[str, Any]) -> Search:
    named = {name: value for name, value in options.items() if name in Typed.__annotations__}
    for name, as_text in (("document", id_of), ("year_from", str), ("year_to", str)):
        named[name] = as_text(named[name]) if named.get(name) else None
    return Search(**named, q=query)


def _listing(options: Mapping[str, Any]) -> Listing:
    return Listing(**{name: value for name, value in options.items() if name in Paging.__annotations__})


def _passage(
    where: DocumentId | Hit,
    position: int | None,
    boxes: Sequence[Rectangle],
    whole_lines: bool,
    span: Rectangle | None,
    until: TextPlace | None,
) -> tuple[str, int, Selection]:
    """Return the document's id, the position and the selection that `cite` and `keep` were given."""
    if isinstance(where, Hit):
        return where.document, where.position, Selection.of_hit(where)
    if position is None:
        raise InputError("citation_needs_page")
    return id_of(where), position, Selection(tuple(boxes), whole_lines, span, until)


def _entry_name(entry: Entry) -> ops.entry_editing.EntryName:
    if isinstance(entry, tuple):
        return ops.entry_editing.EntryName(id_of(entry[0]), entry[1], entry[2])
    return ops.entry_editing.EntryName(entry.document, entry.position, entry.entry, entry.version)


def _line_name(line: Line) -> LineName:
    if isinstance(line, tuple):
        return LineName(id_of(line[0]), line[1], line[2])
    return LineName(line.document, line.position, line.line)


def _listed(witnesses: Witness | Sequence[Witness]) -> Sequence[Witness]:
    return [witnesses] if isinstance(witnesses, str | os.PathLike | Document) else witnesses
