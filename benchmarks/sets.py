"""The evaluation sets, each indexed in a library of its own."""

import argparse
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from indexer.store import Store
from indexer.transcriptions.pairing import pair_all
from search_api.evaluation import truth_of
from search_api.hits import Hit
from search_api.scope import Scope
from search_api.scoring import Truth
from search_api.search import search
from search_api.word_search import Mode
from tanqib import Library

NAMES = ("books", "degraded", "journal", "lowres", "persian", "manuscripts")
HITS = 100


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder with eval/ and train/")
    parser.add_argument("work", type=Path, help="for libraries, which later runs reuse")
    return parser


@dataclass
class EvaluationSet:
    folder: Path
    library: Path
    readers: str = "auto"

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


def print_table(columns: dict[str, dict[str, object]]) -> None:
    print("| |", " | ".join(columns), "|\n|" + "---|" * (len(columns) + 1))
    for row in dict.fromkeys(row for column in columns.values() for row in column):
        cells = (column.get(row, "") for column in columns.values())
        print(f"| {row} |", " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells), "|")
