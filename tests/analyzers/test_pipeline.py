from random import Random

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from analyzers.ocr.text_layer import Glyph, turned
from analyzers.ocr.vote import in_logical_order, vote
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Box, Track, Word
from analyzers.segmentation.binarisation import nick, smoothed
from analyzers.text.folding import words
from benchmarks.typesetting import Sheet, Type
from indexer.synthetic.pages import FONTS, compose
from indexer.synthetic.spelling import ornamented
from tests.support.desk import FONT
from tests.support.pages import TEXTS, composed, lies_on, true_box
from tests.support.typeset import kinds_of
from training import figures

NAME = "arabic/1.png"
AUTO = ReadingOptions()


def error_of(page, lines=TEXTS[NAME]):
    read, true = (" ".join(words(" ".join(texts))) for texts in ((line.text for line in page.lines), lines))
    return Levenshtein.normalized_distance(read, true)


def box_of(page, text):
    return next(line.track.box(w.start, w.end) for line in page.lines for w in line.words if w.text == text)


@pytest.mark.slow
@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("negative", [False, True])
def test_any_quarter_turn_or_polarity_gives_the_upright_page(turns, negative):
    grey = composed(NAME)[0]
    page = read_page(np.rot90(255 - grey if negative else grey, turns), AUTO)
    assert (page.size, page.quarter_turns, page.negative) == (grey.shape[::-1], -turns % 4, negative)
    assert error_of(page) < 0.03
    assert lies_on(box_of(page, "المسجد"), true_box(NAME, "المسجد"))


def test_boxes_follow_a_skewed_and_curved_page():
    grey = np.pad(composed(NAME)[0], 80, "edge")
    ys, xs = np.indices(grey.shape, np.float32)

    def sag(x):
        return 0.09 * (x - 500) + 14 * np.sin(x / 170)

    page = read_page(cv2.remap(grey, xs, ys - sag(xs), cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE), AUTO)
    left, top, right, bottom = np.add(true_box(NAME, "تلاميذه"), 80)
    drop = sag((left + right) / 2)
    assert error_of(page) < 0.04
    assert lies_on(box_of(page, "تلاميذه"), Box(left, top + drop, right, bottom + drop))


@pytest.mark.parametrize("scale", [0.4, 3])
def test_small_and_large_writing(scale):
    assert (
        error_of(read_page(cv2.resize(composed(NAME)[0], None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), AUTO))
        < 0.05
    )


def test_full_vowel_marks_do_not_throw_the_reader():
    grey, _ = compose([ornamented(line, 0.9, 0, Random(0)) for line in TEXTS[NAME]])
    assert error_of(read_page(grey, AUTO)) < 0.05


@pytest.mark.parametrize("number", ["١٩٩٦", "۱۴۵۲", "2087"])
def test_three_kinds_of_digit(number):
    page = read_page(compose([f"طبع الكتاب سنة {number} في القاهرة", TEXTS[NAME][0]])[0], AUTO)
    assert words(number)[0] in words(page.lines[0].text)


@pytest.mark.slow
@pytest.mark.parametrize("shade", [0, 128, 255])
@pytest.mark.parametrize("shape", [(900, 600), (1, 1), (14, 3000)])
def test_a_blank_page_has_no_lines(shade, shape):
    assert read_page(np.full(shape, shade, np.uint8), AUTO).lines == ()


def test_two_columns_are_read_right_then_left():
    right, left = TEXTS[NAME][:5], TEXTS["arabic/2.png"]
    page = read_page(np.hstack([compose(left)[0][:, 60:-60], compose(right)[0][:, 60:-60]]), AUTO)
    assert error_of(page, [*right, *left]) < 0.04


def test_verse_is_read_across():
    firsts = [
        "طلبت العلم في صغري فكان",
        "وجدت الصبر مفتاح الرجاء",
        "ومن يسهر على درس طويل",
        "فلا تترك كتابك في الخزانة",
    ]
    seconds = [
        "رفيقي في الحياة وفي السفر",
        "وخير الزاد في وقت الخطر",
        "ينل ما يبتغيه من الظفر",
        "فإن العلم يحيا بالنظر",
    ]
    page = read_page(np.hstack([compose(half)[0][:, 300:] for half in (seconds, firsts)]), AUTO)
    assert error_of(page, [half for pair in zip(firsts, seconds, strict=True) for half in pair]) < 0.05


def test_a_picture_is_a_region_without_lines():
    text = compose(TEXTS[NAME])[0]
    plate = np.pad(
        255 - 220 * figures.photograph(300, text.shape[1] - 300, np.random.default_rng(5)),
        ((0, 0), (150, 150)),
        constant_values=250,
    )
    page = read_page(np.vstack([text, plate.astype(np.uint8), text]), AUTO)
    assert [region.kind for region in page.regions] == ["text", "picture", "text"]
    assert len(page.lines) == 12


