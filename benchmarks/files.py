"""Awkward real files, and one page saved in the many ways that scanners and people save it."""

from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.page_forms import write_forms
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet
from tanqib import Hit, Library

_SAME_PLACE = 0.02  # of the page


def measure(given: Given) -> list[Table]:
    return [
        Table("Real files", {"Words": _expected_words(given)}),
        Table("One page, saved as", {"Share of the clean page's sure hits": _forms(given)}),
    ]


def _expected_words(given: Given) -> dict[str, object]:
    folder = given.data / "files"
    wanted = [tuple(row.split("\t")) for row in (folder / "expected.tsv").read_text("utf-8").splitlines()]
    with given.new_library() as scratch, Library(scratch) as library:
        library.index({folder / name for name, _, _ in wanted})
        hits = [hit for _, _, word in wanted for hit in library.search(word, limit=100) if hit.sure]
    found = {(Path(hit.path).name, str(hit.page), hit.query) for hit in hits}
    return {"Expected": len(wanted), "Found": sum(row in found for row in wanted)}


def _forms(given: Given) -> dict[str, object]:
    books = EvaluationSet.named(given, "books")
    scan = books.scans[1]
    queries = {word for line in books.truth.on_page[str(scan.resolve()), 1] for word in line.words if len(word) > 4}
    with given.new_library() as scratch, Library(Path(scratch, "library")) as library:
        paths = write_forms(Image.open(scan).convert("L"), Path(scratch, "scans"))
        library.index(paths)
        hits = [hit for query in queries for hit in library.search(query, limit=400) if hit.sure]
    sure = {path.name: [hit for hit in hits if Path(hit.path).name == path.name] for path in paths}
    return {
        name: float(np.mean([any(_is_same(hit, clean) for hit in form_hits) for clean in sure["clean.png"]]))
        for name, form_hits in sure.items()
    }


def _is_same(first: Hit, second: Hit) -> bool:
    ours, theirs = (np.add(hit.box[:2], hit.box[2:]) / 2 / hit.page_size for hit in (first, second))
    return first.query == second.query and abs(ours - theirs).max() <= _SAME_PLACE
