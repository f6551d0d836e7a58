"""Each page's structure, as a stage of the ledger. It is made from the page's lines and its neighbours' summaries.

A stored structure has a checksum of the summaries that it was judged by. So when a page comes, goes or changes, just
the pages near it are judged again, and a book that grew page by page ends as one that was indexed at once.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, get_args
from zlib import crc32

from sqlalchemy import bindparam, delete, insert, select

from analyzers.errors import LibraryError
from analyzers.records import Box, RegionKind
from analyzers.structure.drafts import Draft, LineRoles, Structure, text_of
from analyzers.structure.habits import REACH, EdgeRow, Ending, Summary, habits_from
from analyzers.structure.reading import PageReader
from analyzers.structure.rows import PrintedLine, PrintedPage, Run
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue import block_edits, ledger, lines, pages, whereabouts
from indexer.catalogue.database import Database, Query
from indexer.catalogue.expressions import Among
from indexer.catalogue.lines import UNREADABLE, StoredLine
from indexer.catalogue.printing import printed_page
from indexer.catalogue.tables import FILES, HEADINGS, IS_LIVE, PAGES, STRUCTURES

_LETTERS = dict(zip(get_args(RegionKind), "thpbmfrnc", strict=True))  # for a line's kind; a capital if it is doubtful
_KINDS = {letter: kind for kind, letter in _LETTERS.items()}
_LONGEST_TITLE = 200  # characters


class _Place(NamedTuple):
    """A page that has been read, with what is stored of its structure."""

    id: int
    revision: int
    summary_sum: int | None
    judged_by: int | None


def catch_up(db: Database, known: Mapping[tuple[int, int], Summary] | None = None) -> None:
    """Store the structure of every page that has changed, and of those whose habits that has changed.

    `known` has summaries that page workers made, by page id and revision. A page whose lines get other kinds has its
    terms made stale.
    """
    by_document: dict[str, list[int]] = {}
    for page, document in whereabouts.documents_of(db, ledger.stale(db, "blocks")).items():
        by_document.setdefault(document, []).append(page)
    for document in sorted(by_document):
        with db.transaction(document):
            if stale := ledger.stale(db, "blocks", among=by_document[document]):  # another process may have been first
                _renew(db, document, set(stale), known or {})
                ledger.record(db, "blocks", stale)


def of_page(db: Database, page: int, on_page: Sequence[StoredLine]) -> Structure:
    """Return the structure of a page that has these lines. If none is stored for them yet, it is worked out."""
    rows = db.rows(
        lambda: _up_to_date(*STRUCTURES.c["text_sum", "kinds", "blocks"]).where(PAGES.c.id == bindparam("page")),
        page=page,
    )
    if rows and rows[0][0] == _text_sum(on_page):
        return Structure(_unpack_drafts(rows[0][2]), _unpack_roles(rows[0][1]))
    reader = PageReader(printed_page(db, page, on_page))
    return _judge(db, page, reader, {**_summaries_near(db, page), 0: reader.summary()})


def roles_of(db: Database, page_ids: Sequence[int]) -> dict[int, LineRoles]:
    """Return the roles of the lines of these pages, which have been read, by page id."""
    rows = db.rows(
        lambda: _up_to_date(PAGES.c.id, STRUCTURES.c.kinds).where(Among(PAGES.c.id, "ids")), ids=list(page_ids)
    )
    roles = {page: _unpack_roles(kinds) for page, kinds in rows}
    for page in page_ids:
        if page not in roles:
            on_page = lines.of_page(db, page)
            roles[page] = of_page(db, page, on_page).roles if on_page else LineRoles(())
    return roles


def forget(db: Database) -> None:
    """Have every page's structure made again, as when the stored ones cannot be trusted."""
    db.run(lambda: delete(STRUCTURES))
    db.run(lambda: delete(HEADINGS))
    ledger.forget(db, "blocks")


def _up_to_date(*columns: Any) -> Query:
    """Select from the pages whose stored structure is of their present lines."""
    return select(*columns).join_from(PAGES, STRUCTURES).where(STRUCTURES.c.revision == PAGES.c.revision)


def _renew(db: Database, document: str, stale: set[int], known: Mapping[tuple[int, int], Summary]) -> None:
    def read_pages() -> Query:
        columns = select(*PAGES.c["position", "id", "revision"], *STRUCTURES.c["summary_sum", "judged_by"])
        of_document = columns.select_from(FILES.join(PAGES).outerjoin(STRUCTURES))
        return of_document.where(FILES.c.document == bindparam("document"), IS_LIVE, PAGES.c.width.is_not(None))

    book = {position: _Place(*place) for position, *place in db.rows(read_pages, document=document)}
    gone = list(stale - {place.id for place in book.values()})
    for table in (STRUCTURES, HEADINGS) if gone else ():
        db.run(delete(table).where(Among(table.c.page, "ids")), ids=gone)
    summaries: dict[int, str] = {}  # packed, by position
    readers: dict[int, PageReader] = {}
    for position, place in book.items():
        if place.id in stale or place.summary_sum is None:
            summary = known.get((place.id, place.revision))
            if summary is None:
                reader = _reader(db, place.id)
                summary = reader.summary()
                if len(stale) <= 2 * REACH:  # or a whole book would be held in memory
                    readers[position] = reader
            summaries[position] = json.dumps(summary, ensure_ascii=False, separators=(",", ":"))
            book[position] = place._replace(summary_sum=crc32(summaries[position].encode()), judged_by=None)
    for position, place in sorted(book.items()):
        near = [other for other in range(position - REACH, position + REACH + 1) if other in book]
        judged_by = crc32(repr([(other - position, book[other].summary_sum) for other in near]).encode())
        if judged_by != place.judged_by:
            for other in near:
                summaries[other] = summaries.get(other) or _stored_summary(db, book[other].id)
            reader = readers.get(position) or _reader(db, place.id)
            structure = _judge(
                db, place.id, reader, {other - position: _unpack_summary(summaries[other]) for other in near}
            )
            _store(db, place._replace(judged_by=judged_by), summaries[position], structure, reader)


