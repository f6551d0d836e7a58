"""The evaluation sets, each indexed in a library of its own."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.reports import Given
from indexer.store import Store
from indexer.transcriptions.pairing import pair_all
from search_api.evaluation.measuring import truth_of
from search_api.evaluation.scoring import Truth
from search_api.hits import Hit
from search_api.retrieval.word_search import Mode
from search_api.scope import Scope
from search_api.search import search
from tanqib import Library

NAMES = ("books", "degraded", "journal", "lowres", "persian", "manuscripts")
HITS = 100


@dataclass
class EvaluationSet:
    folder: Path
    library: Path
    readers: str = "auto"

    @classmethod
    def named(cls, given: Given, name: str, readers: str = "auto") -> "EvaluationSet":
        return cls(given.data / "eval" / name, given.work / readers / name, readers)

    @property
    def scans(self) -> list[Path]:
        return sorted(self.folder.glob("pages/*"))

    @cached_property
    def store(self) -> Store:
        with Library(self.library) as library:
            library.index(self.folder / "pages", readers=self.readers)
        return Store(self.library)

    @cached_property
    def truth(self) -> Truth:
        return truth_of(self.store, pair_all([self.folder / "truth.jsonl"]))

    @cached_property
    def queries(self) -> list[str]:
        return (self.folder / "queries.txt").read_text("utf-8").split()

    def hits(self, mode: Mode) -> dict[str, list[Hit]]:
        return {query: search(self.store, query, mode, Scope()).hits(0, HITS) for query in self.queries}
