"""The engine for large collections: an index on Elasticsearch or OpenSearch, reached through an alias."""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any, Protocol
from uuid import uuid4

from analyzers.errors import EngineError
from indexer.engines import clients
from indexer.engines.conditions import any_of
from indexer.engines.contract import Answer, Count, Engine, PageRecords, Request, page_term
from indexer.engines.server_parts import in_parts
from indexer.engines.server_queries import Json
from indexer.engines.server_requests import Exchange, count_together, exchange

PAUSES = (0.5, 1, 2, 4, 8, 16, 30)  # seconds, while it answers 429
_BULK_RECORDS, _COUNTS_A_SEARCH = 5000, 500
_SEARCH_TIME = "30s"
_ANSWER_PARTS = "status", "error", "timed_out", "_shards", "hits.hits.sort", "hits.total.value", "aggregations"
_ANSWER = ",".join(f"responses.{part}" for part in _ANSWER_PARTS)
_FIELDS = {
    "terms": {"type": "text", "analyzer": "whitespace", "index_options": "docs", "norms": False},
    "shelf": {"type": "keyword", "index": False},
    **{name: {"type": "long", "index": False} for name in ("id", "order", "lot")},
}
_as_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Stamp(Protocol):
    """A value that changes after each write to an index, and that every process can read without asking the server."""

    def read(self) -> str | None: ...

    def renew(self) -> None: ...


