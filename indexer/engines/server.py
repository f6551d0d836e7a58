"""The engine for large collections: an index on Elasticsearch or OpenSearch, reached through an alias."""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any
from uuid import uuid4

from analyzers.errors import EngineError
from indexer.engines import clients
from indexer.engines.contract import AllOf, Condition, PageTerms, Prefix, is_empty

WINDOW = 10_000  # the most hits that a server gives at once
PAUSES = (0.5, 1, 2, 4, 8, 16, 30)  # seconds, while it answers 429
_BULK_LINES = 1000
_SEARCH_TIME = "30s"
_ANSWER = ",".join(f"responses.{part}" for part in ("status", "error", "timed_out", "_shards", "hits.hits.sort"))
_FIELDS = {
    "line": {"type": "long"},
    "terms": {"type": "text", "analyzer": "whitespace", "index_options": "docs", "norms": False},
}
Json = dict[str, Any]


class ServerEngine:
    def __init__(self, address: str, alias: str) -> None:
        self._address, self._alias = address, alias

    def put(self, pages: Sequence[PageTerms]) -> None:
        # Without `require_alias`, a server that had lost the index would quietly make an unusable one.
        self._write(self._alias, pages, require_alias=True)
        self._refresh(self._alias)

    def find(self, conditions: Sequence[Condition], limit: int, after: int = -1) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in conditions]
        going = [
            (own, as_query(condition))
            for own, condition in zip(found, conditions, strict=True)
            if not is_empty(condition)
        ]
        while going and (size := min(limit - len(going[0][0]), WINDOW)) > 0:
            answers = self._search([_request(query, size, own[-1] if own else after) for own, query in going])
            for (own, _), ids in zip(going, answers, strict=True):
                own += ids
            going = [pair for pair, ids in zip(going, answers, strict=True) if len(ids) == size]
        return found

    def rebuild(self, pages: Iterable[Sequence[PageTerms]], identity: str) -> None:
        fresh = f"{self._alias}-{uuid4().hex[:8]}"
        mappings = {"_meta": {"identity": identity}, "_source": {"enabled": False}, "properties": _FIELDS}
        # Sorted on disk, so that a search for the lowest ids stops early. Shards are left to index templates.
        settings = {"sort.field": "line", "refresh_interval": "-1"}
        with self._client() as client:
            client.indices.create(index=fresh, body={"settings": settings, "mappings": mappings})
            for batch in pages:
                self._write(fresh, batch)
            self._refresh(fresh)
            # One step: the alias moves, and the old index goes with any that a broken rebuild left.
            others = ({"remove_index": {"index": name}} for name in self._indices() if name != fresh)
            client.indices.update_aliases(body={"actions": [{"add": {"index": fresh, "alias": self._alias}}, *others]})

    def identity(self) -> str | None:
        with self._client() as client:
            found = client.indices.get_mapping(index=self._alias, ignore_unavailable=True)
        return next((own["mappings"].get("_meta", {}).get("identity") for own in found.values()), None)

    def delete(self) -> None:
        with self._client() as client:
            for name in self._indices():
                client.indices.delete(index=name)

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
            raise clients.explained(self._address, getattr(error, "status_code", None), error) from error

    def _indices(self) -> list[str]:
        with self._client() as client:
            return list(client.indices.get_mapping(index=f"{self._alias}-*").keys())

    def _refresh(self, index: str) -> None:
        with self._client() as client:
            self._require_every_shard(client.indices.refresh(index=index)["_shards"]["failed"])

    def _write(self, index: str, pages: Sequence[PageTerms], **options: bool) -> None:
        rows = [row for page in pages for row in page.lines.items()]
        for at in range(0, len(rows), _BULK_LINES):
            waiting, pauses = rows[at : at + _BULK_LINES], iter(PAUSES)
            while waiting := self._bulk(index, waiting, options):
                if (pause := next(pauses, None)) is None:
                    raise clients.explained(self._address, 429, "it is overloaded, or its disk is full")
                time.sleep(pause)

    def _bulk(self, index: str, rows: list[tuple[int, str]], options: dict[str, bool]) -> list[tuple[int, str]]:
        """Returns the rows that the server was too busy for."""
        body = _as_lines(part for id_, own in rows for part in ({"index": {"_id": id_}}, {"line": id_, "terms": own}))
        with self._client() as client:
            try:
                items = client.bulk(index=index, body=body, filter_path="items.*.status,items.*.error", **options)[
                    "items"
                ]
            except self._connection.failures as error:
                if getattr(error, "status_code", None) == 429:
                    return rows
                raise
        results = [item["index"] for item in items]
        if failed := [result for result in results if result["status"] not in (200, 201, 429)]:
            raise clients.explained(self._address, failed[0]["status"], failed[0]["error"])
        return [row for row, result in zip(rows, results, strict=True) if result["status"] == 429]

    def _search(self, requests: list[Json]) -> list[list[int]]:
        body = _as_lines(part for request in requests for part in ({}, request))
        with self._client() as client:
            answers = client.msearch(index=self._alias, body=body, filter_path=_ANSWER)["responses"]
        return [self._ids_in(answer) for answer in answers]

    def _ids_in(self, answer: Json) -> list[int]:
        if "error" in answer:
            raise clients.explained(
                self._address, answer["status"], answer["error"].get("root_cause") or answer["error"]
            )
        if answer["timed_out"]:
            raise EngineError(f"the search server at {self._address} ran out of time, and gave only part of its answer")
        self._require_every_shard(answer["_shards"]["total"] - answer["_shards"]["successful"])
        return [hit["sort"][0] for hit in answer.get("hits", {}).get("hits", ())]

    def _require_every_shard(self, failed: int) -> None:
        if failed:
            raise EngineError(f"{failed} shards on the search server at {self._address} did not answer; see its health")


def as_query(condition: Condition) -> Json:
    """A list of plain terms counts as one clause, however long it is."""
    if isinstance(condition, str):
        return {"term": {"terms": condition}}
    if isinstance(condition, Prefix):
        return {"prefix": {"terms": condition.start}}
    parts = [part for part in condition.parts if not is_empty(part)]
    if isinstance(condition, AllOf):
        return {"bool": {"filter": [as_query(part) for part in parts]}}
    if all(isinstance(part, str) for part in parts):
        return {"terms": {"terms": parts}}
    return {"bool": {"should": [as_query(part) for part in parts]}}


def _request(query: Json, size: int, after: int) -> Json:
    only_ids = {"stored_fields": "_none_", "track_total_hits": False, "timeout": _SEARCH_TIME}
    return {"query": query, "size": size, "sort": ["line"], "search_after": [after], **only_ids}


def _as_lines(parts: Iterable[Json]) -> str:
    return "".join(json.dumps(part, ensure_ascii=False) + "\n" for part in parts)
