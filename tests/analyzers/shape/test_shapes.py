from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from analyzers.shape import cells, codes
from analyzers.shape.decoding import spelt_by_shape
from analyzers.shape.letter_forms import generation_of, stored_cells, stored_form
from indexer.synthetic.hands import Hand, write
from indexer.synthetic.pages import bundled_faces
from indexer.synthetic.pen import Pen
from indexer.teaching.samples import TrainingSample

TEXT = "وصل الطالب الي المدينه قبل طلوع الشمس"


def printed(text):
    faces = bundled_faces()
    return write(text, Hand(faces[:1], faces), Random(0))[0]


def described(ink):
    return cells.describe(TrainingSample.alone(ink, "").found().strip())


@given(st.lists(st.tuples(st.integers(0, 143), st.integers(0, 15)), min_size=1, max_size=12))
def test_a_run_of_cells_has_one_beginning_and_its_dots_once(pairs):
    bodies, nearby = np.array(pairs).T
    packed = cells.packed(bodies, nearby)
    assert (packed[:, 0] >> 1 == bodies >> 1).all()
    assert (packed[:, 1] // cells.DOT_VALUES == nearby).all()
    assert (packed[:, 0] & 1).sum() == np.count_nonzero(np.diff(bodies & 1, prepend=0) == 1)
    assert np.count_nonzero(packed[:, 1] % cells.DOT_VALUES) == np.count_nonzero(
        nearby[np.diff(nearby, prepend=0) != 0]
    )


@pytest.mark.parametrize("width", [1, 4, 50, 5000])
def test_a_blank_strip_of_any_width_has_sixteen_cells_to_its_height(width):
    assert len(cells.describe(np.zeros((40, width), np.float32))) == max(round(width / 50 * 16), 1)


def test_a_printed_word_has_the_code_that_its_letters_give():
    assert codes.ink_code(described(printed("السياسة"))) in codes.typed_codes("السياسه")


@pytest.mark.parametrize(("ink", "least"), [(printed, 0.85), (Pen(Random(3)).write, 0.7)])
def test_shapes_alone_nearly_spell_print_and_a_pen(ink, least):
    stored = stored_form(described(ink(TEXT)))
    assert generation_of(stored) == 2  # by its style, which is not one that rules measured
    assert Levenshtein.normalized_similarity(spelt_by_shape(stored_cells(stored), stored[0]), TEXT) > least