def test_each_kind_of_region_on_one_page():
    def part(lines, scale=1.0, keep=slice(None)):
        grey = cv2.resize(compose(lines)[0][100:-130, keep], None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        spare = 900 - grey.shape[1]
        return np.pad(grey, ((12, 12), (spare // 2, spare - spare // 2)), "edge")

    cells = [
        compose(column)[0][110:-150, 560:840] for column in (["دمشق", "بغداد", "القاهرة"], ["كتاب", "رسالة", "ديوان"])
    ]
    table = np.hstack(cells[::-1])
    table[[0, 1, 90, 91, 168, 169, -2, -1]] = table[:, [0, 1, 280, 281, -2, -1]] = 0
    short = slice(480, 830)
    parts = [
        part(["باب الرحلة"], 0.9, short),
        np.full((60, 900), 250, np.uint8),
        part(["ذكر المدينة"], 1.9, short),
        part(TEXTS[NAME]),
        np.pad(table, ((30, 30), (170, 170)), constant_values=250),
        part(TEXTS["arabic/10.png"], 0.65),
    ]
    page = read_page(np.pad(np.vstack(parts), 50, constant_values=250), AUTO)
    kinds = kinds_of(page)
    assert list(dict.fromkeys(kinds)) == ["running-head", "heading", "text", "table", "footnote"]
    assert words(" ".join(line.text for line in page.lines[kinds.index("table") :]))[:3] == ["دمشق", "كتاب", "بغداد"]


def test_a_slanted_marginal_note_is_read_after_the_text():
    note = compose(["بلغ مقابلة على الأصل", "والحمد لله وحده"])[0][60:-60, 400:]
    slanted = cv2.warpAffine(
        note,
        cv2.getRotationMatrix2D((250, 140), 50, 0.8) + np.array([[0, 0, 0], [0, 0, 220]]),
        (480, 768),
        borderMode=cv2.BORDER_REPLICATE,
    )
    page = read_page(np.hstack([slanted, compose(TEXTS[NAME])[0]]), AUTO)
    assert page.regions[-1].kind == "margin"
    assert "مقابله" in words(" ".join(line.text for line in page.lines[6:]))


@pytest.mark.parametrize("readers", [{"tesseract"}, {"model", "tesseract"}])
@pytest.mark.parametrize(("name", "language", "word"), [(NAME, "ar", "المسجد"), ("persian/1.png", "fa", "اصفهان")])
def test_tesseract_alone_and_in_the_vote(tesseract, readers, name, language, word):
    page = read_page(composed(name)[0], ReadingOptions(frozenset(readers)))
    assert page.language == language
    assert error_of(page, TEXTS[name]) < 0.15
    assert lies_on(box_of(page, word), true_box(name, word))


def test_latin_words_among_arabic_go_to_tesseract(tesseract):
    page = read_page(compose(["وقد ذكره Brockelmann في تاريخ الأدب العربي", *TEXTS[NAME][:2]])[0], AUTO)
    assert words(page.lines[0].text)[1:4] == ["ذكره", "brockelmann", "في"]


@pytest.mark.parametrize(
    ("spoil", "is_used"),
    [
        (lambda word: word, True),
        (lambda word: word.replace("لا", "ال"), True),
        (lambda word: word.translate(str.maketrans("اليمو", "ؤصطغظ")), False),
        (lambda word: "\ue001" * len(word), False),
    ],
    ids=["sound", "swapped lam-alef", "bad OCR", "private glyphs"],
)
def test_a_text_layer_is_used_only_when_right(spoil, is_used):
    glyphs = []
    for word, box in composed(NAME)[1]:
        edges = np.linspace(box.right, box.left, len(word) + 1).astype(int).tolist()
        letters = word[::-1] if word.isdecimal() else spoil(word)
        glyphs += [Glyph(c, Box(edges[n + 1], box.top, edges[n], box.bottom)) for n, c in enumerate(letters)]
    page = read_page(composed(NAME)[0], AUTO, glyphs[::-1])
    assert {word.reader for word in page.lines[0].words} == {"layer" if is_used else "model"}
    assert (page.lines[0].text, "1996" in words(page.lines[4].text)) == (TEXTS[NAME][0], True)


def test_an_arabic_word_beside_one_latin_word_is_kept(tesseract):
    arabic, latin = words(read_page(compose(["حَبيبي habibi"])[0], AUTO).lines[0].text)
    assert (arabic[:3], latin) == ("حبي", "habibi")


@pytest.mark.parametrize("turns", range(4))
def test_a_glyph_turns_with_its_page(turns):
    page = np.zeros((30, 50), bool)
    page[4:9, 11:31] = True
    box = turned(Glyph("ا", Box(11, 4, 31, 9)), page.shape, turns).box
    assert np.rot90(page, turns)[box.top : box.bottom, box.left : box.right].sum() == box.area == 100


def test_the_vote_prefers_dictionary_words_and_confidence():
    ours = [Word("الكناظ", 0, 0.4, 0.6, "model"), Word("قديم", 0.5, 0.9, 0.95, "model")]
    theirs = [Word("الكتاب", 0.02, 0.41, 0.8, "tesseract"), Word("نديم", 0.5, 0.9, 0.9, "tesseract")]
    assert [word.text for word in vote(ours, theirs, "ar")] == ["الكتاب", "قديم"]


def test_the_vote_keeps_the_models_marks_half_spaces_and_digits():
    ours = [
        Word(text, n / 4, n / 4 + 0.2, 0.2, "model") for n, text in enumerate(["الكِتاظُ", "مى\u200cرظد", "قديظ", "١٢٤"])
    ]
    theirs = ["الكَتاب", "مىرود", "قدَي\u200cم", "123"]
    voted = vote(
        ours, [word._replace(text=theirs[n], confidence=0.9, reader="tesseract") for n, word in enumerate(ours)], "ar"
    )
    assert [word.text for word in voted] == ["الكِتاب", "مى\u200cرود", "قديم", "١٢٣"]


def test_latin_runs_read_from_the_left():
    from_right = [Word(text, n / 5, (n + 1) / 5, 1, "layer") for n, text in enumerate(["في", "York", "New", "اليوم"])]
    assert [word.text for word in in_logical_order(from_right)] == ["في", "New", "York", "اليوم"]


def test_numbers_and_signs_between_latin_words_are_part_of_their_run():
    texts = ["في", "Leiden", "1871", "&", "Weil", "اليوم"]
    from_right = [Word(text, n / 6, (n + 1) / 6, 1, "layer") for n, text in enumerate(texts)]
    assert [word.text for word in in_logical_order(from_right)] == ["في", "Weil", "&", "1871", "Leiden", "اليوم"]


def test_nick_finds_ink_under_uneven_light_and_smoothing_drops_specks():
    page = np.tile(np.linspace(110, 250, 200), (60, 1))
    page[28:32, 20:180] *= 0.45
    page[10, 100] = 0
    ink = smoothed(nick(page.astype(np.uint8), 21))
    assert ink[28:32, 21:179].all()
    assert ink.sum() <= 4 * 160


@given(st.integers(50, 2000), st.integers(-300, 300), st.floats(0, 1), st.floats(0, 1))
def test_a_stretch_of_a_track_lies_within_it_and_is_found_again(length, rise, first, second):
    track = Track(((length + 10, 500), (length // 2 + 10, 500 + rise // 2), (10, 500 + rise)), 40)
    start, end = sorted((first, second))
    assert track.box().grown(1).meet(track.box(start, end)) == track.box(start, end)
    assert track.locate(*track.point_at(start)) == pytest.approx((start, 0), abs=0.03)


@pytest.mark.parametrize("turns", [0, 2])
def test_a_latin_page_is_set_upright_and_keeps_no_arabic_evidence(tesseract, turns):
    rows = ["the little book had been hidden behind the shelf", "and all that the old clerk wrote in it had faded"] * 3
    sheet = Sheet(1100, 600)
    for n, row in enumerate(rows):
        sheet.put(Type(FONTS / "amiri-latin-400-normal.woff2", 26).set(row, False), 100, 120 + 70 * n)
    page = read_page(np.ascontiguousarray(np.rot90(sheet.worn(50, 0.15, 1), turns)), ReadingOptions())
    assert (page.quarter_turns, "hidden" in page.lines[0].text) == (turns, True)
    assert not any(line.letters or line.shapes for line in page.lines)


def test_small_lines_under_a_large_title_keep_their_own_size():
    sheet = Sheet(1400, 2000)
    for text, alef, baseline in (
        ("نشوة النهار", 90, 600),
        ("أحمد بن يوسف البغدادي", 34, 1050),
        ("دار النهر", 28, 1300),
    ):
        sheet.put(Type(FONT, alef).set(text, True), 400, baseline)
    lines = read_page(sheet.worn(55, 0.3, 1), ReadingOptions(frozenset({"model"}))).lines
    title, name = (next(line.track.height for line in lines if word in line.text) for word in ("نشوة", "يوسف"))
    assert title > 2 * name


@pytest.mark.slow
@pytest.mark.parametrize("turns", range(4))
def test_two_small_words_on_an_empty_page(turns):
    sheet = Sheet(1700, 2400)
    sheet.put(Type(FONT, 26).set("كتاب الرحلة", True), 1300, 220)
    page = read_page(np.ascontiguousarray(np.rot90((255 - 255 * sheet.ink).astype(np.uint8), turns)), AUTO)
    assert [line.text for line in page.lines] == ["كتاب الرحلة"]
