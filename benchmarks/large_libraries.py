"""Libraries of made-up pages on either engine, and the plain full-text index that each is compared with."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

import httpx

from benchmarks.made_up_pages import Text, made_up_pages
from indexer.catalogue import documents, files, lines, pages
from indexer.catalogue.opening import FILE_NAME, setting
from indexer.catalogue.sqlite import Database
from indexer.engines.choice import SQLITE
from indexer.sources.files import Address
from indexer.store import Store

PAGES_A_BOOK = 250
PlainSearch = Callable[[str], object]


def catalogued(folder: Path, text: Text, count: int) -> Store:
    """Page n has seed n - 1. A stopped run goes on at the next book."""
    store = Store(folder)
    for first in range(0, count, PAGES_A_BOOK):
        if files.at(store.db, path := folder / f"book-{first // PAGES_A_BOOK:04}.pdf"):
            continue
        with store.db.transaction():
            seeds = range(first, min(first + PAGES_A_BOOK, count))
            file = files.put(store.db, None, documents.ensure(store.db, path), path, folder.stat(), path.name)
            files.set_pages(store.db, file, [Address((), n + 1) for n in range(len(seeds))])
            for page, read in zip(pages.of_file(store.db, file), made_up_pages(text, seeds), strict=True):
                store.write_page(page, read, "made up")
    return store


def on_engine(source: Store, engine: str) -> Store:
    """A server gets a copy of the library, so that both can be measured."""
    store = source
    if engine != SQLITE:
        (folder := source.folder.with_name(f"{source.folder.name}-server")).mkdir(exist_ok=True)
        if not (folder / FILE_NAME).exists():
            source.db.copy_to(folder / FILE_NAME)
        store = Store(folder)
    store.prepare_engine(engine)
    return store


def index_bytes(store: Store) -> int:
    if store.engine_name == SQLITE:
        return (store.folder / "index.sqlite").stat().st_size
    answer = httpx.get(f"{store.engine_name}/{setting(store.db, 'alias')}/_stats/store").json()
    return int(answer["_all"]["primaries"]["store"]["size_in_bytes"])


def plain_search(store: Store) -> PlainSearch:
    """The peer: the lines' text in the engine's default index, and its 20 best by BM25."""
    return _plain_fts5(store) if store.engine_name == SQLITE else _plain_server(store)


def _texts(store: Store) -> Iterator[list[tuple[int, str]]]:
    last = 0
    while batch := pages.read_after(store.db, last, 200):
        yield [(line.id, line.text) for page in batch for line in lines.of_page(store.db, page.id)]
        last = batch[-1].id


def _plain_fts5(store: Store) -> PlainSearch:
    db = Database(store.folder / "plain.sqlite")
    with db.transaction():
        if not db.value("SELECT 1 FROM sqlite_master"):
            db.run("CREATE VIRTUAL TABLE plain USING fts5(text)")
            for rows in _texts(store):
                db.run_many("INSERT INTO plain (rowid, text) VALUES (?, ?)", rows)
            db.run("INSERT INTO plain (plain) VALUES ('optimize')")
    return lambda query: db.rows("SELECT rowid, text FROM plain(?) ORDER BY rank LIMIT 20", query)


def _plain_server(store: Store) -> PlainSearch:
    client = httpx.Client(base_url=f"{store.engine_name}/plain-{setting(store.db, 'alias')}", timeout=600)
    if client.get("/_count").json().get("count") != lines.count(store.db):
        for rows in _texts(store):
            parts = (part for id_, text in rows for part in ({"index": {"_id": id_}}, {"text": text}))
            body = "".join(json.dumps(part) + "\n" for part in parts)
            client.post(
                "/_bulk?filter_path=errors", content=body, headers={"Content-Type": "application/x-ndjson"}
            ).raise_for_status()
        client.post("/_refresh")
    return lambda query: client.post("/_search", json={"query": {"match_phrase": {"text": query}}, "size": 20}).json()[
        "hits"
    ]
