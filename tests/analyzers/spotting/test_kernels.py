import json
from functools import reduce
from itertools import groupby, product

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from analyzers.ocr import posteriors
from analyzers.ocr.language_model import word_cost
from analyzers.ocr.line_model import GENERATION
from analyzers.ocr.symbols import SYMBOLS, spell
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.segmentation.components import chosen, connected_components
from analyzers.shape import codes, dtw
from analyzers.shape.letter_forms import COST_UNIT as SHAPE_UNIT
from analyzers.shape.letter_forms import MEASURED_STYLES, Costs
from analyzers.spotting import alignment, calibration, hypotheses
from analyzers.spotting.detections import Batch, whole_lines
from analyzers.spotting.probe import Probe
from tests.support.pages import composed
from tests.support.readings import reading_of

WORDS = st.text("ابتجدرسعكلمنو", min_size=2, max_size=7)


def spots_of(word, reading):
    lines = np.zeros(1, np.int64)
    return alignment.spot(
        *Batch([reading.letters], [b""]).letters, lines, whole_lines(lines), Probe.typed(word).pattern, np.inf
    )


@given(st.lists(WORDS, min_size=1, max_size=5, unique=True), st.data())
def test_every_word_is_spotted_in_its_own_place_at_no_cost(line, data):
    reading = reading_of(" ".join(line))
    word = data.draw(st.sampled_from(reading.words))
    best = spots_of(word.text, reading)[0]
    assert [seen.text for seen in reading.words] == line
    assert best[[alignment.COST, alignment.RIGHT_EDGE, alignment.LEFT_EDGE]].tolist() == [0, 0, 0]
    assert best[[alignment.START, alignment.END]] == pytest.approx([word.start, word.end], abs=1e-3)


def test_a_less_likely_letter_costs_its_log_odds():
    reading = reading_of("قال جبل", [(13, "ح", 0.1)])
    best = spots_of("حبل", reading)[0]
    assert best[alignment.COST] == pytest.approx(np.log(9), abs=0.15)
    assert best[alignment.TOTAL_COST] == pytest.approx(-np.log(0.1), abs=0.15)


def test_a_word_inside_another_pays_for_its_edges():
    best = spots_of("علم", reading_of("المعلمون"))[0]
    assert best[alignment.COST] == 0
    assert min(best[alignment.RIGHT_EDGE], best[alignment.LEFT_EDGE]) > 5


def test_a_doubled_letter_is_not_a_single_one():
    assert spots_of("ممن", reading_of("قال من"))[0, alignment.COST] > 5


def test_each_occurrence_is_one_spot():
    assert len(spots_of("علم", reading_of("علم قال علم"))) == 2


def test_digits_come_out_in_logical_order():
    assert [word.text for word in reading_of("سنة 1996").words] == ["سنة", "1996"]


@given(st.integers(0, 10_000))
@pytest.mark.parametrize("whole_words", [False, True])
def test_trigrams_and_words_agree_with_listing_every_path(whole_words, seed):
    used = [0, 1, 4, 5] if whole_words else [0, 3, 4, 5]
    probabilities = np.random.default_rng(seed).dirichlet(np.full(4, 2.0), 5).clip(0.02)
    costs = np.full((5, len(SYMBOLS)), 20.0)
    costs[:, used] = -np.log(probabilities / probabilities.sum(axis=1, keepdims=True))
    packed = posteriors.pack(costs, costs.argmin(axis=1), np.zeros(5))
    expected = {}
    for path in product(used, repeat=5):
        read = [symbol for symbol, _ in groupby(path) if symbol]
        spaced = [
            "".join(SYMBOLS[symbol] for symbol in run) for is_space, run in groupby(read, (1).__eq__) if not is_space
        ]
        for code in spaced if whole_words else hypotheses.trigram_codes(read):
            expected[code] = expected.get(code, 0) + np.exp(-costs[range(5), path].sum())
    found = set(
        hypotheses.word_hypotheses(packed, 0.02).words
        if whole_words
        else hypotheses.trigram_hypotheses(packed, np.arange(len(SYMBOLS)), 0.02)
    )
    assert {code for code, mass in expected.items() if mass > 0.035} <= found
    assert found <= {code for code, mass in expected.items() if mass > 0.012}


