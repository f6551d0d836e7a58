import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.ocr.alphabet import ALPHABET, pen_order
from analyzers.ocr.traits import target_of
from analyzers.records import Word
from analyzers.text import minhash
from analyzers.text.folding import fold, words
from analyzers.text.joining import sub_words
from analyzers.text.language import detect
from analyzers.text.placing import place_words

ARABIC = st.text("ابتجدرسعفقكلمنهويأإآؤئةىکیَُّـ\u200c\u200f ١۲3،", max_size=40)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("كِتَابٌ", "کتاب"),
        ("كتـــاب", "\u200fكتاب\u200e"),
        ("أإآٱ", "اااا"),
        ("مسؤول", "مسوول"),
        ("مدرسة", "مدرسه"),
        ("على", "علی"),
        ("١٩٩٦", "۱۹۹۶"),
        ("١٩٩٦", "1996"),
        ("ﻛﺘﺎﺏ ﻻ", "كتاب لا"),
        ("ﻛﹷﺘﺐ", "كتب"),
        ("کتاب‌ها", "کتابها"),
        ("كتاب،", "كتاب؟"),
        ("Café", "cafe"),
        ("Bakı", "BAKI"),
    ],
)
def test_spellings_that_fold_alike(first, second):
    assert words(first) == words(second) != []


@pytest.mark.parametrize("letter", "ڭٹڈڑںۆۇپچژگə")
def test_letters_of_other_languages_survive(letter):
    assert fold(letter) == letter


@given(st.text() | ARABIC)
def test_folding_is_idempotent_and_ignores_normal_form(text):
    assert fold(fold(text)) == fold(text) == fold(unicodedata.normalize("NFD", text))


@given(ARABIC)
def test_sub_words_lose_nothing(text):
    assert "".join(sub_words(text)) == text


@given(ARABIC)
def test_pen_order_is_its_own_inverse(text):
    order = pen_order(text)
    assert [order[index] for index in order] == list(range(len(text)))


def test_numbers_are_met_last_digit_first():
    assert "".join(ALPHABET[symbol] for symbol in target_of("سنة ١٩٩٦").symbols) == "سنة 6991"


@pytest.mark.parametrize(
    ("text", "language"),
    [("قال الشيخ في كتابه", "ar"), ("اين را از او گرفتم", "fa"), ("the old book", "en"), ("12 ؟", "und")],
)
def test_language(text, language):
    assert detect(text) == language


def test_a_misread_line_shares_a_band_and_another_line_does_not():
    bands = set(minhash.bands(minhash.letters_of("وبين يديه كتاب قديم في تاريخ المدينة وأخبار أهلها")))
    assert bands & set(minhash.bands(minhash.letters_of("وبين يديه كناب قديم فى تاريخ المدينه واخبار اهلها")))
    assert not bands & set(minhash.bands(minhash.letters_of("ثم سافر الشيخ إلى دمشق في فصل الربيع مع القافلة")))


def test_typed_words_take_the_places_of_the_misread_ones():
    read = [Word("قال", 0.0, 0.1, 1, "model"), Word("السبح", 0.6, 0.9, 0.2, "model")]
    assert [(w.text, w.start, w.end) for w in place_words("قال الشيخ", read)] == [("قال", 0, 0.1), ("الشيخ", 0.6, 0.9)]


@given(ARABIC, ARABIC)
def test_placed_words_stay_on_the_line(typed, seen):
    read = [Word(text, n / 25, (n + 0.8) / 25, 1, "model") for n, text in enumerate(seen.split())]
    placed = place_words(typed, read)
    assert len(placed) == len(typed.split())
    assert all(0 <= word.start <= word.end <= 1 for word in placed)
