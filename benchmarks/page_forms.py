"""Saves one page in many ordinary ways."""

from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image, ImageOps


def write_forms(page: Image.Image, out: Path) -> list[Path]:
    """Each has a folder of its own, and so is a document."""

    def to(name: str) -> Path:
        (folder := out / Path(name).stem).mkdir(parents=True)
        return folder / name

    exif = Image.Exif()
    exif[0x0112] = 6
    black, blank = Image.new("L", page.size, 0), Image.new("L", page.size, 255)
    page.save(to("clean.png"))
    page.save(to("صفحة ١ (نسخة).JPG"), "JPEG", quality=60)
    page.rotate(90, expand=True).save(to("exif-6.jpg"), exif=exif)
    page.rotate(90, expand=True).save(to("sideways.png"))
    page.rotate(180).save(to("upside-down.png"))
    ImageOps.invert(page).save(to("microfilm-negative.png"))
    page.convert("CMYK").save(to("cmyk.jpg"))
    page.convert("P").save(to("palette.gif"))
    page.save(to("lossy.webp"))
    page.save(to("wavelet.jp2"))
    Image.merge("LA", (black, ImageOps.invert(page))).save(to("ink-on-transparent.png"))
    Image.fromarray(np.asarray(page).astype(np.uint16) * 200 + 5000).save(to("sixteen-bit.tif"))
    page.convert("1").save(to("fax.tiff"), compression="group4")
    blank.save(to("three-pages.tif"), save_all=True, append_images=[blank.copy(), page.copy()], compression="jpeg")
    page.resize((page.width * 3, page.height * 3)).save(to("huge-tagged-72dpi.jpg"), dpi=(72, 72))
    page.save(to("scan-at-72dpi.pdf"), resolution=72)

    framed = ImageOps.expand(page.rotate(90, expand=True), 300, fill=0)
    framed.save(turned := to("rotated-and-cropped.pdf"), resolution=300)
    with pikepdf.open(turned, allow_overwriting_input=True) as pdf:
        pdf.pages[0].Rotate = 90
        pdf.pages[0].CropBox = [72, 72, framed.width * 0.24 - 72, framed.height * 0.24 - 72]
        pdf.save(turned)
    page.save(locked := to("no-copy-permission.pdf"), resolution=300)
    with pikepdf.open(locked, allow_overwriting_input=True) as pdf:
        pdf.save(locked, encryption=pikepdf.Encryption(owner="x", allow=pikepdf.Permissions(extract=False)))
    return sorted(out.glob("*/*"))
