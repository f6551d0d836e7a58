"""Fits the calibration on books and hands that the line model never saw."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from random import Random

import numpy as np
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler

from analyzers.arrays import Array
from analyzers.spotting import detections
from analyzers.spotting.probe import Probe
from analyzers.text.folding import is_arabic_script, words
from analyzers.text.placing import place_words
from search_api.evaluation.relevance import is_inflection
from training.corpus import Corpus
from training.fonts import FontShelf
from training.unseen_lines import SHELF, Known, everyday_hand, number_shelf, unseen_shelves

_QUERIES, _ABSENT = 420, 50
_NETWORKS = 4


def fit_calibration(data: Path, fonts: Path, work: Path, out: Path) -> None:
    corpus, random = Corpus(data / "text"), Random(0)
    tables: dict[str, list[tuple[Array, Array]]] = defaultdict(list)
    shelves = unseen_shelves(data, corpus, shelf_of_fonts := FontShelf(fonts), work)
    others = ("everyday", everyday_hand(data, work), 2), ("numbers", number_shelf(corpus, shelf_of_fonts), 1)
    for name, shelf, weight in chain(shelves, others):
        for kind, features, labels in _examples(shelf, corpus, random):
            tables[kind] += [(features, labels)] * weight
        print(f"{name}: {len(shelf)} lines", flush=True)
    fitted = {kind: _fit(*map(np.concatenate, zip(*rows, strict=True))) for kind, rows in tables.items()}
    out.write_text(json.dumps(fitted, separators=(",", ":")) + "\n", "utf-8")


def _examples(shelf: Sequence[Known], corpus: Corpus, random: Random) -> Iterator[tuple[str, Array, Array]]:
    batch = detections.Batch([known.line.letters for known in shelf], [known.line.shapes for known in shelf])
    truth = [[(w, word) for word in place_words(k.text, k.line.words) for w in words(word.text)] for k in shelf]
    present = sorted({w for line in truth for w, _ in line if w.isdecimal() or (len(w) > 1 and is_arabic_script(w))})
    absent = [
        w for language in ("ar", "fa") for raw in corpus.passage(language, _ABSENT // 2, random) for w in words(raw)
    ]
    everywhere = np.arange(len(shelf))
    # A small shelf has too few false detections for each true one, so it is asked more words that it lacks.
    absent += [w for raw in corpus.passage("ar", 2 * max(SHELF - len(shelf), 1), random) for w in words(raw)]
    for query in random.sample(present, min(_QUERIES, len(present))) + sorted(set(absent) - set(present)):
        probe = Probe.typed(query)
        for kind, sight, usable in (
            ("both", detections.by_both, probe.pattern),
            ("shape", detections.by_shape, probe.chain),
        ):
            if usable and (len(query) > 1 or query.isdecimal()):
                seen = sight(batch, probe, everywhere, detections.whole_lines(everywhere))
                beneath = (
                    [w for w, word in truth[line] if word.start - 0.01 < place < word.end + 0.01]
                    for line, place in zip(seen.lines, seen.places.mean(axis=1), strict=True)
                )
                labels = np.array([_label(query, there) for there in beneath], int)
                yield kind, seen.features[labels >= 0], labels[labels >= 0]


def _label(query: str, there: list[str]) -> int:
    """An inflection is neither right nor wrong, and is left out."""
    return 1 if query in there else -1 if any(is_inflection(query, word) for word in there) else 0


def _fit(features: Array, labels: Array) -> list[list[tuple[list[list[float]], list[float]]]]:
    """Most false detections are plainly false; a tenth of them, weighted up, teaches as much."""
    scaler, networks = StandardScaler().fit(features), []
    print(f"{len(labels)} detections, {labels.sum()} true", flush=True)
    for seed in range(_NETWORKS):
        rng = np.random.default_rng(seed)
        rough = MLPClassifier((8,), max_iter=3, batch_size=512, learning_rate_init=0.01, random_state=seed)
        is_plain = (labels == 0) & (
            rough.fit(scaled := scaler.transform(features), labels).predict_proba(scaled)[:, 1] < 0.003
        )
        kept = ~is_plain | (rng.random(len(labels)) < 0.1)
        network = MLPClassifier((24, 12), alpha=0.02, batch_size=256, max_iter=40, random_state=seed)
        network.fit(scaled[kept], labels[kept], sample_weight=np.where(is_plain[kept], 10, 1))
        weights, biases = network.coefs_, network.intercepts_
        weights[0] = weights[0] / scaler.scale_[:, None]
        biases[0] = biases[0] - scaler.mean_ @ weights[0]
        networks.append([(w.round(5).tolist(), b.round(5).tolist()) for w, b in zip(weights, biases, strict=True)])
    return networks
