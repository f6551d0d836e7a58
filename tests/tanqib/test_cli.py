import os
import re
import shutil
from importlib.metadata import version

import pytest
import typer
from PIL import Image

from tanqib.cli.main import app
from tests.support.pages import TEXTS, write_pages
from tests.support.running import on_terminal, rows, tanqib, tanqib_process
from tests.support.transcribing import page_xml

HIT_FIELDS = {"query", "document", "path", "page", "box", "page_size", "text", "score", "sure", "matched_by"}


@pytest.mark.slow
def test_a_corrupt_file_is_named_and_the_rest_is_indexed(tmp_path):
    scans = write_pages(tmp_path / "scans", ["arabic/10.png"])
    (scans / "broken.pdf").write_bytes(b"%PDF-1.4 and nothing more")
    result = tanqib("index", scans, scans / "absent.png", "--library", tmp_path / "library")
    assert (result.returncode, result.stdout) == (1, "")
    assert "\x1b" not in result.stderr
    assert "broken.pdf: the PDF is damaged" in result.stderr
    assert "absent.png: No such file" in result.stderr
    status = tanqib("status", env={**os.environ, "TANQIB_LIBRARY": str(tmp_path / "library")}).stdout
    assert "Pages read: 1 of 1" in status
    assert "broken.pdf" in status


def test_json_hits_keep_each_query_as_given(indexed, tmp_path):
    (tmp_path / "queries.txt").write_text("بَغداد،\n\nالطائرة\nدمشق\n", "utf-16")
    hits = rows("search", "--queries", tmp_path / "queries.txt", "--limit", 1, "--library", indexed)
    assert [hit["query"] for hit in hits if hit["sure"]] == ["بَغداد،", "دمشق"]
    assert hits[0].keys() >= HIT_FIELDS


@pytest.mark.slow
def test_a_query_may_exclude_and_the_console_need_not_be_utf8(indexed):
    result = tanqib("search", "الشيخ", "-دمشق", "--library", indexed, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    (row,) = result.stdout.splitlines()
    _, _, page, line, _, _, title, text = row.split("\t")
    assert (title, page, line, "المسجد" in text) == ("arabic", "1", "1", True)


@pytest.mark.slow
def test_a_terminal_shows_the_ids_that_other_commands_take(folder):
    at = "--library", folder
    headings, hit, text = on_terminal("search", "دمشق", "--limit", 1, *at)
    assert headings.split()[:5] == ["Score", "Document", "Page", "Line", "Box"]
    _, document, page, line, box, *_ = hit.split()
    assert hit.index(box) == headings.index("Box")
    headings, *lines = on_terminal("lines", document, page, *at)
    assert (headings.split(), lines[int(line) - 1].split()) == (["Line", "Text"], [line, *text.split()])
    assert tanqib("mark", "دمشق", document, page, box, "wrong", *at).returncode == 0
    assert hit not in on_terminal("search", "دمشق", *at)


@pytest.mark.slow
def test_a_pipe_gets_no_headings(indexed):
    headings, *shown = on_terminal("documents", "--library", indexed)
    piped = tanqib("documents", "--library", indexed).stdout.splitlines()
    assert headings.startswith("Document ")
    assert [row.split() for row in shown] == [row.split() for row in piped]
    assert {row.count("\t") for row in piped} == {4}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["search"], "give a query"),
        (["search", "كتاب", "--limt"], "no such option"),
        (["search", "--image", "none.png"], "none.png: No such file"),
        (["index", ".", "--readers", "eyes"], "unknown readers"),
        (["lines", "nothing", 1], "has no page 1"),
        (["serve", "--host", "0.0.0.0"], "tanqib user add"),
    ],
)
def test_mistakes_get_a_plain_message(indexed, arguments, cause):
    result = tanqib(*arguments, "--library", indexed)
    assert (result.returncode, result.stdout, "Traceback" in result.stderr) == (2, "", False)
    assert cause in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [
        (["search", "كتاب"], 0),
        (["documents"], 0),
        (["status"], 0),
        (["backup"], 0),
        (["export", "--format", "txt", "--out", "out"], 0),
        (["lines", "nothing", 1], 2),
    ],
)
def test_a_command_that_only_reads_makes_no_library(tmp_path, arguments, exit_code):
    result = tanqib(*arguments, "--library", "typo", cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)})
    assert (result.returncode, "no library at typo" in result.stderr) == (exit_code, True)
    assert "tanqib-" not in result.stdout
    assert list(tmp_path.iterdir()) == []


