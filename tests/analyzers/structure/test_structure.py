"""Blocks, from pages whose lines are given, and from a few that are printed and read."""

import re
from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.layout.regions import arrange
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Box, Inking, Line, Page, Rule, Track
from analyzers.row_model import FORBIDDEN, best_states
from analyzers.structure.drafts import blocks_of
from analyzers.structure.habits import habits_from
from analyzers.structure.marks import own_marks, places_in, tie
from analyzers.structure.reading import PageReader
from analyzers.structure.rows import PrintedPage
from indexer.synthetic.pages import compose
from tests.support.pages import TEXTS
from tests.support.typeset import PROSE, words_of

RIGHT, LEFT, SIZE, PITCH = 1100, 100, 50, 62


class Sheet:
    """Sets lines down a page, and puts them in reading order as a reading does."""

    def __init__(self):
        self.lines, self.rules, self.tables, self.y, self.rows = [], [], [], 150, 0

    def put(self, text, right=RIGHT, left=LEFT, size=SIZE, stroke=2.5, down=1.0, raised=()):
        self.y += round(down * PITCH)
        track = Track(((right, self.y), (left, self.y)), size)
        self.lines.append(Line(track, words_of(text), inking=Inking(stroke * size / SIZE, (), raised)))
        return self

    def prose(self, count, indent=60, ending=None):
        """Full rows, and then a short one if there is an `ending`."""
        for n in range(count):
            self.put(PROSE[self.rows % len(PROSE)], RIGHT - indent * (n == 0))
            self.rows += 1
        return self.put(ending, left=RIGHT - 15 * len(ending)) if ending else self

    def notes(self, *texts):
        self.rules.append(Rule(RIGHT - 330, self.y + 55, RIGHT, self.y + 55))
        for n, text in enumerate(texts):
            self.put(text, left=max(RIGHT - 12 * len(text), LEFT), size=38, down=0.75 if n else 1.6)
        return self

    def page(self):
        size = RIGHT + LEFT, max(self.y + 200, 1700)
        return Page(size, *arrange(self.lines, [], self.tables, self.rules, size, True), "ar", rules=tuple(self.rules))

    def blocks(self, before=None):
        page = self.page()
        habits = habits_from({-1: PageReader(PrintedPage.of(before.page())).summary()} if before else {})
        return blocks_of(PageReader(PrintedPage.of(page)).structure(habits).drafts, page.lines, page.size)


def kinds(blocks):
    return [block.kind + "+" * block.continued for block in blocks]


def cited(blocks):
    """Each reference's mark, the word before it, and what was read in its place."""
    pairs = [(block.text, each) for block in blocks for each in block.references]
    return [(each.mark, text[: each.span[0]].split()[-1], text[slice(*each.span)]) for text, each in pairs]


def test_a_page_of_an_edition():
    sheet = Sheet().put("كتاب الرحلة ..... ٢٠", down=0).put("باب الخوف من السفر", 800, 400, 66, 3.6, down=2.5)
    sheet.prose(3, ending="إلى بيت الحكمة (١).").prose(4, ending="وأغلق الباب(٢).")
    blocks = sheet.notes("(١) هو خزانة الكتب.", "(٢) ذكره صاحب الفهرست.").blocks()
    assert kinds(blocks) == ["running-head", "page-number", "heading", "paragraph", "paragraph", "footnote", "footnote"]
    assert [(block.text, block.lines) for block in blocks[:2]] == [("كتاب الرحلة", (1,)), ("..... ٢٠", (1,))]
    assert [(block.mark, block.text) for block in blocks[-2:]] == [
        ("١", "هو خزانة الكتب."),
        ("٢", "ذكره صاحب الفهرست."),
    ]
    assert (blocks[2].level, blocks[3].lines) == (1, (3, 4, 5, 6))
    assert cited(blocks) == [("١", "الحكمة", "(١)"), ("٢", "الباب", "(٢)")]


def test_paragraphs_and_notes_run_on_over_a_page():
    broken = Sheet().prose(3, ending="إلى بيت الحكمة (١).").prose(5).notes("(١) " + PROSE[0] + " " + PROSE[1])
    ended = Sheet().prose(3, ending="إلى بيت الحكمة.")
    following = Sheet().prose(3, 0, "وأغلق الباب (١).").prose(3).notes("وهذا آخر ما ذكره.", "(١) انظر الفهرست.")
    assert kinds(following.blocks(broken)) == ["paragraph+", "paragraph", "footnote+", "footnote"]
    assert kinds(Sheet().prose(4, ending="وأغلق الباب.").prose(3).blocks(ended)) == ["paragraph", "paragraph"]


