"""A number is found in any script and with any separators, and never as another number."""

import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from analyzers.records import Line, Page, Track
from benchmarks.large_libraries import add_book
from indexer.store import Store
from tanqib import Library
from tests.support.pages import marked, sure
from tests.support.readings import reading_of
from tests.support.typeset import shelve

ROWS = (
    "وطول النهر ١٢٫٥ ميلا ونسبة العلماء ٣٧٪ منهم",
    "وبلغ الدخل ٢٦٬٤٣٩ جنيها ثم 1,250,000 درهم",
    "انظر الأغاني ٣/٨١٦ والبقرة 2.145 وصفحتي ٦١،٦٤",
    "ولد في 14.7.1902 بمدينة فاس",
    "وروى الطبري(٨) في تاريخه أن الموصل٩ فتحت صلحا",
    "قُلْ أعوذ برب الفلق ۝٤ من شر ما خلق ۝٦",
    "ومن شر غاسق إذا وقب",
)
# The model's text, what is printed, and a doubt: a frame, another symbol and its probability.
INK = (
    ("عمقه 72.5 ذراعا", "عمقه ٧٢٫٥ ذراعا", [(22, "3", 0.3)]),
    ("ثمنه 950000 دينار", "ثمنه ٩٥٠٠٠٠ دينار", [(19, "∅", 0.45)]),
    ("فانهزم العسكر4 ورجع الامير", "فانهزم العسكر٤ ورجع الامير", []),
    ("ودخل البصره7 ليلا", "ودخل البصزه٧ ليلا", []),
)


def inked_page(confidence):
    lines = []
    for row, (read, printed, doubts) in enumerate(INK):
        reading = reading_of(read, doubts)
        words = zip(reading.words, printed.split(), strict=True)
        shown = tuple(word._replace(text=text, confidence=confidence) for word, text in words)
        lines.append(Line(Track(((1500, 100 + 90 * row), (0, 100 + 90 * row)), 70.0), shown, reading.letters))
    return replace(Page((1600, 2000), tuple(lines)), language="ar")


@pytest.fixture(scope="module")
def shelved(tmp_path_factory):
    with closing(Store(folder := tmp_path_factory.mktemp("numbers"))) as store:
        shelve(store, "typed", ROWS)
        add_book(store, Path("/books/legible.pdf"), [inked_page(0.9)])
        add_book(store, Path("/books/doubtful.pdf"), [inked_page(0.6)])
        store.feed.catch_up()
    return folder


@pytest.fixture(scope="module")
def shelf(shelved):
    with Library(shelved) as library:
        yield library


@pytest.mark.parametrize(
    ("printed", "queries"),
    [
        ("١٢٫٥", ["12.5", "١٢٫٥", "۱۲٫۵", "12,5", "١٢،٥"]),
        ("٣٧٪", ["37", "٣٧٪", "37%"]),
        ("٢٦٬٤٣٩", ["26439", "26,439", "٢٦٬٤٣٩", "٢٦،٤٣٩"]),
        ("1,250,000", ["1250000", "1.250.000", "١٬٢٥٠٬٠٠٠"]),
        ("٣/٨١٦", ["3/816", "816", "3"]),
        ("2.145", ["2.145"]),
        ("٦١،٦٤", ["61", "64", "٦١،٦٤", '"61 64"']),
        ("14.7.1902", ["14.7.1902", "14/7/1902", "1902"]),
        ("النهر ١٢٫٥ ميلا", ['"النهر 12.5 ميلا"']),
        ("الطبري(٨) في", ['"الطبري في"']),
        ("أن الموصل٩ فتحت", ['"أن الموصل فتحت"']),
        ("الفلق ۝٤ من شر", ['"الفلق من شر"', '"الفلق ۝٤ من شر"']),
        ("وقب", ["وقب ۝١٧"]),
        ("ما خلق", ['"ما خلق ومن شر"']),
    ],
)
def test_a_number_is_found_however_it_is_written(shelf, printed, queries):
    for query in queries:
        for options in ({}, {"mode": "exact", "as_typed": True}):
            assert [marked(hit) for hit in sure(shelf.search(query, **options))] == [printed], query


@pytest.mark.parametrize(
    "query",
    [
        *("125", "12", "5", "12/5", "26", "439", "26.439", "250", "1250", "2145", "145", "14.7", "3.816", "3.7"),
        *("725", "72", "73.5", "95000", '"النهر 12"', '"عمقه 73.5 ذراعا"', '"ثمنه 95000 دينار"'),
    ],
)
def test_no_number_is_a_sure_hit_for_another(shelf, query):
    for options in ({}, {"mode": "stem"}, {"mode": "root"}, {"thorough": True}):
        assert sure(shelf.search(query, **options)) == [], options


def test_the_ink_finds_a_number_whole_and_its_rivals_as_possible_hits(shelf):
    for query, is_sure in (("72.5", True), ("950000", True), ("73.5", False), ("95000", False)):
        hits = [hit for hit in shelf.search(query) if hit.title == "legible"]
        assert [hit.sure for hit in hits] == [is_sure], query
    assert [(marked(hit), hit.sure) for hit in shelf.search("145")] == [("2.145", False)]


def test_a_search_server_gives_the_same_hits(server, shelved, shelf, tmp_path):
    with closing(Store(folder := shutil.copytree(shelved, tmp_path / "copy"))) as store:
        store.builder.reindex(server.address)
    with Library(folder) as on_server:
        for query in ("12.5", "125", "26,439", "145", "73.5", '"الفلق من شر"', '"61 64"', "12*", "قِل", "قُل"):
            for as_typed in (False, True):
                assert on_server.search(query, as_typed=as_typed) == shelf.search(query, as_typed=as_typed), query


def test_a_bare_mark_does_not_spoil_its_word_in_the_ink(shelf):
    for query in ("العسكر", '"العسكر ورجع"', "البصرة"):
        assert len(sure(shelf.search(query, mode="exact"))) == 2, query
