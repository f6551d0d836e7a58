"""Where a word's ink begins and ends, from the frames at which its letters were read."""

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.symbols import BOUNDARY

_BEFORE, _AFTER = 2.0, 3.5  # frames that ink may reach past the first and last letter's own
_SHARE_BEFORE, _SHARE_AFTER = 0.4, 0.6  # of the gap to a neighbouring word
_NEIGHBOURHOOD = 6  # frames


@kernel
def word_edges(path: Array, first: int, last: int, wider: int = 0) -> tuple[float, float]:
    """The places, from 0 to 1, of a word read from frame `first` to `last`. Its neighbours bound it.

    Its ink may reach `wider` frames farther each way than a letter's does.
    """
    before, after = _BEFORE + wider, _AFTER + wider
    for step in range(_NEIGHBOURHOOD + 2 * wider, 0, -1):
        if first - step >= 0 and path[first - step] not in (BLANK, BOUNDARY, path[first]):
            before = min(before, (step - 1) * _SHARE_BEFORE)
        if last + step < len(path) and path[last + step] not in (BLANK, BOUNDARY, path[last]):
            after = min(after, (step - 1) * _SHARE_AFTER)
    return max(first - before, 0.0) / len(path), min((last + 1 + after) / len(path), 1.0)