def test_common_words_cost_less_than_nonsense():
    assert word_cost(spell("كتاب")) + 5 < word_cost(spell("كثظب"))


def test_typed_codes_follow_joined_forms_and_include_the_papers():
    assert codes.typed_codes("السياسه")[0] == "h#hqqh#b"
    assert "h#hqqh#hbp" in codes.typed_codes("السياسه")
    assert codes.typed_codes("نون")[0] == "pbj#pj"


@pytest.mark.parametrize(("length", "edits"), [(1, 1), (7, 1), (8, 2), (11, 2), (12, 3)])
def test_allowed_edits(length, edits):
    assert codes.allowed_edits("h" * length) == edits


@given(st.text("hjbpq#", min_size=1, max_size=12), st.text("hjbpq#", max_size=12))
def test_warping_is_edit_distance(code, seen):
    seen = seen.strip("#")
    as_bytes = (np.frombuffer(text.encode(), np.uint8) for text in (code, seen))
    assert codes._dtw_distance(*as_bytes) == Levenshtein.distance(code, seen)


@given(st.integers(0, 10_000), st.integers(1, 12), st.integers(1, 30), st.sampled_from([0, 1]))
def test_connected_components_are_opencvs(seed, height, width, value):
    mask = (np.random.default_rng(seed).random((height, width)) < 0.45).astype(np.uint8)
    runs, stats = connected_components(mask, value)
    theirs = cv2.connectedComponentsWithStats((mask == value).astype(np.uint8), connectivity=8 if value else 4)[2]
    assert sorted(stats[:, :5].tolist()) == sorted(theirs[1:].tolist())
    assert (chosen(runs, np.ones(len(stats), bool), mask.shape) == (mask == value)).all()


@given(st.integers(0, 10_000))
def test_the_shape_kernel_finds_the_cheapest_walk_along_the_chain(seed):
    rng, states, count = np.random.default_rng(seed), 4, 6
    chain = Costs(rng.random((1, states, 3)), rng.random((1, states, 1)), rng.random((1, states, 3)))
    cells = np.column_stack([rng.integers(3, size=count), [0] * count, rng.integers(9, size=count)]).astype(np.uint8)

    def cost(first, moves):
        walk = np.cumsum([0, *moves])
        seen = cells[first : first + len(walk)]
        drawn = chain.body[0, walk, seen[:, 0]] + chain.dots[0, walk, 0] - seen[:, 2] * SHAPE_UNIT
        return drawn.sum() + chain.moves[0, walk[:-1], list(moves)].sum()

    walks = (moves for n in range(2, count) for moves in product(range(3), repeat=n) if sum(moves) == states - 1)
    best = min(cost(first, walk) for walk in walks if walk[0] and walk[-1] for first in range(count - len(walk)))
    stored = np.concatenate([np.zeros(3, np.uint8), cells.ravel()])
    found = dtw.match(stored, np.array([0, len(stored)]), np.zeros(1, np.int64), np.array([[0.0, 1.0]]), chain)
    assert found[0, dtw.ODDS] == pytest.approx(-best)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["both", "shape"])
@pytest.mark.parametrize(("generation", "file"), calibration.FUSIONS.items())
@given(st.integers(0, 1000), st.integers(0, 40))
def test_the_fusion_is_the_mean_log_odds_of_its_stored_networks(kind, file, generation, seed, rows):
    networks = json.loads(file.read_text("utf-8"))[kind]
    features, odds = np.random.default_rng(seed).normal(size=(rows, len(networks[0][0][0]))), []
    for *hidden, (weights, bias) in networks:
        values = reduce(lambda values, layer: np.maximum(values @ layer[0] + layer[1], 0), hidden, features)
        odds.append((values @ weights + bias)[:, 0])
    assert calibration.probability(kind, features, np.full(rows, generation)) == pytest.approx(
        1 / (1 + np.exp(-np.mean(odds, axis=0)))
    )


def test_a_line_keeps_the_calibration_of_the_models_that_read_it():
    older = bytes((0, 0, 0)), bytes((len(MEASURED_STYLES), 0, 0))  # as formats 1 and 5 stored them
    line = read_page(composed("arabic/1.png")[0], ReadingOptions()).lines[0]
    assert Batch([b""] * 3, [*older, line.shapes]).generations.tolist() == [1, 2, GENERATION]
