"""The workbench, where a librarian mends a page's lines, text and blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

from fastapi import APIRouter, Request, Response

from search_api.http.site import Caller
from search_api.operations import editing, structure
from search_api.operations.editing import PageLine
from search_api.operations.structure import Block, BlockKind
from web.rendering import render

DOUBTFUL_BELOW = 0.7  # a word's confidence; a rule of thumb

router = APIRouter()


@dataclass(frozen=True)
class Group:
    """Neighbouring lines of one block."""

    block: Block | None
    lines: list[PageLine]


@router.get("/correct/{id}/{position}")
def workbench(request: Request, visit: Caller, id: str, position: int) -> Response:
    """Show a page's picture with its lines, beside each line's ink and text."""
    visit = replace(visit, vowels=True)  # or saving a line would drop its marks
    edits, page = editing.line_edits(visit, id, position), visit.page(id, position)
    lines = editing.lines(visit, id, position)
    blocks = structure.blocks(visit, id, position)
    history = [(edit.made, edit, None) for edit in edits]
    values = {
        "groups": _groups(lines, blocks),
        "lines": lines,
        "edits": edits,
        "standing_edits": ",".join(str(number) for number, edit in enumerate(edits) if not edit.undone),
        "standing_blocks": ",".join(f"{block.kind} {block.lines[:1]} {block.continued}" for block in blocks),
        "history": sorted(
            [*history, *((edit.made, edit, line) for line in lines for edit in line.history)], key=lambda step: step[0]
        ),
        "block_kinds": get_args(BlockKind),
        "doubtful_below": DOUBTFUL_BELOW,
    }
    return render(request, "workbench.html", document=visit.document(id), page=page, **values)


def _groups(lines: Sequence[PageLine], blocks: Sequence[Block]) -> list[Group]:
    """Return the lines in reading order, under their blocks. A line that two blocks share goes with the first."""
    block_of = {number: block for block in reversed(blocks) for number in block.lines}
    groups: list[Group] = []
    for line in lines:
        if not groups or groups[-1].block is not block_of.get(line.line):
            groups.append(Group(block_of.get(line.line), []))
        groups[-1].lines.append(line)
    return groups
