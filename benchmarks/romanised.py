"""How often the periodical's own word is offered for its romanised form. The list of them is model-labelled."""

import csv
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from analyzers.text.folding import words
from benchmarks.reports import Given, Table
from indexer.store import Store
from search_api.corpus.words import from_romanised
from search_api.scope import Scope
from tanqib import Library

_LIST = Path(__file__).parent / "romanised_words.tsv"


def measure(given: Given) -> list[Table]:
    with Library(folder := given.work / "periodical-0") as library:
        library.index(given.data / "eval" / "periodical" / "pages")
    with closing(Store(folder)) as store:
        return [Table("Romanised words", shares_offered(store), "among the first three")]


def shares_offered(store: Store) -> dict[str, dict[str, object]]:
    """By kind of spelling. A word with another article than the list's is wrong."""
    ranks = defaultdict(list)
    for row in csv.DictReader(_LIST.read_text("utf-8").splitlines()[1:], delimiter="\t"):
        offered = [words(offer) for offer in from_romanised(store, row["romanised"], Scope())]
        rank = offered.index(words(row["word"])) + 1 if words(row["word"]) in offered else None
        ranks[row["kind"]].append(rank)
        ranks["all"].append(rank)
    columns: dict[str, dict[str, object]] = {}
    for kind, of_kind in ranks.items():
        among_three = sum(rank in (1, 2, 3) for rank in of_kind)
        columns[kind] = {"Words": len(of_kind), "Offered first": of_kind.count(1), "Among the first three": among_three}
    return columns
