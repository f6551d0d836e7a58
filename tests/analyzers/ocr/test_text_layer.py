import unicodedata
from itertools import pairwise

import numpy as np
import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.layer_check import with_text_layer
from analyzers.ocr.text_layer import Glyph, place_on_lines, words_of
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Box, Line, Track
from analyzers.text.folding import bare
from analyzers.text.vowel_marks import without_marks
from indexer.sources.files import Address, load_with_layer
from tests.support.pages import TEXTS
from tests.support.readings import reading_of

PLAIN = "جلس الشيخ بين تلاميذه وقرأ عليهم كتابا قديما حتى غابت الشمس وانصرف الناس نحو منازلهم"
LETTER = 30  # pixels


def line_of(text, row=0, doubts=()):
    reading, y = reading_of(without_marks(text), doubts), 50 + 100 * row
    words = tuple(word._replace(text=marked) for word, marked in zip(reading.words, text.split(), strict=True))
    return Line(Track(((3000, y), (3000 - LETTER * len(without_marks(text)), y)), 80), words, reading.letters)


def glyphs_of(pieces, line, is_drawn=True):
    """Each piece is one glyph, from the right. A vowel mark lies over the glyph before it."""
    right, y = line.track.points[0]
    step = line.track.length / sum(len(piece) for piece in pieces if not unicodedata.combining(piece[0]))
    glyphs = []
    for piece in pieces:
        if unicodedata.combining(piece[0]):
            box = Box(round(right + 0.1 * step), y - 40, round(right + 0.6 * step), y + 20)
        else:
            box, right = Box(round(right - step * len(piece)), y - 30, round(right), y + 30), right - step * len(piece)
        glyphs += [Glyph(character, box, is_drawn) for character in piece]
    return glyphs


def settled(seen, pieces, is_drawn=True, doubts=(), others=PLAIN):
    """The words of one line, on a page whose other lines have `others` in the layer."""
    lines = [line_of(seen, 0, doubts), *(line_of(PLAIN, row) for row in (1, 2, 3))]
    glyphs = glyphs_of(pieces, lines[0], is_drawn)
    glyphs += [glyph for line in lines[1:] for glyph in glyphs_of(others, line, is_drawn)]
    return with_text_layer(lines, glyphs)[0].words


def text_of(words):
    return " ".join(word.text for word in words)


@pytest.mark.parametrize(
    ("from_the_right", "meant"),
    [
        (",)gizpieL( tsrﬁ", ["(Leipzig),", "first"]),
        ("كتاب ;41-21 ,htimS nhoJ،", ["كتاب", "12-14;", "Smith,", "John،"]),
        ("كتاب ]الجزء الثاني[، 1781.", ["كتاب", "[الجزء", "الثاني]،", "1871."]),
        ("كتاب) ثم (الجزء", ["كتاب)", "ثم", "(الجزء"]),
    ],
)
def test_punctuation_and_ligatures_come_out_in_logical_order(from_the_right, meant):
    glyphs = [Glyph(c, Box(980 - 20 * n, 30, 1000 - 20 * n, 70)) for n, c in enumerate(from_the_right)]
    line = Line(Track(((1000, 50), (0, 50)), 40), ())
    (placed,) = place_on_lines(glyphs, [line])
    assert [word.text for word in words_of(placed, line.track, 1)] == meant


@pytest.mark.parametrize("is_drawn", [True, False])
@pytest.mark.parametrize(
    "pieces",
    [
        [*"الحمد ", "هلل", *" ولا بيت"],
        [*"الحمد هلل ولا بيت"],
        [*"الحمد لله ول بيت"],
        [*"الحمد لله ولا بنت"],
        [*"الحمد لله ولا ب\ue001ت"],
        [*"الحمد لله ولا abc"],
        [*"الح مد للهولا بيـت"],
    ],
    ids=["backward ligature", "backward letters", "lost letter", "dots", "private glyph", "Latin glyphs", "spaces"],
)
def test_a_layer_does_not_spoil_what_is_plainly_read(pieces, is_drawn):
    assert text_of(settled("الحمد لله ولا بيت", pieces, is_drawn)) == "الحمد لله ولا بيت"


@pytest.mark.parametrize(
    ("chance", "is_drawn", "word"), [(0.3, False, "بنت"), (0.02, False, "بيت"), (0.02, True, "بنت")]
)
def test_a_layer_settles_what_the_ink_leaves_in_doubt_and_drawn_type_counts_for_more(chance, is_drawn, word):
    (read,) = settled("بيت", "بنت", is_drawn, doubts=[(4, "ن", chance)])
    assert (read.text, read.reader) == (word, "layer" if word == "بنت" else "model")


def test_a_layer_that_is_often_wrong_settles_nothing():
    often_wrong = PLAIN.replace("ت", "ث").replace("ق", "ف")
    assert text_of(settled("بيت", "بنت", doubts=[(4, "ن", 0.3)], others=often_wrong)) == "بيت"


def test_spaces_come_from_the_picture_and_spelling_from_drawn_type():
    assert text_of(settled("انواع الخطوط", "أنواعا لخطوط")) == "أنواع الخطوط"
    assert text_of(settled("انواع الخطوط", "أنواع الخطوط", is_drawn=False)) == "انواع الخطوط"


