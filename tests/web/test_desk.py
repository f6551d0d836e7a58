"""The librarian's tasks: adding scans, the shelf, records, cataloguing and duplicates."""

import re
import shutil

import httpx
import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from indexer.folder.locks import indexer_lock
from tests.support.desk import title_rows, write_book
from tests.support.pages import TEXTS, picture, png
from tests.support.running import eventually
from tests.web.likeness import likeness
from tests.web.screens import EVERY_SCREEN, TWO_SCREENS
from web.rendering import LANGUAGES

PASSWORD = "a long enough phrase"


def drop(page, *paths):
    """Drop files or folders on the page, as a file manager does."""
    session = page.context.new_cdp_session(page)
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, "x": 150, "y": 400, "data": data})


@pytest.mark.parametrize("width", ["desk", "phone"])
@pytest.mark.parametrize("language", LANGUAGES)
def test_drop_a_folder_search_open_zoom_and_next_hit(open_screen, serve, empty, tmp_path, scans, language, width):
    shutil.copytree(scans / "arabic", dropped := tmp_path / "رحلة", ignore=shutil.ignore_patterns("10.png"))
    (dropped / "notes.doc").write_text("not a scan")
    screen = open_screen(language, width, color_scheme="dark" if language == "fa" else "light")
    page, site, title = screen.page, serve(tmp_path / "empty"), "" if width == "phone" else "الرحلة: 1/2"
    page.goto(f"{site}")
    assert page.locator("html").get_attribute("dir") == ("ltr" if language == "en" else "rtl")
    screen.check("home")
    screen.link("empty_add").click()
    page.wait_for_url("**/shelf")
    drop(page, dropped)
    screen.field("title").fill(title)
    with indexer_lock(tmp_path / "empty", wait=False):
        screen.button("add").click()
        expect(page.locator("#jobs progress")).to_be_visible()
    expect(page.locator(".books img")).to_have_count(1, timeout=180_000)
    expect(screen.toast).to_contain_text("notes.doc")
    expect(page.locator("#jobs")).to_be_hidden()
    expect(page.locator(".books .name")).to_have_text(title or "رحلة")
    screen.check("uploaded")

    screen.link("search").click()
    page.get_by_role("combobox").fill("الشيخ")
    page.keyboard.press("Enter")
    expect(page.locator("[data-hit]")).to_have_count(2)
    screen.check("hits")
    page.locator(".source[href*='/1?']").click()
    mark = page.locator("div.mark.current")
    expect(mark).to_be_visible()
    whole = mark.bounding_box()["width"]
    screen.check("hit")
    screen.button("zoom_in").click()
    eventually(lambda: mark.bounding_box()["width"] > 1.55 * whole and likeness(page, mark, "الشيخ") > 0.7, 30)
    page.keyboard.press("n")
    expect(page).to_have_url(re.compile(r"/2\?"))
    expect(mark).to_be_visible()
    page.keyboard.press("ArrowRight")
    expect(page).to_have_url(re.compile(r"/1\?"))


def test_a_button_is_not_shown_before_its_script_has_come(open_screen, serve, folder):
    tasks, site, held = open_screen("en", "desk"), serve(folder), []
    with indexer_lock(folder, wait=False):
        files = {"files": ("mistake.png", png(picture("arabic/10.png").rotate(1, fillcolor=255)))}
        httpx.post(f"{site}/api/uploads", files=files).raise_for_status()
        tasks.page.route("**/static/actions.js", lambda route: held.append(route))
        tasks.page.goto(f"{site}/jobs", wait_until="commit")
        tasks.button("cancel_job").wait_for(state="attached")
        with pytest.raises(PlaywrightTimeout):
            tasks.button("cancel_job").click(timeout=1000)
        held.pop().continue_()
        tasks.button("cancel_job").click()
        expect(tasks.page.locator(".job")).to_contain_text(tasks.says("state_cancelled"))


