import json
import shutil
import subprocess
import unicodedata

import docx
import numpy as np
import openpyxl
import pikepdf
import pypdfium2
import pytest
from lxml import etree, html

from indexer.exports import searchable_pdf
from indexer.transcriptions.parsing import read_transcriptions
from tests.support.pages import TEXTS, lies_on, picture, true_box
from tests.support.running import needs, tanqib

NAME = "arabic/1.png"
TYPED = "=جلس <b>القاضي</b> & تلاميذه"
SCHEMAS = {"alto": "alto-4-4.xsd", "page": "page-2019.xsd", "marcxml": "MARC21slim.xsd"}
READERS = {
    "txt": lambda path: path.read_text("utf-8"),
    "html": lambda path: html.parse(path).getroot().text_content(),
    "docx": lambda path: "\n".join(paragraph.text for paragraph in docx.Document(path).paragraphs),
    "csv": lambda path: path.read_bytes().decode("utf-8").replace("\ufeffpage", "", 1),
    "xlsx": lambda path: "\n".join(row[3] for row in openpyxl.load_workbook(path).active.values),
    **dict.fromkeys(
        ("alto", "page", "hocr"), lambda path: "\n".join(line.text for line in read_transcriptions(path)[0].lines)
    ),
}


@pytest.fixture
def corrected(library, arabic):
    library.correct(arabic, 1, 1, TYPED)
    return library.describe(arabic, title="../الرحلة <1>", author="ابن فلان", category="أدب/رحلات", year="٧٤٢ هـ").id


@pytest.mark.slow
@pytest.mark.parametrize("kind", READERS)
def test_text_comes_out_corrected_and_in_order(library, corrected, tmp_path, kind):
    first = library.export(corrected, kind, tmp_path / "out")[0]
    text = READERS[kind](first)
    assert tmp_path / "out" in first.parents
    assert 0 <= text.index(TYPED) < text.index(TEXTS[NAME][1])
    assert kind != "csv" or f"'{TYPED}" in text


@pytest.mark.parametrize("kind", SCHEMAS)
def test_xml_is_valid(shared, library, corrected, tmp_path, kind):
    folder = shared / "formats" / "schemas"
    schema = etree.parse(folder / SCHEMAS[kind])
    for imported in schema.iterfind("{*}import"):
        imported.set("schemaLocation", (folder / "xlink.xsd").as_uri())
    for path in library.export(corrected, kind, tmp_path):
        etree.XMLSchema(schema).assertValid(etree.parse(path))


def test_records(library, corrected, tmp_path):
    core, marc = (etree.parse(library.export(corrected, kind, tmp_path)[0]) for kind in ("dc", "marcxml"))
    assert [core.findtext("{*}" + name) for name in ("title", "creator", "language")] == [
        "../الرحلة <1>",
        "ابن فلان",
        "ar",
    ]
    assert marc.findtext(".//*[@tag='100']/*") == "ابن فلان"
    assert marc.findtext(".//*[@tag='008']")[35:] == "ara d"


def by_poppler(path, _):
    needs(shutil.which("pdftotext"), "Poppler")
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8", check=True).stdout


def by_pdfium(path, _):
    return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))


def by_pdfjs(path, request):
    module = (request.getfixturevalue("node_modules") / "pdfjs-dist/legacy/build/pdf.mjs").as_uri()
    script = (
        f"const pdf = await (await import({json.dumps(module)})).getDocument({json.dumps(str(path))}).promise;"
        "const {items} = await (await pdf.getPage(1)).getTextContent();"
        "console.log(items.map(item => item.str + (item.hasEOL ? '\\n' : '')).join(''))"
    )
    return subprocess.run(
        ["node", "--input-type=module", "-e", script], capture_output=True, encoding="utf-8", check=True
    ).stdout


@pytest.mark.slow
@pytest.mark.parametrize("extract", [by_poppler, by_pdfium, by_pdfjs])
def test_viewers_read_the_pdf_in_logical_order(library, arabic, tmp_path, request, extract):
    text = extract(library.export(arabic, "pdf", tmp_path)[0], request)
    text = " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split())
    assert " ".join(TEXTS[NAME][:2]) in text
    assert "١٩٩٦" in text


@pytest.mark.parametrize("extract", [by_poppler, by_pdfium, by_pdfjs])
def test_the_pdfs_text_is_bare_and_has_its_numbers_whole(library, arabic, tmp_path, request, extract):
    library.correct(arabic, 1, 1, "جَلَسَ الشَّيْخُ فِي ٱلْمَسْجِدِ لَهُۥ ١٢٫٥ تَلَٰمِيذَهُ")
    text = extract(library.export(arabic, "pdf", tmp_path)[0], request)
    text = " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split())
    assert [piece for piece in ("جلس الشيخ في ٱلمسجد له", "١٢٫٥", "تلميذه") if piece not in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["scan.jpg", "scan.pdf", "scan.png"])
