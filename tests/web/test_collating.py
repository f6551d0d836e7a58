import zipfile

from playwright.sync_api import expect

from tests.support.pages import TEXTS
from tests.web.screens import TWO_SCREENS


@TWO_SCREENS
def test_an_editor_collates_a_typed_text_judges_by_keys_and_takes_the_apparatus(
    folder, library, arabic, serve, open_screen, tmp_path, language, width
):
    text = " ".join([*TEXTS["arabic/1.png"], *TEXTS["arabic/2.png"], *TEXTS["arabic/10.png"]])
    (tmp_path / "edition.txt").write_text(text.replace("تلاميذه", "أصحابه").replace("واضح", "رديء"), "utf-8")
    site, screen = serve(folder), open_screen(language, width)
    page = screen.page
    page.goto(f"{site}/collate/{arabic}")
    screen.check("collating")
    screen.field("drop_typed_witness").set_input_files(tmp_path / "edition.txt")
    present = page.locator("#inspector article:visible")
    expect(present.locator("mark")).to_have_text(["تلاميذه", "أصحابه"])
    expect(present.locator("img")).to_be_visible()
    screen.check("collation")

    page.keyboard.press("v")
    expect(present.locator("mark")).to_have_text(["واضح", "رديء"])
    page.keyboard.press("m")
    screen.is_told("judged_misreading")
    assert len(library.search("رديء", sure=True)) == 1
    screen.undo()
    assert library.search("رديء", sure=True) == []
    page.keyboard.press("k")
    expect(present).to_have_attribute("data-verdict", "variant")

    page.get_by_text(screen.says("apparatus"), exact=True).click()
    with zipfile.ZipFile(screen.download(page.get_by_role("link", name="DOCX"))) as archive:
        assert "أصحابه" in archive.read("word/footnotes.xml").decode()


def test_of_two_quick_verdicts_the_later_is_told_and_undone(folder, library, arabic, serve, open_screen, tmp_path):
    text = " ".join(TEXTS["arabic/1.png"])
    (tmp_path / "edition.txt").write_text(text.replace("تلاميذه", "أصحابه").replace("واضح", "رديء"), "utf-8")
    screen = open_screen("en", "desk")
    page, present = screen.page, screen.page.locator("#inspector article:visible")
    page.goto(f"{serve(folder)}/collate/{arabic}")
    screen.field("drop_typed_witness").set_input_files(tmp_path / "edition.txt")
    expect(present.locator("mark")).to_have_text(["تلاميذه", "أصحابه"])

    page.route("**/collate/*", lambda route: None)
    for key in "vm":
        with page.expect_request("**/collate/*"):
            page.keyboard.press(key)
    page.unroute("**/collate/*")  # which lets both requests go on
    page.wait_for_function("() => !document.querySelector('[aria-busy=true]')")
    screen.is_told("judged_misreading")
    screen.undo()
    assert library.search("رديء", sure=True) == []
    expect(page.locator("#inspector article").first).to_have_attribute("data-verdict", "variant")
