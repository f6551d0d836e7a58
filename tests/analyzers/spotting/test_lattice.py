"""Tokens, the word lattice that is stored for them, and the spelling of shapes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Line, Track, Word
from analyzers.shape.decoding import spelt_by_shape
from analyzers.shape.letter_forms import stored_cells
from analyzers.spotting import calibration, detections
from analyzers.spotting.lattice import InkedLine, word_lattice
from analyzers.spotting.probe import Probe
from analyzers.spotting.word_batch import Spelt, weigh_words
from analyzers.text.folding import words
from analyzers.text.tokens import covered_tokens, spans_of, tokens_of
from indexer.catalogue.lines import pack_lines
from tests.support.pages import composed
from tests.support.readings import reading_of

TRACK = Track(((500, 10), (0, 10)), 100.0)


@pytest.fixture(scope="module")
def lines():
    return read_page(composed("arabic/1.png")[0], ReadingOptions(frozenset({"model"}))).lines


def lattice_of(reading):
    lattice = word_lattice([InkedLine(reading.letters, b"", tokens_of(reading.words, lambda: TRACK))])
    return set(zip(lattice.words, lattice.tokens.first.tolist(), lattice.tokens.last.tolist(), strict=True))


@given(
    st.lists(st.text("كتأبیةًـﷺ1، \nAß", max_size=3) | st.text("كتأبیةئگ", min_size=1) | st.just("ب" * 61), max_size=3)
)
def test_a_stored_line_gives_the_usual_tokens_by_its_short_cuts(spellings):
    words = tuple(Word(text, n / 4, (n + 1) / 4, 1, "model") for n, text in enumerate(spellings))
    (line,), usual = pack_lines([Line(TRACK, words)]), tokens_of(words, lambda: TRACK)
    assert [line.token(n) for n in range(len(usual) + 1)] == [*usual, None]
    assert line.token_spans.tolist() == [[token.start, token.end] for token in usual]


def test_a_word_with_punctuation_inside_is_several_tokens_and_an_unread_line_has_blank_ones():
    tokens = tokens_of([Word("قالَ:حدثنا", 0.1, 0.9, 1, "model"), Word("،", 0.9, 1, 1, "model")], lambda: TRACK)
    assert [(token.text, token.word, round(token.end, 2)) for token in tokens] == [("قال", 0, 0.4), ("حدثنا", 0, 0.9)]
    assert [token.text for token in tokens_of([], lambda: TRACK)] == [""] * 5


@given(st.floats(0, 1), st.floats(0, 1))
def test_any_stretch_covers_a_run_of_tokens_that_touches_it(first, second):
    start, end = sorted((first, second))
    tokens = tokens_of([], lambda: TRACK)
    (low,), (high,), _ = covered_tokens([spans_of(tokens)], np.zeros(1), np.array([[start, end]]))
    assert low <= high
    assert all(token.start <= end and start <= token.end for token in tokens[low : high + 1])


@given(word=st.text("ابتجدرسعكلمنوءي", min_size=1, max_size=6) | st.sampled_from(["كتاب", "الملا", "طلاب", "1996"]))
def test_a_batch_weighs_a_word_exactly_as_a_search_does(lines, word):
    batch, numbers = (
        detections.Batch([line.letters for line in lines], [line.shapes for line in lines]),
        np.arange(len(lines)),
    )
    alone = detections.by_both(batch, Probe.typed(word), numbers, detections.whole_lines(numbers))
    spelt = Spelt.of([word[::-1] if word.isdecimal() else word] * len(lines))
    together = weigh_words(batch, spelt, numbers, detections.whole_lines(numbers), np.zeros(len(lines), np.int64))
    assert together.places.tolist() == alone.places.tolist()
    assert together.probabilities == pytest.approx(
        calibration.probability("both", alone.features, batch.generations[alone.lines])
    )


def test_the_lattice_has_a_doubted_letters_other_reading_and_numbers_in_logical_order(monkeypatch):
    monkeypatch.setattr("analyzers.spotting.lattice.LEAST_KEPT", 0)
    assert {("جبل", 1, 1), ("حبل", 1, 1), ("1996", 2, 2)} <= lattice_of(reading_of("قال جبل 1996", [(13, "ح", 0.1)]))


def test_the_lattice_allows_for_a_lost_or_an_added_space(monkeypatch):
    monkeypatch.setattr("analyzers.spotting.lattice.LEAST_KEPT", 0)
    assert {("عبد", 0, 0), ("الله", 0, 0), ("المدينه", 1, 2)} <= lattice_of(reading_of("عبدالله المد ينة"))


def test_shapes_alone_spell_most_of_a_printed_line(lines):
    for line in lines[:4]:
        spelt = spelt_by_shape(stored_cells(line.shapes), line.shapes[0])
        assert Levenshtein.normalized_similarity(spelt, " ".join(words(line.text))) > 0.6
