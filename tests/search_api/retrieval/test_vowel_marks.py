"""Search ignores vowel marks, unless a vowelled query is to be taken as typed."""

from contextlib import closing

import pytest

from indexer.store import Store
from tanqib import Library
from tests.support.pages import marked, sure
from tests.support.typeset import shelve

KNOWLEDGE, FLAG, TAUGHT, BARE, IN_PART = "عِلْمٌ", "عَلَمٌ", "علّم", "علم", "عِلم"
ARABIC = (
    f"هذا {KNOWLEDGE} نافع وذاك {FLAG} مرفوع",
    f"وقد {TAUGHT} الناس كل {BARE} وكل {IN_PART}",
    "قرأ كِتَاباً عن {الشَّمْسِ}(١) في الليل",
)
PERSIAN = ("این گُل را در دانش‌سرا(۲) دیدم", "و آن گِل را بر دیوار زدند")
KURDISH = ("هەولێر شارێکی گەورە و کۆنە لە باکووری وڵات", "ئەمڕۆ ڕۆژنامەکە هەواڵێکی خۆشی بڵاو کردەوە")


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with closing(Store(folder := tmp_path_factory.mktemp("vowels"))) as store:
        for language, rows in (("ar", ARABIC), ("fa", PERSIAN), ("ckb", KURDISH)):
            shelve(store, language, rows, language=language)
    with Library(folder) as library:
        yield library


def found(shelf, query, **options):
    return sorted(marked(hit) for hit in sure(shelf.search(query, **options)))


@pytest.mark.parametrize("query", [KNOWLEDGE, FLAG, TAUGHT, BARE])
def test_marks_are_ignored(shelf, query):
    assert found(shelf, query) == sorted([KNOWLEDGE, FLAG, TAUGHT, BARE, IN_PART])


@pytest.mark.parametrize(
    ("query", "printed"),
    [
        (BARE, [KNOWLEDGE, FLAG, TAUGHT, BARE, IN_PART]),
        ("عِلْم", [KNOWLEDGE, BARE, IN_PART]),
        ("عَلَّمَ", [TAUGHT, BARE]),
        ("علمٍ", [TAUGHT, BARE, IN_PART]),
        ("عِلْم OR عَلَم", [KNOWLEDGE, FLAG, BARE, IN_PART]),
        ('"عِلْم نافع"', [f"{KNOWLEDGE} نافع"]),
        ('"عِلْم مرفوع"', []),
        ("كتابًا", ["كِتَاباً"]),
        ("كُتّابا", []),
        ("الشَمس", ["{الشَّمْسِ}(١)"]),
        ("گُل", ["گُل"]),
    ],
)
def test_as_typed_leaves_out_the_places_whose_marks_contradict_the_query(shelf, query, printed):
    assert found(shelf, query, as_typed=True) == sorted(printed)


def test_a_completion_is_the_bare_word(shelf):
    assert shelf.complete("الشم").completions == ["الشمس"]


def test_a_half_spaced_word_is_found_apart_though_a_mark_touches_it(shelf):
    assert found(shelf, '"در دانش سرا"') == ["در دانش‌سرا(۲)"]


@pytest.mark.parametrize("query", ["هەولێر", "وڵات", "ئەمڕۆ", "ڕۆژنامەکە"])
def test_a_kurdish_word_is_found(shelf, query):
    assert found(shelf, query) == found(shelf, query, as_typed=True) == [query]
