import re

import img2pdf
import pytest
from PIL import Image

from analyzers.title_page.wording import as_name
from search_api.browsing.shelves import Census, Wanted, documents_matching
from tests.support.desk import title_rows, write_book
from tests.support.running import tanqib

both_catalogues = pytest.mark.both_catalogues


@both_catalogues
def test_the_title_page_is_found_and_the_editor_is_not_the_author(empty, tmp_path):
    (book,) = empty.index(write_book(tmp_path / "book", title_rows())).documents
    page = empty.suggest(book)
    assert (page.position, page.title[0].text, page.author[0].text) == (
        2,
        "أخبار المدن والبحار",
        "أحمد بن يوسف البغدادي",
    )
    assert [suggestion.method for suggestion in page.author] == ["fused", "size", "position", "dictionary", "names"]
    assert page.details == {"editor": "سعيد بن عمر الدمشقي", "publisher": "مطبعة النهر الكبير"}
    empty.describe(book, publisher="دار أخرى")
    at = "--library", tmp_path / "empty"
    assert book in tanqib("suggest", *at).stdout
    assert "أحمد بن يوسف" in tanqib("confirm", book, "--title", "الأخبار", "--imprint", *at).stdout
    assert (empty.documents()[0].editor, empty.documents()[0].publisher) == ("سعيد بن عمر الدمشقي", "دار أخرى")
    assert (tanqib("suggest", *at).stdout, empty.documents()[0].title) == ("", "الأخبار")


@pytest.mark.slow
@both_catalogues
def test_confirmations_teach_a_series_that_prints_its_name_larger_than_the_title(empty, tmp_path):
    titles = ["تاريخ الملوك والوزراء", "صفة البلاد والجزائر", "شرح ديوان الحماسة", "رسالة في علم النجوم"]
    for n, title in enumerate(titles):
        write_book(tmp_path / str(n), [("ذخائر الشرق القديم", 50, 300), (title, 38, 800), ("مطبعة النهر", 28, 1400)])
    *taught, last = empty.index([tmp_path / str(n) for n in range(len(titles))]).documents
    assert empty.suggest(last).title[0].text == "ذخائر الشرق القديم"
    for book, title in zip(taught, titles, strict=False):
        empty.confirm(book, title, "")
    assert empty.suggest(last).title[0].text == titles[-1]


def test_a_vowelled_title_page_gives_a_bare_record(empty, tmp_path):
    (book,) = empty.index(write_book(tmp_path / "book", title_rows())).documents
    for line in empty.lines(book, 2):
        empty.correct(book, 2, line.line, re.sub("[ب-ي]", "\\g<0>\u064e", line.text))
    page = empty.suggest(book)
    assert (page.title[0].text, page.author[0].text) == ("أخبار المدن والبحار", "أحمد بن يوسف البغدادي")


def test_a_book_with_no_title_page_is_given_no_title(library, folder, arabic):
    library.describe(arabic, author="مجهول")
    page = library.suggest(arabic)
    assert (page.title, page.author, page.details) == ((), (), {})
    assert "no title is good enough" in tanqib("confirm", arabic, "--library", folder).stderr
    assert (library.describe(arabic).catalogued, library.describe(arabic).author) == (False, "مجهول")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stated", "title"), [("صفة البلاد والجزائر", "صفة البلاد والجزائر"), ("Microsoft Word - 1", "ذخائر الشرق القديم")]
)
def test_a_pdfs_own_title_counts_where_the_page_bears_it_out(empty, tmp_path, stated, title):
    rows = [("ذخائر الشرق القديم", 50, 300), ("صفة البلاد والجزائر", 42, 700), ("مطبعة النهر", 28, 1400)]
    Image.open(write_book(tmp_path / "book", rows) / "2.png").save(scan := tmp_path / "scan.jpg")
    (pdf := tmp_path / "1.pdf").write_bytes(img2pdf.convert(scan, title=stated))
    (book,) = empty.index(pdf).documents
    assert empty.suggest(book).title[0].text == title
    pdf.unlink()
    assert empty.suggest(book).title[0].text == "ذخائر الشرق القديم"


@pytest.mark.parametrize(
    ("printed", "name"),
    [
        ("تأليف الإمام أحمد بن علي المتوفى سنة ٤٦٣", "أحمد بن علي"),
        ("للسيوطي", "السيوطي"),
        ("لابن خلدون", "ابن خلدون"),
        ("تأليف", ""),
        ("أ.د. سعاد كامل", "سعاد كامل"),
        ("آية الله الشيخ جعفر النجفي قدس سره", "جعفر النجفي"),
    ],
)
def test_a_name_loses_its_label_honours_and_dates(printed, name):
    assert as_name(printed) == name


@both_catalogues
def test_the_shelf_by_words_category_and_queue(library, store, arabic):
    def titles(**wanted):
        return [document.title for document in documents_matching(store.db, Wanted(**wanted).as_filter())]

    library.describe(arabic, title="الرحلة", author="أحمد", category="أدب/رحلات/مشرق")
    (top,) = Census.of(store.db, Wanted().as_filter()).tree
    assert (top.name, top.children[0].children[0].path) == ("أدب", "أدب / رحلات / مشرق")
    assert titles(find="احمد رحله") == titles(category="أدب / رحلات") == ["الرحلة"]
    assert (titles(category="أد"), titles(uncatalogued=True)) == ([], ["persian"])
