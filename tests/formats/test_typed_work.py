"""A format 5 library whose lines were corrected, split, joined, drawn and aligned, and whose last page is gone.

`5-edited.zip` was made with that release. It has the library, its scans, and the text that each line showed.
"""

import json
import shutil
from contextlib import closing
from pathlib import Path

import img2pdf
import pikepdf
import pytest

from indexer.catalogue import lines, pages
from indexer.catalogue.accounts import Account
from indexer.editing.line_editing import LineEditor
from indexer.store import Store
from search_api.operations import leafing
from search_api.operations.visit import Visit
from tanqib import Library


@pytest.fixture
def opened(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("5-edited.zip"), tmp_path)
    with Library(tmp_path / "library") as library, closing(Store(tmp_path / "library")) as store:
        yield library, store, library.documents()[0].id, json.loads((tmp_path / "shown.json").read_bytes())


def texts(library, book):
    return [[line.text for line in library.lines(book, page.position)] for page in library.pages(book)]


def test_every_line_keeps_its_text_and_later_edits_keep_its_words(opened):
    library, store, book, shown = opened
    assert texts(library, book) == shown
    library.correct(book, 1, 4, "آخر سطر")  # which lays every correction of the page again
    LineEditor(store, pages.get(store.db, book, 1), "layla").delete(3)
    LineEditor(store, pages.get(store.db, book, 2), "layla").undo()
    assert texts(library, book)[:2] == [[*shown[0][:2], "آخر سطر"], shown[1][:2]]


def test_aligned_text_is_no_longer_taken_as_checked(opened):
    library, store, book, _ = opened
    aligned = lines.of_page(store.db, pages.get(store.db, book, 3).id)
    assert [(line.is_typed, line.is_checked) for line in aligned] == [(True, False)] * 3
    assert library.undo_alignment(book).lines == 3


@pytest.mark.slow
def test_its_pages_are_read_once_more_by_the_new_models_and_keep_what_was_typed(opened, tmp_path):
    library, _, book, shown = opened
    report = library.index(tmp_path / "book.pdf", workers=1)
    assert (report.pages_read, report.documents, texts(library, book)) == (len(shown), (book,), shown)
    assert library.index((tmp_path / "book.pdf").rename(tmp_path / "moved.pdf")).pages_read == 0


@pytest.mark.slow
def test_work_and_links_follow_pages_whose_pictures_were_never_hashed(opened, tmp_path):
    library, store, book, shown = opened
    link = pages.get(store.db, book, 1).id
    assert [(page.position, page.work) for page in library.status().kept_aside] == [(5, {"corrections": 1})]
    (tmp_path / "lost.pdf").write_bytes(img2pdf.convert(tmp_path / "lost.jpg"))
    with pikepdf.open(tmp_path / "lost.pdf") as changed, pikepdf.open(tmp_path / "book.pdf") as rest:
        changed.pages.extend(rest.pages)
        changed.save(tmp_path / "changed.pdf")
    assert library.index(tmp_path / "changed.pdf").documents == (book,)
    found = texts(library, book)
    assert (found[0][0], found[1:], library.status().kept_aside) == ("ورقة ضائعة", shown, ())
    assert leafing.follow_link(Visit(store, Account("", "visitor")), book, link, None)[0].position == 2
