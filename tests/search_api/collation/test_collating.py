import io
import json
import zipfile

import openpyxl
import pytest
from lxml import etree

from analyzers.errors import ConflictError, InputError, NotFoundError
from indexer.catalogue import pages, succession
from tests.support.editions import STORY, VARIANTS, in_pages, named, varied
from tests.support.running import rows, tanqib
from tests.support.typed_books import gibberish
from tests.support.typeset import shelve

TEI = {"t": "http://www.tei-c.org/ns/1.0"}


def typed(tmp_path, words, name="typed.txt"):
    (tmp_path / name).write_text(" ".join(words), "utf-8")
    return tmp_path / name


def text_of(library, document):
    return " ".join(line.text for page in library.pages(document) for line in library.lines(document, page.position))


def test_editions_whose_lines_break_differently_differ_only_in_their_variants(editions):
    found = editions.library.collate(editions.first, editions.second)
    assert named(found) == VARIANTS and len(found) == len(VARIANTS)
    replaced, added, _ = found
    (word,) = [word for word in editions.library.lines(editions.first, 1)[0].words if word.text == "بغداد"]
    assert (replaced.base.position, replaced.base.boxes) == (1, (word.box,))
    assert (added.base.position, added.base.boxes, added.base.after.split()[0]) == (1, (), "أطرافها")
    with_spelling = editions.library.collate(editions.first, editions.second, spelling=True)
    assert named(with_spelling) == [*VARIANTS, ("spelling", "أربعين", "اربعين")]


def test_the_command_takes_several_witnesses_and_ranges_of_pages(editions, tmp_path):
    file = typed(tmp_path, [word.replace("الشيوخ", "القضاة") for word in STORY])
    listed = rows("collate", editions.first, editions.second, file, "--library", editions.folder)
    assert [(row["siglum"], row["kind"]) for row in listed] == [
        *(("B", kind) for kind, *_ in VARIANTS),
        ("C", "substitution"),
    ]
    assert (listed[-1]["base"]["position"], listed[-1]["witness"]["position"]) == (2, None)
    assert [
        row["siglum"] for row in rows("collate", editions.first, file, "--pages", "2", "--library", editions.folder)
    ] == ["B"]
    assert rows("collate", editions.first, f"{editions.second}:2", "--pages", "2-", "--library", editions.folder) == []


def test_unrelated_texts_get_a_plain_answer_and_bad_witnesses_a_clear_error(editions, tmp_path):
    other = typed(tmp_path, map(gibberish, range(30)))
    ran = tanqib("collate", editions.first, other, "--library", editions.folder)
    assert (ran.returncode, ran.stdout) == (0, "") and "no passage in common" in ran.stderr
    with pytest.raises(InputError, match=r"gone\.txt"):
        editions.library.collate(editions.first, str(tmp_path / "gone.txt"))
    with pytest.raises(NotFoundError):
        editions.library.collate(editions.first, "0123456789ab")
    with pytest.raises(InputError, match="9"):
        editions.library.collate(editions.first, f"{editions.second}:9")


def test_a_verdict_holds_whichever_is_the_base_and_can_be_taken_back(editions):
    library = editions.library
    library.judge(library.collate(editions.first, editions.second)[1], "variant")
    backwards = library.collate(editions.second, editions.first)
    assert [each.verdict for each in backwards] == ["none", "variant", "none"]
    library.judge(backwards[1], "none")
    assert {each.verdict for each in library.collate(editions.first, editions.second)} == {"none"}


def test_a_verdict_holds_for_another_file_only_if_that_has_the_same_words(editions, tmp_path):
    library = editions.library
    library.judge(library.collate(editions.first, typed(tmp_path, varied()))[0], "variant")
    assert library.collate(editions.first, typed(tmp_path, varied()[:80], "part.txt"))[0].verdict == "variant"
    third = typed(tmp_path, [word.replace("بغداد", "الموصل") for word in STORY])
    assert library.collate(editions.first, third)[0].verdict == "none"


@pytest.mark.parametrize("side", ["base", "witness"])
def test_misreadings_correct_only_their_own_words_and_can_be_undone(editions, side):
    library = editions.library
    misread, right = (editions.first, varied()) if side == "base" else (editions.second, STORY)
    before, found = text_of(library, misread), library.collate(editions.first, editions.second, spelling=True)
    for difference in found:
        library.judge(difference, "misreading", misread=side)
    assert text_of(library, misread) == " ".join(right)
    assert library.collate(editions.first, editions.second, spelling=True) == []
    assert len(library.search(right[3], sure=True)) == 2
    assert [word.confidence for word in library.lines(misread, 1)[0].words][2:5] == [0.99, 1, 0.99]
    for difference in found:
        library.judge(difference, "none")
    assert text_of(library, misread) == before


