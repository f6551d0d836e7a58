"""Reads the indexed pages of a document into entries, and repairs them by the whole book."""

from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from itertools import islice

import numpy as np

from analyzers.concordance.entries import Entry
from analyzers.concordance.headwords import with_headwords
from analyzers.concordance.ink import EntryInk
from analyzers.concordance.patterns import DEFAULT, Pattern
from analyzers.concordance.reading import read_entries
from analyzers.concordance.repairs import repaired
from analyzers.records import Line
from indexer.catalogue import concordances, documents, lines, pages
from indexer.catalogue.pages import StoredPage
from indexer.page_images import upright_image
from indexer.store import Store


def read_concordance(
    store: Store,
    document: str,
    pattern: str | None = None,
    dictionary: Iterable[str] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Without a pattern, the document keeps the one it had. Pages that have not changed are not read again."""
    db, language = store.db, documents.get(store.db, document).language or "und"
    parsed = Pattern.parse(pattern := pattern or concordances.pattern(db, document) or DEFAULT)
    read_pages = [page for page in pages.of_document(db, document) if page.size]
    read: list[tuple[str, Sequence[Entry]]] = []
    inks: list[EntryInk] = []
    for page in read_pages:
        progress(len(read), len(read_pages))
        written = [Line(line.track, line.words, line.letters) for line in lines.of_page(db, page.id)]
        read.append(_entries_on(store, page, written, language, parsed))
        inks += EntryInk.of_each([entry.box for entry in read[-1][1]], written)
    mended = iter(repaired([entry for _, entries in read for entry in entries], parsed, language, dictionary, inks))
    with db.transaction():
        concordances.set_pattern(db, document, pattern)
        for page, (source, entries) in zip(read_pages, read, strict=True):
            concordances.set_entries(db, page.id, source, with_headwords(list(islice(mended, len(entries)))))


def _entries_on(
    store: Store, page: StoredPage, page_lines: Sequence[Line], language: str, pattern: Pattern
) -> tuple[str, Sequence[Entry]]:
    source = sha256(
        repr((page.fingerprint, [line.text for line in page_lines], language, pattern)).encode()
    ).hexdigest()[:20]
    if concordances.made_from(store.db, page.id) == source:
        return source, [entry.without_repairs() for entry in concordances.entries(store.db, page.id)]
    return source, read_entries(np.asarray(upright_image(page).convert("L")), page_lines, language, pattern)
