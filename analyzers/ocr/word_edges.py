"""Where a word's ink begins and ends, from the frames at which its letters were read."""

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.symbols import BOUNDARY

_BEFORE, _AFTER = 2.0, 3.5  # frames that ink may reach past the first and last letter's own


@kernel
def word_edges(path: Array, first: int, last: int) -> tuple[float, float]:
    """Places on the line. A neighbouring word's letters bound the reach."""
    before, after = _BEFORE, _AFTER
    for step in range(6, 0, -1):
        if first - step >= 0 and path[first - step] not in (BLANK, BOUNDARY, path[first]):
            before = min(before, (step - 1) * 0.4)
        if last + step < len(path) and path[last + step] not in (BLANK, BOUNDARY, path[last]):
            after = min(after, (step - 1) * 0.6)
    return max(first - before, 0.0) / len(path), min((last + 1 + after) / len(path), 1.0)