@pytest.mark.parametrize(
    ("in_the_layer", "is_drawn", "meant"),
    [
        ("قال و ذلك حسن", True, "قال و ذلك حسن"),
        ("قال و ذلك حسن", False, "قال وذلك حسن"),
        ("قال وذلك ح سن", True, "قال وذلك حسن"),  # the ink joins those letters
        ("قالو ذلك حسن", True, "قال وذلك حسن"),
    ],
)
def test_drawn_type_parts_a_word_only_at_a_gap_in_its_ink(in_the_layer, is_drawn, meant):
    words = settled("قال وذلك حسن", in_the_layer, is_drawn)
    assert text_of(words) == meant
    assert all(word.start < word.end <= after.start for word, after in pairwise(words))


@pytest.mark.parametrize(
    ("seen", "from_the_right", "meant"),
    [
        ("قال (كذا) ثم", "قال )كذا( ثم", "قال (كذا) ثم"),
        ("قال كذا ثم", "قال ]كذا[، ثم", "قال [كذا]، ثم"),
        ("قال، كذا؟ ثم", "قال, كذا? ثم", "قال، كذا؟ ثم"),
        ("قال ﷺ كذا", "قال r كذا", "قال ﷺ كذا"),
        (f"قال ({LATIN_WORD} {LATIN_WORD})، ثم", "قال )kroY weN(، ثم", "قال (New York)، ثم"),
        (f"قال ({LATIN_WORD} {LATIN_WORD})، ثم", "قال (kroY weN)، ثم", "قال (New York)، ثم"),
    ],
)
def test_signs_face_their_words_and_symbol_fonts_are_not_believed(seen, from_the_right, meant):
    assert text_of(settled(seen, from_the_right)) == meant


def test_digits_keep_the_script_of_the_picture():
    line = line_of("سنة 1996")
    line = Line(line.track, (line.words[0], line.words[1]._replace(text="١٩٩٦")), line.letters)
    assert with_text_layer([line], glyphs_of("سنة 6991", line))[0].text == "سنة ١٩٩٦"


@pytest.mark.parametrize(
    ("seen", "in_the_layer", "meant"),
    [
        ("عَلم الدَرس", "عَلَّمَ الدَّرْسَ", "عَلَّمَ الدَّرْسَ"),
        ("عَلَّمَ الدَّرْسَ", "علم الدرس", "عَلَّمَ الدَّرْسَ"),
        ("عَلَّمَ الدَّرْسَ", "عَلَمَ الدرسُ", "عَلَّمَ الدَّرْسُ"),
        ("عَلَمًا كَثيرًا", "علماً كثيراً", "عَلَماً كَثيراً"),
        ("وَلا تَقل", "وَل تَقُلْ", "وَلا تَقُلْ"),
        ("وَالكتاب", "وَالْكِثَابُ", "وَالْكِتابُ"),
    ],
)
def test_marks_come_from_the_layer_and_from_the_model_where_it_has_none(seen, in_the_layer, meant):
    assert text_of(settled(seen, in_the_layer)) == unicodedata.normalize("NFC", meant)


def test_a_mark_that_a_font_maps_wrongly_throughout_is_not_taken():
    assert text_of(settled("بِسمِ رَبِ الناس", "بِّسْمِّ رَبِّ الناسِّ")) == "بِسْمِ رَبِ الناس"


def test_a_layer_that_is_often_wrong_lends_no_marks():
    assert text_of(settled("علم", "عَلِمَ", others=PLAIN.replace("ت", "ث").replace("ق", "ف"))) == "علم"


def test_a_ligature_that_lost_a_letter_does_not_beat_a_fair_reading():
    assert text_of(settled("الاكرم", "الكرم", doubts=[(7, "∅", 0.02)])) == "الاكرم"


@pytest.mark.parametrize(("seen", "meant"), [("علم الدرس", "علم الدرس"), ("عَلمَ الدرسَ", "عَلِمَ الدَرْسَ")])
def test_a_hidden_layers_marks_are_taken_only_if_the_picture_has_some(seen, meant):
    assert text_of(settled(seen, "عَلِمَ الدَرْسَ", is_drawn=False)) == meant


@given(st.text(min_size=1, max_size=30), st.booleans())
def test_no_layer_changes_the_letters_of_a_plain_reading(in_the_layer, is_drawn):
    assert bare(text_of(settled("الحمد لله", "ا" + in_the_layer, is_drawn))) == "الحمدلله"


def test_wrong_dots_in_a_scans_hidden_layer_are_not_read(library, tmp_path):
    (document,) = (document for document in library.documents() if document.language == "ar")
    (exported,) = library.export(document.id, "pdf", tmp_path)
    with pikepdf.open(exported) as pdf:
        for font in pdf.pages[0].Resources.Font.values():
            font.ToUnicode.write(font.ToUnicode.read_bytes().replace(b"> <0634>", b"> <0633>"))  # ش as س
        pdf.save(tmp_path / "spoilt.pdf")
    page, layer = load_with_layer(tmp_path / "spoilt.pdf", Address((), 1))
    assert "ش" not in {glyph.text for glyph in layer}
    assert not any(glyph.is_drawn for glyph in layer)
    first = read_page(np.asarray(page), ReadingOptions(), layer).lines[0]
    assert first.text == TEXTS["arabic/1.png"][0]
    assert [word.text for word in first.words if word.reader == "model"] == ["الشيخ"]
