"""`tanqib align`: lays a typed text over a document, as corrections that can be taken back together."""

from collections.abc import Sequence
from uuid import uuid4

from analyzers.alignment.laying import Laid, lay_over
from analyzers.alignment.typed_text import TypedText
from analyzers.errors import InputError
from analyzers.records import Line, Track
from indexer.catalogue import corrections, lines, pages
from indexer.catalogue.overlay import apply_corrections, lines_under, still_standing
from indexer.catalogue.pages import StoredPage
from indexer.corrections import LONGEST_LINE, typed_text
from indexer.jobs.reports import AlignmentReport, Progress, UndoneAlignment
from indexer.store import Store


def align(store: Store, document: str, typed: str, author: str, progress: Progress) -> AlignmentReport:
    """A line that a person has corrected keeps their text. One from an earlier alignment does not."""
    text = TypedText(typed)
    read = [page for page in pages.of_document(store.db, document) if page.size]
    batch, placed_words = uuid4().hex, set[int]()
    line_count = lines_placed = pages_placed = 0
    for done, page in enumerate(read):
        progress(done, len(read))
        as_read = [Line(line.track, line.words_as_read, line.letters) for line in lines.of_page(store.db, page.id)]
        laid = lay_over(as_read, text)
        if laid:
            _correct(store, page, [(as_read[index].track, fitted) for index, fitted in laid.items()], author, batch)
        placed_words.update(number for fitted in laid.values() for number in fitted.words)
        line_count += len(as_read)
        lines_placed += len(laid)
        pages_placed += bool(laid)
    store.catch_up()
    return AlignmentReport(len(read), pages_placed, line_count, lines_placed, len(text.words), len(placed_words))


def _correct(store: Store, page: StoredPage, laid: Sequence[tuple[Track, Laid]], author: str, batch: str) -> None:
    with store.db.transaction():
        on_page = lines.of_page(store.db, page.id)
        standing = still_standing(corrections.of_page(store.db, page.id, page.read_size))
        by_hand = {line.id for made in standing if not made.batch for line in lines_under(made.track, on_page)}
        aligned_before = {made.track: made.text for made in standing if made.batch}
        for track, fitted in laid:
            text = typed_text(fitted.text[:LONGEST_LINE])
            is_free = by_hand.isdisjoint(line.id for line in lines_under(track, on_page))
            if is_free and aligned_before.get(track) != text:
                corrections.add(store.db, page.id, page.read_size, track, text, typed_text(author), batch=batch)
        apply_corrections(store.db, page.id, page.read_size)


def undo_alignment(store: Store, document: str, author: str) -> UndoneAlignment:
    """Take back the latest alignment that still stands. Later corrections stay."""
    with store.db.transaction():
        batch = corrections.latest_batch(store.db, document)
        if batch is None:
            raise InputError("this document has no alignment to undo")
        count = 0
        for page in pages.by_ids(store.db, corrections.pages_of_batch(store.db, document, batch)).values():
            for made in still_standing(corrections.of_page(store.db, page.id, page.read_size)):
                if made.batch == batch:
                    corrections.add(store.db, page.id, page.read_size, made.track, None, typed_text(author), made.id)
                    count += 1
            apply_corrections(store.db, page.id, page.read_size)
    store.catch_up()
    return UndoneAlignment(count)
