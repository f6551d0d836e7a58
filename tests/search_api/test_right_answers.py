"""Filters, wildcards, marks, boxes, and what a search says of its own hits."""

import csv
import json
from collections import defaultdict
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from indexer.catalogue import documents
from search_api.corpus.words import from_romanised
from search_api.query import QueryError
from search_api.scope import Scope
from tests.support.pages import marked, sure, true_box
from tests.support.running import tanqib
from tests.support.typeset import shelve

TOWNS = ["سافر إلى دمشق وبغداد", "نزل دمشق ثم القاهرة ثم الكوفة", "زار دمشق ثم القاهرة", "بنى الملك مدرسة قرب النواعير"]
ANNOTATED = (
    "خرج التاجر من بلده في أول الربيع مع أصحابه",
    "وسار مع القافلة حتى بلغ مدينة السلام ليلا",
    "ثم سأل الناس عن الطريق إلى الخزانة (١)",
    "",
    "_(١) الخزانة هي دار الكتب التي أنشأها الخليفة",
    "_وقد ذكرها صاحب الفهرست في مواضع",
)


def lines(library, query, **options):
    return sorted(hit.line for hit in sure(library.search(query, **options)))


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("دمشق -(القاهرة الكوفة)", [1, 3]),
        ("دمشق -(القاهرة -الكوفة)", [1, 2]),
        ("(دمشق -القاهرة) OR مدرسة", [1, 4]),
        ("(دمشق lang:fa) OR مدرسة", [4]),
        ("دمشق -(الكوفة OR lang:fa)", [1, 3]),
        ("دمشق -lang:fa", [1, 2, 3]),
        ("دمشق -lang:ar", []),
        ("دمشق -*وفة", [1, 3]),
        *((query, [4]) for query in ("*واعير", "*واع*", "النو*ير", "النوا؟ير", '"بنى * مدرسة"', '"بن* * * قر*"')),
        *((query, []) for query in ("النو?ير", '"بنى * قرب"', '"الملك * مدرسة"')),
    ],
)
def test_what_a_composed_query_finds(library, store, query, found):
    assert lines(library, query, document=shelve(store, "towns", TOWNS)) == found


def test_filters_by_author_title_and_year(library, store):
    first, second = (shelve(store, name, ["رأيت زرافة"]) for name in "xy")
    library.describe(first, title="كتاب الحيوان", author="عمرو الجاحظ", year="1892")
    library.describe(second, title="حياة الحيوان", author="الدميري", year="1356 AH")
    wanted = {
        **dict.fromkeys(["author:جاحظ", 'author:"الجاحظ عمرو"', "year:1892", "year:..1900", "-title:حياة"], (first,)),
        **dict.fromkeys(["year:1350-1360AH", "year:1900..", f"doc:{second}", "-author:الجا*"], (second,)),
        **dict.fromkeys(["title:الحيوان", "(year:1892 OR author:الدميري)"], (first, second)),
    }
    for typed, ids in wanted.items():
        assert {hit.document for hit in sure(library.search(f"زرافة {typed}"))} == set(ids), typed
    assert [period.pages for period in library.years("زرافة -author:الجاحظ").periods] == [1]
    for typed in ("year:1310", "year:soon", "lang:arabic", "in:margins"):
        with pytest.raises(QueryError, match=f"«{typed}» at character 7"):
            library.search(f"زرافة {typed}")


def test_a_filter_says_the_same_of_a_hidden_book_as_of_none(store, client, arabic):
    def mistakes(typed):
        return client.get("/api/search", params={"q": f"في {typed}"}, headers={"Via": "1.1 proxy"}).json()["mistakes"]

    assert mistakes(f"doc:{arabic}") == mistakes("title:arabic") == []
    documents.set_restricted(store.db, arabic, True)
    for typed in (f"doc:{arabic}", "title:arabic", "doc:abc", "title:nothing"):
        assert [(each["code"], each["start"]) for each in mistakes(typed)] == [("query_names_no_book", 3)]
    error = client.get("/api/search", params={"q": "في in:x"}).json()["error"]
    assert (error["status"], error["start"], error["end"]) == (400, 3, 7)


