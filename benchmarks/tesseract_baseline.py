"""The peer: Tesseract on whole pages, then a search by edit distance."""

import os
import subprocess
from dataclasses import replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from analyzers.text.folding import bare, words
from benchmarks.sets import HITS, EvaluationSet
from search_api.hits import Hit

_NOWHERE = (0, 0, 0, 0)
_BLANK = Hit("", "", "", 1, _NOWHERE, (0, 0), "", 0, False, (), "", 1, 1, _NOWHERE, "", (0, 0), ())


def read(page: Path, pack: str) -> list[tuple[str, Hit]]:
    command, environment = ["tesseract", str(page), "-", "-l", pack, "tsv"], {**os.environ, "OMP_THREAD_LIMIT": "1"}
    table = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=True).stdout
    found = []
    for *numbers, _, text in (row.split("\t") for row in table.split("\n")[1:-1]):
        x, y, width, height = map(int, numbers[-4:])
        found += [
            (word, replace(_BLANK, path=str(page.resolve()), box=(x, y, x + width, y + height))) for word in words(text)
        ]
    return found


def fuzzy_hits(dataset: EvaluationSet) -> dict[str, list[Hit]]:
    pack = dataset.tesseract_pack
    seen = [word for page in dataset.scans for word in read(page, pack)]
    hits = {}
    for query in dataset.queries:
        wanted = bare(query)
        ranked = sorted(((Levenshtein.distance(wanted, word), hit) for word, hit in seen), key=lambda pair: pair[0])
        hits[query] = [replace(hit, sure=not edits) for edits, hit in ranked[:HITS] if edits <= len(wanted) // 2]
    return hits
