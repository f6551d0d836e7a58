import csv
import io
import shutil

import docx
import pytest
import rispy
from coins_parser import CoinsParser
from lxml import html

from indexer.catalogue import accounts
from indexer.catalogue.tables import PAGES
from indexer.maintenance.backups import back_up, restore
from indexer.store import Store
from tests.support.pages import TEXTS, picture, true_box

pytestmark = pytest.mark.both_catalogues

NAME = "arabic/1.png"
LINES = TEXTS[NAME]
HOSTILE = '=cmd|<img src=x onerror="alert(1)">'


def cited(client, document, position=1, **asked):
    for name in {"box", "span"} & asked.keys():
        asked[name] = ",".join(map(str, asked[name]))
    return client.get(f"/api/documents/{document}/pages/{position}/citation", params=asked)


def keep(client, document, collection="الرحلات", note="", **options):
    selection = {"boxes": [true_box(NAME, "المسجد")], "whole_lines": True}
    given = {"collection": collection, "document": document, "position": 1, "selection": selection, "note": note}
    return client.post("/api/collections", json=given, **options)


def test_a_hit_is_quoted_with_its_reference_and_a_warning_until_it_is_checked(client, library, store, arabic):
    library.describe(arabic, title="الرحلة", author="ابن فلان", editor="علان", place="بيروت", year="1390", volume="2")
    library.describe(arabic, calendar="hijri")
    hit = {"box": true_box(NAME, "المسجد"), "whole_lines": True}
    citation = cited(client, arabic, **hit).json()
    assert (
        citation["footnote"].replace("\u200e", "")
        == f"“{LINES[0]}” ابن فلان, الرحلة, ed. علان (بيروت, 1390 AH), vol. 2, image 1. {citation['link']}"
    )
    assert "(بيروت\u200e, 1390" in citation["reference"]
    assert not citation["checked"] and citation["warning"] and "vowel marks" not in citation["warning"]
    store.db.run(PAGES.update().values(model="line-2"))  # which read no marks
    assert "vowel marks" in cited(client, arabic, **hit).json()["warning"]
    library.number(arabic, 1, "12b")
    library.correct(arabic, 1, 1, "جَلَسَ الشيخ في المسجد")
    citation = cited(client, arabic, **hit, wording="ar").json()
    assert (citation["quotation"], citation["checked"], citation["warning"]) == ("جَلَسَ الشيخ في المسجد", True, "")
    assert citation["reference"].endswith("1390 هـ)، ج 2، ورقة 12b.")
    library.describe(arabic, publisher="Brill")
    assert "Brill\u200f، 1390" in cited(client, arabic, **hit, wording="ar").json()["reference"]
    (entry,) = rispy.loads(cited(client, arabic, **hit, format="ris").text)
    assert (entry["urls"], entry["notes"][0]) == ([citation["link"]], "Cited at 12b")


def test_a_selection_takes_whole_words_and_a_page_none(client, arabic):
    assert cited(client, arabic, box=true_box(NAME, "المسجد")).json()["quotation"] == "المسجد"
    assert cited(client, arabic, span=(1, len(LINES[0]) - 2, 2, 6)).json()["quotation"] == "تلاميذه وبين يديه"
    assert [cited(client, arabic).json()[name] for name in ("quotation", "box", "warning")] == ["", None, ""]
    assert cited(client, arabic, span=(90, 0, 91, 4)).status_code == 400


@pytest.mark.slow
def test_a_link_lasts_when_a_page_is_put_before_it(site, client, empty, tmp_path):
    (folder := tmp_path / "book").mkdir()
    picture("arabic/10.png").save(folder / "2.png")
    (book,) = empty.index(folder, workers=1).documents
    site.store = Store(tmp_path / "empty")
    link = cited(client, book).json()["link"]
    shutil.copy(folder / "2.png", folder / "1.png")
    empty.index(folder, workers=1)
    assert client.get(link).url.path == f"/read/{book}/2"


def test_zotero_finds_the_record_in_the_page(client, library, arabic):
    library.describe(arabic, title=HOSTILE, author="ابن فلان", year="1892")
    for path in (f"/document/{arabic}", f"/read/{arabic}/2"):
        (found,) = map(dict, CoinsParser.parse(client.get(path).text))
        assert [found[f"rft.{name}"] for name in ("btitle", "aulast", "date")] == [HOSTILE, "ابن فلان", "1892"]


