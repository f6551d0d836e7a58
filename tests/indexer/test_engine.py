"""The contract that every engine keeps, on SQLite and on real servers."""

from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.engines.contract import AllOf, PageTerms, Prefix, all_of, any_of
from indexer.engines.fts5 import Fts5Engine
from indexer.engines.server import ServerEngine

PAGES = [PageTerms(1, {4096: "wكتاب wقلم", 4097: "wكتابه"}), PageTerms(2, {8192: "wقلم wand"})]
CONDITIONS = st.recursive(
    st.sampled_from(["wكتاب", "wقلم", "wand", "wnone", Prefix("wكتا")]),
    lambda inner: st.builds(all_of, st.lists(inner, max_size=3)) | st.builds(any_of, st.lists(inner, max_size=3)),
    max_leaves=8,
)


def holds(condition, terms):
    if isinstance(condition, str | Prefix):
        return any(
            term == condition or (isinstance(condition, Prefix) and term.startswith(condition.start)) for term in terms
        )
    met = [holds(part, terms) for part in condition.parts]
    return bool(met) and all(met) if isinstance(condition, AllOf) else any(met)


class Contract:
    @pytest.fixture
    def engine(self, new):
        assert new.identity() is None
        new.rebuild([], "first")
        new.put(PAGES)
        yield new
        new.delete()
        assert new.identity() is None
        new.close()

    def test_conditions(self, engine):
        @given(st.lists(CONDITIONS, max_size=3))
        def check(conditions):
            lines = {id_: terms.split() for page in PAGES for id_, terms in page.lines.items()}
            assert engine.find(conditions, 10) == [
                [id_ for id_ in lines if holds(own, lines[id_])] for own in conditions
            ]

        check()

    def test_a_term_is_never_syntax(self, engine):
        assert not any(engine.find(['w"', "NOT", "wقلم OR wand", '"}},{"match_all":{}}', "w\n{}"], 10))

    def test_paging_and_storing_twice(self, engine):
        engine.put(PAGES)
        assert engine.find(["wقلم"], 9) == [[4096, 8192]]
        assert engine.find(["wقلم"], 1) + engine.find(["wقلم"], 1, after=4096) == [[4096], [8192]]

    def test_more_hits_than_a_server_gives_at_once_with_ids_past_32_bits(self, engine):
        ids = list(range(1 << 40, (1 << 40) + 10_500))
        engine.put([PageTerms(3, dict.fromkeys(ids, "wmany"))])
        assert engine.find(["wmany", "wand"], 10_400) == [ids[:10_400], [8192]]

    def test_a_filter_of_two_thousand_documents(self, engine):
        assert engine.find([all_of(["wقلم", any_of([*(f"d{n}" for n in range(2000)), "wand"])])], 9) == [[8192]]

    def test_the_old_index_answers_until_the_new_is_whole(self, engine):
        def batches():
            yield PAGES[1:]
            assert (engine.find(["wكتاب"], 9), engine.identity()) == ([[4096]], "first")

        engine.rebuild(batches(), "second")
        assert (engine.find(["wكتاب", "wقلم"], 9), engine.identity()) == ([[], [8192]], "second")


class TestSqlite(Contract):
    @pytest.fixture
    def new(self, tmp_path):
        return Fts5Engine(tmp_path)


class TestServers(Contract):
    @pytest.fixture
    def new(self, server):
        return ServerEngine(server.address, f"tanqib-{uuid4().hex}")