def _summaries_near(db: Database, page: int) -> dict[int, Summary]:
    """Return the summaries of a page's neighbours by their distance from it, whether or not they are stored yet."""
    place = pages.places(db, [page]).get(page)
    if place is None:
        return {}
    near = pages.between(db, place.document, place.position - REACH, place.position + REACH)
    distances = {other.id: other.position - place.position for other in near if other.size and other.id != page}
    rows = db.rows(
        lambda: _up_to_date(PAGES.c.id, STRUCTURES.c.summary).where(Among(PAGES.c.id, "ids")), ids=list(distances)
    )
    stored = {other: _unpack_summary(packed) for other, packed in rows}
    return {distance: stored.get(other) or _reader(db, other).summary() for other, distance in distances.items()}


def _reader(db: Database, page: int) -> PageReader:
    """A damaged page counts as blank, so that it cannot lock its book or the library. `tanqib check` reports it."""
    try:
        return PageReader(printed_page(db, page, lines.of_page(db, page)))
    except (LibraryError, *UNREADABLE):
        return PageReader(PrintedPage((1, 1), (), (), (), None, "und"))


def _judge(db: Database, page: int, reader: PageReader, neighbours: Mapping[int, Summary]) -> Structure:
    printed = reader.geometry.page
    return reader.structure(habits_from(neighbours), block_edits.on_lines(db, page, printed.size, printed.lines))


def _stored_summary(db: Database, page: int) -> str:
    return str(db.value(lambda: select(STRUCTURES.c.summary).where(STRUCTURES.c.page == bindparam("page")), page=page))


def _store(db: Database, place: _Place, summary: str, structure: Structure, reader: PageReader) -> None:
    on_page, kinds = reader.geometry.page.lines, _pack_roles(structure.roles)
    if kinds != db.value(
        lambda: select(STRUCTURES.c.kinds).where(STRUCTURES.c.page == bindparam("page")), page=place.id
    ):
        ledger.note_changed(db, [place.id], ["terms", "pairs"])
    db.put(
        STRUCTURES,
        page=place.id,
        revision=place.revision,
        text_sum=_text_sum(on_page),
        summary=summary,
        summary_sum=place.summary_sum,
        judged_by=place.judged_by,
        kinds=kinds,
        blocks=json.dumps(structure.drafts, ensure_ascii=False, separators=(",", ":")),
    )
    headings = {}
    for draft in structure.drafts:
        if draft.kind == "heading" and not draft.continued:
            title = text_of(draft, on_page)[0]
            for _, start, end in reversed(draft.references):
                title = title[:start] + title[end:]
            line, title = draft.cells[0][0].line + 1, " ".join(title.split()).rstrip(" :.-،")[:_LONGEST_TITLE]
            if sum(map(str.isalpha, title)) > 1:
                headings[line] = {"page": place.id, "line": line, "level": draft.level, "title": title}
    db.run(lambda: delete(HEADINGS).where(HEADINGS.c.page == bindparam("page")), page=place.id)
    db.run_many(lambda: insert(HEADINGS), list(headings.values()))


def _text_sum(on_page: Sequence[PrintedLine]) -> int:
    return crc32(unvowelled("\n".join(line.text for line in on_page)).encode())


def _pack_roles(roles: LineRoles) -> str:
    return "".join(
        _LETTERS[kind].upper() if n in roles.doubtful else _LETTERS[kind] for n, kind in enumerate(roles.kinds)
    )


def _unpack_roles(packed: str) -> LineRoles:
    doubtful = tuple(n for n, letter in enumerate(packed) if letter.isupper())
    return LineRoles(tuple(_KINDS[letter] for letter in packed.lower()), doubtful)


def _unpack_drafts(packed: str) -> tuple[Draft, ...]:
    drafts = []
    for kind, cells, continued, level, mark, mark_length, references, picture in json.loads(packed):
        runs = tuple(tuple(Run(*run) for run in cell) for cell in cells)
        cited = tuple((each, start, end) for each, start, end in references)
        drafts.append(Draft(kind, runs, continued, level, mark, mark_length, cited, picture and Box(*picture)))
    return tuple(drafts)


def _unpack_summary(packed: str) -> Summary:
    summary = Summary(*json.loads(packed))
    return summary._replace(
        edge_rows=tuple(EdgeRow(*row) for row in summary.edge_rows),
        text_ending=summary.text_ending and Ending(*summary.text_ending),
        notes_ending=summary.notes_ending and Ending(*summary.notes_ending),
    )
