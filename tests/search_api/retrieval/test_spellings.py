"""A word is found however the book and the reader spell it, and other words are not."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from PIL import Image

from analyzers.pipeline import ReadingOptions, read_page
from benchmarks.large_libraries import add_book
from indexer.pipeline.worker_pool import WorkerPool
from indexer.queue.background import Background
from indexer.reading_settings import ReadingSettings
from indexer.store import Store
from indexer.synthetic.pages import compose
from search_api.corpus.words import from_romanised
from search_api.operations.site import Site
from search_api.scope import Scope
from tanqib import Library
from tests.support.pages import marked, sure
from tests.support.running import tanqib
from tests.support.typeset import shelve
from web.app import create_app

HAMZA = (
    "سأل الطالب عن مسألة في علم الفرائض",
    "وكان الوزير مسئولا عن شئون الدولة",
    "ولم يبق شيء من المسائل إلا شرحه",
    "وقد قرؤوا مائة كتاب في سنة واحدة",
    "ورفع الجند رءوس الرماح بعد الصلوة",
    "وتعاقب الليل و النهار على المسافرين",
    "وطلعت الشمس والقمر غائب عن السماء",
)
COMPOUNDS = (
    "آن دانش آموز به مدرسه نیامد",
    "او در کتاب خانه نشسته بود",
    "این کتابخانه بسیار قدیمی است",
    "یاران همه رفته اند و من ماندم",
)
QURAN = (
    "ذَٰلِكَ ٱلْكِتَٰبُ لَا رَيْبَ فِيهِ وَمِمَّا رَزَقْنَٰهُمْ يُنفِقُونَ",
    "يَٰٓأَيُّهَا ٱلَّذِينَ ءَامَنُوا۟ لَهُۥ مَا فِى ٱلسَّمَٰوَٰتِ",
    "الحمد لله رب العلمين",
)
ORDINARY = (
    "نظر في شؤون الكتاب وفي الكتب",
    "واهتم بشئونه وقال عبدالله إن عليه صلوات",
    "ثم مضى علي إلى الجاحظ وأحمد",
    "وقال النبي ﷺ لأصحابه وقال عمر \ufd41 لهم",
    "وكان صلى الله عليه وسلم على سفر",
)
PERSIAN = (
    "ما در این شهر و زیر آن درخت بودیم",
    "دانش‌آموز با وزیر گفت و گو کرد",
    "کتاب ها و دانش آموزان رفته‌اند",
    "مهمان خانه‌های شهر به‌نام اوست",
    "پادشاهڭ مدرسە ګل",
    "پادشاهک مدرسه گل کل",
)
LATIN = (
    "The editor of al-Fihrist compared every manu-",
    "script of Masʿūdī with the Qur’an and a well-",
    "known copy; no table of Mas'udi or Sadi survives.",
)


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with closing(Store(folder := tmp_path_factory.mktemp("spellings"))) as store:
        for name, rows in (("hamza", HAMZA), ("quran", QURAN), ("ordinary", ORDINARY)):
            shelve(store, name, rows)
        for name, rows in (("compounds", COMPOUNDS), ("persian", PERSIAN)):
            shelve(store, name, rows, language="fa")
        shelve(store, "latin", LATIN, language="en")
    with Library(folder) as library:
        yield library, folder


@pytest.fixture(scope="module")
def client(shelf):
    with closing(Store(shelf[1])) as store:
        site = Site(store, Background(store, WorkerPool(1), ReadingSettings()))
        yield TestClient(create_app(site), base_url="http://localhost", headers={"Accept-Language": "en"})
        site.background.stop()


def found(shelf, query, title=None, **options):
    return [marked(hit) for hit in sure(shelf[0].search(query, **options)) if title in (None, hit.title)]


@pytest.mark.parametrize(
    ("title", "query", "printed"),
    [
        *(("hamza", query, printed) for query, printed in (("الفرايض", "الفرائض"), ("مسئلة", "مسألة"), ("شئ", "شيء"))),
        *(("hamza", query, printed) for query, printed in (("مسؤولا", "مسئولا"), ("قرأوا", "قرؤوا"), ("مئة", "مائة"))),
        ("hamza", "رؤوس", "رءوس"),
        ("hamza", "الصلاة", "الصلوة"),
        ("hamza", '"عن شؤون الدولة"', "عن شئون الدولة"),
        ("hamza", "والنهار", "و النهار"),
        ("hamza", '"الليل والنهار على"', "الليل و النهار على"),
        ("hamza", '"الشمس و القمر غائب"', "الشمس والقمر غائب"),
        ("hamza", "و القمر", "والقمر"),
        ("compounds", "دانشآموز", "دانش آموز"),
        ("compounds", '"آن دانشآموز به"', "آن دانش آموز به"),
        ("quran", "الكتاب", "ٱلْكِتَٰبُ"),
        ("quran", '"ومما رزقناهم ينفقون"', "وَمِمَّا رَزَقْنَٰهُمْ يُنفِقُونَ"),
        ("quran", '"يا أيها الذين آمنوا"', "يَٰٓأَيُّهَا ٱلَّذِينَ ءَامَنُوا۟"),
        ("quran", "السموات", "ٱلسَّمَٰوَٰتِ"),
        ("ordinary", "ٱلْكِتَٰبُ", "الكتاب"),
        ("ordinary", "عبد الله", "عبدالله"),
        ("ordinary", '"عمر رضي الله عنه لهم"', "عمر \ufd41 لهم"),
        ("persian", "گفتوگو", "گفت و گو"),
        ("persian", '"آموزان رفته اند"', "آموزان رفته‌اند"),
        ("persian", "به نام", "به‌نام"),
        ("persian", "کتابها", "کتاب ها"),
        ("latin", "Quran", "Qur’an"),
        ("latin", "Saʿdī", "Sadi"),
    ],
)
@pytest.mark.parametrize("mode", ["auto", "exact"])
def test_another_spelling_is_a_sure_hit_that_says_so_and_can_be_left_out(shelf, title, query, printed, mode):
    hits = [hit for hit in sure(shelf[0].search(query, mode=mode)) if hit.title == title]
    if (query, mode) == ("مسئلة", "auto"):
        assert marked(hits.pop()) == "المسائل"  # its plural comes last
    assert [(marked(hit), "spelling" in hit.matched_by) for hit in hits] == [(printed, True)]
    assert found(shelf, query, title, mode=mode, as_typed=True) == []


@pytest.mark.parametrize(
    ("query", "title"),
    [
        *(("عالم", "hamza"), ("سئل", "hamza"), ("روس", "hamza"), ("صلوات", "hamza"), ("الصلاة", "ordinary")),
        *(("صلاة", "ordinary"), ("شيون", "ordinary"), ("مادر", "persian"), ("notable", "latin")),
    ],
)
def test_other_words_stay_apart(shelf, query, title):
    assert found(shelf, query, title, mode="exact") == []


def test_a_persian_waw_is_no_part_of_the_next_word(shelf):
    assert found(shelf, "وزیر", "persian") == ["وزیر"]
    assert found(shelf, '"و زیر"', "persian") == ["و زیر"]


@pytest.mark.parametrize(
    ("query", "title", "in_order"),
    [
        ("کتاب خانه", "compounds", ["کتاب خانه", "کتابخانه"]),
        ("کتابخانه", "compounds", ["کتابخانه", "کتاب خانه"]),
        ("شئون", None, ["شئون", "شؤون"]),
        ("شؤون", None, ["شؤون", "شئون"]),
        ("پادشاهڭ", None, ["پادشاهڭ", "پادشاهک"]),
        ("پادشاهك", None, ["پادشاهک", "پادشاهڭ"]),
        ("مدرسە", "persian", ["مدرسە", "مدرسه"]),
        ("ګل", "persian", ["ګل", "گل", "کل"]),
        ("گل", "persian", ["گل", "ګل"]),
        ("ﷺ", None, ["ﷺ", "صلى الله عليه وسلم"]),
        ('"صلى الله عليه وسلم"', None, ["صلى الله عليه وسلم", "ﷺ"]),
        ("Mas'udi", None, ["Mas'udi", "Masʿūdī"]),
        ("Masʿūdī", None, ["Masʿūdī", "Mas'udi"]),
    ],
)
def test_the_spelling_that_was_typed_comes_first(shelf, query, title, in_order):
    assert found(shelf, query, title, mode="exact") == in_order
    assert found(shelf, query, title, as_typed=True) == in_order[:1]


def test_a_half_space_is_typed_for_both_ways_of_printing(shelf):
    assert set(found(shelf, "کتاب‌خانه", as_typed=True)) == {"کتاب خانه", "کتابخانه"}
    assert found(shelf, "مهمان‌خانه") == ["مهمان خانه‌های"]


def test_only_the_switch_tells_everyday_marks_apart(shelf):
    assert set(found(shelf, "علي", "ordinary", mode="exact")) == {"علي", "على"}
    assert [found(shelf, word, "ordinary", as_typed=True) for word in ("علي", "على", "واحمد")] == [["علي"], ["على"], []]


def test_inflections_prefixes_and_exclusions_cross_spellings(shelf):
    assert found(shelf, "بشؤونه", "ordinary", mode="exact") == ["بشئونه"]
    assert found(shelf, "بشؤون", "hamza") == ["شئون"]
    assert found(shelf, "مسؤو*") == ["مسئولا"]
    assert found(shelf, "الدولة -شؤون") == found(shelf, "المسافرين -والنهار") == []


def test_a_lone_waw_finds_what_the_joined_one_does(shelf):
    assert found(shelf, "و النهار") == ["و النهار"]
    assert found(shelf, "و الرماح") == found(shelf, "والرماح") == found(shelf, "الرماح و") == ["الرماح"]


@pytest.mark.slow
def test_a_dagger_that_was_not_read_leaves_a_sure_hit_only_where_that_is_hardly_another_word(shelf, library, store):
    (hit,) = shelf[0].search("العالمين")
    assert (marked(hit), hit.sure, hit.matched_by) == ("العلمين", True, ("spelling",))
    assert "الكتب" not in found(shelf, "الكتاب") + found(shelf, "الكتٰب")
    for name, rows in (("quran", ["وأقيموا الصلوٰة", "ذلك الكتب لا ريب"]), ("print", ["رفعوا العلمين معا"])):
        (hit,) = library.search("الكتاب OR العالمين", document=shelve(store, name, rows))
        assert (hit.sure, hit.matched_by) == (False, ("spelling",))


def test_a_hyphenated_word_has_both_parts_marked(shelf):
    (hit,) = shelf[0].search("manuscript", as_typed=True)
    assert (marked(hit), hit.sure, len(hit.more_boxes), hit.more_boxes[0][1] > hit.box[3]) == ("manu-", True, 1, True)
    assert found(shelf, '"every manuscript of Masudi"') == ["every manu-"]
    assert found(shelf, "well-known") == ["well-"]
    assert found(shelf, "Fihrist") == found(shelf, "el-Fihrist") == ["al-Fihrist"]
    assert found(shelf, "al-Sadi") == ["Sadi"]


def test_counts_contexts_and_iiif_follow_the_same_rules(shelf, client):
    library = shelf[0]
    assert [(count.word, count.total) for count in library.count(["رؤوس", "رءوس"])] == [("رؤوس", 1), ("رءوس", 1)]
    assert [count.total for count in library.count(["رؤوس", "رءوس"], as_typed=True)] == [0, 1]
    assert [line.keyword for line in library.contexts("والنهار").lines] == ["و النهار"]
    assert library.contexts("والنهار", as_typed=True).lines == []
    (hit,) = sure(library.search("رؤوس"))
    assert client.get(f"/iiif/{hit.document}/search/1", params={"q": "رؤوس"}).json()["hits"][0]["match"] == "رءوس"


def test_the_switch_in_the_api_the_site_and_the_command(shelf, client):
    asked = {"q": "شؤون", "mode": "exact"}
    assert [client.get("/api/search", params=asked | {"as_typed": on}).json()["total_sure"] for on in (0, 1)] == [2, 1]
    both, one = (client.get("/", params=asked | {"as_typed": on}).text for on in (0, 1))
    assert ("another spelling" in both, "another spelling" in one, one.count("data-hit=")) == (True, False, 1)
    assert len(tanqib("search", "شؤون", "--as-typed", "--library", shelf[1]).stdout.splitlines()) == 1


def test_a_romanised_query_is_offered_the_librarys_words(shelf, client):
    assert client.get("/api/suggest", params={"q": "al-Jāḥiẓ"}).json()["did_you_mean"] == ["الجاحظ"]
    assert client.get("/api/suggest", params={"q": "kitab"}).json()["did_you_mean"][0] in ("كتاب", "کتاب")
    assert client.get("/api/suggest", params={"q": "3ali"}).json()["did_you_mean"][0] == "علي"
    assert ">الجاحظ</a>" in client.get("/", params={"q": "Jahiz"}).text
    assert "الجاحظ" in tanqib("search", "Jahiz", "--library", shelf[1]).stderr


def test_nothing_is_offered_from_a_restricted_book(tmp_path):
    with closing(Store(tmp_path)) as store, Library(tmp_path) as library:
        shelve(store, "open", ["كتاب الحيوان"])
        library.describe(shelve(store, "closed", ["كتاب الجاحظ"]), restricted=True)
        assert from_romanised(store, "kitab al-Jahiz", Scope()) == ["كتاب الجاحظ"]
        assert from_romanised(store, "al-Jahiz", Scope(sees_restricted=False)) == []


def test_on_printed_pages(empty, tmp_path):
    for name, rows in (("hamza", HAMZA), ("compounds", COMPOUNDS)):
        Image.fromarray(compose(rows)[0]).save(tmp_path / f"{name}.pdf")
    empty.index(sorted(tmp_path.glob("*.pdf")), workers=1)
    on_lines = {
        **{"الفرايض": [1], "مسئلة": [1], "مسؤولا": [2], "شؤون": [2], "شئ": [3], "قرأوا": [4], "مئة": [4], "رؤوس": [5]},
        **{"الصلاة": [5], '"الليل والنهار"': [6], '"الليل و النهار"': [6], '"الشمس و القمر"': [7], "و القمر": [7]},
        **{query: [1] for query in ("دانش‌آموز", "دانش آموز", "دانشآموز")},
        **{query: [2, 3] for query in ("کتاب‌خانه", "کتاب خانه", "کتابخانه")},
        **{"رفته‌اند": [4], "رفته اند": [4], "عالم": [], "صلوات": []},
    }
    assert {
        query: sorted(hit.line for hit in sure(empty.search(query, mode="exact"))) for query in on_lines
    } == on_lines


JOINS_THE_WORD = pytest.mark.xfail(reason="؛ is read with no space before it, so the sign gets no room", strict=True)


@pytest.mark.parametrize("stand_in", ["*", pytest.param("؛", marks=JOINS_THE_WORD)])
def test_signs_and_letters_that_the_posteriors_lack(tmp_path, stand_in):
    """The line model shows them, but stores a boundary for a sign, and the nearest letters for Urdu's."""
    page = read_page(
        compose([f"وقال النبي {stand_in} لأصحابه في المسجد", "وكان رسول الله في دار", "وكان رسول الله في دار"])[0],
        ReadingOptions(),
    )
    first, second, third = page.lines
    before, after = [word for word in first.words if word.text.strip(stand_in)][1:3]
    sign = before._replace(text="ﷺ", start=before.end, end=after.start, confidence=0.95)
    lines = [
        replace(first, words=(first.words[0], before._replace(text="النبي"), sign, after)),
        second,
        replace(third, words=(*third.words[:-1], third.words[-1]._replace(text="ڈاڑ"))),
    ]
    with closing(Store(tmp_path)) as store, Library(tmp_path) as library:
        store.builder.prepare()
        add_book(store, Path("/books/shown.pdf"), [replace(page, lines=tuple(lines))])
        store.feed.catch_up()
        assert found([library], "ﷺ") == ["ﷺ"]
        assert found([library], '"النبي صلى الله عليه وسلم لأصحابه"') == ["النبي ﷺ لأصحابه"]
        assert (found([library], "ڈاڑ"), found([library], "دار")) == (["ڈاڑ", "دار"], ["دار", "ڈاڑ"])
        assert [found([library], word, as_typed=True) for word in ("ڈاڑ", "دار")] == [["ڈاڑ"], ["دار"]]
