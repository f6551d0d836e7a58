"""Whether the text of an exported PDF comes out of Poppler in reading order."""

import subprocess
from itertools import pairwise

from analyzers.text.folding import words
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet
from tanqib import Library


def measure(given: Given) -> list[Table]:
    books = EvaluationSet.named(given, "books")
    true = [pair for lines in books.truth.on_page.values() for line in lines for pair in pairwise(line.words)]
    with given.new_library() as out, Library(books.library) as library:
        (pdf,) = library.export(library.documents()[0].id, "pdf", out)
        text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, encoding="utf-8", check=True).stdout
    found = set(pairwise(word for word in words(text) if word.isalpha()))
    share = sum(pair in found for pair in true) / len(true)
    return [Table("Searchable PDF", {"books": {"Adjacent word pairs in order": share}})]