def test_a_command_leaves_the_whole_catalogue_in_its_one_file(tmp_path):
    scans = write_pages(tmp_path / "scans", ["arabic/10.png"])
    assert tanqib_process("index", scans, "--workers", 1, "--library", tmp_path / "library").returncode == 0
    assert [file.name for file in (tmp_path / "library").glob("catalogue*")] == ["catalogue.sqlite"]


def test_a_file_is_no_place_for_a_library(tmp_path):
    (tmp_path / "file").touch()
    assert tanqib("search", "كتاب", "--library", tmp_path / "file").returncode == 4


@pytest.mark.slow
def test_upkeep_without_the_scans(tmp_path):
    scans, at = write_pages(tmp_path / "scans", ["arabic/10.png"]), ("--library", tmp_path / "library")
    assert [tanqib(*command, *at).returncode for command in (("index", scans), ("check",))] == [0, 0]
    shutil.rmtree(scans)
    checked = tanqib("check", *at)
    assert (checked.returncode, "10.png" in checked.stdout) == (1, True)
    for command in (("reindex",), ("backup", tmp_path / "b.zip"), ("restore", tmp_path / "b.zip", "--replace")):
        assert tanqib(*command, *at).returncode == 0
    assert rows("search", "الشتاء", *at)[0]["sure"]


@pytest.mark.slow
def test_inspect_draws_the_page(scans, tmp_path):
    result = tanqib("inspect", scans / "arabic/1.png", cwd=tmp_path)
    assert [row.split("\t")[:2] for row in result.stdout.splitlines()] == [[str(n), "text"] for n in range(1, 7)]
    assert len(Image.open(tmp_path / "1-inspected.png").getcolors(1 << 24)) > 300


def test_evaluate_notices_a_word_that_is_not_on_the_page(tmp_path):
    book = write_pages(tmp_path, [name := "arabic/2.png"]) / "arabic"
    (book / "2.xml").write_text(page_xml(name, [line.replace("دمشق", "طرابلس") for line in TEXTS[name]]), "utf-8")
    (figures,) = rows("evaluate", book)
    assert 0.9 < figures["map"] < 1
    assert 0.02 < figures["character_error_rate"] < 0.06


@pytest.mark.slow
def test_version_and_completion():
    assert tanqib("--version").stdout == f"tanqib {version('tanqib')}\n"
    typed = {"_TANQIB_COMPLETE": "complete_bash", "COMP_WORDS": "tanqib conc", "COMP_CWORD": "1"}
    assert tanqib(env=os.environ | typed).stdout.split() == ["concordance"]


def test_help_lists_every_command_once_and_the_first_three_first():
    listed = re.findall(r"^  ([a-z][a-z-]*)  ", tanqib("--help").stdout, re.M)
    assert listed[:3] == ["serve", "index", "search"]
    assert sorted(listed) == sorted(typer.main.get_command(app).commands)


@pytest.mark.slow
def test_help_loads_nothing_heavy():
    loaded = tanqib("index", "--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert not {"numpy", "numba", "cv2", "fastapi", "rich", "sqlite3"} & set(loaded.split())


@pytest.mark.slow
@pytest.mark.parametrize("no_colour", ["", "1"])
def test_a_terminal_gets_a_bar_in_colour_unless_it_is_declined(tmp_path, scans, no_colour):
    terminal = os.environ | {"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": no_colour}
    drawn = tanqib("index", scans / "arabic/10.png", "--library", tmp_path, env=terminal).stderr
    assert "1/1" in drawn
    assert bool(re.search(r"\x1b\[[\d;]*3\d[\d;]*m", drawn)) != bool(no_colour)