def test_the_text_and_the_notes_are_searched_and_counted_apart(library, store):
    shelve(store, "annotated", ANNOTATED)
    assert [lines(library, f"الخزانة {typed}") for typed in ("in:text", "in:notes", "-in:notes", "in:headings")] == [
        [3],
        [4],
        [3],
        [],
    ]
    hits = library.search("الخزانة", sure=True, facets=True)
    assert [(hit.line, hit.part) for hit in hits] == [(3, "text"), (4, "notes")]
    assert {facet.value: facet.count for facet in hits.facets.part} == {"text": 1, "notes": 1}


def test_a_phrase_stays_in_its_book_though_another_has_the_same_start_of_an_id(library, store, monkeypatch):
    monkeypatch.setattr("indexer.terms.keys.order_at", lambda document, position: position << 18)
    shelve(store, "one", ["هنا رأينا زرافة"], ["وصلنا بعد ذلك"])
    shelve(store, "other", ["كلام آخر هنا"], ["طويلة العنق جدا"])
    assert (len(library.search('"زرافة وصلنا"')), library.search('"زرافة طويلة"')) == (1, [])


def test_a_phrase_does_not_step_over_words_that_are_only_like_its_own(library, store):
    book = shelve(store, "near", ["زرافة طويلتان زرافتان طويلة"])
    assert lines(library, '"زرافة طويلة"', mode="exact", document=book) == []


def test_a_hit_over_two_lines_is_marked_on_both_and_its_context_is_whole(library, store):
    shelve(store, "two", ["قال رأيت زرافة في أرض", "واسعة ومعها نعامة سريعة جدا"])
    (hit,) = sure(library.search("زرافة نعامة"))
    ((number, text, (span,)),) = [(other.line, other.text, other.spans) for other in hit.more_lines]
    assert (marked(hit), number, text[slice(*span)]) == ("زرافة", 2, "نعامة")
    (line,) = library.contexts("زرافة نعامة", width=1)
    assert (line.before, line.keyword, line.after) == ("رأيت", "زرافة في أرض واسعة ومعها نعامة", "سريعة")


def test_a_score_is_a_probability_and_the_order_is_apart_from_it(library, store):
    book = shelve(store, "forms", ["والزرافة هنا", "شئون كثيرة", "شؤون أخرى", "زرافة هناك"])
    for query, in_order in (("زرافة", [4, 1]), ("شؤون", [3, 2])):
        hits = sure(library.search(query, document=book))
        assert [hit.line for hit in hits] == in_order
        assert all(hit.score > 0.75 for hit in hits)


def test_a_wrong_mark_costs_no_other_true_hit_and_is_taken_back_after_a_correction(library, arabic):
    first, *others = sure(library.search("في", mode="exact"))
    library.mark("في", first.document, first.position, first.box, "wrong")
    assert sure(library.search("في", mode="exact")) == others
    library.correct(first.document, first.position, first.line, "سطر آخر")
    (made,) = library.marks("في")
    assert (made.verdict, made.box, library.marks("من"), library.marks()) == ("wrong", first.box, [], [made])
    library.delete_mark(made.id)
    assert library.marks() == []


def test_a_right_mark_on_a_part_of_a_phrase_makes_no_hit_of_that_part(library, arabic):
    before = sure(library.search('"دار الحكمة"'))
    for word in ("دار", "في"):
        library.mark('"دار الحكمة"', arabic, 1, true_box("arabic/1.png", word), "right")
    after = sure(library.search('"دار الحكمة"'))
    assert [hit for hit in after if "confirmed" not in hit.matched_by] == []
    assert before[0].more_boxes in [hit.more_boxes for hit in after]


TAKES_IN_A_SHORT_WORD = pytest.mark.xfail(
    reason="it holds five sixths of في, and so stands for both words", strict=True
)


@pytest.mark.parametrize("margin", [10, 25, 35, pytest.param(40, marks=TAKES_IN_A_SHORT_WORD)])
def test_a_loose_box_finds_what_a_tight_one_does(library, arabic, margin):
    box = true_box("arabic/1.png", "تاريخ")
    tight, loose = (library.search_box(arabic, 1, each) for each in (box, box.grown(margin)))
    assert (loose, loose.marked_as, len(sure(loose))) == (tight, "تاريخ", 2)


