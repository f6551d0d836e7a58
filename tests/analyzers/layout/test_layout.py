"""Reading order, on pages that are set here and on lines that are only placed."""

from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.layout.regions import arrange
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Box, Line, Rule, Track, Word
from analyzers.segmentation import finder
from benchmarks.column_pages import KINDS, Compositor, column_page, order_of
from tests.support.desk import FONT
from tests.support.pages import TEXTS, composed
from tests.support.typeset import kinds_of

WORDS = sorted({word for name in TEXTS if "arabic" in name for line in TEXTS[name] for word in line.split()})
WORDS = [word for word in WORDS if word.isalpha()]
MODEL = ReadingOptions(frozenset({"model"}))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_page_is_read_in_order(kind):
    page = column_page(kind, FONT, WORDS, 1)
    found, out_of_order = order_of(page, read_page(page.scanned(0.1), MODEL))
    assert (found > 0.97, out_of_order) == (True, 0)


def two_columns(gutter, is_ruled):
    page = Compositor(FONT, WORDS, Random(2), (1000, 700), 18, 1)
    page.prose(500 + gutter / 2, 950, 40, 660)
    page.prose(50, 500 - gutter / 2, 40, 660)
    if is_ruled:
        page.rule(499, 40, 499, 660)
    return page


@pytest.mark.slow
@pytest.mark.parametrize(("gutter", "is_ruled"), [(12, True), (18, False)])
def test_no_line_crosses_a_gutter_as_narrow_as_a_space(gutter, is_ruled):
    page = two_columns(gutter, is_ruled)
    read = read_page(page.scanned(0.1), MODEL)
    assert max(line.track.length for line in read.lines) < 490
    assert order_of(page, read) == (1, 0)


def test_neither_repeated_words_nor_a_scratch_part_a_line():
    page = Compositor(FONT, WORDS, Random(2), (900, 600), 18)
    for row in range(11):
        page.put(["اللهم", "إني", "أسألك", "بأسمائك", *Random(row).sample(WORDS, 5)], 850, 70 + 45 * row)
    page.rule(620, 20, 620, 580)
    assert len(read_page(page.scanned(0.1), MODEL).lines) == 11


def test_notes_under_a_rule_are_footnotes_though_they_outnumber_the_text():
    page = Compositor(FONT, WORDS, Random(3), (800, 900), 22)
    page.prose(60, 740, 50, 280)
    page.rule(500, 300, 740, 300)
    page.prose(60, 740, 315, 850, 0.75)
    read = read_page(page.scanned(0.1), MODEL)
    kinds = {(line.track.box().middle[1] > 300, kind) for line, kind in zip(read.lines, kinds_of(read), strict=True)}
    assert kinds == {(False, "text"), (True, "footnote")}


