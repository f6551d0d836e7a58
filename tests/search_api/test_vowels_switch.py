"""Vowel marks are shown, cited and exported. With the switch off, a vowelled book gives just what a bare one does."""

import json
from contextlib import closing
from dataclasses import replace
from html import unescape
from pathlib import Path
from zipfile import ZipFile, is_zipfile

import pytest

from analyzers.text.vowel_marks import has_marks, unvowelled
from benchmarks.large_libraries import add_book
from indexer.pipeline.worker_pool import WorkerPool
from indexer.queue.background import Background
from indexer.reading_settings import ReadingSettings
from indexer.store import Store
from search_api.operations.site import Site
from tanqib import Library
from tests.support.clients import client_of
from tests.support.pages import marked
from tests.support.running import tanqib
from tests.support.typeset import PROSE, set_page

FIRST, SECOND = "خَرَجَ التَّاجِرُ مِنْ بَلَدِهِ(١) فِي أَوَّلِ الرَّبِيعِ مَعَ أَصْحَابِهِ", "وَمَعَهُمْ مِنَ الزَّادِ مَا يَكْفِيهِمْ شَهْرًا فَسَارَ هٰذَا الْمَسِيرَ"
PAGES = (
    (FIRST, SECOND, *PROSE[2:6], "حَتَّى بَلَغَ مَدِينَةَ السَّلَامِ وَنَزَلَ بِدَارِ صَاحِبِهِ الْقَدِيمِ", "", "_(١) وَهُوَ الْمَوْصِلُ"),
    ("فَأَكْرَمَهُ غَايَةَ الْإِكْرَامِ وَأَنْزَلَهُ عِنْدَهُ.", *PROSE[6:]),
)
QUERIES = "بلده", '"أصحابه ومعهم من"', '"صاحبه القديم فأكرمه"'
FORMATS = "txt", "md", "html", "docx", "tei", "csv", "alto", "page", "hocr"


def shelved(folder, spelt):
    """The lines lie where they would if they were bare, as in print."""
    pages = []
    for rows in PAGES:
        page, lines = set_page([unvowelled(row) for row in rows]), []
        for line, row in zip(page.lines, filter(None, rows), strict=True):
            texts = spelt(row).lstrip("_").split()
            words = tuple(word._replace(text=text) for word, text in zip(line.words, texts, strict=True))
            lines.append(replace(line, words=words))
        pages.append(replace(page, lines=tuple(lines)))
    with closing(Store(folder)) as store:
        store.builder.prepare()
        document = add_book(store, Path("/books/journey.pdf"), pages)
        store.feed.catch_up()
    return folder, document


@pytest.fixture(scope="module")
def vowelled(tmp_path_factory):
    return shelved(tmp_path_factory.mktemp("vowelled"), str)


@pytest.fixture
def client(vowelled):
    with closing(Store(vowelled[0])) as store:
        yield client_of(site := Site(store, Background(store, WorkerPool(1), ReadingSettings())))
        site.background.stop()


def all_that_is_shown(library, document):
    hits = [hit for query in QUERIES for hit in library.search(query, explain=True)]
    lines = [replace(line, version="") for line in library.lines(document, 1)]
    citations = [*map(library.cite, hits), library.cite(document, 1, span=(1, 4, 2, 8))]
    return hits, lines, library.blocks(document, 1), citations, [library.contexts(query) for query in QUERIES]


def text_in(path):
    return ZipFile(path).read("word/document.xml").decode() if is_zipfile(path) else unescape(path.read_text("utf-8"))


def test_marks_are_shown_and_cited(vowelled):
    with Library(vowelled[0]) as library:
        (hit,) = library.search("التاجر")
        assert (hit.text, marked(hit)) == (FIRST, "التَّاجِرُ")
        assert library.cite(hit).quotation == FIRST.replace("(١)", "")
        first = library.blocks(vowelled[1], 1)[0]
        assert [first.text[slice(*each.span)] for each in first.references] == ["(١)"]


def test_without_vowels_a_book_gives_what_a_bare_one_does(vowelled, tmp_path):
    bare = shelved(tmp_path, unvowelled)
    with Library(vowelled[0], vowels=False) as ours, Library(bare[0]) as theirs:
        shown = all_that_is_shown(ours, vowelled[1])
        assert shown == all_that_is_shown(theirs, bare[1])
    assert [(bool(hit.more_lines), bool(hit.continues)) for hit in shown[0]] == [(0, 0), (1, 0), (0, 1)]


@pytest.mark.parametrize("vowels", [True, False])
def test_every_export_follows_the_switch(vowelled, tmp_path, vowels):
    word = "التَّاجِرُ" if vowels else "التاجر"
    with Library(vowelled[0], vowels=vowels) as library:
        files = [library.export(vowelled[1], format_, tmp_path / format_)[0] for format_ in FORMATS]
        files.append(library.export_hits("بلده", tmp_path / "hits.csv"))
    assert [(word in text, has_marks(text)) for text in map(text_in, files)] == [(True, vowels)] * len(files)


@pytest.mark.parametrize("all_checked", [False, True])
def test_importing_a_bare_export_takes_no_marks_away(library, folder, arabic, tmp_path, all_checked):
    library.correct(arabic, 1, 1, FIRST)
    with Library(folder, vowels=False) as bare:
        exported = bare.export(arabic, "alto", tmp_path / "alto", pages="1")
    library.import_transcriptions(exported, all_checked=all_checked)
    assert library.lines(arabic, 1)[0].text == FIRST


def test_the_command_and_the_api_have_the_switch(vowelled, client):
    folder, document = vowelled
    page = f"/api/documents/{document}/pages/1"
    ways = {
        "search بلده": "/api/search?q=بلده&",
        "contexts بلده": "/api/contexts?q=بلده&",
        f"lines {document} 1": f"{page}?",
        f"blocks {document} 1": f"{page}/blocks?",
        f"cite {document} 1 --span 1,0,1,9": f"{page}/citation?span=1,0,1,9&",
    }
    for command, address in ways.items():
        for flag, wish in (("--vowels", True), ("--no-vowels", False)):
            printed = tanqib(*command.split(), flag, "--json", "--library", folder).stdout
            answer = client.get(f"{address}vowels={json.dumps(wish)}").text
            for text in (printed, answer):
                assert ("التاجر" in unvowelled(text), has_marks(text)) == (True, wish), command


def test_the_site_remembers_the_switch_but_a_line_is_corrected_with_its_marks(vowelled, client):
    viewer, document = f"/read/{vowelled[1]}/1", vowelled[1]
    assert "التَّاجِرُ" in client.get(viewer).text
    assert "vowels=true" in client.get(f"{viewer}?vowels=false").text
    for address in (viewer, "/?q=بلده", f"/api/documents/{document}/export"):
        assert "التاجر" in client.get(address).text
    assert FIRST in client.get(f"/correct/{document}/1").text
    assert "التَّاجِرُ" in client.get(f"{viewer}?vowels=true").text
    assert "التَّاجِرُ" in client.get("/?q=بلده").text
