import shutil
import struct
import subprocess
import unicodedata
import zlib
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pikepdf
import pillow_heif
import pytest
from PIL import Image, ImageOps

from analyzers.errors import InputError
from indexer.sources.files import load_picture, survey
from indexer.sources.names import in_natural_order
from tests.pages import picture
from tests.running import needs


def turned_by_exif(page, path):
    exif = Image.Exif()
    exif[0x0112] = 6
    page.rotate(90, expand=True).save(path, "JPEG", exif=exif)


def framed_pdf(page, path):
    framed = ImageOps.expand(page.rotate(90, expand=True), 100, fill=0)
    framed.save(path, "PDF", resolution=72)
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        pdf.pages[0].Rotate = 90
        pdf.pages[0].CropBox = [100, 100, framed.width - 100, framed.height - 100]
        pdf.save(path, encryption=pikepdf.Encryption(owner="secret"))


def djvu(page, path):
    needs(shutil.which("c44"), "DjVuLibre")
    page.save(plain := path.with_name("plain.pgm"))
    subprocess.run(["c44", plain, path], check=True)


def nested_zip(page, path):
    page.save(inner_page := path.with_name("p.png"))
    with ZipFile(inner := path.with_name("inner.cbz"), "w") as archive:
        archive.write(inner_page, "../../escaped.png")
    with ZipFile(path, "w") as archive:
        archive.write(inner, "مجلد/inner.cbz")
        for clutter in ("__MACOSX/._inner.cbz", "Thumbs.db", "ComicInfo.xml", "readme.txt"):
            archive.writestr(clutter, "x")


WRITERS = {
    **{
        kind: lambda page, path, kind=kind: page.save(path, kind)
        for kind in ("JPEG", "PNG", "WEBP", "GIF", "BMP", "JPEG2000", "PDF")
    },
    "cmyk": lambda page, path: page.convert("CMYK").save(path, "JPEG"),
    "group 4": lambda page, path: page.convert("1", dither=Image.Dither.NONE).save(path, "TIFF", compression="group4"),
    "16 bits": lambda page, path: Image.fromarray(np.asarray(page).astype(np.uint16) * 40 + 900).save(path, "TIFF"),
    "ink on nothing": lambda page, path: Image.merge("LA", (Image.new("L", page.size), ImageOps.invert(page))).save(
        path, "PNG"
    ),
    "unused channel": lambda page, path: Image.merge("LA", (page, Image.new("L", page.size))).save(path, "TIFF"),
    "heic": lambda page, path: pillow_heif.from_pillow(page.convert("RGB")).save(path, quality=70),
    "exif": turned_by_exif,
    "rotated, cropped, protected": framed_pdf,
    "djvu": djvu,
    "nested zip": nested_zip,
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_each_kind_gives_the_page_whatever_its_name(tmp_path, kind, mode):
    WRITERS[kind](page := picture(), path := tmp_path / "صفحة.dat")
    contents = survey(path)
    (address,) = contents.pages
    loaded = load_picture(path, address, mode)
    assert (loaded.mode, contents.faults) == (mode, ())
    assert loaded.width / loaded.height == pytest.approx(page.width / page.height, 0.01)
    assert np.corrcoef(np.ravel(loaded.convert("L").resize(page.size)), np.ravel(page))[0, 1] > 0.9
    assert not list(tmp_path.parent.rglob("escaped.png"))


def test_a_tiff_has_its_pages_but_not_its_thumbnails(tmp_path):
    thumbnail = Image.new("L", (20, 20))
    thumbnail.encoderinfo = {"tiffinfo": {254: 1}}
    picture().save(path := tmp_path / "book.tif", save_all=True, append_images=[thumbnail, picture("arabic/10.png")])
    sizes = [load_picture(path, address).size for address in survey(path).pages]
    assert sizes == [picture().size, picture("arabic/10.png").size]


def test_a_scanned_pdf_is_drawn_at_its_own_resolution(tmp_path):
    (page := picture().resize((1800, 1500))).save(path := tmp_path / "scan.pdf", resolution=1200)
    assert load_picture(path, survey(path).pages[0]).size == page.size


def truncated(kind):
    def write(path):
        picture().save(path, kind)
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])

    return write


def locked(path):
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.save(path, encryption=pikepdf.Encryption(owner="a", user="b"))


def enormous(path):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    path.write_bytes(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + struct.pack(">IIBBBBB", 20_000, 20_000, 8, 0, 0, 0, 0)) + chunk(b"IDAT")
    )


def inflating(path):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive, archive.open("page.tif", "w") as member:
        for _ in range(500):
            member.write(bytes(1 << 20))


def too_deep(path):
    picture().save(path, "PNG")
    for _ in range(4):
        inner = path.read_bytes()
        with ZipFile(path, "w", ZIP_DEFLATED) as archive:
            archive.writestr("inner", inner)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_text("just words"), "not a kind of file"),
        (lambda path: path.write_bytes(b"PK\x03\x04 and no more"), "damaged or truncated"),
        *((truncated(kind), "damaged") for kind in ("JPEG", "PNG", "TIFF", "PDF")),
        (locked, "password"),
        (enormous, "over the limit"),
        (inflating, "times its own size"),
        (too_deep, "nested deeper"),
    ],
)
def test_bad_files_give_their_cause(tmp_path, write, cause):
    write(path := tmp_path / "scan")
    with pytest.raises(InputError, match=cause):
        load_picture(path, survey(path).pages[0])


def test_natural_order_in_any_digits_and_normal_form():
    names = ["1.png", "2.jpg", "2a.png", "10.png", "أ ٢.png", unicodedata.normalize("NFD", "أ ٣.png"), "أ ١٠.png"]
    assert in_natural_order(names[::-1]) == names
