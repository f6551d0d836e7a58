"""Which spellings are one word, and which words stay apart."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.text import spellings
from analyzers.text.compounding import compound_kind
from analyzers.text.folding import fold, words
from analyzers.text.minhash import likeness
from analyzers.text.signs import SIGNS
from analyzers.text.spellings import standard_spellings, standard_words, with_marks_unread
from analyzers.text.written import distinctive, written_words

MARKED = st.text("ابسلمهويىءأآؤئةڭګۀَُّٰـ\u200c \ufdfa\ufdf2\ufefb\ufe8baāʿ'1", max_size=20)


def standard(word):
    (written,) = written_words(word)
    return distinctive(standard_spellings(written)[0])


@pytest.mark.parametrize(
    "spellings",
    [
        *("شؤون شئون شؤن", "مسؤول مسئول مسؤل", "المسؤولية المسئولية", "رؤوس رءوس رؤس", "كؤوس كئوس", "رؤوف رءوف"),
        *("قرأوا قرؤوا قرءوا", "يبدأون يبدؤون يبدءون", "جاؤوا جاءوا جاؤا", "يقرؤه يقرأه", "مشؤوم مشئوم"),
        *("مسألة مسئلة", "يسأل يسئل", "نشأة نشئة", "هيئة هيأة", "جرأت جرئت", "توأم توءم", "قراءة قرائة"),
        *("مئة مائة", "مئتين مائتين", "خمسمئة خمسمائة", "ثلثمائة ثلاثمئة", "شيء شئ", "بريء برئ", "شيئا شيأ"),
        *("مبدأ مبدء", "جزأين جزءين جزئين", "يتساءل يتسائل", "إسرائيل إسراءيل", "مروءة مروئة"),
        *("الصلاة الصلوة ٱلصَّلَوٰةَ", "بالزكاة بالزكوة", "الكتاب الكتٰب", "السماوات السموات ٱلسَّمَٰوَٰتِ السمٰوت"),
        *("آمنوا ءامنوا", "القرآن ٱلْقُرْءَانُ", "الآخرة ٱلْـَٔاخِرَةِ", "التوراة ٱلتَّوْرَىٰةَ", "يسألونك يَسْـَٔلُونَكَ"),
        *("الربا ٱلرِّبَوٰا۟", "إسحاق إسحق", "داوود داود", "الليل ٱلَّيْلِ", "الملائكة ٱلْمَلَٰٓئِكَةِ", "آياتنا ءَايَٰتِنَا"),
        *("هذا هَٰذَا", "ذلك ذَٰلِكَ", "الرحمن ٱلرَّحْمَٰنِ الرحمان", "موسى مُوسَىٰ", "الله اللّٰه ﷲ اﷲ", "ولكن وَلَٰكِن"),
        *("پادشاهك پادشاهڭ", "مدرسه مدرسە"),
    ],
)
def test_spellings_of_one_word_have_one_standard(spellings):
    assert len(set(map(standard, spellings.split()))) == 1


@pytest.mark.parametrize(
    "pair",
    [
        *("علم عالم", "كتب كتاب", "صلوات صلاة", "صلوه صلاة", "سأل سئل", "بأس بؤس", "بأس بئس", "أسئلة أسأله"),
        *("بدأ بدء", "قرأ قرئ", "قرأت قرئت", "مؤمن مأمن", "رؤوس روس", "رؤساء رؤوس", "شئون شيون", "مئة مایه"),
        *("فئة فاه", "تأول تؤول", "قراءات قرات", "ثلث ثلاث", "القسم القاسم", "سائل ساءل", "گل كل", "غدوة غداة"),
    ],
)
def test_different_words_have_different_standards(pair):
    first, second = pair.split()
    assert standard(first) != standard(second)


@given(st.text() | MARKED)
def test_a_written_word_folds_to_the_word_in_its_place(text):
    assert list(map(fold, written_words(text))) == words(text)
    assert all(len(word.split()) == 1 for word in standard_words(text))


@given(MARKED)
def test_a_standard_spelling_has_no_dagger_and_no_floating_hamza(text):
    for written in written_words(text):
        assert all({"\u0670", "\u0654"}.isdisjoint(spelling) for spelling in standard_spellings(written))


@given(st.text("اأآءؤئويىلربمسنهةتڭە\u0670\u0654", max_size=7))
def test_no_rule_changes_a_word_that_is_spared_the_rules(word):
    if not spellings._MAY_MEET_A_RULE.search(word):
        assert not any(pattern.search(word) for pattern, _ in spellings._RULES)


@pytest.mark.parametrize("sign", SIGNS)
def test_a_sign_is_its_words_even_when_set_close(sign):
    assert words(f"محمد{sign}قال") == ["محمد", *words(SIGNS[sign]), "قال"]


def test_only_an_alef_inside_the_stem_may_have_been_a_dagger():
    assert set(with_marks_unread("والسماوات")) == {"والسموات", "والسماوت", "والسموت"}
    assert with_marks_unread("قال") == with_marks_unread("امنوا") == []


@pytest.mark.parametrize(
    "spaced", ["دانش آموز", "رفته اند", "هم کار", "گفت و گو", "آن جا", "بر گشت", "عبد الله", "و قال"]
)
def test_runs_that_are_also_one_word(spaced):
    assert compound_kind(words(spaced))


@pytest.mark.parametrize("spaced", ["ما در", "با دام", "در مان", "مرد آن", "به نام", "و ی", "the rapist"])
def test_runs_that_would_be_another_word(spaced):
    assert compound_kind(words(spaced)) is None


def test_lines_in_two_spellings_are_the_same_line():
    assert likeness("وأقيموا الصلوٰة وءاتوا الزكوٰة في شئونكم", "وأقيموا الصلاة و آتوا الزكاة في شؤونكم") == (1, True)