@TWO_SCREENS
def test_follow_cancel_and_dismiss_tasks_while_the_shelf_is_in_use(
    open_screen, serve, library, folder, language, width
):
    tasks, shelf, site = open_screen(language, width), open_screen(language, width), serve(folder)
    scan = png(picture("arabic/10.png").rotate(1, fillcolor=255))
    with indexer_lock(folder, wait=False):
        for files in ({"<b>رحلة.png": scan, "torn.pdf": b"%PDF-1.4"}, {"mistake.png": scan}):
            httpx.post(f"{site}/api/uploads", files=[("files", each) for each in files.items()]).raise_for_status()
        tasks.page.goto(f"{site}")
        tasks.link("jobs").click()
        mistake, wanted = tasks.page.locator(".job").first, tasks.page.locator(".job").last
        mistake.get_by_role("button", name=tasks.says("cancel_job")).click()
        expect(mistake).to_contain_text(tasks.says("state_cancelled"))
        expect(wanted.locator("li").first).to_contain_text(tasks.says("state_waiting"))
        shelf.page.goto(f"{site}/shelf")
        shelf.field("select_all").check()
        shelf.field("find_book").fill("نصف كلمة")
    expect(wanted.locator("li", has_text="رحلة")).to_contain_text(tasks.says("state_done"), timeout=120_000)
    expect(wanted.locator("li", has_text="torn.pdf")).to_contain_text(tasks.says("state_failed"))
    expect(wanted.locator("li .error")).to_be_in_viewport()
    expect(tasks.page.locator("#jobs")).to_be_hidden(timeout=120_000)
    tasks.check("tasks")

    expect(shelf.page.locator(".choice")).to_have_count(3)
    expect(shelf.page.locator("#queue")).to_contain_text(re.compile("[3٣]"))
    expect(shelf.page.locator(".choice:checked")).to_have_count(2)
    expect(shelf.page.locator("#selected-count")).to_have_text(re.compile("[2٢]"))
    expect(shelf.field("select_all")).not_to_be_checked()
    expect(shelf.field("find_book")).to_have_value("نصف كلمة")

    wanted.get_by_role("button", name=tasks.says("dismiss")).click()
    expect(tasks.page.locator(".job")).to_have_count(1)
    assert (library.activity().failures, len(library.documents())) == ((), 3)

    shelf.choose("more", "import_records")
    content = "file,title\narabic,الرحلة\ngone,x\n<b>رحلة.png,المرفوعة".encode()
    shelf.field("choose_sheet").set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": content})
    expect(shelf.page.locator("#imported p")).to_have_text(re.compile("2 of 3|٢ من ٣"))
    expect(shelf.page.locator("#skipped li")).to_have_text([re.compile("row 3|الصف .?[3٣]")])
    assert {each.title for each in library.documents()} == {"الرحلة", "المرفوعة", "persian"}


