"""Train on one page of a hand that the shipped model never saw, and search another page of it."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.sets import arguments, print_table
from indexer.jobs.recipes import Wishes
from indexer.teaching import teach
from indexer.training.teaching_lines import from_transcriptions
from search_api.evaluation import evaluate

PAIRS = {
    "Diez A quart 67": ("train", "sbzb_diez_a_quart_67-page_10.jpg", "sbzb_diez_a_quart_67-page_9.jpg"),
    "Vollers 226": ("eval", "leipzig_vollers_226-page_5.jpg", "leipzig_vollers_226-page_6.jpg"),
    "Petermann II 446": ("eval", "sbzb_petermann_ii_446-page_3.jpg", "sbzb_petermann_ii_446-page_6.jpg"),
    "Ms. or. oct. 38": ("eval", "sbzb_ms_or_oct_38-page_5.jpg", "sbzb_ms_or_oct_38-page_6.jpg"),
}


def page_alone(source: Path, name: str, folder: Path) -> Path:
    folder.mkdir()
    (folder / name).symlink_to((source / "pages" / name).resolve())
    rows = [row for row in (source / "truth.jsonl").read_text("utf-8").splitlines() if json.loads(row)["page"] == name]
    (folder / "truth.jsonl").write_text("\n".join(rows), "utf-8")
    return folder


def measure(source: Path, taught: str, searched: str, minutes: float) -> dict[str, object]:
    """The adapted model is thrown away."""
    with TemporaryDirectory() as scratch:
        lesson, test = (page_alone(source, name, Path(scratch, name)) for name in (taught, searched))
        report = teach(
            lambda: from_transcriptions([lesson], None),
            model := Path(scratch, "hand.onnx"),
            minutes,
            None,
            lambda _: None,
        )
        before, after = (evaluate([test], None, "auto", Wishes(model=own), lambda *_: None) for own in (None, model))
    return {
        "Lines taught": report.lines_learned,
        "`map` before": before.map,
        "`map` after": after.map,
        "Share of the gap closed": (after.map - before.map) / max(1 - before.map, 1e-9),
        "Character errors before": before.character_error_rate,
        "Character errors after": after.character_error_rate,
        "Errors on print, before and after": f"{report.print_error_before:.3f}, {report.print_error_after:.3f}",
    }


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--minutes", type=float, default=5)
    parser.add_argument("--hand", action="append", choices=PAIRS)
    given = parser.parse_args()
    chosen = {name: PAIRS[name] for name in given.hand or PAIRS}
    print_table(
        {
            name: measure(given.data / part / "manuscripts", *pair, given.minutes)
            for name, (part, *pair) in chosen.items()
        }
    )