def test_a_page_seen_in_bands_has_the_same_ridges(monkeypatch):
    grey = composed("arabic/1.png")[0]
    whole = finder.look(grey, 0.5).planes[finder.MIDDLE]
    monkeypatch.setattr(finder, "_AT_ONCE", grey.size // 11)
    assert np.mean((finder.look(grey, 0.5).planes[finder.MIDDLE] > 0.5) != (whole > 0.5)) < 0.004


@pytest.mark.slow
def test_a_broadsheets_type_is_measured_up_close():
    column = Compositor(FONT, WORDS, Random(1), (480, 900), 14)
    column.prose(15, 465, 0, 900)
    broadsheet = np.tile(column.scanned(0.1), (7, 9))
    assert finder.first_look(broadsheet).usual_height == pytest.approx(28, rel=0.25)


def placed(text, left, right, y, height=30):
    return Line(Track(((right, y), (left, y)), height), (Word(text, 0, 1, 0.9, "model"),))


def column(name, left, right, top, count):
    return [placed(f"{name} {'نص ' * 20}{n}.", left, right, top + 40 * n) for n in range(count)]


def in_order(lines, right_to_left=True):
    shuffled = Random(0).sample(lines, len(lines))
    return [line.text for line in arrange(shuffled, [], [], [], (2200, 2000), right_to_left)[0]]


def test_a_column_that_runs_past_its_neighbours_headline_stays_whole():
    lines = [
        placed("عنوان أول", 450, 1150, 420, 60),
        *column("أ", 820, 1200, 500, 20),
        *column("ب", 420, 800, 500, 8),
        *column("ج", 20, 400, 400, 10),
        placed("عنوان ثان", 60, 760, 870, 60),
        *column("د", 420, 800, 940, 9),
        *column("ه", 20, 400, 940, 9),
    ]
    assert in_order(lines) == [line.text for line in lines]


def test_page_numbers_that_stand_before_their_entries_stay_with_them():
    lines = []
    for right in (1200, 600):
        for row, subject in enumerate(Random(right).sample("علم حج بيع نكاح جهاد صبر طب رزق عدل حيض".split(), 6)):
            y = 500 + 40 * row
            lines += [
                placed(str(right + row), right - 50, right, y),
                placed(f"باب في ال{subject}", right - 540, right - 120, y),
            ]
    assert in_order(lines) == [line.text for line in lines]


def test_a_number_is_no_part_of_a_line_beyond_the_next_column():
    numbers = [placed(str(n), 1000, 1040, 700 + 40 * row) for row, n in enumerate((7, 8, 9))]
    lines = [
        *column("أ", 820, 1200, 500, 5),
        *numbers,
        *column("ب", 820, 1200, 820, 8),
        *column("ج", 420, 800, 520, 16),
        *column("د", 20, 400, 500, 16),
    ]
    assert in_order(lines) == [line.text for line in lines]


def test_facing_pages_of_verse_are_each_read_across():
    lines = []
    for right in (2000, 900):
        for row, rhyme in enumerate("رمنلبد"):
            lines += [
                placed(f"{right} {half} كا{rhyme}", right - 400 * half - 360, right - 400 * half, 500 + 40 * row)
                for half in (0, 1)
            ]
    assert in_order(lines) == [line.text for line in lines]


@pytest.mark.parametrize(
    ("firsts", "seconds", "is_verse"),
    [
        ("بتثجحخدذ", "مممممممم", True),
        ("بتثجحخدذ", "بتثجحخدذ", True),
        ("ببتتثثجج", "ررسسللنن", True),
        ("بتثجحخدذ", "رررلسسسل", True),
        ("بتثجحخدذ", "رزسشصضطظ", False),
    ],
    ids=["qasida", "masnavi", "zajal", "refrain", "prose"],
)
def test_columns_are_read_across_only_if_they_rhyme(firsts, seconds, is_verse):
    right = [placed(f"صدر بيت كا{letter}", 540, 900, 500 + 40 * row) for row, letter in enumerate(firsts)]
    left = [placed(f"عجز بيت كا{letter}", 140, 500, 500 + 40 * row) for row, letter in enumerate(seconds)]
    wanted = [half for pair in zip(right, left, strict=True) for half in pair] if is_verse else right + left
    assert in_order(right + left) == [line.text for line in wanted]


def test_a_word_between_two_stanzas_is_no_marginal_note():
    lines = []
    for y in range(500, 1000, 40):
        halves = [placed(f"صدر {y} البيت", 540, 900, y), placed(f"عجز {y} الكلام", 140, 520, y)]
        lines += [placed("دور", 500, 560, y)] if y % 200 == 100 else halves
    assert in_order(lines) == [line.text for line in lines]


def test_latin_columns_are_read_from_the_left():
    lines = column("a", 20, 400, 400, 9) + column("b", 430, 800, 400, 9)
    assert in_order(lines, right_to_left=False) == [line.text for line in lines]


_EDGE, _SIDE = st.integers(0, 900), st.integers(1, 400)
_BOXES = st.builds(lambda x, y, width, height: Box(x, y, x + width, y + height), _EDGE, _EDGE, _SIDE, _SIDE)
_LINES = st.builds(
    lambda text, x, width, y, height: placed(text, x, x + width, y, height),
    st.sampled_from(["كتاب قديم", "12", "باب 7", ""]),
    _EDGE,
    _SIDE,
    _EDGE,
    st.integers(8, 90),
)


@given(st.lists(_LINES, max_size=40), st.lists(_BOXES, max_size=2), st.lists(_BOXES, max_size=2), st.lists(_BOXES))
def test_every_line_is_kept_once_however_they_lie(lines, pictures, tables, ruled):
    rules = [Rule(box.left, box.top, box.right, box.top) for box in ruled]
    ordered, regions = arrange(lines, pictures, tables, rules, (1300, 1000), True)
    assert sorted(map(repr, (line.track for line in ordered))) == sorted(map(repr, (line.track for line in lines)))
    assert all(line.region < len(regions) for line in ordered)
