"""A page's structure as it is stored: blocks that name their words, and do not hold them."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzers.records import Box, RegionKind
from analyzers.structure.blocks import Block, BlockKind, BlockWord, Reference
from analyzers.structure.cells import Cell
from analyzers.structure.rows import PrintedLine
from analyzers.text.vowel_marks import vowelled_offsets


class Draft(NamedTuple):
    """A block without its text. The fields that `Block` also has mean the same.

    Its offsets count no vowel marks, so it serves the page's lines both with those and without.
    """

    kind: BlockKind
    cells: tuple[Cell, ...]
    continued: bool = False
    level: int | None = None
    mark: str | None = None
    mark_length: int = 0  # the characters that a footnote's own mark takes up
    references: tuple[tuple[str, int, int], ...] = ()  # each mark, with its start and its end
    picture: Box | None = None


class LineRoles(NamedTuple):
    """All that a page's terms need of its structure."""

    kinds: tuple[RegionKind, ...]  # of each line
    doubtful: tuple[int, ...] = ()  # the indices of lines at either end of the text that may be furniture after all


class Structure(NamedTuple):
    drafts: tuple[Draft, ...]  # in reading order
    roles: LineRoles


def text_of(draft: Draft, lines: Sequence[PrintedLine]) -> tuple[str, list[BlockWord]]:
    """Return a block's text, and where each word stands in it. `lines` are the page's."""
    parts, placed, at, cut = [], [], 0, draft.mark_length
    if cut:
        whole = text_of(draft._replace(mark_length=0), lines)[0]
        cut = vowelled_offsets(whole)[cut]
    for cell in draft.cells:
        separator = "\t"
        for line, first, stop in cell:
            for index, word in enumerate(lines[line].words[first:stop], first):
                if at:
                    parts.append(separator)
                    at += 1
                parts.append(word.text)
                if at + len(word.text) > cut:
                    placed.append(BlockWord(line + 1, index, max(at - cut, 0), at + len(word.text) - cut))
                at, separator = at + len(word.text), " "
    return "".join(parts)[cut:], placed


def blocks_of(drafts: Sequence[Draft], lines: Sequence[PrintedLine], size: tuple[int, int]) -> list[Block]:
    """Return the blocks of a page that has these lines, and this width and height."""
    blocks = []
    for number, draft in enumerate(drafts, 1):
        text, words = text_of(draft, lines)
        runs = [run for cell in draft.cells for run in cell]
        boxes = [draft.picture] if draft.picture else []
        for line, first, stop in runs:
            held, track = lines[line].words[first:stop], lines[line].track
            is_whole = len(held) == len(lines[line].words)
            boxes.append(track.box() if is_whole else track.box(min(w.start for w in held), max(w.end for w in held)))
        offsets = vowelled_offsets(text) if draft.references else []
        references = tuple(Reference(mark, (offsets[start], offsets[end])) for mark, start, end in draft.references)
        numbers, box = tuple(dict.fromkeys(run.line + 1 for run in runs)), Box.around(boxes).within(size)
        said = text, draft.continued, draft.mark, references
        blocks.append(Block(number, draft.kind, *said, numbers, box, draft.level, tuple(words)))
    return blocks
