"""What the line models must read besides plain Arabic and Persian, on pages rendered here."""

from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image

from analyzers.ocr.alphabet import ALPHABET, as_seen
from analyzers.pipeline import ReadingOptions, read_line, read_page
from analyzers.text.language import detect, respell
from indexer.synthetic.hands import Hand
from indexer.synthetic.outlines import Face
from indexer.synthetic.pages import compose
from indexer.synthetic.pen import Pen
from tests.support.pages import TEXTS, sure
from tests.support.readings import reading_of

PLAIN = TEXTS["arabic/2.png"]


@pytest.fixture
def indexed_page(empty, tmp_path):
    """Indexes a page, and gives its text and a function for the numbers of the lines that surely hold a query."""

    def index(grey):
        Image.fromarray(grey).save(tmp_path / "page.png")
        empty.index(tmp_path / "page.png", workers=1)
        text = "\n".join(line.text for line in empty.lines(empty.documents()[0].id, 1))
        return text, lambda query: sorted(hit.line for hit in sure(empty.search(query)))

    return index


@pytest.mark.slow
def test_ottoman_is_spelt_and_found_by_either_spelling(indexed_page):
    lines = (
        "سلطانڭ اوغلی بو شهرده اوتورردی",
        "بڭا بیڭ التون ویردیلر",
        "اولان خانەلرڭ قپوسی ایچون",
        "یڭی چشمەسی طاشدن یاپلدی",
    )
    text, found = indexed_page(compose(lines)[0])
    assert all(word in text for word in ("سلطانڭ", "بڭا", "بيڭ", "خانەلرڭ"))
    assert found("سلطانڭ") == found("سلطانك") == [1]
    assert found("بڭا") == found("بكا") == [2]
    assert found("بيڭ") == found("بيك") == [2]
    assert found("خانەلرڭ") == found("خانهلرك") == [3]


def test_urdu_in_nastaliq_is_spelt_and_found(indexed_page, node_modules):
    font = node_modules / "@fontsource/noto-nastaliq-urdu/files/noto-nastaliq-urdu-arabic-400-normal.woff2"
    lines = "بچے سڑک کے کنارے کھیل رہے ہیں", "چھوٹا بھائی اسکول سے آیا", "ڈاک خانے میں بہت لوگ تھے"
    text, found = indexed_page(compose([part for line in lines for part in (line, "۔")], hand=Hand([Face(font)]))[0])
    for word in ("سڑک", "کھیل", "ہیں", "چھوٹا", "ڈاک", "تھے"):
        assert word in text.split()
        assert found(word)


def test_pashto_is_spelt_and_found(indexed_page):
    text, found = indexed_page(compose(("ښځه له کلي څخه راغله", "ټول خلک ډېر خوښ دي", "زموږ ورور لوړ غږ لري"))[0])
    for word in ("ښځه", "څخه", "ټول", "ډېر", "زموږ", "لوړ"):
        assert word in text.split()
        assert len(found(word)) == 1


def test_a_sign_and_its_words_find_each_other(indexed_page):
    lines = "خرج النبي ﷺ إلى المدينة ليلا", "وقال صلى الله عليه وسلم لمن معه", "إن الله ﷻ غفور رحيم", *PLAIN[:2]
    text, found = indexed_page(compose(lines)[0])
    assert "النبي ﷺ إلى" in text
    assert found("ﷺ") == found('"صلى الله عليه وسلم"') == [1, 2]
    assert found('"جل جلاله"') == [3]
    assert 3 in found("ﷲ")


def test_the_dagger_alef_is_read_where_it_stands_and_nowhere_else(indexed_page):
    lines = (
        "ذَٰلِكَ ٱلْكِتَٰبُ لَا رَيْبَ فِيهِ",
        "وَيُقِيمُونَ ٱلصَّلَوٰةَ وَيُؤْتُونَ ٱلزَّكَوٰةَ",
        "كَتَبَ الرَّجُلُ عِلْمَهُ فِي وَرَقٍ",
    )
    text, found = indexed_page(compose(lines)[0])
    assert [line.count("\u0670") for line in text.splitlines()] == [2, 2, 0]
    assert (found("الكتاب"), found("الزكاة"), found("عالمه")) == ([1], [2], [])


