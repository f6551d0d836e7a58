"""Each kind of print that a quotation must keep, on pages rendered here."""

import unicodedata

import pytest

from analyzers.pipeline import ReadingOptions, read_page
from analyzers.segmentation.found_lines import FoundLine
from indexer.synthetic.hands import RAISED
from indexer.synthetic.pages import compose
from indexer.synthetic.spelling import MAGHRIBI
from tests.support.pages import TEXTS

PAGES = {
    "full vowels": (
        "كَتَبَ الطَّالِبُ دَرْسَهُ فِي دَفْتَرٍ جَدِيدٍ",
        "ثُمَّ رَجَعَ إِلَى بَيْتِهِ وَهُوَ مَسْرُورٌ",
        "وَحَدَّثَ أُمَّهُ بِمَا سَمِعَ مِنْ شَيْخِهِ",
    ),
    "occasional vowels": ("وقد سُئل عن ذلك فقال قولاً حسناً", "ثمّ قدّم الكتاب إلى الوزير", "فلما قُرئ عليه علِم صدقه"),
    "brackets and stops": (
        "قال تعالى ﴿وجعلنا الليل لباسا﴾ في سورة النبأ.",
        "وسماه «نزهة المشتاق» ثم {لخصه} في مجلد؛",
        "وهو (على ما قيل) أول من جمعه [بخطه]، فهل صح ذلك؟",
    ),
    "verse ends": ("والفجر ۝١ وليال عشر ۝٢ والشفع والوتر ۝٣", "فأكثروا فيها الفساد ۝١٢ فصب عليهم ربك"),
    "note marks": (
        "ذكره ياقوت^(١)^ في معجم البلدان",
        "ونقله عنه القزويني^٢^ بلا زيادة",
        "وبين الروايتين^(١٣)^ فرق يسير",
    ),
    "separators": ("وزنه ٢٣٫٧ من الدراهم أو أكثر", "وعدد سكانها ٥٨٬٣١٤ في آخر إحصاء", "منهم ٤٦٪ يعملون في الزراعة"),
    "the digits' own script": ("طبع في الجزائر سنة 1957 في 248 صفحة", "ووافق ذلك سنة ١٣٧٦ للهجرة و 1957 للميلاد"),
    "zeros": ("این شهر ۳۰۰۰۰۰ نفر جمعیت دارد", "و از آن جمله ۲۰۰۰ خانه و ۹۰۰ دکان است", "که در سال ۱۳۰۰ ساخته شد"),
    "half-spaces": ("کودکان در باغ‌ها بازی می‌کنند", "این کوچک‌ترین خانه‌ای است که دیده‌ام", "او نمی‌خواهد از شهر برود"),
    "kurdish": ("ئەم کتێبە زۆر بەنرخ و گەورەیە", "خەڵکی گوندەکە ڕۆیشتن بۆ چیا", "ساڵێک لە شاری سلێمانی ژیام"),
}


def read(lines):
    return [line.text for line in read_page(compose(lines)[0], ReadingOptions()).lines]


@pytest.mark.parametrize("kind", PAGES)
def test_a_page_is_read_as_it_is_printed(kind):
    assert read(PAGES[kind]) == [unicodedata.normalize("NFC", line.replace(RAISED, "")) for line in PAGES[kind]]


def test_maghribi_dots_are_read_as_feh_and_qaf():
    lines = "وقف المسافر قرب السوق في الفجر", "ثم فارق رفيقه وقصد دار الفقيه"
    assert read([line.translate(MAGHRIBI) for line in lines]) == list(lines)


@pytest.mark.parametrize(
    "row",
    [
        0,
        1,
        pytest.param(2, marks=pytest.mark.xfail(reason="the finder loses the end of so long a leader", strict=True)),
    ],
)
def test_the_dots_of_a_leader_are_no_zeros(row):
    lines = "مقدمة المحقق ............ ٣٠", "باب الطهارة ........ ١٢٧", "فهرس الأعلام ................ ٢٠٥"
    assert read(lines)[row] == lines[row]


def test_bare_print_gains_no_marks():
    lines = (*TEXTS["arabic/1.png"], "قال في نفسه ذلك هذا لكن الرحمن")
    assert read(lines) == list(lines)


def test_a_line_is_read_alike_whatever_was_read_before_it():
    lines = (*PAGES["full vowels"], *TEXTS["arabic/2.png"][:2])
    grey, options = compose(lines)[0], ReadingOptions()
    found = [FoundLine.along(grey, line.track) for line in read_page(grey, options).lines]
    assert [options.recogniser.read(line) for line in found] == [options.recogniser.read(line) for line in found[::-1]][
        ::-1
    ]
