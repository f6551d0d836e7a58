"""The contract that every engine keeps: the embedded one, Elasticsearch and OpenSearch, each against a plain scan."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from operator import add
from random import Random
from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.engines.conditions import EVERYTHING, AllOf, AnyOf, Not, Prefix, Weighted, Wildcard, all_of, any_of
from indexer.engines.contract import (
    HIGHEST_RANKED_SCORE,
    HIGHEST_SCORE,
    TIE_BREAKERS,
    Facet,
    Few,
    First,
    Histogram,
    PageRecords,
    Record,
)
from indexer.engines.embedded import EmbeddedEngine
from indexer.engines.factoring import factor_group, factor_union
from indexer.engines.server import ServerEngine

TERMS = ["wكتاب", "wكتابه", "wقلم", "wand", "w.*"]


def made_page(page, seed):
    """Few tie-breakers and orders, so that ties are many."""
    random = Random(seed)
    tie_breakers = [1, 2, TIE_BREAKERS - 1, TIE_BREAKERS]
    records = [
        Record(
            page << 40 | n,
            random.randrange(4) << 60,
            " ".join(random.sample(TERMS, random.randint(1, 3))),
            random.choice(tie_breakers),
        )
        for n in range(random.randint(20, 60))
    ]
    return PageRecords(page, f"shelf {page % 3}", records)


PAGES = [made_page(page, page) for page in range(1, 8)]
CONDITIONS = st.recursive(
    st.sampled_from(
        [*TERMS, "wnone", Prefix("wكتا"), Prefix("w."), Wildcard(("w", "ا", ""), "*?"), Wildcard(("w.", ""), "?")]
    ),
    lambda inner: (
        st.builds(all_of, st.lists(inner, max_size=3))
        | st.builds(any_of, st.lists(inner, max_size=3))
        | st.builds(Not, inner)
    ),
    max_leaves=6,
)
WEIGHTS = st.sampled_from([1, 2, HIGHEST_RANKED_SCORE // 3 - 1, HIGHEST_RANKED_SCORE // 3])
RANKINGS = st.lists(st.lists(st.builds(Weighted, CONDITIONS, WEIGHTS), max_size=3), max_size=3)


def holds(condition, record):
    match condition:
        case AllOf(parts):
            return all(holds(part, record) for part in parts)
        case AnyOf(parts):
            return any(holds(part, record) for part in parts)
        case Not(part):
            return not holds(part, record)
        case Prefix(start):
            return any(term.startswith(start) for term in record.terms.split())
        case Wildcard(pieces, joints):
            return any(
                fnmatchcase(term, pieces[0] + "".join(map(add, joints, pieces[1:]))) for term in record.terms.split()
            )
    return condition in record.terms.split()


def score(ranking, record):
    return sum(max((weight for met, weight in group if holds(met, record)), default=0) for group in ranking)


def rows(found):
    return list(zip(*(column.tolist() for column in found), strict=True))


@given(st.lists(CONDITIONS, max_size=6))
def test_a_factored_union_is_met_by_the_same_records(conditions):
    union = factor_union(conditions)
    for record in PAGES[0].records:
        assert holds(union, record) == any(holds(condition, record) for condition in conditions)


@given(RANKINGS)
def test_a_factored_group_gives_the_same_scores(ranking):
    for group in ranking:
        factored = factor_group(group).items()
        choices = [Weighted(all_of([head, shared]), weight) for shared, heads in factored for head, weight in heads]
        assert all(score([choices], record) == score([group], record) for record in PAGES[0].records)


def test_factoring_drops_a_choice_that_is_no_choice():
    parts = [all_of(["a", "x"]), all_of(["b", "y"]), all_of(["a", Not("x")]), all_of(["c", "y"])]
    assert factor_union(parts) == any_of(["a", all_of([any_of(["b", "c"]), "y"])])


class Contract:
    @pytest.fixture
    def engine(self, new):
        """Some pages came by a rebuild, some replaced others, and one was deleted."""
        assert new.identity() is None
        new.rebuild([PAGES[5:], [made_page(page, 99) for page in (1, 2, 9)]], "first")
        new.put(PAGES[2:5])
        new.put([*PAGES[:3], PageRecords(9, "", [])])
        yield new
        new.delete()
        assert new.identity() is None
        new.close()

    @pytest.mark.slow
    def test_every_answer_is_that_of_a_scan(self, engine):
        @given(CONDITIONS, CONDITIONS, RANKINGS, st.sampled_from([0, 1, 7, 1000]))
        def check(within, other, ranking, limit):
            met = [(page, record) for page in PAGES for record in page.records if holds(within, record)]
            scored = [(record, score(ranking, record)) for _, record in met]
            assert rows(engine.every(within, ranking)) == [
                (record.id, record.order, points)
                for record, points in scored
                if not ranking or score(ranking[:1], record)
            ]

            best = sorted((-points, record.tie_breaker, record.order, record.id) for record, points in scored if points)
            assert [rows(found) for found in engine.best([ranking, []], within, limit)] == [
                [(id_, order, -points) for points, _, order, id_ in best[:limit]],
                [],
            ]
            first = sorted((record.order, record.id) for _, record in met)[:limit]
            assert engine.first(within, limit).ids.tolist() == [id_ for _, id_ in first]

            counted = [other, TERMS[0], EVERYTHING]
            assert engine.counts(counted, within) == [sum(holds(each, record) for _, record in met) for each in counted]
            chosen = [(not holds(other, record), record.order, record.id) for _, record in met]
            ranges = ((0, 1 << 60), (2 << 60, 3 << 60), (3 << 60, 4 << 60))
            by_choice, few, histogram = engine.ask(
                [First(within, (other, EVERYTHING), limit), Few(within, (), 7), Histogram(within, ranges)]
            )
            assert rows(by_choice) == [(id_, order, choice) for choice, order, id_ in sorted(chosen)[:limit]]
            assert (few and len(few.ids)) == (len(met) if len(met) <= 7 else None)
            assert histogram == [sum(low <= record.order < high for _, record in met) for low, high in ranges]
            assert engine.ask([Facet(within)]) == [Counter(page.shelf for page, _ in met)]

        check()

    def test_a_terms_frequency_forgets_deleted_records(self, engine):
        engine.put([PageRecords(9, "", [Record(9, 0, "wgone")])])
        assert engine.counts(["wgone"], EVERYTHING) == [1]
        engine.put([PageRecords(9, "", [Record(10, 0, "wother")])])
        assert engine.counts(["wgone", "wother"], EVERYTHING) == [0, 1]
        assert {"wother", "wand"} <= set(engine.present(["wgone", "wother", "wand"]))

    def test_present_keeps_the_terms_that_records_have_among_many_alike(self, engine):
        alike = [f"pword:{n:02}" for n in range(20)]
        engine.put([PageRecords(9, "", [Record(9, 0, f"{alike[3]} {alike[17]} pword:77")])])
        assert engine.present(alike) == (alike if engine.is_remote else [alike[3], alike[17]])

    def test_a_term_is_never_syntax(self, engine):
        terms = ['w"', "NOT", "wقلم OR wand", '"}},{"match_all":{}}', "w\n{}", Prefix("[w"), Prefix("w|")]
        assert not any(engine.counts(terms, EVERYTHING))

    def test_the_highest_scores_are_exact(self, engine):
        found = engine.every("wand", [[Weighted("wand", 1 << bit)] for bit in range(HIGHEST_SCORE.bit_length())])
        assert set(found.scores.tolist()) == {HIGHEST_SCORE}

    def test_more_hits_and_values_than_a_server_gives_at_once(self, engine):
        ids = list(range(100, 10_600))
        engine.put([PageRecords(id_, str(id_), [Record(id_, 20_000 - id_, "wmany", 1)]) for id_ in ids])
        assert engine.every("wmany").ids.tolist() == ids
        assert engine.first("wmany", 10_400).ids.tolist() == ids[::-1][:10_400]
        assert engine.best([[[Weighted("wmany", 1)]]], EVERYTHING, 10_400)[0].ids.tolist() == ids[::-1][:10_400]
        assert engine.ask([Facet("wmany")]) == [dict.fromkeys(map(str, ids), 1)]

    def test_a_filter_of_a_hundred_thousand_documents(self, engine):
        many = any_of([*(f"d{n}" for n in range(100_000)), "wand"])
        assert engine.counts([many, Not(many)], "wand") == [*engine.counts(["wand"], EVERYTHING), 0]

    def test_the_old_index_answers_until_the_new_is_whole(self, engine):
        def count_pages():
            return len(set(engine.every(EVERYTHING).ids >> 40))

        def batches():
            yield PAGES[:1]
            assert (count_pages(), engine.identity()) == (len(PAGES), "first")

        engine.rebuild(batches(), "second")
        assert (count_pages(), engine.identity()) == (1, "second")


class TestEmbedded(Contract):
    @pytest.fixture
    def new(self, tmp_path):
        return EmbeddedEngine(tmp_path)


class TestServers(Contract):
    @pytest.fixture
    def new(self, server):
        return ServerEngine(server.address, f"tanqib-{uuid4().hex}")


def test_a_commit_that_failed_at_its_last_step_can_be_made_again(tmp_path):
    engine = EmbeddedEngine(tmp_path)
    engine.rebuild([PAGES], "test")
    (folder,) = tmp_path.glob("index/*/")
    before = (folder / "meta.json").read_bytes()
    engine.put([made_page(1, 100)])
    (folder / "meta.json").write_bytes(before)  # as if it had not been replaced
    engine.put([changed := made_page(1, 100)])
    assert engine.counts([EVERYTHING], EVERYTHING) == [sum(len(page.records) for page in (changed, *PAGES[1:]))]


def test_writers_of_the_embedded_engine_take_turns(tmp_path):
    (engine := EmbeddedEngine(tmp_path)).rebuild([], "empty")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda page: engine.put([PageRecords(page, "", [Record(page, page, "a")])]), range(1, 5)))
    assert engine.counts(["a"], EVERYTHING) == [4]