def test_long_kashidas_are_read_through(indexed_page):
    lines = f"باب الطهـ{'ـ' * 20}ارة والصلاة", f"الفصـ{'ـ' * 30}ل", f"قفا نبك من ذكرى حبيـ{'ـ' * 10}ب ومنـ{'ـ' * 14}زل"
    _, found = indexed_page(compose((*lines, *PLAIN[:2]))[0])
    assert [found(word) for word in ("الطهارة", "الفصل", "حبيب", "ومنزل")] == [[1], [2, 4], [3], [3]]


def test_dates_and_references_keep_their_order(indexed_page):
    lines = "صدر القرار في ٢٠٠٣/١١/٢٥ ونشر بعده", "انظر تاريخ بغداد ٤/٢٦٧ وما بعدها", "عاش بين ٦٣١-٦٧٦ في الشام"
    text, found = indexed_page(compose(lines)[0])
    assert text.splitlines() == list(lines)
    assert [found(query) for query in ("2003/11/25", "٤/٢٦٧", "٦٣١-٦٧٦", "267", "762")] == [[1], [2], [3], [2], []]


@pytest.mark.slow
@pytest.mark.parametrize("ground", [0, 70, 130])
def test_light_writing_on_a_band_is_read_with_the_rest(ground):
    grey, boxes = compose(PLAIN)
    top, bottom = boxes[7][1].top - 12, boxes[7][1].bottom + 12  # of the second line
    band = grey[top:bottom, 60:-60]
    band[:] = ground + (255 - band.astype(int)) * (255 - ground) // 255
    page = read_page(grey, ReadingOptions())
    assert [line.text for line in page.lines] == list(PLAIN)
    assert "picture" not in {region.kind for region in page.regions}
    assert read_line(grey, page.lines[1].track, ReadingOptions(), "ar").text == PLAIN[1]


@pytest.mark.slow
def test_hollow_display_type_is_read():
    ink = 255 - cv2.resize(compose(["تاريخ الأدب العربي"])[0], None, fx=2, fy=2)
    hollow = cv2.subtract(cv2.dilate(ink, np.ones((7, 7), np.uint8)), ink)
    assert [line.text for line in read_page(255 - hollow, ReadingOptions()).lines] == ["تاريخ الأدب العربي"]


def test_writing_with_a_pen_is_found(indexed_page):
    pen, page = Pen(Random(3)), np.zeros((800, 1500), np.float32)
    for row, line in enumerate(PLAIN):
        ink = pen.write(line)
        page[60 + 130 * row :, 1400 - ink.shape[1] : 1400][: len(ink)] += ink
    _, found = indexed_page((255 - 220 * page.clip(0, 1)).astype(np.uint8))
    assert [found(word) for word in ("الربيع", "مخطوطات", "السياسة", "القافلة")] == [[1], [2], [3], [5]]


def test_a_word_cut_by_the_margin_is_a_possible_hit(empty, tmp_path):
    Image.fromarray(compose(["طوطات نادرة في مكتبة كبي", *PLAIN[2:]])[0]).save(tmp_path / "page.png")
    empty.index(tmp_path / "page.png", workers=1)
    for word in ("مخطوطات", "كبيرة"):
        hit = empty.search(word)[0]
        assert (hit.line, hit.sure) == (1, False)


def test_signs_and_daggers_survive_decoding():
    assert [word.text for word in reading_of("النبيﷺقال الكتٰب").words] == ["النبي", "ﷺ", "قال", "الكتٰب"]
    assert as_seen("خانه\u200cها مدرسە ﷲ ہے") == "خانەها مدرسه الله هے"
    assert len(set(ALPHABET)) == len(ALPHABET)


@pytest.mark.parametrize(
    ("as_read", "language", "spelt"),
    [
        ("لڑكے گھر ميں هيں", "ur", "لڑکے گھر میں ہیں"),
        ("ښځه له كلي څخه ١٢", "ps", "ښځه له کلي څخه ۱۲"),
        ("بو خانەلرڭ ايچون", "ota", "بو خانەلرڭ ايچون"),
        ("اين خانەها را از او خريدے", "fa", "این خانه\u200cها را از او خریدی"),
        ("قال في الكټاب الذي على ١٢ و 12", "ar", "قال في الكتاب الذي على ١٢ و 12"),
        ("ئەم كتێبه له ماڵى ئێمەيه", "ckb", "ئەم کتێبە لە ماڵی ئێمەیە"),
    ],
)
def test_each_language_gets_its_own_letters(as_read, language, spelt):
    assert (detect(as_read), respell(as_read, language)) == (language, spelt)