def test_misread_and_lost_marks_are_mended_by_their_sequence():
    sheet = Sheet().prose(2, ending="الأول (١).").prose(2, ending="الثاني ().").prose(2, ending="الثالث (٨).").prose(2)
    sheet.put("ثم الرابع.", left=RIGHT - 150, raised=((0.85, 0.93, 0.3),))
    blocks = sheet.notes("(١) هو خزانة الكتب.", "(٧) ذكره الطبري.", "() سقطت من الأصل.", "(٤) انظر الفهرست.").blocks()
    assert [block.mark for block in blocks if block.kind == "footnote"] == list("١٢٣٤")
    assert cited(blocks) == [("١", "الأول", "(١)"), ("٢", "الثاني", "()"), ("٣", "الثالث", "(٨)"), ("٤", "الرابع", "")]


def test_vowel_marks_change_no_block_and_stay_in_its_text():
    def vowelled(text):
        return re.sub("[ب-ي]", "\\g<0>\u064e", text)

    sheet = Sheet().put("باب الخوف من السفر", 800, 400, 66, 3.6).prose(3, ending="إلى بيت الحكمة(١).")
    sheet.prose(3, ending="وأغلق الباب٢ ثم نام.").notes("(١) هو خزانة الكتب.", "(ب) ذكره صاحب الفهرست.")
    bare = sheet.blocks()
    for n, line in enumerate(sheet.lines):
        sheet.lines[n] = replace(line, words=tuple(word._replace(text=vowelled(word.text)) for word in line.words))
    blocks = sheet.blocks()
    assert kinds(blocks) == kinds(bare) == ["heading", "paragraph", "paragraph", "footnote", "footnote"]
    assert [block.text for block in blocks] == [vowelled(block.text) for block in bare]
    assert cited(blocks) == [("١", vowelled("الحكمة"), "(١)"), ("٢", vowelled("الباب"), "٢")]


@pytest.mark.parametrize("number", ["۝١", "﴿١﴾", "١٫٥", "(١٫٥", "٣٬١٠٠", "١٪", "1.5"])
def test_a_verses_number_or_a_quantity_is_no_mark(number):
    text = f"قال الله أحد {number} ثم سكت"
    assert places_in(0, text, []) == places_in(0, text, [(12, len(text) - 6)]) == []


def test_marks_count_on_from_the_page_before_and_stars_do_not_count():
    places = places_in(0, "قال (*) وقال () وقيل (۲۳) في سنة (۱۳۲)", [])
    marks = own_marks(["(*) حاشیه", "() یک", "(۲۳) دو"], places, 21, "fa")
    assert [mark for mark, _ in marks] == ["*", "۲۲", "۲۳"]
    assert [place.start for _, place in tie([mark for mark, _ in marks], places)] == [4, 13, 21]


def test_short_notes_that_share_a_row_are_parted():
    sheet = Sheet().prose(3, ending="الأول (١).").prose(3, ending="الثاني (٢).")
    notes = sheet.notes("(١) الكثيب من الرمل (٢) الناقة السريعة").blocks()[-2:]
    assert [(note.mark, note.text) for note in notes] == [("١", "الكثيب من الرمل"), ("٢", "الناقة السريعة")]


HALVES = [("قفا نبك من ذكرى حبيب", "بسقط اللوى فحومل"), ("فتوضح فالمقراة لم يعف", "لما نسجتها من شمأل")]


@pytest.mark.parametrize("is_staggered", [False, True])
def test_a_quoted_poem_has_its_halves_together_and_its_notes_after_it(is_staggered):
    sheet = Sheet().prose(3, ending="وقال الشاعر (١):")
    for first, second in HALVES * 2:
        sheet.put(first, 1040, 660).put(second, 540, 160, down=float(is_staggered))
    blocks = sheet.notes("(١) هو امرؤ القيس.", "(٢) موضع.", "(٣) " + PROSE[2] + " " + PROSE[3]).blocks()
    assert kinds(blocks) == ["paragraph", *["verse"] * 4, *["footnote"] * 3]
    assert [tuple(block.text.split("\t")) for block in blocks[1:5]] == HALVES * 2
    assert [line.text for line in sheet.page().lines] == [line.text for line in sheet.lines]


def test_a_ruled_table_has_rows_whose_cells_may_have_two_lines():
    sheet = Sheet().prose(3, ending="كما في الجدول.")
    top = sheet.y + 50
    sheet.put("المدينة", 950, 800, down=1.5).put("عدد", 640, 560, down=0).put("السنة", 400, 300, down=0)
    sheet.put("الكتب", 650, 550, down=0.9)
    levels = [top, sheet.y + 40]
    for city, count, year in (("دمشق", "120", "701"), ("بغداد", "45", "656")):
        sheet.put(city, 930, 820, down=1.3).put(count, 630, 570, down=0).put(year, 380, 320, down=0)
        levels.append(sheet.y + 40)
    sheet.rules += [Rule(200, y, 1000, y) for y in levels] + [
        Rule(x, top, x, levels[-1]) for x in (200, 480, 720, 1000)
    ]
    sheet.tables.append(Box(200, top, 1000, levels[-1]))
    sheet.y += 40
    rows = [block.text for block in sheet.prose(3).blocks() if block.kind == "row"]
    assert rows == ["المدينة\tعدد الكتب\tالسنة", "دمشق\t120\t701", "بغداد\t45\t656"]


