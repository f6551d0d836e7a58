"""What queries mean."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from search_api.query import MOST_WORDS, Either, Phrase, Term, Together, parse
from tanqib import InputError

A, B, C = (Phrase((Term(word),)) for word in ("دار", "قلم", "حبر"))


def test_phrases_prefixes_exclusions_and_filters():
    query = parse('"دار الكتب" مكت* -قلم lang:FA')
    assert query.wanted == Together((Phrase((Term("دار"), Term("الكتب"))), Phrase((Term("مكت", is_prefix=True),))))
    assert (query.unwanted, query.language, query.key) == ((B,), "fa", "دار الكتب مكت")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("دار OR قلم", Either((A, B))),
        ("دار قلم OR حبر", Together((A, Either((B, C))))),
        ("دار AND (قلم OR حبر)", Together((A, Either((B, C))))),
        ("(دار قلم) OR حبر", Either((Together((A, B)), C))),
        ("( دار OR قلم ) OR حبر", Either((A, B, C))),
        ("دار OR OR قلم)) ((", Either((A, B))),
        ('"دار قلم"~٣', Phrase(A.terms + B.terms, 3)),
        ("(دار) +قلم", Together((A, B))),
    ],
)
def test_lucenes_syntax(text, wanted):
    assert parse(text).wanted == wanted


@pytest.mark.parametrize("text", ["دار NOT قلم NOT حبر", "دار -(قلم OR حبر)", "دار -قلم -حبر"])
def test_ways_to_exclude(text):
    assert (parse(text).wanted, parse(text).unwanted) == (A, (B, C))


@pytest.mark.parametrize("text", ["war or peace", "WAR AND PEACE", "TO NOT BE", '"this OR that"', "OR", "OR 1250"])
def test_latin_words_that_look_like_operators_stay_words(text):
    assert parse(text).passage == tuple(text.lower().strip('"').split())


def test_a_pasted_passage_fits_and_a_longer_text_is_refused_clearly():
    assert len(parse("الْمُسْتَغْفِرُ " * 300).passage) == 300
    with pytest.raises(InputError, match=f"limit of {MOST_WORDS} words"):
        parse("من " * (MOST_WORDS + 1))


@given(
    st.lists(st.sampled_from([*'"-*() ~2', " OR ", " AND ", " NOT ", "دار", " قلم ", " ها"]), max_size=40).map("".join)
)
def test_whatever_is_typed_parses_into_clauses_that_are_not_empty(text):
    def check(clause):
        if isinstance(clause, Phrase):
            assert clause.terms
        else:
            assert len(clause.parts) > 1
            for part in clause.parts:
                check(part)

    query = parse("(" * 30 + text)
    assert bool(query.key) == bool(query.wanted)
    for clause in filter(None, (query.wanted, *query.unwanted)):
        check(clause)