class ServerEngine(Engine):
    """Without a `stamp`, it remembers nothing from one search to the next."""

    is_remote = True

    def __init__(self, address: str, alias: str, stamp: Stamp | None = None) -> None:
        self._address, self._alias, self._stamp = address, alias, stamp
        self._last_identity: str | None = None
        self._memory: tuple[str | None, dict[Any, Any]] = None, {}

    def pinned(self) -> "ServerEngine":
        return self

    def put(self, pages: Sequence[PageRecords]) -> None:
        # Without `require_alias`, a server that had lost the index would quietly make an unusable one.
        self._write(self._alias, [action for page in pages for action in _storing(page)], require_alias=True)
        self._refresh(self._alias)
        # Deleting by a query needs a module that not every server has.
        if changed := [page for page in pages if not page.is_first]:
            stored = self.every(any_of(page_term(page.page) for page in changed))
            if stale := set(stored.ids.tolist()) - {record.id for page in pages for record in page.records}:
                self._write(self._alias, [_as_lines([{"delete": {"_id": id_}}]) for id_ in sorted(stale)])
                self._refresh(self._alias)
        if self._stamp:
            self._stamp.renew()

    def memory(self) -> dict[Any, Any]:
        if self._stamp is None:
            return {}
        stamp, (known, kept) = self._stamp.read(), self._memory
        if stamp != known:
            self._memory = stamp, (kept := {})
        return kept

    def ask(self, requests: Sequence[Request[Answer]]) -> list[Answer]:
        are_batched = bool(requests) and self._connection.counts_by_filter
        counts = list(dict.fromkeys(each for each in requests if isinstance(each, Count) and are_batched))
        batches = [counts[at : at + _COUNTS_A_SEARCH] for at in range(0, len(counts), _COUNTS_A_SEARCH)]
        parted = [None if isinstance(each, Count) and are_batched else in_parts(each) for each in requests]
        exchanges = [exchange(part) for each in parted if each for part in each.requests]
        answers = iter(self._exchange([*map(count_together, batches), *exchanges]))
        counted: dict[Request[Any], Any] = {}
        for batch in batches:
            counted.update(zip(batch, next(answers), strict=True))
        return [
            each.merge(list(islice(answers, len(each.requests)))) if each else counted[request]
            for request, each in zip(requests, parted, strict=True)
        ]

    def _exchange(self, exchanges: Sequence[Exchange[Any]]) -> list[Any]:
        """Only an answer that is longer than the server gives at once takes another round."""
        bodies, answers = {number: next(each) for number, each in enumerate(exchanges)}, {}
        while bodies:
            for number, reply in zip(list(bodies), self._search(list(bodies.values())), strict=True):
                try:
                    bodies[number] = exchanges[number].send(reply)
                except StopIteration as end:
                    answers[number] = end.value
                    del bodies[number]
        return [answers[number] for number in range(len(exchanges))]

    def present(self, terms: Sequence[str]) -> list[str]:
        return list(terms)

    def rebuild(self, pages: Iterable[Sequence[PageRecords]], identity: str) -> None:
        fresh = f"{self._alias}-{uuid4().hex[:8]}"
        mappings = {"_meta": {"identity": identity}, "_source": {"enabled": False}, "properties": _FIELDS}
        settings = {"refresh_interval": "-1"}  # shards and replicas are left to index templates
        with self._client() as client:
            client.indices.create(index=fresh, body={"settings": settings, "mappings": mappings})
            for batch in pages:
                self._write(fresh, [action for page in batch for action in _storing(page)])
            self._refresh(fresh)
            # One step: the alias moves, and the old index goes with any that a broken rebuild left.
            others = ({"remove_index": {"index": name}} for name in self.indices() if name != fresh)
            client.indices.update_aliases(body={"actions": [{"add": {"index": fresh, "alias": self._alias}}, *others]})
        if self._stamp:
            self._stamp.renew()

    def identity(self) -> str | None:
        with self._client() as client:
            found = client.indices.get_mapping(index=self._alias, ignore_unavailable=True)
        self._last_identity = next(
            (index["mappings"].get("_meta", {}).get("identity") for index in found.values()), None
        )
        return self._last_identity

    def is_known_as(self, identity: str) -> bool:
        return identity == self._last_identity or identity == self.identity()

    def damage(self) -> list[str]:
        """Return nothing. A server verifies its own checksums and fails a damaged shard, which every search reports."""
        return []

    def delete(self) -> None:
        with self._client() as client:
            for name in self.indices():
                client.indices.delete(index=name)

    def indices(self) -> list[str]:
        """Return the names of the library's indices on the server."""
        with self._client() as client:
            return sorted(client.indices.get_mapping(index=f"{self._alias}-*").keys())

    def close(self) -> None:
        if connection := self.__dict__.pop("_connection", None):
            connection.client.close()

    @cached_property
    def _connection(self) -> clients.Connection:
        return clients.connect(self._address)

    @contextmanager
    def _client(self) -> Iterator[Any]:
        connection = self._connection
        try:
            yield connection.client
        except connection.failures as error:
            raise clients.as_engine_error(self._address, getattr(error, "status_code", None), error) from error

    def _refresh(self, index: str) -> None:
        with self._client() as client:
            self._require_every_shard(client.indices.refresh(index=index)["_shards"]["failed"])

    def _write(self, index: str, actions: list[str], **options: bool) -> None:
        for at in range(0, len(actions), _BULK_RECORDS):
            waiting, pauses = actions[at : at + _BULK_RECORDS], iter(PAUSES)
            while waiting := self._bulk(index, waiting, options):
                if (pause := next(pauses, None)) is None:
                    raise clients.as_engine_error(self._address, 429, "it is overloaded, or its disk is full")
                time.sleep(pause)

    def _bulk(self, index: str, actions: list[str], options: dict[str, bool]) -> list[str]:
        """Send some actions, and return those that the server was too busy for."""
        wanted = "items.*.status,items.*.error"
        with self._client() as client:
            try:
                items = client.bulk(index=index, body="".join(actions), filter_path=wanted, **options)["items"]
            except self._connection.failures as error:
                if getattr(error, "status_code", None) == 429:
                    return actions
                raise
        results = [result for item in items for result in item.values()]
        if failed := [result for result in results if "error" in result and result["status"] != 429]:
            raise clients.as_engine_error(self._address, failed[0]["status"], failed[0]["error"])
        return [action for action, result in zip(actions, results, strict=True) if result["status"] == 429]

    def _search(self, requests: list[Json]) -> list[Json]:
        body = _as_lines(part for request in requests for part in ({}, request | {"timeout": _SEARCH_TIME}))
        with self._client() as client:
            answers = client.msearch(index=self._alias, body=body, filter_path=_ANSWER)["responses"]
        return [self._whole(answer) for answer in answers]

    def _whole(self, answer: Json) -> Json:
        if "error" in answer:
            self._last_identity = None
            raise clients.as_engine_error(
                self._address, answer["status"], answer["error"].get("root_cause") or answer["error"]
            )
        if answer["timed_out"]:
            raise EngineError("engine_timed_out", address=self._address)
        self._require_every_shard(answer["_shards"]["total"] - answer["_shards"]["successful"])
        return answer

    def _require_every_shard(self, failed: int) -> None:
        if failed:
            raise EngineError("shards_failed", count=failed, address=self._address)


def _storing(page: PageRecords) -> Iterator[str]:
    of_page = page_term(page.page)
    for id_, order, terms, tie_breaker, sub_shelf in page.records:
        shelf = page.shelf + sub_shelf
        fields = {"id": id_, "order": order, "shelf": shelf, "terms": f"{of_page} {terms}"}
        yield _as_lines([{"index": {"_id": id_}}, fields | {"lot": tie_breaker} if tie_breaker else fields])


def _as_lines(parts: Iterable[Json]) -> str:
    return "".join([_as_json(part) + "\n" for part in parts])