def test_a_correction_keeps_the_pages_punctuation_and_takes_no_vowel_marks(editions, tmp_path):
    book = shelve(editions.store, "third", *in_pages([word.replace("بغداد", "«بعداد»،") for word in STORY], 9))
    (found,) = editions.library.collate(book, typed(tmp_path, [word.replace("بغداد", "بَغْدَادَ.") for word in STORY]))
    editions.library.judge(found, "misreading")
    assert "مدينة «بغداد»، وراق" in text_of(editions.library, book)


def test_a_correction_keeps_a_bare_note_mark(editions, tmp_path):
    book = shelve(editions.store, "third", *in_pages([word.replace("بغداد", "بَعْدَادَ٣") for word in STORY], 9))
    (found,) = editions.library.collate(book, typed(tmp_path, [word.replace("بغداد", "بَغْدَادَ") for word in STORY]))
    editions.library.judge(found, "misreading")
    assert "مدينة بَغْدَادَ٣ وراق" in text_of(editions.library, book)


def test_a_misreading_of_words_that_were_retyped_meanwhile_changes_nothing(editions):
    library = editions.library
    found = library.collate(editions.first, editions.second)[0]
    library.correct(editions.first, 1, 1, " ".join(STORY[:9]).replace("بغداد", "البصرة"))
    with pytest.raises(ConflictError):
        library.judge(found, "misreading", misread="base")
    again = library.collate(editions.first, editions.second)[0]
    assert (again.base.text, again.verdict) == ("البصرة", "none")


def test_verdicts_pass_to_a_new_scan_of_their_page(editions):
    library, db = editions.library, editions.store.db
    library.judge(library.collate(editions.first, editions.second)[0], "variant")
    rescan = shelve(editions.store, "rescan", *in_pages(varied(), 11))
    old, new = pages.get(db, editions.second, 1), pages.get(db, rescan, 1)
    with db.transaction():
        succession.hand_over(db, old.id, new.id, succession.Shift.by_size(old.size, new.size))
    assert library.collate(editions.first, rescan)[0].verdict == "variant"


def test_like_lines_are_not_marked_for_words_that_the_other_edition_has_on_its_next_line(editions):
    marked = set()
    for pair in editions.library.pairs():
        for line, indices in zip(pair.lines, pair.differences, strict=True):
            marked |= {line.text.split()[index] for index in indices}
    assert {"بغداد", "دمشق"} <= marked <= {"بغداد", "دمشق", "شديدة", "طويلا"}


@pytest.fixture
def export(editions, tmp_path):
    """Exports the apparatus of the second edition, and of a typed text that has the first variant and starts late."""
    words = [word.replace("بغداد", "دمشق").replace("الشيوخ", "=القضاة<") for word in STORY]
    witnesses = [editions.second, typed(tmp_path, words[:66] + words[90:])]
    return lambda name, **options: editions.library.export_apparatus(
        editions.first, witnesses, tmp_path / name, **options
    )


def test_tei_gives_back_each_witness(export):
    root = etree.parse(export("apparatus.xml"))
    assert root.xpath("//t:witness/@xml:id", namespaces=TEI) == ["A", "B", "C"]
    assert root.xpath("//t:rdg[.='دمشق']/@wit", namespaces=TEI) == ["#B #C"]
    assert root.xpath("//t:rdg[t:lacunaStart or t:lacunaEnd]/@wit", namespaces=TEI) == ["#C", "#C"]
    for siglum, expected in (("#A", STORY), ("#B", [word.replace("اربعين", "أربعين") for word in varied()])):
        parts = root.xpath(f"//t:ab/text() | //t:app/*[contains(@wit, '{siglum}')]/text()", namespaces=TEI)
        assert "".join(parts).split() == expected


def test_collatex_json_has_a_row_for_each_witness(export):
    read = json.loads(export("apparatus.json", spelling=True).read_bytes())
    texts = ["".join(token["t"] for cell in row for token in cell or ()).split() for row in read["table"]]
    assert read["witnesses"] == ["A", "B", "C"] and len({len(row) for row in read["table"]}) == 1
    assert texts[:2] == [STORY, varied()] and len(texts[2]) == len(STORY) - 24


def test_docx_has_a_real_footnote_for_each_entry(export):
    with zipfile.ZipFile(export("apparatus.docx")) as archive:
        notes = ["".join(note.itertext()).strip() for note in etree.fromstring(archive.read("word/footnotes.xml"))[2:]]
        assert archive.read("word/document.xml").count(b"<w:footnoteReference ") == len(notes)
    assert notes[:3] == ["بغداد ] دمشق B C", "add. شديدة B", "طويلا ] om. B"] and notes[-1].endswith("] om. C")


def test_the_spreadsheet_has_a_row_for_each_difference(export):
    sheet = openpyxl.load_workbook(io.BytesIO(export("apparatus.xlsx").read_bytes())).active
    headings, *listed = sheet.values
    first = dict(zip(headings, listed[0], strict=True))
    assert (first["base"], first["witness"], first["base position"], first["sure"]) == ("بغداد", "دمشق", 1, 1)
    assert [row[0] for row in listed] == ["B", "C", "B", "B", "C"]
