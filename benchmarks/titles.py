"""Suggested titles and authors on real books, and on 100 rendered title pages."""

import csv
import shutil
from collections import Counter
from pathlib import Path

from PIL import Image
from rapidfuzz.distance import Levenshtein

from analyzers.text.folding import bare
from benchmarks.reports import Given, Table
from benchmarks.title_pages import title_pages
from tanqib import Library

SEEDS = range(100)
_CLOSE = 0.85


def measure(given: Given) -> list[Table]:
    return [on_real_books(given), on_rendered_pages(given)]


def on_real_books(given: Given) -> Table:
    """The first suggestion is right if it has 85% of the letters of any form that the truth allows."""
    folder, counts = given.data / "eval" / "titles", {field: Counter[str]() for field in ("title", "author")}
    for row in csv.DictReader((folder / "truth.tsv").read_text("utf-8").splitlines(), delimiter="\t"):
        with given.new_library() as scratch, Library(Path(scratch, "library")) as library:
            (book,) = library.index(shutil.copy(folder / row["file"], scratch), workers=1).documents
            page = library.suggest(book)
        for field, count in counts.items():
            forms, suggested = [row[field], *row[f"other_{field}s"].split(";")], getattr(page, field)
            first = [bare(suggestion.text) for suggestion in suggested[:1]]
            alike = max((Levenshtein.normalized_similarity(bare(a), b) for a in forms for b in first), default=None)
            count["None suggested" if alike is None else "Right" if alike >= _CLOSE else "Wrong"] += 1
            count["Of the right, exact to the letter"] += alike == 1
    return Table("Real books", {field.capitalize(): dict(count) for field, count in counts.items()})


def on_rendered_pages(given: Given) -> Table:
    """A suggestion is right if 85% of its letters are, and exact if all are. Learning sees only earlier pages."""
    truth, counts = rendered(given, folder := given.work / "title-pages", SEEDS), Counter[tuple[str, str]]()
    with given.new_library() as scratch, Library(scratch) as library:
        library.index(folder)
        books = {document.id: truth[document.title] for document in library.documents()}
        for stage in ("", ", learning from each confirmation"):
            for book, fields in books.items():
                page = library.suggest(book)
                for field, true, suggestions in zip(
                    ("Title", "Author"), fields, (page.title, page.author), strict=True
                ):
                    for suggestion in suggestions[: 1 if stage else None]:
                        alike = Levenshtein.normalized_similarity(bare(true), bare(suggestion.text))
                        counts[field, f"Right, {suggestion.method}{stage}"] += alike >= _CLOSE
                        if suggestion.method == "fused" and not stage:
                            counts[field, "Exact to the letter, fused"] += alike == 1
                if stage:
                    library.confirm(book, *fields)
    columns: dict[str, dict[str, object]] = {"Title": {}, "Author": {}}
    for (field, row), count in counts.items():
        columns[field][row] = count
    return Table("Of 100 rendered title pages", columns)


def rendered(given: Given, folder: Path, seeds: range) -> dict[str, tuple[str, str]]:
    truth = {}
    for seed, page in zip(seeds, title_pages(given.data, given.fonts, seeds), strict=True):
        (folder / str(seed)).mkdir(parents=True, exist_ok=True)
        Image.fromarray(page.picture).save(folder / str(seed) / "1.png", compress_level=1)
        truth[str(seed)] = page.title, page.author
    return truth
