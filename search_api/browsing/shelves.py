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
    find: str = ""  # words of the title, author or category
    category: str = ""  # with those beneath it
    uncatalogued: bool = False
    removed: bool = False

    def among(self, documents: Iterable[Document]) -> list[Document]:
        asked = words(self.find)
        return [
            document
            for document in documents
            if document.removed == self.removed
            and not (self.uncatalogued and document.catalogued)
            and (not self.category or (document.category + _BETWEEN_LEVELS).startswith(self.category + _BETWEEN_LEVELS))
            and all(word in fold(f"{document.title} {document.author} {document.category}") for word in asked)
        ]


def category_tree(documents: Iterable[Document]) -> list[Category]:
    return _branches(sorted(document.category.split(_BETWEEN_LEVELS) for document in documents if document.category), 0)


def _branches(paths: Sequence[list[str]], level: int) -> list[Category]:
    deeper = groupby((path for path in paths if len(path) > level), lambda path: path[: level + 1])
    listed = ((start, list(beneath)) for start, beneath in deeper)
    return [
        Category(start[-1], _BETWEEN_LEVELS.join(start), len(beneath), _branches(beneath, level + 1))
        for start, beneath in listed
    ]
