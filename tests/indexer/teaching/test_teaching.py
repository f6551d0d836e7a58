import os
import time
import unicodedata
from dataclasses import replace
from itertools import count, groupby, product
from random import Random
from types import SimpleNamespace

import numpy as np
import onnx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from threadpoolctl import threadpool_limits

from analyzers.errors import InputError
from analyzers.ocr.line_model import LARGE_MODEL, SHIPPED_NAME, TEACHABLE_MODEL, line_model
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.shape.letter_forms import generation_of
from indexer.synthetic.pages import compose
from indexer.teaching import adapting
from indexer.teaching.batches import Exercise
from indexer.teaching.ctc import ctc_loss, softmax
from indexer.teaching.judging import Verdict
from indexer.teaching.learner import Learner
from indexer.teaching.model_files import ModelFile
from indexer.teaching.rehearsal import rehearsal_line
from indexer.teaching.teaching import teach
from indexer.teaching.teaching_lines import from_corrections
from tests.support.pages import TEXTS, sure, write_pages
from tests.support.running import rows, tanqib
from tests.support.transcribing import alto

NAME = "arabic/1.png"


def test_a_model_written_back_reads_the_same_and_is_named_as_taught(tmp_path):
    shipped = ModelFile(TEACHABLE_MODEL)
    shipped.write(tmp_path / "copy.onnx", shipped.weights, 1)
    shipped.write(tmp_path / "cooler.onnx", shipped.weights, 2)
    copy, cooler = (line_model(tmp_path / name) for name in ("copy.onnx", "cooler.onnx"))
    strip = rehearsal_line(Random(0)).found().strip(copy.rows)
    scores, odds = Learner(shipped.weights, shipped.alphabet, 0).scores([Exercise(strip, "")])
    symbols, traits = copy.posteriors(strip)
    assert symbols[:20] == pytest.approx(softmax(scores[:20, 0]), abs=0.02)
    assert traits[:20] == pytest.approx(1 / (1 + np.exp(-odds[:20, 0])), abs=0.02)
    assert cooler.posteriors(strip).symbols.max(axis=1).mean() < symbols.max(axis=1).mean()
    assert copy.generation == line_model(TEACHABLE_MODEL).generation
    assert copy.name.startswith("taught-") and copy.name != cooler.name


def test_a_rounded_model_cannot_be_taught():
    with pytest.raises(InputError, match="cannot be taught"):
        ModelFile(LARGE_MODEL)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(1, 2), max_size=4), st.integers(1, 5), st.integers(0, 99))
def test_the_ctc_loss_sums_every_path_that_spells_the_target(target, frames, seed):
    probabilities = softmax(np.random.default_rng(seed).normal(0, 2, (frames, 3)).astype(np.float32))
    total = 0.0
    for path in product(range(3), repeat=frames):
        if [symbol for symbol, _ in groupby(path) if symbol] == target:
            total += probabilities[range(frames), path].prod()
    loss, gradient, places = ctc_loss(probabilities, np.array(target, np.int64))
    assert loss == pytest.approx(-np.log(total) if total else 0, abs=1e-4)
    assert gradient.sum(axis=1) == pytest.approx(0, abs=1e-5)
    assert not total or (places.sum(axis=0) > 0.999).all()  # every symbol is read in some frame


def test_only_a_model_that_searches_better_is_better():
    before = Verdict(letter_error=0.2, mean_precision=0.95, search_error=0.3)
    assert Verdict(0.25, 0.95, 0.2).is_better_than(before)
    assert not Verdict(0.1, 0.94, 0.2).is_better_than(before)
    assert not Verdict(0.1, 0.99, 0.3).is_better_than(before)
    assert not Verdict(0.1, 0.99, 0.299).is_better_than(before)


@pytest.mark.slow
def test_when_training_cannot_help_the_old_model_is_written(tmp_path, empty):
    book = write_pages(tmp_path / "scans", [NAME]) / "arabic"
    (book / "1.xml").write_text(alto(NAME, TEXTS[NAME]), "utf-8")
    (report,) = rows("train", book, "--out", out := tmp_path / "hand.onnx", "--minutes", 0.1)
    assert (report["error_before"], report["improved"]) == (0, False)
    assert out.read_bytes() == TEACHABLE_MODEL.read_bytes()
    scan = np.asarray(Image.open(book / "1.png").convert("L"))
    assert read_page(scan, ReadingOptions(model=out)) == read_page(scan, ReadingOptions())
    empty.index(book, model=out, workers=1)
    out.unlink()
    assert empty.index(book, language="ar", workers=1).pages_read == 1
    assert sure(empty.search("المسجد"))
    assert empty.status().pages_by_model == {SHIPPED_NAME: 1}


@pytest.mark.slow
def test_training_learns_what_the_corrections_teach(library, store, arabic, tmp_path, monkeypatch):
    for position, name in enumerate(("arabic/1.png", "arabic/2.png"), 1):
        for number, text in enumerate(TEXTS[name], 1):
            library.correct(arabic, position, number, text)
    strange_hand = [replace(line, ink=line.ink[::-1]) for line in from_corrections(store, arabic) * 2]
    # A clock that ticks once a step, so that the result does not depend on the machine's speed.
    ticks = count(time.monotonic(), 1.2)
    monkeypatch.setattr(adapting, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    with threadpool_limits(1):  # NumPy's threads spin while other tests have the cores
        report = teach(lambda: strange_hand, out := tmp_path / "hand.onnx", 1, None, lambda _: None)
    assert report.error_after < report.error_before
    assert report.search_error_after < report.search_error_before
    assert out.read_bytes() != TEACHABLE_MODEL.read_bytes()
    vowelled = "ثُمَّ رَجَعَ إِلَى بَيْتِهِ وَهُوَ مَسْرُورٌ"  # its lines had no marks, and it still reads them
    (line,) = read_page(compose([vowelled])[0], ReadingOptions(model=out)).lines
    assert line.text == unicodedata.normalize("NFC", vowelled)


@pytest.mark.slow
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


def as_format_5_taught_it(path):
    """The shipped network with one output, and none of the metadata that came with the second."""
    model = onnx.load(TEACHABLE_MODEL)
    del model.graph.output[1]
    about = {entry.key: entry.value for entry in model.metadata_props}
    onnx.helper.set_model_props(model, {key: about[key] for key in ("alphabet", "rows", "temperature")})
    onnx.save(model, path)
    return path


def test_a_model_with_one_output_still_reads_and_keeps_its_calibration(tmp_path):
    options = ReadingOptions(model=as_format_5_taught_it(tmp_path / "old.onnx"))
    (line,) = read_page(compose(["كَتَبَ الطَّالِبُ دَرْسَهُ سنة ١٣٢٠"])[0], options).lines
    assert (line.text, generation_of(line.shapes)) == ("كتب الطالب درسه سنة ١٣٢٠", 2)
