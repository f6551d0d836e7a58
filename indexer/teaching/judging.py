"""How well a line model serves on transcribed lines that it did not learn from: in its text, and in search."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from analyzers.ocr.alphabet import as_seen
from analyzers.ocr.line_model import line_model
from analyzers.ocr.traits import target_of
from analyzers.pipeline import ReadingOptions, describe_line
from analyzers.records import Line
from analyzers.spotting import detections
from analyzers.spotting.calibration import probability
from analyzers.spotting.probe import Probe
from analyzers.text.folding import is_arabic_script, words
from indexer.teaching.ctc import ctc_loss, softmax
from indexer.teaching.samples import TrainingSample

_SHORTEST_QUERY = 3  # letters
_LEAST_GAIN = 0.005  # in search error: one word in 200. Less is not worth a slower model.
_TEMPERATURES = np.linspace(0.9, 2, 12)


@dataclass(frozen=True)
class Verdict:
    letter_error: float  # of the text that is shown, after folding
    mean_precision: float  # mean average precision of the lines that each word finds
    search_error: float  # the squared error of hits' probabilities, for each word that is there: a Brier score

    def is_better_than(self, other: "Verdict") -> bool:
        is_nearer = self.search_error < other.search_error - _LEAST_GAIN
        return is_nearer and self.mean_precision >= other.mean_precision


def query_words(samples: Sequence[TrainingSample]) -> set[str]:
    listed = (word for sample in samples for word in words(sample.text))
    return {word for word in listed if len(word) >= _SHORTEST_QUERY and is_arabic_script(word)}


def judge(model: Path | None, samples: Sequence[TrainingSample], decoys: Collection[str] = ()) -> Verdict:
    """Search the lines for each of their words, and for `decoys`, which a model may have learned by heart."""
    lines = [describe_line(sample.found(), ReadingOptions(model=model)) for sample in samples]
    batch = detections.Batch([line.letters for line in lines], [line.shapes for line in lines])
    numbers, truths = np.arange(len(lines)), [words(sample.text) for sample in samples]
    precisions, squared_error, present = [], 0.0, 0
    for query in sorted(query_words(samples) | set(decoys)):
        probe, scores = Probe.typed(query), np.zeros(len(lines))
        if probe.pattern:
            seen = detections.by_both(batch, probe, numbers, detections.whole_lines(numbers))
            np.maximum.at(scores, seen.lines, probability("both", seen.features, batch.generations[seen.lines]))
        is_there = np.array([query in truth for truth in truths])
        counts = is_there | np.array([query not in "".join(truth) for truth in truths])  # not inside another word
        squared_error += float(np.square(scores - is_there)[counts].sum())
        present += int(is_there.sum())
        if is_there.any():
            ranks = np.flatnonzero(is_there[counts][np.lexsort((is_there[counts], -scores[counts]))]) + 1
            precisions.append(np.mean(np.arange(1, len(ranks) + 1) / ranks))
    figures = letter_error(lines, samples), np.mean(precisions or 0), squared_error / max(present, 1)
    return Verdict(*(round(float(figure), 4) for figure in figures))


def letter_error(lines: Sequence[Line], samples: Sequence[TrainingSample]) -> float:
    wrong = total = 0
    for line, sample in zip(lines, samples, strict=True):
        truth = " ".join(words(as_seen(sample.text)))
        wrong += Levenshtein.distance(truth, " ".join(words(line.text)))
        total += len(truth)
    return wrong / max(total, 1)


def fitted_temperature(model: Path, samples: Sequence[TrainingSample]) -> float:
    """By what to divide the model's scores so that it is as sure as it is right. Search needs its doubts."""
    losses = np.zeros(len(_TEMPERATURES))
    for sample in samples:
        scores = np.log(line_model(model).look_at(sample.found()).symbols + 1e-30)
        target = target_of(sample.text).symbols
        for number, temperature in enumerate(_TEMPERATURES):
            losses[number] += ctc_loss(softmax(scores / np.float32(temperature)), target)[0]
    return float(_TEMPERATURES[losses.argmin()])