def test_a_hit_says_why(library, folder, arabic):
    (hit,) = library.search('"والكتاب"', explain=True, limit=1)
    (why,) = hit.why
    assert (why.word, why.variant, why.found, why.count, why.fit) == ("والكتاب", "word", marked(hit), 1, 1)
    assert why.letters > 0.5 and why.shape > 0
    assert why.probability == pytest.approx(hit.score, abs=1e-3)
    (related,) = [each.why for each in library.search("كتاب", explain=True) if marked(each) == "بكتابه"]
    assert [(why.variant, why.letters) for why in related] == [("stem", None)]
    assert "as word, read" in tanqib("search", "والكتاب", "--explain", "--library", folder).stdout
    assert json.loads(tanqib("search", "والكتاب", "--json", "--limit", 1, "--library", folder).stdout)["why"] == []


@pytest.mark.parametrize("mode", ["auto", "exact", "stem", "root"])
def test_no_fewer_hits_are_expected_than_are_sure(library, mode):
    found = library.search("كتاب", mode=mode, facets=True)
    assert found.expected >= found.total_sure > 0
    assert all(facet.expected >= facet.sure for facets in vars(found.facets).values() for facet in facets)


def test_sure_and_possible_hits_are_listed_and_counted_apart(library, arabic):
    every, possible = (library.search("في", limit=None, only_possible=only, facets=True) for only in (False, True))
    assert possible == [hit for hit in every if not hit.sure] != []
    shelves = defaultdict(list)
    for hit in every:
        shelves[hit.document, hit.language, hit.part].append(hit)
    sums = [max(sum(hit.score for hit in hits), len(sure(hits))) for hits in shelves.values()]
    assert every.expected == pytest.approx(sum(sums), abs=0.06)
    (count,) = library.count("في")
    by_facet = {facet.value: (facet.sure, facet.possible, facet.expected) for facet in every.facets.document}
    assert {
        each.document: (each.count, each.possible, each.expected) for each in count.documents
    }.items() <= by_facet.items()
    assert (count.total, count.possible) == (every.total_sure, len(possible))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("l]vsm", "مدرسة"),
        ("Hkhvs lkhvs", None),
        (";jhf", "كتاب"),
        ("hayat", "حياة"),
        ("hayat OR (madrasa Dimashq) lang:ar", "حياة OR (مدرسة دمشق) lang:ar"),
        ("بغداد OR Dimashq", "بغداد OR دمشق"),
    ],
)
def test_a_query_in_latin_letters_is_offered_in_arabic_script(store, typed, meant):
    shelve(store, "offers", ["حياة في مدرسة دمشق"])
    assert from_romanised(store, typed, Scope())[:1] == [meant] * bool(meant)


def test_exported_hits_carry_their_evidence(library, client, arabic):
    first, second = sure(library.search("تاريخ", document=arabic))
    library.mark("تاريخ", arabic, first.position, first.box, "right")
    asked = {"q": "تاريخ", "mode": "exact", "document": arabic}
    rows = list(csv.DictReader(client.get("/api/hits/export", params=asked).content.decode("utf-8-sig").splitlines()))
    names = "word", "line", "sure", "verdict", "query", "mode", "complete"
    assert [[row[name] for name in names] for row in rows] == [
        ["تاريخ", str(hit.line), "1", verdict, "تاريخ", "exact", "1"]
        for hit, verdict in ((first, "right"), (second, ""))
    ]
    assert (rows[1]["box"], bool(rows[1]["model"])) == (",".join(map(str, second.box)), True)
    boxed, plain = (
        np.asarray(Image.open(BytesIO(client.get(url).content)).convert("RGB"), int)
        for url in (rows[1]["picture"], rows[1]["picture"].partition("?")[0])
    )
    assert [(each[..., 0] - each[..., 1] > 100).any() for each in (boxed, plain)] == [True, False]