def test_the_pdf_keeps_the_scan_and_shows_it_upright_under_its_text(empty, tmp_path, name):
    picture().rotate(90, expand=True).save(scan := tmp_path / name)
    (document,) = empty.index(scan, workers=1).documents
    (exported,) = empty.export(document, "pdf", tmp_path / "out")
    with pikepdf.open(exported) as pdf:
        (image,) = (
            item for item in pdf.objects if isinstance(item, pikepdf.Stream) and item.get("/Subtype") == "/Image"
        )
        assert name == "scan.png" or image.read_raw_bytes() in scan.read_bytes()
    page = pypdfium2.PdfDocument(exported)[0]
    drawn = page.render().to_pil().convert("L").resize(picture().size)
    assert np.corrcoef(np.ravel(drawn), np.ravel(picture()))[0, 1] > 0.85
    text, scale = page.get_textpage(), picture().width / page.get_width()
    start, count = text.search("المسجد").get_next()
    boxes = np.array([text.get_charbox(start + n, loose=True) for n in range(count)]) * scale
    (left, low), (right, high) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    assert lies_on((left, picture().height - high, right, picture().height - low), true_box(NAME, "المسجد"))


@pytest.mark.parametrize("crop", [[-200, -100, 3000, 4000], [3000, 4000, -200, -100]])
def test_a_crop_box_beyond_the_media_box_adds_nothing(empty, tmp_path, crop):
    picture().save(scan := tmp_path / "scan.pdf")
    with pikepdf.open(scan, allow_overwriting_input=True) as pdf:
        pdf.pages[0].CropBox = crop
        pdf.save(scan)
    (document,) = empty.index(scan, workers=1).documents
    width, height = empty.search("المسجد")[0].page_size
    assert width / height == pytest.approx(picture().width / picture().height, 0.01)
    drawn = pypdfium2.PdfDocument(empty.export(document, "pdf", tmp_path / "out")[0])[0].render().to_pil()
    assert np.corrcoef(np.ravel(drawn.convert("L").resize(picture().size)), np.ravel(picture()))[0, 1] > 0.85


def test_a_pdf_written_in_parts_is_the_same_book(library, corrected, tmp_path, monkeypatch):
    (whole,) = library.export(corrected, "pdf", tmp_path / "whole")
    monkeypatch.setattr(searchable_pdf, "PART_BYTES", 1)
    (joined,) = library.export(corrected, "pdf", tmp_path / "joined")
    assert by_pdfium(joined, None) == by_pdfium(whole, None)
    assert list(joined.parent.iterdir()) == [joined]
    with pikepdf.open(joined) as pdf:
        assert (len(pdf.pages), pdf.docinfo.Author, pdf.Root.ViewerPreferences.Direction) == (3, "ابن فلان", "/R2L")


def test_exporting_an_export_leaves_one_text_layer(library, empty, arabic, tmp_path):
    (document,) = empty.index(library.export(arabic, "pdf", tmp_path), workers=1).documents
    assert by_pdfium(empty.export(document, "pdf", tmp_path / "again")[0], None).count("المسجد") == 1


@pytest.mark.parametrize("extract", [by_poppler, by_pdfium, by_pdfjs])
def test_a_typeset_pdf_looks_the_same_and_has_its_words_once_as_corrected(empty, tesseract, tmp_path, request, extract):
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(400, 200))
        font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
        page.Resources = pikepdf.Dictionary(Font={"/F": font})
        rows = b"(The traveller reached the harbour) ' (and waited there for the caravan) '"
        page.Contents = pdf.make_stream(b"BT /F 16 Tf 24 TL 40 160 Td " + rows + b" ET")
        pdf.save(source := tmp_path / "typeset.pdf")
    (document,) = empty.index(source, language="en").documents
    empty.correct(document, 1, 2, "and waited there for the ship")
    (exported,) = empty.export(document, "pdf", tmp_path / "out")
    text = extract(exported, request)
    assert [text.count(word) for word in ("harbour", "waited", "ship", "caravan")] == [1, 1, 1, 0]
    drawn = [pypdfium2.PdfDocument(path)[0].render(2).to_pil().convert("L") for path in (source, exported)]
    assert np.corrcoef(*(np.ravel(each.resize((400, 200))) for each in drawn))[0, 1] > 0.95


def test_the_command_writes_every_document_and_refuses_odd_formats(indexed, tmp_path):
    written = tanqib("export", "--format", "txt", "--out", tmp_path, "--library", indexed).stdout.splitlines()
    assert sorted(written) == sorted(map(str, tmp_path.iterdir()))
    assert len(written) == 2
    assert "unknown format" in tanqib("export", "--format", "rtf", "--out", tmp_path, "--library", indexed).stderr
