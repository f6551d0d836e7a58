import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.ocr.decoding import confidence_at_a_glance
from analyzers.ocr.spacing import overruled_breaks
from analyzers.ocr.symbols import BOUNDARY, spell
from analyzers.ocr.word_list import ROOT, step, word_list, write_word_list
from analyzers.records import confidence_of
from tests.support.readings import reading_of

WORDS = st.text("ابتجحدرسصطعفقكلمنهوي", min_size=1, max_size=12)


def text_of(reading):
    return " ".join(word.text for word in reading.words)


def frame_of(letter):
    return 3 * letter + 1


@pytest.mark.parametrize(
    ("seen", "letter", "other", "meant"),
    [("البروتوكول", 6, "ف", "البروتوكول"), ("الاخطبوض", 7, "ط", "الاخطبوط"), ("الفيزباء", 5, "ي", "الفيزياء")],
)
def test_doubtful_ink_is_read_as_a_word_that_exists(seen, letter, other, meant):
    assert text_of(reading_of(seen, [(frame_of(letter), other, 0.25)])) == meant


@given(st.lists(WORDS, min_size=1, max_size=4))
def test_plain_ink_is_read_as_it_stands_though_it_is_no_word(words):
    assert text_of(reading_of(" ".join(words))) == " ".join(words)


def test_a_notes_mark_stays_on_a_listed_word():
    assert text_of(reading_of("القزويني٢ قال", [(frame_of(7) + 1, " ", 0.3)])) == "القزويني٢ قال"


@pytest.mark.parametrize(("space", "meant"), [(0.1, "كتابخانه"), (0.55, "كتاب\u200cخانه"), (0.82, "كتاب خانه")])
def test_a_break_in_the_ink_of_a_listed_word_is_kept_and_casts_no_doubt_on_it(space, meant):
    reading = reading_of("كتابخانه", [(frame_of(3) + 1, " ", space)])
    assert text_of(reading) == meant
    assert confidence_of(reading.words) > 0.5


def test_a_break_over_two_frames_is_as_plain_as_the_plainer():
    doubts = [(frame_of(3) + 1, " ", 0.82), (frame_of(3) + 2, " ", 0.51)]
    assert overruled_breaks(np.array([0, *spell("ب"), 0, 0, *spell("خ")]), np.array([0, 0, 0.82, 0.51, 0])) == [2]
    assert text_of(reading_of("كتابخانه", doubts)) == "كتاب خانه"


@given(st.dictionaries(WORDS, st.floats(1e-6, 1), min_size=1, max_size=8), WORDS)
def test_a_stored_list_gives_each_word_its_share_and_no_other_word_any(tmp_path_factory, frequencies, other):
    file = tmp_path_factory.mktemp("words") / "list.npz"
    write_word_list({bytes([*spell(word), BOUNDARY]): share for word, share in frequencies.items()}, file)
    for word in {*frequencies, other}:
        node, probability = ROOT, 1.0
        for symbol in (*spell(word), BOUNDARY):
            node, of_symbol = step(word_list(file), node, symbol)
            probability *= of_symbol
        if word in frequencies:
            rounding = (len(word) + 1) / 4  # nats
            assert abs(math.log(probability * sum(frequencies.values()) / frequencies[word])) <= rounding
        else:
            assert probability == 0


def test_a_glance_gives_the_confidence_that_decoding_does():
    reading = reading_of("جلس الشيخ بين تلاميذه", [(frame_of(1), "ك", 0.3), (frame_of(11), "ت", 0.2)])
    assert confidence_at_a_glance(reading.posteriors) == pytest.approx(confidence_of(reading.words), abs=0.001)
    assert confidence_of(reading.words) < 0.95
