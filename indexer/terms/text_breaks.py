"""Where a page's running text breaks off and goes on: at its ends, and around furniture and marginal notes."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from analyzers.structure.blocks import is_aside
from analyzers.structure.drafts import LineRoles
from analyzers.text.numbers import is_numeric
from indexer.catalogue.lines import StoredLine


class Break(NamedTuple):
    """Tokens are counted through the page."""

    token: int
    is_of_page: bool  # or the text goes on further down the same page


class Breaks(NamedTuple):
    before: list[Break]  # tokens with which the text may go on
    after: list[Break]  # and those after which it breaks off


def text_breaks(lines: Sequence[StoredLine], roles: LineRoles) -> Breaks:
    """Return a page's breaks. The text may begin after a doubtful first line too, and end before a doubtful last."""
    offsets = [0, *accumulate(len(line.tokens) for line in lines)]

    def ends_of(run: Sequence[int]) -> tuple[set[int], set[int]]:
        """The first tokens and the last. A number there may be a footnote's, so the word beside it counts too."""
        tokens = [(offsets[n] + at, token.text) for n in run for at, token in enumerate(lines[n].tokens)]
        of_words = [at for at, text in tokens if not is_numeric(text)]
        return {tokens[0][0], *of_words[:1]}, {tokens[-1][0], *of_words[-1:]}

    written = [n for n, line in enumerate(lines) if line.tokens[0].text]
    in_turn = groupby(written, lambda n: is_aside(roles.kinds[n]))
    runs = [list(run) for aside, run in in_turn if not aside]
    breaks = Breaks([], [])
    for run in runs:
        firsts, lasts = ends_of(run)
        breaks.before.extend(Break(token, run is runs[0]) for token in sorted(firsts))
        breaks.after.extend(Break(token, run is runs[-1]) for token in sorted(lasts))
    certain = [n for run in runs for n in run if n not in roles.doubtful]
    if certain and runs[0][0] in roles.doubtful:
        breaks.before.extend(Break(token, True) for token in sorted(ends_of(certain)[0]))
    if certain and runs[-1][-1] in roles.doubtful:
        breaks.after.extend(Break(token, True) for token in sorted(ends_of(certain)[1]))
    return breaks
