"""Who is asking, and what they may see and do. Every decision on rights is made in this file."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import wraps
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar

from analyzers.errors import ForbiddenError, NotFoundError
from indexer.catalogue import documents, pages
from indexer.catalogue.accounts import Account
from indexer.catalogue.documents import Document
from indexer.catalogue.pages import StoredPage
from indexer.store import Store
from search_api.filters import dated_between
from search_api.scope import Scope

if TYPE_CHECKING:
    from indexer.queue.background import Background

SEARCH_SECONDS = 60  # of processor time; the first search of an installation also compiles the kernels
OWNER, VISITOR = Account("owner", "librarian"), Account("", "visitor")

DocumentId = str | Document  # a document stands for its id
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Operation = Callable[Concatenate["Visit", Arguments], Result]


class Right(Enum):
    """What an operation asks of whoever calls it."""

    READ = auto()  # anyone, though each sees only their part of the library
    SIGNED_IN = auto()
    SAVE_OWN = auto()  # signed in, on a site that is not read-only
    EDIT = auto()  # a librarian
    FOLDER = auto()  # whoever holds the library's folder, and so may name files of its machine


NEEDED: dict[object, Right] = {}  # by operation


def needs(right: Right) -> Callable[[Operation[Arguments, Result]], Operation[Arguments, Result]]:
    """Mark a function as an operation, which raises ForbiddenError unless its visit has this right."""

    def mark(function: Operation[Arguments, Result]) -> Operation[Arguments, Result]:
        @wraps(function)
        def checked(visit: "Visit", /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
            visit.require(right)
            return function(visit, *given, **named)

        NEEDED[checked] = right
        return checked

    return mark


@dataclass(frozen=True)
class Filters:
    """Narrows a search to the pages that pass every filter that is given."""

    document: str | None = None
    language: str | None = None
    author: str | None = None
    category: str | None = None
    year_from: str | None = None  # such as 1892, or 1310 AH
    year_to: str | None = None
    calendar: str | None = None  # of those two, unless they show their own


@dataclass(frozen=True)
class Visit:
    """One person at one library. Operations reach documents and pages through it, and so see what that person may."""

    store: Store
    account: Account
    holds_folder: bool = False  # true for the command and `Library`, which have none of the site's limits
    site_address: str = ""  # that links and pictures in citations start with
    is_read_only_site: bool = False
    background: "Background | None" = None  # a site's queue of long jobs
    stands_in_for: Path | None = None  # a folder with no library, if `store` is an empty one in its place
    vowels: bool = (
        True  # whether text is shown, quoted and exported with its vowel marks. It never changes what is found.
    )

    @property
    def is_signed_in(self) -> bool:
        return self.account.role != "visitor"

    @property
    def may_save_own(self) -> bool:
        return self.is_signed_in and not self.is_read_only_site

    @property
    def may_write(self) -> bool:
        return self.account.role == "librarian"

    def require(self, right: Right) -> None:
        """Raise ForbiddenError unless this person has the right."""
        if right in (Right.SIGNED_IN, Right.SAVE_OWN) and not self.is_signed_in:
            raise ForbiddenError("sign_in_needed")
        if right is Right.SAVE_OWN and not self.may_save_own:
            raise ForbiddenError("site_read_only")
        if right is Right.EDIT and not self.may_write:
            raise ForbiddenError("librarians_only")
        if right is Right.FOLDER and not self.holds_folder:
            raise ForbiddenError("folder_holder_only")

    def typist(self, name: str | None) -> str:
        """Return the name to put on what this person types: their account's, unless they may give another."""
        if name is not None:
            self.require(Right.FOLDER)
        return self.account.name if name is None else name

    def scope(self, filters: Filters | None = None, seconds: float = SEARCH_SECONDS) -> Scope:
        """Return the lines that this person may search and that pass the filters. `seconds` binds only at a site.

        Raises NotFoundError if the filters name an unknown document.
        """
        filters, db, among = filters or Filters(), self.store.db, None
        if filters.author or filters.category:
            among = documents.ids_catalogued_as(db, filters.author or None, filters.category or None)
        if filters.year_from or filters.year_to:
            dated = dated_between(db, filters.year_from, filters.year_to, filters.calendar or "")
            among = dated if among is None else dated & among
        seconds = math.inf if self.holds_folder else seconds
        scope = Scope(
            among, sees_restricted=self.is_signed_in, seconds=seconds, sees_folders=self.may_write, vowels=self.vowels
        )
        return scope.narrowed(
            self.document(filters.document).id if filters.document else None, filters.language or None
        )

    def document(self, document: DocumentId) -> Document:
        """Return the document, or the one that it was merged into. A hidden one raises NotFoundError, as if unknown."""
        id_ = id_of(document)
        for found in documents.load(self.store.db, [documents.heir_of(self.store.db, id_)]):
            if self.may_see(found):
                return self.with_shown_path(found)
        raise NotFoundError("no_such_document", document=id_)

    def pages(self, document: DocumentId) -> list[StoredPage]:
        return pages.of_document(self.store.db, self.document(document).id)

    def page(self, document: DocumentId, position: int) -> StoredPage:
        """Return the page at a position, from 1. A hidden one raises NotFoundError, as if unknown."""
        if not self.may_see(page := pages.get(self.store.db, id_of(document), position)):
            raise NotFoundError("no_such_page", document=page.document, page=position)
        return page

    def pages_by_id(self, ids: Collection[int]) -> dict[int, StoredPage]:
        """Return those of the pages that this person may see."""
        return {id_: page for id_, page in pages.by_ids(self.store.db, ids).items() if self.may_see(page)}

    def with_shown_path(self, document: Document) -> Document:
        """Return a document with only its file's name, unless this is a librarian, who may know its folder."""
        return document if self.may_write else replace(document, path=PurePath(document.path).name)

    def may_see(self, item: Document | StoredPage) -> bool:
        """Return whether this person may see a document or a page."""
        return self.may_write or not (item.removed or (item.restricted and not self.is_signed_in))


def id_of(document: DocumentId) -> str:
    return document if isinstance(document, str) else document.id
