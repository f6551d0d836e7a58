from hypothesis import given
from hypothesis import strategies as st

from analyzers.text.folding import fold, words
from analyzers.text.vowel_marks import markings_of, unvowelled, vowelled_offsets, without_marks
from analyzers.text.written import vowelled_words, written_words

TEXT = st.text("الكتبیأةٱﷺﷲـ ١(\u200c\u064b\u064e\u0650\u0651\u0652\u0654\u0670\u06d6\u06e5", max_size=20)


def test_leaving_marks_out_keeps_hamzas_half_spaces_and_lone_signs():
    assert unvowelled("ذَٰلِكَ ٱلَّذِى ۖ آمَنُوا۟ خانهٔ می‌رَوَد") == "ذلك ٱلذى ۖ آمنوا خانهٔ می‌رود"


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