@EVERY_SCREEN
def test_change_many_documents_and_manage_accounts(open_screen, serve, library, folder, language, width):
    for volume, document in enumerate(library.documents(), 1):
        library.describe(document.id, volume=str(volume), year="1390")
    screen, site = open_screen(language, width), serve(folder)
    page = screen.page
    page.goto(f"{site}/shelf")
    screen.link("view_table").click()
    screen.link("column_pages").click()
    expect(page.locator("tbody th a")).to_have_text([re.compile("^persian"), re.compile("^arabic")])
    screen.link("column_pages").click()
    expect(page.locator("tbody th a").first).to_contain_text("arabic")
    screen.field("select_all").check()
    screen.button("remove").click()
    expect(page.locator("tbody tr")).to_have_count(0)
    screen.undo()
    screen.check("table")

    screen.link("view_cards").click()
    screen.field("select_all").check()
    screen.button("edit_selected").click()
    screen.field("title").fill("<b>الرحلة</b>")
    screen.field("calendar").select_option("hijri")
    screen.check("selected")
    screen.button("save").click()
    expect(page.locator(".work")).to_contain_text("جزآن" if language == "ar" else "2 volumes")
    page.locator(".choice").check()
    screen.button("restrict").click()
    expect(page.locator(".work .badge")).to_have_text(screen.says("restricted_badge"))
    page.locator(".work a").click()
    expect(page.locator(".books .name")).to_have_text(["<b>الرحلة</b>"] * 2)
    screen.check("shelf")
    page.locator(".books a").first.click()
    expect(page.locator(".notice.warning:visible")).to_have_text(screen.says("restricted_notice"))
    screen.check("document")
    screen.link("read_book").click()
    expect(page.locator(".bar .badge")).to_be_visible()
    reading = page.url

    page.goto(f"{site}/shelf")
    screen.choose("your_account", "accounts")
    screen.button("new_account").click()
    screen.field("account").fill("layla")
    screen.field("password").fill(PASSWORD)
    screen.button("add").click()
    expect(page).to_have_url(re.compile("/sign-in"))
    page.goto(reading)
    page.locator("main").get_by_role("link", name=screen.says("sign_in")).click()
    screen.field("account").fill("layla")
    for password in ("a wrong one", PASSWORD):
        screen.field("password").fill(password)
        with page.expect_navigation():
            page.keyboard.press("Enter")
    expect(page).to_have_url(reading)
    page.goto(f"{site}/accounts")
    screen.button("change").click()
    screen.check("accounts")
    page.keyboard.press("Escape")
    screen.choose("your_account", "password")
    screen.field("old_password").fill(PASSWORD)
    screen.field("new_password").fill(PASSWORD[::-1])
    screen.button("save").click()
    screen.is_told("saved")
    assert [(each.gregorian_year, each.restricted) for each in library.documents()] == [(1970, True)] * 2


def test_saving_a_record_keeps_what_was_changed_since_the_page_was_opened(open_screen, serve, library, folder, arabic):
    screen, site = open_screen(), serve(folder)
    page = screen.page
    page.goto(f"{site}/document/{arabic}")
    screen.button("record").click()
    screen.field("facet_author").fill("ابن فلان")
    screen.field("facet_category").fill("a/b/c/d")
    screen.button("save").click()
    expect(screen.field("facet_category")).to_have_attribute("aria-invalid", "true")
    screen.field("facet_category").fill("")
    library.describe(arabic, year="1900", restricted=True)
    screen.button("save").click()
    expect(page.locator("#record .error")).to_contain_text("changed meanwhile")
    expect(screen.field("restricted")).to_be_checked()
    expect(screen.field("year")).to_have_value("1900")
    with page.expect_request(lambda request: request.method == "PATCH") as saving:
        screen.button("save").click()
    assert saving.value.post_data_json.keys() == {"author", "version"}
    expect(page.locator("#byline")).to_contain_text("ابن فلان")
    screen.undo()
    assert (library.describe(arabic).author, library.describe(arabic, author="ابن فلان").year) == ("", "1900")

    page.goto(f"{site}/catalogue/{arabic}")
    library.describe(arabic, publisher="الحلبي")
    screen.field("title").fill("الرحلة")
    screen.button("confirm").click()
    expect(screen.field("field_publisher")).to_have_value("الحلبي")
    with page.expect_navigation():
        screen.button("confirm").click()
    saved = library.describe(arabic)
    assert (saved.title, saved.author, saved.year, saved.publisher) == ("الرحلة", "ابن فلان", "1900", "الحلبي")
    assert saved.restricted


