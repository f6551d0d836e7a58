"""The contract that any engine must keep."""

import pytest

from indexer.engines.contract import PageTerms, Prefix, all_of, any_of
from indexer.engines.fts5 import Fts5Engine

PAGES = [PageTerms(1, {4096: "wكتاب wقلم", 4097: "wكتابه"}), PageTerms(2, {8192: "wقلم wand"})]


@pytest.fixture
def engine(tmp_path):
    (opened := Fts5Engine(tmp_path)).put(PAGES)
    yield opened
    opened.close()


@pytest.mark.parametrize(
    ("condition", "lines"),
    [
        ("wكتاب", [4096]),
        (Prefix("wكتا"), [4096, 4097]),
        (all_of(["wقلم", any_of(["wand", "wnothing", all_of([])])]), [8192]),
        (all_of(["wقلم", any_of([])]), []),
        ('w"', []),
        ("NOT", []),
    ],
)
def test_conditions(engine, condition, lines):
    assert engine.find([condition], 10) == [lines]


def test_paging_and_storing_twice(engine):
    engine.put(PAGES)
    assert engine.find(["wقلم"], 9) == [[4096, 8192]]
    assert engine.find(["wقلم"], 1) + engine.find(["wقلم"], 1, after=4096) == [[4096], [8192]]


def test_the_old_index_answers_until_the_new_is_whole(engine):
    def batches():
        yield PAGES[1:]
        assert engine.find(["wكتاب"], 9) == [[4096]]

    engine.rebuild(batches())
    assert engine.find(["wكتاب", "wقلم"], 9) == [[], [8192]]
