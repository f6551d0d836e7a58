"""Real pages, which are not part of the project. The floors are just under the measured figures."""

import shutil

import pytest

from analyzers.text.folding import words
from indexer.store import Store
from indexer.transcriptions.importing import import_transcriptions
from tests.support.pages import sure
from tests.support.running import rows


@pytest.mark.parametrize(("name", "floor"), [("degraded", 0.99), ("manuscripts", 0.945)])
def test_retrieval(shared, name, floor):
    (figures,) = rows("evaluate", shared / "eval" / name, "--queries", shared / "eval" / name / "queries.txt")
    assert figures["map"] > floor


def test_awkward_files(shared, empty):
    wanted = [row.split("\t") for row in (shared / "files" / "expected.tsv").read_text("utf-8").splitlines()]
    assert not empty.index({shared / "files" / name for name, _, _ in wanted}).failures
    for name, page, word in wanted:
        assert any(hit.path.endswith(name) and hit.page == int(page) for hit in sure(empty.search(word, limit=100))), (
            name,
            word,
        )
    (layered,) = (document for document in empty.documents() if document.title == "layer-lam-alef")
    assert "الاداء" in words(" ".join(line.text for line in empty.lines(layered.id, 1)))


@pytest.mark.parametrize(("name", "lines"), [("escriptorium", 13), ("transkribus", 40), ("no-line-positions", 15)])
def test_real_transcriptions(shared, tmp_path, name, lines):
    report = import_transcriptions(
        Store(tmp_path / "library"), [shutil.copytree(shared / "formats" / name, tmp_path / name)]
    )
    assert report.lines >= lines
    assert report.words_left_out < 10


def test_a_newspaper_is_read_column_by_column(shared, empty):
    empty.index(shared / "eval" / "layouts" / "news-ittihad.jpg")
    lines = [empty.search(word, mode="exact")[0].line for word in ("المحتكرين", "السواري", "الخانات", "بندقية")]
    assert lines == sorted(lines)


def test_a_calligraphic_cover_gives_its_title_and_its_people(shared, empty):
    (book,) = empty.index(shared / "eval" / "titles" / "book-25.pdf").documents
    page = empty.suggest(book)
    assert words(page.title[0].text)[2:] == words("فيما جاء على الفعلان")
    assert words(page.author[0].text) == words("الصاغاني")
    assert {"publisher": "مكتبة المعارف", "place": "الرياض", "year": "1982"}.items() <= page.details.items()
