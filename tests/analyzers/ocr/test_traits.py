import unicodedata

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.ocr.alphabet import HALF_SPACE, MARKS, VOWELS, as_seen, as_written
from analyzers.ocr.spacing import respaced
from analyzers.ocr.traits import HAS, LACKS, TRAITS, UNTOLD, WESTERN, target_of, untold_by, with_traits
from analyzers.text.vowel_marks import SHADDA
from tests.support.readings import reading_of

LETTERS = st.builds(
    "{}{}{}".format, st.sampled_from("بتجسعقلمن"), st.sampled_from(["", *VOWELS]), st.sampled_from(["", SHADDA])
)
WORDS = st.lists(st.lists(LETTERS, min_size=1, max_size=4).map("".join), min_size=1, max_size=2).map(HALF_SPACE.join)
NUMBERS = st.from_regex("[0-9]{1,4}([.,/][0-9]{1,3})?|[٠-٩]{1,4}([٫٬،/][٠-٩]{1,3})?", fullmatch=True)


@given(st.lists(WORDS | NUMBERS, min_size=1, max_size=4))
def test_what_a_model_is_taught_is_decoded_as_the_same_text(words):
    assert [word.text for word in reading_of(" ".join(words)).words] == [unicodedata.normalize("NFC", w) for w in words]


@given(st.text("ابهیكۀە١۲3 (),.\u200cـ" + MARKS, max_size=12))
def test_any_text_has_one_symbol_and_one_row_of_traits_for_each_character_seen(text):
    symbols, traits = target_of(text, untold="")
    assert len(symbols) == len(traits) == len(as_seen(text))


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("قال : ( نعم ) .", "قال: (نعم)."),
        ("باب . . . ١٢", "باب . . . ١٢"),
        ("ءَايَـٰتٍ ۖ", "ءَايَٰتٍ"),
        ("می‌رود را‌ها", "مى‌رود راها"),
        ("۱۴ و 14", "١٤ و 14"),
    ],
)
def test_a_transcription_is_brought_to_one_spelling(typed, written):
    assert as_written(typed) == written


def test_a_transcription_with_no_marks_says_nothing_of_them():
    fatha, western = TRAITS.index("\u064e"), TRAITS.index(WESTERN)
    for text, column, told in (
        ("كتب", fatha, [UNTOLD] * 3),
        ("كَتب", fatha, [HAS, LACKS, LACKS]),
        ("١", western, [LACKS]),
    ):
        assert target_of(text, untold_by(text)).traits[:, column].tolist() == told
    assert not target_of("12", untold_by("12")).traits[:, western].any()  # many type so whatever the page has


def test_a_tanwin_that_the_model_shares_between_two_letters_is_written_once():
    for before, on_alef, written in ((0.35, 0.4, "شكراً"), (0.7, 0.6, "شكرًا"), (0.1, 0.1, "شكرا")):
        probabilities = np.zeros((4, len(TRAITS)))
        probabilities[2:, TRAITS.index("\u064b")] = before, on_alef
        assert with_traits("شكرا", probabilities) == written


@pytest.mark.parametrize(
    ("seen", "half_space_after", "mended"),
    [
        ("قال( نعم )له", None, "قال (نعم) له"),
        ("« نعم »", None, "«نعم»"),
        ("مى رود تا", 1, "مىرود تا"),
        ("خانە ها", None, "خانەها"),
    ],
)
def test_spaces_are_mended(seen, half_space_after, mended):
    traits = np.zeros((len(seen), len(TRAITS)))
    if half_space_after:
        traits[half_space_after, TRAITS.index(HALF_SPACE)] = 1
    assert respaced(seen, traits)[0] == mended


def test_the_marks_that_types_draw_on_allah_are_kept_only_if_it_is_vowelled():
    assert [word.text for word in reading_of("اللّٰه للّه، اللّٰهِ اللّهم").words] == ["الله", "لله،", "اللّٰهِ", "اللّهم"]


@pytest.mark.parametrize(
    ("seen", "read"),
    [("باب ..0000000... 12", "باب ............ 12"), ("به 1000.00 نفر", "به 1000000 نفر"), ("0.005", "0.005")],
)
def test_a_row_of_dots_is_all_zeros_or_all_a_leader(seen, read):
    assert " ".join(word.text for word in reading_of(seen).words) == read
