"""Lines as stored. Their parts are unpacked only when asked for, since a search looks at thousands."""

import json
import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from analyzers.page.values import Line, Track, Word
from indexer.sqlite import Database

LINES_A_PAGE = 4096


@dataclass(frozen=True, eq=False)
class StoredLine:
    id: int
    region: int
    stored_track: str
    stored_words: bytes
    stored_letters: bytes
    stored_shapes: bytes
    corrected: bytes | None

    @classmethod
    def bare(cls, id_: int, track: Track, text: str) -> "StoredLine":
        """A line that is not in the catalogue."""
        words = _pack_words([Word(text, 0, 1, 1, "person")] if text else [])
        return cls(id_, 0, _pack_track(track), words, zlib.compress(b""), zlib.compress(b""), None)

    @property
    def page(self) -> int:
        return self.id // LINES_A_PAGE

    @property
    def number(self) -> int:
        """From 1, in reading order."""
        return self.id % LINES_A_PAGE + 1

    @cached_property
    def track(self) -> Track:
        height, *points = json.loads(self.stored_track)
        return Track(tuple(map(tuple, points)), height)

    @cached_property
    def words(self) -> tuple[Word, ...]:
        """With corrections applied."""
        return _unpack_words(self.corrected or self.stored_words)

    @property
    def words_as_read(self) -> tuple[Word, ...]:
        return _unpack_words(self.stored_words)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def letters(self) -> bytes:
        return zlib.decompress(self.stored_letters)

    @cached_property
    def shapes(self) -> bytes:
        return zlib.decompress(self.stored_shapes)


def by_ids(db: Database, ids: Collection[int]) -> list[StoredLine]:
    query = "SELECT * FROM lines WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id"
    return [StoredLine(*row) for row in db.rows(query, json.dumps(list(ids)))]


def of_page(db: Database, page: int) -> list[StoredLine]:
    return [StoredLine(*row) for row in db.rows("SELECT * FROM lines WHERE id BETWEEN ? AND ?", *id_range(page))]


def ids_on(db: Database, page: int) -> list[int]:
    return [id_ for (id_,) in db.rows("SELECT id FROM lines WHERE id BETWEEN ? AND ? ORDER BY id", *id_range(page))]


def id_range(page: int) -> tuple[int, int]:
    return page * LINES_A_PAGE, (page + 1) * LINES_A_PAGE - 1


def replace(db: Database, page: int, lines: Sequence[Line]) -> None:
    db.run("DELETE FROM lines WHERE id BETWEEN ? AND ?", *id_range(page))
    for number, line in enumerate(lines[:LINES_A_PAGE]):
        add(db, page * LINES_A_PAGE + number, line)


def add(db: Database, id_: int, line: Line) -> None:
    packed = _pack_track(line.track), _pack_words(line.words), zlib.compress(line.letters), zlib.compress(line.shapes)
    db.run("INSERT INTO lines VALUES (?, ?, ?, ?, ?, ?, NULL)", id_, line.region, *packed)


def set_corrected(db: Database, line: int, words: Sequence[Word] | None) -> None:
    db.run("UPDATE lines SET corrected = ? WHERE id = ?", None if words is None else _pack_words(words), line)


def count(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM lines"))


def _pack_track(track: Track) -> str:
    return json.dumps([track.height, *track.points], separators=(",", ":"))


def _pack_words(words: Sequence[Word]) -> bytes:
    return zlib.compress(json.dumps(words, ensure_ascii=False, separators=(",", ":")).encode())


def _unpack_words(packed: bytes) -> tuple[Word, ...]:
    return tuple(Word(*fields) for fields in json.loads(zlib.decompress(packed)))