def test_a_collection_is_exported_and_what_was_typed_stays_text(client, library, arabic):
    library.describe(arabic, title=HOSTILE)
    api = f"/api/collections/{keep(client, arabic, HOSTILE, HOSTILE).json()['id']}"
    keep(client, arabic, HOSTILE)
    (row,) = csv.DictReader(io.StringIO(client.get(f"{api}/export").content.decode("utf-8-sig")))
    assert (row["quotation"], row["note"], row["title"], row["checked"]) == (LINES[0], *[f"'{HOSTILE}"] * 2, "0")
    assert client.get(row["picture"]).headers["Content-Type"] == "image/jpeg"
    made = docx.Document(io.BytesIO(client.get(f"{api}/export?format=docx").content))
    assert {HOSTILE, f"1. {HOSTILE}, image 1.", f"{LINES[0]} *"} <= {paragraph.text for paragraph in made.paragraphs}
    assert len(made.inline_shapes) == 1
    page = html.fromstring(client.get(api.removeprefix("/api")).text)
    assert (page.xpath("//*[@onerror]"), page.xpath("//input[@name='note']/@value")) == ([], [HOSTILE])


def test_a_collection_is_its_owners_alone_and_is_in_the_backup(site, client, store, arabic, tmp_path):
    def signed(name):
        return {"headers": {"Authorization": f"Bearer {accounts.issue_token(store.db, name)}"}}

    for role in ("reader", "librarian"):
        accounts.put(store.db, role, role, "a long enough phrase")
    api = f"/api/collections/{keep(client, arabic, note='سر', **signed('reader')).json()['id']}"
    theirs = f"/api/collections/{keep(client, arabic, **signed('librarian')).json()['id']}"
    for method, path in (
        *(("GET", path) for path in (api, f"{api}/export", api.removeprefix("/api"))),
        *(
            (method, path)
            for method in ("PATCH", "DELETE")
            for path in (api, f"{api}/passages/1", f"{theirs}/passages/1")
        ),
    ):
        assert client.request(method, path, json={"name": "x", "note": "x"}, **signed("librarian")).status_code == 404
    restore(tmp_path / "restored", back_up(store, tmp_path / "backup.zip"))
    site.store = store = Store(tmp_path / "restored")
    accounts.put(store.db, "reader", "reader", "another long phrase")
    assert [kept["note"] for kept in client.get(api, **signed("reader")).json()["passages"]] == ["سر"]
    client.patch(f"/api/documents/{arabic}", json={"removed": True}, **signed("librarian"))
    assert client.get(api, **signed("reader")).json()["passages"] == []
    assert keep(client, arabic, **signed("reader")).status_code == 404
    accounts.remove(store.db, "reader")
    accounts.put(store.db, "reader", "reader", "another long phrase")
    assert client.get("/api/collections", **signed("reader")).json()["collections"] == []


@pytest.mark.parametrize("name", ["", " ", "x" * 101])
def test_a_collection_needs_a_name(client, arabic, name):
    assert (keep(client, arabic, name).status_code, client.get("/api/collections").json()) == (400, {"collections": []})


def test_a_read_only_site_keeps_nothing(site, client, arabic):
    site.read_only = True
    assert (keep(client, arabic).status_code, client.get("/api/collections").status_code) == (403, 200)


def test_a_second_hit_on_a_kept_line_adds_to_its_note(client, arabic):
    def notes_after(note):
        collection = keep(client, arabic, note=note).json()["id"]
        return [passage["note"] for passage in client.get(f"/api/collections/{collection}").json()["passages"]]

    assert notes_after("عن المسجد") == ["عن المسجد"]
    for note in ("عن الشيخ", "", "عن المسجد"):
        assert notes_after(note) == ["عن المسجد | عن الشيخ"]
    assert keep(client, arabic, note="x" * 1990).status_code == 400
    assert notes_after("") == ["عن المسجد | عن الشيخ"]


def test_aligned_text_is_not_checked_until_a_person_confirms_it(client, library, arabic, tmp_path):
    (tmp_path / "copy.txt").write_text(" ".join(LINES), "utf-8")
    library.align(arabic, tmp_path / "copy.txt")
    hit = {"box": true_box(NAME, "المسجد"), "whole_lines": True}
    citation = cited(client, arabic, **hit).json()
    assert (citation["checked"], "typed copy" in citation["warning"]) == (False, True)
    library.correct(arabic, 1, 1, LINES[0])
    assert cited(client, arabic, **hit).json()["checked"]
