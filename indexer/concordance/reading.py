"""Reads the indexed pages of a document into entries, and repairs them by the whole book."""

from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from itertools import islice
from typing import NamedTuple

import numpy as np

from analyzers.concordance.entries import Entry, Reference
from analyzers.concordance.headwords import with_headwords
from analyzers.concordance.ink import EntryInk
from analyzers.concordance.patterns import DEFAULT, Pattern
from analyzers.concordance.reading import read_entries
from analyzers.concordance.repairs import repaired
from analyzers.concordance.twins import repeats_itself
from analyzers.records import Line
from analyzers.text.vowel_marks import unvowelled_words
from indexer.catalogue import concordances, documents, ledger, lines, pages
from indexer.catalogue.pages import StoredPage
from indexer.concordance.confirming import Confirmer
from indexer.concordance.page_ranges import Pages, positions_of
from indexer.page_images import upright_image
from indexer.reading_settings import options_for
from indexer.store import Store


class _ReadPage(NamedTuple):
    page: StoredPage
    source: str  # a hash of all that its entries follow from
    entries: Sequence[Entry]
    inks: Sequence[EntryInk]


def read_concordance(
    store: Store,
    document: str,
    pattern: str | None = None,
    dictionary: Iterable[str] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
    within: Pages | None = None,
) -> None:
    """Read the pages `within` into entries, or else all the pages, and store them.

    With no pattern, a page keeps the one that it had; with no pages either, those that were read before are read. A
    page that has not changed is not read from its scan again.
    """
    db, about, dictionary = store.db, documents.get(store.db, document), list(dictionary)
    every_page, had = pages.of_document(db, document), concordances.patterns_by_page(db, document)
    latest = pattern or concordances.pattern(db, document) or DEFAULT
    Pattern.parse(latest)
    in_parts = within is not None or (not pattern and concordances.is_in_parts(db, document))
    if within is not None:
        positions = positions_of(within, len(every_page))
        wanted = [page for page in every_page if page.position in positions]
    else:
        wanted = [page for page in every_page if page.id in had or not in_parts]
    patterns = had | {page.id: pattern or had.get(page.id, latest) for page in wanted}
    # The other pages of a pattern are taken along, since entries are repaired by each other.
    used = dict.fromkeys(patterns[page.id] for page in wanted)
    taken = [page for page in every_page if page.size and patterns.get(page.id) in used]

    read: dict[str, list[_ReadPage]] = {text: [] for text in used}
    for done, page in enumerate(taken):
        progress(done, len(taken))
        before = read[patterns[page.id]]
        before.append(_read_page(store, page, about.language or "und", Pattern.parse(patterns[page.id]), before))
    finished = {text: _repaired(of_one, text, about.language or "und", dictionary) for text, of_one in read.items()}
    confirmer = Confirmer(db, set(patterns))
    for text, of_one in finished.items():
        for n, each in enumerate(of_one):
            of_one[n] = each._replace(entries=confirmer.confirm(each.page, each.entries, Pattern.parse(text)))
    with db.transaction():
        concordances.set_pattern(db, document, latest, in_parts)
        for text, of_one in finished.items():
            for each in of_one:
                concordances.set_entries(db, each.page.id, each.entries, text)
                ledger.record(db, "entries", {each.page.id: 0}, each.source)


def _read_page(store: Store, page: StoredPage, language: str, pattern: Pattern, before: list[_ReadPage]) -> _ReadPage:
    written = [
        Line(line.track, unvowelled_words(line.words), line.letters) for line in lines.of_page(store.db, page.id)
    ]
    above: Sequence[Reference] = ()
    if before and before[-1].page.position == page.position - 1:
        above = next((entry.references for entry in reversed(before[-1].entries) if entry.references), ())
    made_from = ledger.VERSIONS["entries"], page.fingerprint, [line.text for line in written], language, pattern, above
    source = sha256(repr(made_from).encode()).hexdigest()[:20]
    was_read = concordances.page_pattern(store.db, page.id) is not None
    if was_read and not ledger.stale(store.db, "entries", among=[page.id], other_inputs=source):
        entries = [entry.without_repairs() for entry in concordances.entries(store.db, page.id)]
    else:
        model = options_for(store, documents.preferences(store.db, page.document)).model
        entries = read_entries(np.asarray(upright_image(page).convert("L")), written, language, pattern, above, model)
    return _ReadPage(page, source, entries, EntryInk.of_each([entry.box for entry in entries], written))


def _repaired(read: Sequence[_ReadPage], pattern: str, language: str, dictionary: Sequence[str]) -> list[_ReadPage]:
    parsed = Pattern.parse(pattern)
    entries, inks = [entry for page in read for entry in page.entries], [ink for page in read for ink in page.inks]
    mended, repeats = iter(repaired(entries, parsed, language, dictionary, inks)), repeats_itself(entries)
    return [
        page._replace(entries=with_headwords(list(islice(mended, len(page.entries))), parsed.cites_verses, repeats))
        for page in read
    ]
