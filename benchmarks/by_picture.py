"""How often a word cut from a page finds that word, or an inflection of it, first on another line."""

from io import BytesIO

from PIL import Image

from analyzers.records import Box
from analyzers.text.folding import bare
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet
from search_api.scope import Scope
from search_api.search import search, search_picture

LOOSENESS = {"The hit's box": 0.0, "With 0.4 of its height more on each side": 0.4}


def first_hit_right(dataset: EvaluationSet, looseness: float) -> float:
    truth, right = dataset.truth, 0
    repeated = [word for query in dataset.queries if len(truth.holding.get(word := bare(query), ())) > 1]
    for word in repeated:
        typed = search(dataset.store, word, "auto", Scope()).hits(0, 100)
        if example := next((hit for hit, is_right in truth.judged(word, typed) if is_right), None):
            box = Box(*example.box)
            Image.open(example.path).crop(box.grown(looseness * box.height).within(example.page_size)).save(
                crop := BytesIO(), "PNG"
            )
            home = truth.line_under((example.path, example.page), box)
            found = search_picture(dataset.store, crop, word, "auto", Scope()).hits(0, 5)
            lines = (truth.line_under((hit.path, hit.page), hit.box) for hit in found)
            other = next((line for line in lines if line is not home), None)
            right += other is not None and other.is_related(word)
    return right / len(repeated)


def measure(given: Given) -> list[Table]:
    sets = {name: EvaluationSet.named(given, name) for name in ("books", "manuscripts")}
    columns = {
        name: {cut: first_hit_right(dataset, by) for cut, by in LOOSENESS.items()} for name, dataset in sets.items()
    }
    return [Table("By picture", columns)]
