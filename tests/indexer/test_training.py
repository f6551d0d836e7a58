import os
import time
from dataclasses import replace
from importlib.util import find_spec
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from analyzers.ocr.line_model import TEACHABLE_MODEL, line_model
from indexer.training.teaching import teach
from indexer.training.teaching_lines import from_corrections
from tests.pages import TEXTS, sure, write_pages
from tests.running import needs, rows, tanqib
from tests.transcribing import alto

NAME = "arabic/1.png"


@pytest.fixture(autouse=True)
def _pytorch():
    needs(find_spec("torch"), "the train extra")


def test_a_model_survives_the_trip_to_pytorch_and_back(tmp_path):
    from indexer.training.export import export_line_model, load_line_network

    export_line_model(load_line_network(TEACHABLE_MODEL), tmp_path / "copy.onnx")
    strip = np.random.default_rng(0).random((40, 200), np.float32)
    assert line_model(tmp_path / "copy.onnx").probabilities(strip) == pytest.approx(
        line_model(TEACHABLE_MODEL).probabilities(strip), abs=1e-4
    )


def test_a_resumed_descent_goes_on_exactly(tmp_path):
    import torch

    from indexer.training.batches import loss_on
    from indexer.training.descent import Descent
    from indexer.training.networks import LineNetwork

    batch = [(np.random.default_rng(0).random((40, 128), np.float32), "كتاب")] * 2
    unbroken, resumed = Descent(LineNetwork(), 0.05), Descent(LineNetwork(), 0.05)
    unbroken.step(first := loss_on(unbroken.network, batch), 0)
    unbroken.save(tmp_path / "state.pt", 7)
    assert resumed.resume(tmp_path / "state.pt") == 7
    for descent in (unbroken, resumed):
        descent.step(loss := loss_on(descent.network, batch), 0)
    assert loss < first
    assert all(map(torch.equal, unbroken.average.parameters(), resumed.average.parameters()))


def test_when_training_cannot_help_the_old_model_is_written(tmp_path, empty):
    book = write_pages(tmp_path / "scans", [NAME]) / "arabic"
    (book / "1.xml").write_text(alto(NAME, TEXTS[NAME]), "utf-8")
    (report,) = rows("train", book, "--out", out := tmp_path / "hand.onnx", "--minutes", 0.1)
    assert (report["error_before"], report["improved"]) == (0, False)
    assert out.read_bytes() == TEACHABLE_MODEL.read_bytes()
    empty.index(book, model=out, workers=1)
    out.unlink()
    assert empty.index(book, language="ar", workers=1).pages_read == 1
    assert sure(empty.search("المسجد"))


def test_training_learns_what_the_corrections_teach(library, store, arabic, tmp_path, monkeypatch):
    import torch

    from indexer.training import adapting

    torch.set_num_threads(1)  # its threads spin while other tests have the cores
    for position, name in enumerate(("arabic/1.png", "arabic/2.png"), 1):
        for number, text in enumerate(TEXTS[name], 1):
            library.correct(arabic, position, number, text)
    strange_hand = [replace(line, ink=line.ink[::-1]) for line in from_corrections(store, arabic) * 2]
    # A clock that ticks once a step, so that the result does not depend on the machine's speed.
    ticks = count(time.monotonic(), 1.2)
    monkeypatch.setattr(adapting, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    report = teach(lambda: strange_hand, out := tmp_path / "hand.onnx", 1, None, lambda _: None)
    assert report.error_after < report.error_before
    assert out.read_bytes() != TEACHABLE_MODEL.read_bytes()


def test_training_ends_under_the_thread_limit_that_tesseract_users_set(tmp_path):
    book = write_pages(tmp_path, [NAME]) / "arabic"
    (book / "1.xml").write_text(alto(NAME, TEXTS[NAME]), "utf-8")
    limited = {**os.environ, "OMP_THREAD_LIMIT": "1", "OMP_NUM_THREADS": "2"}
    assert (
        tanqib("train", book, "--out", tmp_path / "hand.onnx", "--minutes", 0.05, env=limited, timeout=180).returncode
        == 0
    )


def test_training_without_corrections_says_so(folder, tmp_path):
    result = tanqib("train", "--out", tmp_path / "hand.onnx", "--library", folder)
    assert (result.returncode, (tmp_path / "hand.onnx").exists()) == (2, False)
    assert "at least 4 transcribed lines" in result.stderr
