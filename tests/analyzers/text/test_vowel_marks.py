import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.collation.spelling import minor_aspect
from analyzers.collation.witnesses import Witness
from analyzers.records import Word, confidence_of
from analyzers.text.folding import fold, words
from analyzers.text.vowel_marks import markings_of, unvowelled, vowelled_offsets, without_marks
from analyzers.text.written import vowelled_words, written_words

TEXT = st.text("الكتبیأةٱﷺﷲـ ١(\u200c\u064b\u064e\u0650\u0651\u0652\u0654\u0670\u06d6\u06e5", max_size=20)


def test_leaving_marks_out_keeps_hamzas_half_spaces_and_lone_signs():
    assert unvowelled("ذَٰلِكَ ٱلَّذِى ۖ آمَنُوا۟ خانهٔ می‌رَوَد") == "ذلك ٱلذى ۖ آمنوا خانهٔ می‌رود"


def test_marks_add_no_weight_to_a_words_confidence():
    assert confidence_of([Word("كَتَبَ", 0, 0.5, 1.0, "model"), Word("قلم", 0.5, 1, 0.0, "model")]) == 0.5


@pytest.mark.parametrize(
    ("ours", "theirs", "aspect"),
    [("عَلّم", "عَلَّمَ", None), ("شَيئًا", "شيئاً", None), ("عَلَم", "عَلَّم", "vowel marks"), ("علمٌ", "علمٍ", "vowel marks")],
)
def test_two_copies_differ_only_in_marks_that_contradict_each_other(ours, theirs, aspect):
    assert minor_aspect(ours, theirs) == aspect


def test_a_verses_number_is_no_word_of_a_copy():
    assert Witness.typed("قَالَ:أَعُوذُ بِرَبِّ الْفَلَقِ ۝١ مِنْ").folded == ["قال", "اعوذ", "برب", "الفلق", "من"]


@given(TEXT)
def test_leaving_marks_out_changes_no_token_and_loses_no_word(text):
    assert words(unvowelled(text)) == words(text)
    assert unvowelled(text).split() == [unvowelled(word) for word in text.split()]


@given(TEXT)
def test_offsets_lead_back_to_the_same_text(text):
    assert [unvowelled(text[:at]) for at in vowelled_offsets(text)] == [
        unvowelled(text)[:at] for at in range(len(unvowelled(text)) + 1)
    ]


@given(TEXT)
def test_each_letter_keeps_its_marks(text):
    assert tuple(map(without_marks, vowelled_words(text))) == written_words(text)
    assert len(markings_of(text)) == sum(map(str.isalpha, fold(text)))
