from random import Random

import cv2
import numpy as np
import pytest

from analyzers.pipeline import ReadingOptions, read_page
from analyzers.text.folding import bare
from benchmarks.typesetting import Sheet, Type
from indexer.synthetic.spelling import ornamented
from tests.support.desk import FONT
from tests.support.typeset import PROSE

TYPE = Type(FONT, 24)


def prose(lines, top=120, pitch=72):
    sheet = Sheet(1150, 760)
    for row, text in enumerate(lines):
        ink = TYPE.set(text, True)
        sheet.put(ink, 960 - ink.shape[1], top + row * pitch)
    return sheet


def lines_of(ink):
    page = read_page((240 - 225 * ink).astype(np.uint8), ReadingOptions(frozenset({"model"})))
    return [bare(line.text) for line in page.lines]


@pytest.mark.parametrize("is_ruled", [True, False])
def test_a_lone_digit_in_a_cell_is_a_line(is_ruled):
    rows = [
        ("المدينة", "الخزائن", "الكتب"),
        ("حلب", "١", "٦"),
        ("الموصل", "٦", "١"),
        ("القدس", "٤", "١"),
        ("البصرة", "١", "٥"),
    ]
    sheet = Sheet(900, 600)
    for row, cells in enumerate(rows):
        for column, text in enumerate(cells):
            ink = TYPE.set(text, True)
            sheet.put(ink, 690 - 240 * column - ink.shape[1] / 2, 150 + 80 * row)
    if is_ruled:
        for offset in (0, 1):
            sheet.ink[100 + offset : 502 : 80, 90:812] = sheet.ink[100:502, 90 + offset : 812 : 240] = 1
    assert lines_of(sheet.ink) == [bare(text) for cells in rows for text in cells]


@pytest.mark.parametrize(("turns", "left"), [(1, 1000), (3, 1000), (3, 20)])
def test_a_note_up_or_down_the_margin_is_one_line(turns, left):
    note, sheet = "بلغ مقابلة على نسخة المصنف بحضور الجماعة", prose(PROSE)
    ink = np.rot90(Type(FONT, 20).set(note, True), turns)
    sheet.ink[110 : 110 + len(ink), left : left + ink.shape[1]] = ink
    assert lines_of(sheet.ink) == [*map(bare, PROSE), bare(note)]


@pytest.mark.parametrize("written", [0, 1, 3])
def test_show_through_gives_no_lines_though_it_outnumbers_the_writing(written):
    other_side = cv2.GaussianBlur(prose(PROSE, top=135).ink[:, ::-1].copy(), (0, 0), 0.8)
    assert lines_of(np.maximum(prose(PROSE[:written]).ink, 0.27 * other_side)) == list(map(bare, PROSE[:written]))


WORDS = ["قال الراوي", "في المدينة", "من الكتب", "على الناس", "حتى بلغ", "ثم رجع"]


@pytest.mark.parametrize(
    ("at_the_edge", "size", "is_cropped", "is_kept"),
    [
        pytest.param(WORDS, 24, False, False, id="the facing page"),
        pytest.param(WORDS, 15, False, True, id="a trimmed note"),
        pytest.param(WORDS, 24, True, True, id="a table with no margins"),
        pytest.param(["١٢٥", "١٣٧", "١٤٨", "١٦٢", "١٧٩", "١٨٣"], 24, False, True, id="numbers"),
    ],
)
def test_only_the_facing_page_is_left_out_at_a_scans_edge(at_the_edge, size, is_cropped, is_kept):
    sheet = Sheet(1300, 760)
    sheet.ink[:, :1150] = prose(PROSE).ink
    for row, text in enumerate(at_the_edge):
        ink = Type(FONT, size).set(text, True)
        sheet.put(ink, 1298 - ink.shape[1], 130 + row * 72)
    left = np.flatnonzero(sheet.ink.any(axis=0))[0] - 2 if is_cropped else 0
    assert sorted(lines_of(sheet.ink[:, left:])) == sorted(map(bare, [*PROSE, *at_the_edge * is_kept]))


def test_pale_writing_is_no_show_through():
    ink = np.maximum(prose(PROSE[:2]).ink, 0.27 * prose(PROSE[2:], top=264).ink)
    assert lines_of(ink) == list(map(bare, PROSE))


@pytest.mark.parametrize("pitch", [70, 110])
def test_vowel_marks_make_no_lines_of_their_own(pitch):
    vowelled = [ornamented(line, 1, 0, Random(0)) for line in PROSE[:5]]
    assert len(lines_of(prose(vowelled, pitch=pitch).ink)) == len(vowelled)
