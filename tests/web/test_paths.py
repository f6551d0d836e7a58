"""Whole tasks, in Arabic and English, at a desk's width and a phone's."""

import re

from playwright.sync_api import expect

from analyzers.records import Box
from indexer.catalogue import pages
from indexer.line_editing import LineEditor
from tests.running import serving
from tests.web.screens import EVERY_SCREEN, Screen

PASSWORD = "a long enough phrase"


@EVERY_SCREEN
def test_draw_a_line_find_its_word_and_set_folios(
    open_page, node_modules, library, store, folder, arabic, language, width
):
    missed = library.lines(arabic, 2)[1]
    page_width = library.pages(arabic)[1].page_size[0]
    LineEditor(store, pages.get(store.db, arabic, 2), "layla").delete(2)
    screen = Screen(open_page, node_modules, language, width)
    page = screen.page
    with serving(folder) as site:
        page.goto(f"{site}/read/{arabic}/2")
        screen.link("edit_lines").click()
        screen.button("line_draw").click()
        page.locator("#sheet").scroll_into_view_if_needed()
        sheet, box = page.locator("#sheet").bounding_box(), Box(*missed.box).grown(6)
        scale = sheet["width"] / page_width
        page.mouse.move(sheet["x"] + scale * box.right, sheet["y"] + scale * box.top)
        page.mouse.down()
        page.mouse.move(sheet["x"] + scale * box.left, sheet["y"] + scale * box.bottom, steps=5)
        page.mouse.up()
        expect(page.locator("#line-list bdi").nth(1)).to_contain_text("مخطوطات")
        page.locator("rect[data-line='3']").click()
        screen.check("lines")
        screen.button("line_join").click()
        expect(page.locator("#toast")).to_contain_text("صف واحد" if language == "ar" else "one row")
        page.locator("rect[data-line='3']").click()
        screen.button("line_split").click()
        expect(page.locator("#line-list li")).to_have_count(6)
        screen.button("undo").click()
        expect(page.locator("#line-list li")).to_have_count(5)

        page.goto(f"{site}/?q=مخطوطات")
        page.locator("[data-hit] .scan").click()
        page.locator("#numbering summary").click()
        page.locator("#numbering select").select_option("folio")
        screen.field("numbering_first").fill("١٢و" if language == "ar" else "12a")
        screen.check("numbering")
        screen.button("save").click()
        expect(page.locator("#turning")).to_contain_text(re.compile("الورقة .١٢و|Folio .12a"))
        screen.field("go_to_page").fill("12v")
        screen.button("go").click()
        expect(page).to_have_url(re.compile(r"/3\?"))
        screen.check("viewer")


@EVERY_SCREEN
def test_change_many_documents_and_manage_accounts(open_page, node_modules, library, folder, language, width):
    for volume, document in enumerate(library.documents(), 1):
        library.describe(document.id, volume=str(volume), year="1390")
    screen = Screen(open_page, node_modules, language, width)
    page = screen.page
    with serving(folder) as site:
        page.goto(f"{site}/shelf")
        screen.field("select_all").check()
        page.locator("#selected summary").click()
        screen.field("title").fill("<b>الرحلة</b>")
        page.locator("#selected select").select_option("hijri")
        screen.check("selected")
        screen.button("save").click()
        expect(page.locator(".work")).to_contain_text("جزآن" if language == "ar" else "2 volumes")
        page.locator(".choice").check()
        screen.button("restrict").click()
        expect(page.locator(".work .badge")).to_have_text(screen.says("restricted"))
        page.locator(".work a").click()
        expect(page.locator(".books bdi.script")).to_have_text(["<b>الرحلة</b>"] * 2)
        screen.check("shelf")
        page.locator(".books a").first.click()
        screen.check("document")

        screen.link("accounts").click()
        screen.field("account").fill("layla")
        screen.field("password").fill(PASSWORD)
        screen.button("add").click()
        expect(page).to_have_url(f"{site}/sign-in")
        screen.field("account").fill("layla")
        screen.field("password").fill(PASSWORD)
        page.keyboard.press("Enter")
        screen.link("accounts").click()
        page.locator("summary").click()
        screen.check("accounts")
        screen.link("password").click()
        screen.field("old_password").fill(PASSWORD)
        screen.field("new_password").fill(PASSWORD[::-1])
        screen.button("save").click()
        expect(page.locator("#toast")).to_have_text(screen.says("saved"))
    assert [(each.gregorian_year, each.restricted) for each in library.documents()] == [(1970, True)] * 2