def test_the_cut_off_ends_of_the_facing_page_are_a_margin():
    sheet = Sheet()
    for n in range(9):
        sheet.put(PROSE[n % len(PROSE)], left=260).put("آخر سطر", 120, 2, down=0)
    assert kinds(sheet.blocks())[1:] == ["margin"]


def test_a_second_scan_of_a_page_does_not_make_its_first_row_a_running_head():
    sheet = Sheet().put("باب السفر", 700, 500, 66, 3.6)
    sheet.y += 40
    summary = PageReader(PrintedPage.of(sheet.prose(6).page())).summary()
    assert habits_from({-1: summary, 0: summary}).edge_rows == () != habits_from({-1: summary}).edge_rows


def test_viterbi_prefers_the_best_whole_sequence_to_each_rows_best():
    scores, never_back = np.array([[0.0, -3], [-1, 0], [0, -4], [-2, 0]]), np.array([[0, 0], [FORBIDDEN, 0]])
    assert best_states(scores, never_back) == [0, 0, 0, 1]


_TEXTS = st.sampled_from([*PROSE[:2], "(١) نفسه (٢) أيضا", "١٢", "(٢)", "()", "باب 7", "- ٣ -", "The end.", "*", ""])
_LINES = st.builds(
    lambda text, x, width, y, height, inking: Line(
        Track(((x + width, y), (x, y)), height), words_of(text), inking=inking
    ),
    _TEXTS,
    st.integers(0, 900),
    st.integers(1, 900),
    st.integers(0, 900),
    st.integers(8, 90),
    st.sampled_from([None, Inking(2, ((0.4, 0.6),), ((0, 0.05, 0.3), (0.8, 0.9, 0.2)))]),
)
_RULES = st.builds(
    lambda x, y, level: Rule(x, y, x + 400 * level, y + 400 * (not level)), *[st.integers(0, 900)] * 2, st.booleans()
)


@given(st.lists(_LINES, max_size=14), st.lists(_RULES, max_size=3), st.sampled_from(["ar", "en"]), st.booleans())
def test_every_word_is_in_one_block_however_the_lines_lie(lines, rules, language, is_arranged):
    page = Page((1800, 1000), tuple(lines), (), language, rules=tuple(rules))
    if is_arranged:
        ordered, regions = arrange(lines, [], [Box(0, 0, 900, 300)], rules, page.size, language == "ar")
        page = replace(page, lines=ordered, regions=regions)
    drafts = PageReader(PrintedPage.of(page)).structure().drafts
    placed = [(line, word) for draft in drafts for cell in draft.cells for line, *run in cell for word in range(*run)]
    assert sorted(placed) == [(n, word) for n, line in enumerate(page.lines) for word in range(len(line.words))]
    for block in blocks_of(drafts, page.lines, page.size):
        assert all(page.lines[w.line - 1].words[w.word].text.endswith(block.text[w.start : w.end]) for w in block.words)
        assert all(0 <= start <= end <= len(block.text) for start, end in (each.span for each in block.references))


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["in a box", "white on colour"])
def test_a_page_number_that_is_no_line_to_the_finder_is_read(setting):
    text, digits = compose(TEXTS["arabic/1.png"], harshness=0.1)[0], compose(["47"], harshness=0)[0]
    ys, xs = np.nonzero(digits < 128)
    digits = digits[ys.min() - 2 : ys.max() + 3, xs.min() - 2 : xs.max() + 3]
    head = np.full((120, text.shape[1]), 250, np.uint8)
    cv2.line(head, (60, 80), (text.shape[1] - 60, 80), 0, 7)
    is_light = setting == "white on colour"
    cv2.rectangle(head, (120, 45), (160 + digits.shape[1], 85 + len(digits)), 70 if is_light else 250, -1)
    cv2.rectangle(head, (120, 45), (160 + digits.shape[1], 85 + len(digits)), 0, 5)
    head[65 : 65 + len(digits), 140 : 140 + digits.shape[1]] = np.maximum(255 - digits, 70) if is_light else digits
    page = read_page(np.vstack([head, text]), ReadingOptions(frozenset({"model"})))
    first = blocks_of(PageReader(PrintedPage.of(page)).structure().drafts, page.lines, page.size)[0]
    assert (first.kind, int(first.text)) == ("page-number", 47)
