"""`python -m tests.tutorial_pictures` takes the manual's screenshots again."""

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from indexer.synthetic.samples import write_samples
from tanqib import Library
from tests.support.running import serving
from tests.support.servers import ROOT
from tests.web.conftest import QUIET


def save(page, name):
    page.wait_for_load_state("networkidle")
    page.wait_for_timeout(1500)  # the viewer fades its tiles in
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, kmeans=2).save(ROOT / "docs" / name, optimize=True)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, Library(folder := Path(scratch, "library")) as library:
        library.index(write_samples(Path(scratch)))
        book = next(document.id for document in library.documents() if document.language == "ar")
        with serving(folder) as site, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
            page = browser.new_page(locale="en", viewport={"width": 1100, "height": 690})
            page.goto(f"{site}/?q=الخزانة")
            save(page, "screenshot.png")
            page.goto(f"{site}/?q=بكتابه&possible=true")
            page.locator("[data-hit]", has_text="مشغولا").locator(".source").click()
            save(page, "pictures/viewer.png")
            library.correct(book, 2, 1, "ولما عاد الرجل وجد الوراق مشغولا بكتابه لا يرفع")
            page.goto(f"{site}/correct/{book}/2")
            for _ in range(3):
                page.keyboard.press("ArrowDown")
            save(page, "pictures/correcting.png")
