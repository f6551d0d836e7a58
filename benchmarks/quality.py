"""Retrieval by each kind of evidence, reading errors and calibration, on the evaluation sets or the user's pages."""

import re
from collections.abc import Iterator

import numpy as np

from analyzers.spotting import alignment
from analyzers.spotting.detections import Batch, whole_lines
from analyzers.spotting.probe import Probe
from analyzers.text.folding import bare
from benchmarks.reports import Given, Table
from benchmarks.sets import HITS, NAMES, EvaluationSet
from benchmarks.tesseract_baseline import fuzzy_hits
from indexer.catalogue import pages
from search_api.evaluation.measuring import character_error_rate
from search_api.evaluation.scoring import Truth
from search_api.hits import Hit, as_hit
from search_api.retrieval.matches import Match
from search_api.scope import Scope, View

_BANDS = ((0.4, 0.6), (0.85, 0.95), (0.95, 1.01))


def by_letters_alone(dataset: EvaluationSet) -> dict[str, list[Hit]]:
    """Every line, ranked by the alignment's cost and nothing else."""
    view = View(dataset.store, Scope())
    lines = [line for page in pages.every_read(dataset.store.db) for line in view.lines_of(page.id) if line.letters]
    batch, every, found = Batch([line.letters for line in lines], [b""] * len(lines)), np.arange(len(lines)), {}
    for query in dataset.queries:
        spots = alignment.spot(*batch.letters, every, whole_lines(every), Probe.typed(bare(query)).pattern, np.inf)
        costs = spots[:, alignment.COST] + (spots[:, alignment.RIGHT_EDGE] + spots[:, alignment.LEFT_EDGE]) / 2
        best = ((spots[n], 1 / (1 + costs[n])) for n in np.argsort(costs)[:HITS])
        matches = (
            Match(lines[int(s[alignment.JOB])], s[alignment.START], s[alignment.END], p, frozenset()) for s, p in best
        )
        found[query] = [as_hit(view, query, [match], match.probability, False) for match in matches]
    return found


def boxes_on_words(truth: Truth, hits: dict[str, list[Hit]]) -> Iterator[bool]:
    """Whether each right hit is word-sized, and near where the word's place in the text puts it."""
    for query, query_hits in hits.items():
        for hit in (hit for hit, is_right in truth.judged(query, query_hits) if is_right):
            line, word = truth.line_under((hit.path, hit.page), hit.box), bare(query)
            assert line is not None
            text, xs = " ".join(line.words), [x for x, _ in line.polygon]
            letter = (max(xs) - min(xs)) / len(text)
            places = (max(xs) - letter * sum(found.span()) / 2 for found in re.finditer(rf"\b{word}\b", text))
            reach = letter * len(word) / 2 + 0.12 * (max(xs) - min(xs))
            is_near = any(abs((hit.box[0] + hit.box[2]) / 2 - x) <= reach for x in places)
            yield is_near and 0.3 <= (hit.box[2] - hit.box[0]) / (letter * len(word)) <= 3


def figures_of(dataset: EvaluationSet) -> dict[str, object]:
    truth, hits = dataset.truth, dataset.hits("auto")
    together = truth.score(hits)
    as_read = {query: [hit for hit in found if "word" in hit.matched_by] for query, found in hits.items()}
    judged = [(query, *verdict) for query, found in hits.items() for verdict in truth.judged(query, found)]
    direct = [(query, hit, is_right) for query, hit, is_right in judged if "stem" not in hit.matched_by]
    by_shape = [is_right for _, hit, is_right in judged if hit.matched_by == ("shape",)]
    figures: dict[str, object] = {
        "`map`, Tesseract with fuzzy search": truth.score(fuzzy_hits(dataset)).map,
        "`map`, words as read": truth.score(as_read).map,
        "`map`, letter probabilities": truth.score(by_letters_alone(dataset)).map,
        "`map`, shapes": truth.score(dataset.hits("shape")).map,
        "**`map`, all together**": together.map,
        "Precision of sure hits": together.precision,
        "Recall of sure hits": together.recall,
        "`f1` of sure hits": together.f1,
        "Absent words with a sure hit": len({q for q, hit, _ in direct if hit.sure and not truth.holding.get(bare(q))}),
        "Right, of hits found by shape only": f"{sum(by_shape)}/{len(by_shape)}",
        "Character error rate": character_error_rate(dataset.store, truth),
    }
    if any(len(lines) > 1 for lines in truth.on_page.values()):
        figures["`boxes`"] = float(np.mean(list(boxes_on_words(truth, hits))))
    for low, high in _BANDS:
        verdicts = [is_right for _, hit, is_right in direct if low <= hit.score < high]
        figures[f"Right, of hits scored {low} to {min(high, 1)}"] = f"{sum(verdicts)}/{len(verdicts)}"
    return figures


def shapes_beside_tesseract(dataset: EvaluationSet) -> dict[str, object]:
    hits = dataset.hits("auto")
    as_read = {query: [hit for hit in found if hit.matched_by != ("shape",)] for query, found in hits.items()}
    judged = (verdict for query, found in hits.items() for verdict in dataset.truth.judged(query, found))
    return {
        "`map` without shapes": dataset.truth.score(as_read).map,
        "`map` with them": dataset.truth.score(hits).map,
        "Right hits that only they found": sum(right for hit, right in judged if hit.matched_by == ("shape",)),
    }


def measure(given: Given) -> list[Table]:
    sets = EvaluationSet.chosen(given, NAMES)
    by_tesseract = EvaluationSet.chosen(given, ["degraded"], "tesseract")
    beside_tesseract = {name: shapes_beside_tesseract(dataset) for name, dataset in by_tesseract.items()}
    return [
        Table("Finding words", {name: figures_of(dataset) for name, dataset in sets.items()}, "`map`"),
        Table("With `--readers tesseract`", beside_tesseract, "`map`"),
    ]
