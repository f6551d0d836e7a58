"""Operations that read a page's blocks, and mend them. Blocks and lines count from 1."""

from analyzers.structure.blocks import Block, BlockKind
from indexer.catalogue import blocks as stored
from indexer.catalogue import lines
from indexer.editing import block_editing
from indexer.editing.block_editing import BlockAction
from search_api.operations.visit import DocumentId, Right, Visit, needs


@needs(Right.READ)
def blocks(visit: Visit, document: DocumentId, position: int) -> list[Block]:
    """List a page's paragraphs, headings, verses, notes and other blocks in reading order, with corrections applied."""
    db, page = visit.store.db, visit.page(document, position)
    return stored.of_page(db, page, lines.of_page(db, page.id, vowels=visit.vowels))


@needs(Right.EDIT)
def edit_blocks(
    visit: Visit,
    document: DocumentId,
    position: int,
    action: BlockAction,
    *,
    block: int = 0,
    kind: BlockKind | None = None,
    line: int = 0,
    revision: int | None = None,
) -> list[Block]:
    """Mend a page's blocks, and return them. The edit outlasts a new reading of the page.

    "kind" gives `block` the `kind`. "join" joins `block` to the one before it, or to the page before if it is the first
    of the text or of the notes. "part" starts a new block at `line`, and "undo" takes back the last of these. Given the
    page's `revision`, a newer change is a conflict.
    """
    page = visit.page(document, position)
    block_editing.edit_blocks(visit.store, page, action, block, kind, line, visit.account.name, revision)
    return blocks(visit, document, position)
