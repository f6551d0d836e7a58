"""`tanqib train`: teach the line model a hand, from transcriptions or from the library's corrections."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from analyzers.errors import InputError, MissingToolError
from analyzers.ocr.line_model import TEACHABLE_MODEL, line_model
from indexer.training.samples import TrainingSample

FEWEST_LINES, MOST_MINUTES = 4, 7 * 24 * 60
_CLOSING_SECONDS = 4  # to write the model and measure it


@dataclass(frozen=True)
class TrainingReport:
    out: str
    lines_learned: int
    lines_aside: int
    error_before: float  # letters wrong on the lines kept aside
    error_after: float
    print_error_before: float  # on made-up print, to show what was forgotten
    print_error_after: float
    improved: bool  # if not, `out` is the model that training started from

    @property
    def summary(self) -> str:
        figures = (
            f"Letters wrong on {self.lines_aside} lines kept aside: {self.error_before:.1%} before,"
            f" {self.error_after:.1%} after (on print: {self.print_error_before:.1%}, {self.print_error_after:.1%})."
        )
        return figures if self.improved else f"{figures} That is no better, so the earlier model is kept."


def require_training() -> None:
    if not all(map(find_spec, ("torch", "onnx"))):
        raise MissingToolError(
            "training needs PyTorch. Install the `train` extra: `./run setup train`, or in Tanqib's source folder"
            ' `pip install ".[train]"`'
        )


def teach(
    gather: Callable[[], list[TrainingSample]],
    out: Path,
    minutes: float,
    model: Path | None,
    progress: Callable[[float], None],
) -> TrainingReport:
    """`gather` gives the lines, and runs on the clock."""
    started, base = time.monotonic(), model or TEACHABLE_MODEL
    if not 0 < minutes <= MOST_MINUTES:
        raise InputError(f"the minutes must be above 0 and at most {MOST_MINUTES}")
    if not out.absolute().parent.is_dir() or out.is_dir():
        raise InputError(f"{out}: not a file in a folder that exists")
    line_model(base)
    lines = gather()
    if len(lines) < FEWEST_LINES:
        raise InputError(
            f"training needs at least {FEWEST_LINES} transcribed lines in Arabic script; found {len(lines)}"
        )
    require_training()
    from indexer.training import adapting

    (learned, aside), printed = adapting.set_aside(lines), adapting.print_lines()
    before, print_before = adapting.letter_error(base, aside), adapting.letter_error(base, printed)
    try:
        with TemporaryDirectory(dir=out.absolute().parent, prefix=".tanqib-") as scratch:
            trial = Path(scratch) / "trial.onnx"
            adapting.adapt(base, learned, trial, started + 60 * minutes - _CLOSING_SECONDS, progress)
            after, print_after = adapting.letter_error(trial, aside), adapting.letter_error(trial, printed)
            adapting.keep_better(base, trial, out, after < before)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}") from error
    return TrainingReport(str(out), len(learned), len(aside), before, after, print_before, print_after, after < before)
