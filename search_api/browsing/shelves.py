"""Finding documents by their records, and the tree of their categories."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from analyzers.text.folding import fold, words
from indexer.catalogue.documents import Document

_BETWEEN_LEVELS = " / "


@dataclass(frozen=True)
class Category:
    name: str
    path: str
    documents: int  # with those beneath it
    children: list["Category"]


@dataclass(frozen=True)
class Wanted:
    find: str = ""  # words of the record
    category: str = ""  # with those beneath it
    uncatalogued: bool = False
    removed: bool = False
    work: str = ""  # a document's id, for it and the other volumes or issues of its work

    def among(self, documents: Iterable[Document]) -> list[Document]:
        asked = words(self.find)
        if self.work:
            documents = next((work for work in works(documents) if self.work in [each.id for each in work]), [])
        return [
            document
            for document in documents
            if document.removed == self.removed
            and not (self.uncatalogued and document.catalogued)
            and (not self.category or (document.category + _BETWEEN_LEVELS).startswith(self.category + _BETWEEN_LEVELS))
            and all(word in _searched(document) for word in asked)
        ]


def works(documents: Iterable[Document]) -> list[list[Document]]:
    """Volumes and issues with one title and author are together. Any other document is alone."""
    found: dict[object, list[Document]] = {}
    for document in documents:
        key = (fold(document.title), fold(document.author)) if document.volume or document.issue else document.id
        found.setdefault(key, []).append(document)
    return list(found.values())


def _searched(document: Document) -> str:
    people = document.author, document.editor, document.translator, document.publisher
    return fold(" ".join((document.title, *people, document.category, document.shelfmark)))


def category_tree(documents: Iterable[Document]) -> list[Category]:
    return _branches(sorted(document.category.split(_BETWEEN_LEVELS) for document in documents if document.category), 0)


def _branches(paths: Sequence[list[str]], level: int) -> list[Category]:
    deeper = groupby((path for path in paths if len(path) > level), lambda path: path[: level + 1])
    listed = ((start, list(beneath)) for start, beneath in deeper)
    return [
        Category(start[-1], _BETWEEN_LEVELS.join(start), len(beneath), _branches(beneath, level + 1))
        for start, beneath in listed
    ]