def test_cataloguing_goes_through_the_queue_and_an_emptied_field_stays_empty(
    open_screen, serve, library, folder, tmp_path
):
    (book,) = library.index(write_book(tmp_path / "book", title_rows())).documents  # between "arabic" and "persian"
    screen, site = open_screen(), serve(folder)
    page = screen.page
    page.goto(f"{site}/shelf")
    screen.link("catalogue").click()
    screen.link("skip_book").click()
    expect(screen.field("title")).to_have_value("أخبار المدن والبحار")
    screen.check("catalogue")
    screen.field("facet_author").click()
    for box in ("سعيد بن عمر الدمشقي", "تحقيق"):
        page.locator("#boxes").get_by_label(box).click()
    screen.field("facet_category").fill("تاريخ / بلدان")
    expect(screen.field("field_editor")).not_to_have_value("")
    screen.field("field_editor").fill("")
    for turn, position in (("next_page", 3), ("previous_page", 2)):
        screen.link(turn).click()
        expect(page).to_have_url(re.compile(f"position={position}"))
    screen.button("confirm").click()
    expect(page.locator(".crumb")).to_have_text("persian")
    screen.is_told("catalogued")
    screen.link("skip_book").click()
    expect(page).to_have_url(f"{site}/shelf?uncatalogued=1")
    made = library.describe(book)
    assert (made.author, made.category, made.editor) == ("سعيد بن عمر الدمشقي تحقيق", "تاريخ / بلدان", "")
    page.goto(f"{site}/catalogue/{book}")
    expect(screen.field("field_editor")).to_have_value("")


def test_a_judged_pair_stays_in_place(open_screen, serve, library, folder, arabic):
    library.correct(arabic, 2, 4, "وبين يديه كتاب عتيق في تاريخ المدينة")
    screen, site = open_screen(), serve(folder)
    page, pairs = screen.page, screen.page.locator(".pair")
    page.goto(f"{site}/read/{arabic}/1?q=تاريخ")
    page.locator("#lines mark").click()
    screen.link("lines_like").click()
    expect(pairs.locator("mark")).to_have_text(["قديم", "عتيق"])
    screen.check("pairs")
    screen.button("rejected").click()
    expect(screen.button("rejected")).to_have_attribute("aria-pressed", "true")
    assert library.duplicates() == []
    screen.undo()

    library.correct(arabic, 3, 1, TEXTS["arabic/1.png"][0])
    page.goto(f"{site}/compare/{arabic}")
    expect(pairs).to_have_count(2)
    order = pairs.locator(".script").all_inner_texts()
    screen.button("accepted").first.click()
    expect(pairs.first.locator(".badge")).to_have_text(screen.says("verdict_accepted"))
    assert pairs.locator(".script").all_inner_texts() == order


def test_a_typed_text_training_and_the_export_of_an_unread_book(
    open_screen, serve, library, store, folder, arabic, tmp_path
):
    (typed := tmp_path / "edition.txt").write_text(" ".join(TEXTS["arabic/2.png"]), "utf-8")
    screen, site = open_screen(), serve(folder)
    page = screen.page
    page.goto(f"{site}/document/{arabic}")
    screen.choose("more", "train")
    expect(screen.toast).to_contain_text("at least 4 transcribed lines")
    screen.choose("more", "align")
    screen.field("choose_text").set_input_files(typed)
    expect(screen.toast).to_contain_text("Placed 36 of the text's 36 words", timeout=90_000)
    assert all(line.corrected for line in library.lines(arabic, 2))
    screen.button("undo_alignment").click()
    expect(screen.button("undo_alignment")).to_have_count(0)
    assert not any(line.corrected for line in library.lines(arabic, 2))

    (half := tmp_path / "half").mkdir()
    (half / "1.png").write_bytes(png(picture("persian/1.png").rotate(1, fillcolor=255)))
    (half / "2.png").write_bytes(png(picture())[:2000])
    (book,) = library.index(half).documents
    page.goto(f"{site}/document/{book}")
    screen.button("download").click()
    screen.field("export").select_option("txt")
    screen.check("export")
    assert "اصفهان" in screen.download(page.locator("#export").get_by_role("button", name="Download")).read_text(
        "utf-8"
    )
    expect(screen.toast).to_contain_text("only 1 of its 2 pages")
