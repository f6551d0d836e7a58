"""Train on one page of a hand that the shipped model never saw, and search another page of it."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.reports import Given, Table
from indexer.jobs.reading_settings import ReadingSettings
from indexer.training.teaching import teach
from indexer.training.teaching_lines import from_transcriptions
from search_api.evaluation.measuring import evaluate

MINUTES = 5
PAIRS = {
    "Vollers 226": ("leipzig_vollers_226-page_5.jpg", "leipzig_vollers_226-page_6.jpg"),
    "Petermann II 446": ("sbzb_petermann_ii_446-page_3.jpg", "sbzb_petermann_ii_446-page_6.jpg"),
    "Ms. or. oct. 38": ("sbzb_ms_or_oct_38-page_5.jpg", "sbzb_ms_or_oct_38-page_6.jpg"),
}


def page_alone(source: Path, name: str, folder: Path) -> Path:
    folder.mkdir()
    (folder / name).symlink_to((source / "pages" / name).resolve())
    rows = [row for row in (source / "truth.jsonl").read_text("utf-8").splitlines() if json.loads(row)["page"] == name]
    (folder / "truth.jsonl").write_text("\n".join(rows), "utf-8")
    return folder


def taught_on(source: Path, taught: str, searched: str) -> dict[str, object]:
    """The adapted model is thrown away."""
    with TemporaryDirectory() as scratch:
        teaching_page, test = (page_alone(source, name, Path(scratch, name)) for name in (taught, searched))
        report = teach(
            lambda: from_transcriptions([teaching_page], None),
            model := Path(scratch, "hand.onnx"),
            MINUTES,
            None,
            lambda _: None,
        )
        before, after = (
            evaluate([test], None, "auto", ReadingSettings(model=weights), lambda *_: None) for weights in (None, model)
        )
    return {
        "Lines taught": report.lines_learned,
        "`map` before": before.map,
        "`map` after": after.map,
        "Share of the gap closed": (after.map - before.map) / max(1 - before.map, 1e-9),
        "Character errors before": before.character_error_rate,
        "Character errors after": after.character_error_rate,
        "Errors on print, before and after": f"{report.print_error_before:.3f}, {report.print_error_after:.3f}",
    }


def measure(given: Given) -> list[Table]:
    columns = {name: taught_on(given.data / "eval" / "manuscripts", *pair) for name, pair in PAIRS.items()}
    return [Table("Teaching a hand", columns, "Character errors")]
