"""Lines as stored. Their parts are unpacked only when asked for, since a search looks at thousands."""

import dataclasses
import json
import struct
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sqlalchemy import (
    bindparam,
    delete,
    func,
    select,
    update,
)

from analyzers.arrays import Array
from analyzers.errors import LibraryError
from analyzers.records import Line, Reader, Track, Word
from analyzers.text.tokens import Token, parts_of, spans_of, tokens_of, words_of_tokens
from analyzers.text.vowel_marks import unvowelled_words
from indexer.catalogue import tallies
from indexer.catalogue.database import Database, Query
from indexer.catalogue.expressions import Among
from indexer.catalogue.packing import LETTERS, SHAPES
from indexer.catalogue.tables import FILES, IS_LIVE, LINES, PAGES
from indexer.catalogue.tables import LINES_A_PAGE as LINES_A_PAGE

# What unpacking a damaged value can raise.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
_COUNT = struct.Struct("<H")
_WORD = struct.Struct("<HHHB")  # start, end and confidence in _UNITS, and an index into _READERS
_WORD_FIELDS = np.dtype([("span", "<u2", 2), ("confidence", "<u2"), ("reader", "u1")])  # the same
_UNITS = 10_000
_READERS: tuple[Reader, ...] = ("model", "tesseract", "layer", "person", "aligned")
_READER_CODES = bytes(range(len(_READERS)))
_IS_ON_PAGE = LINES.c.id.between(bindparam("first"), bindparam("last"))


@dataclass(frozen=True, eq=False)
class StoredLine:
    """A line's row. Its id is its page's id times `LINES_A_PAGE`, plus its place in the reading order from 0."""

    id: int
    region: int
    stored_track: str
    stored_words: bytes
    stored_letters: bytes
    stored_shapes: bytes
    corrected: bytes | None

    @classmethod
    def bare(cls, id_: int, track: Track, text: str) -> "StoredLine":
        """Return a line that has only a track and a typed text, and is not in the catalogue."""
        words = _pack_words([Word(text, 0, 1, 1, "person")] if text else [])
        return cls(id_, 0, _pack_track(track), words, b"", b"", None)

    def moved_to(self, track: Track) -> "StoredLine":
        """Return a copy that has another track."""
        return dataclasses.replace(self, stored_track=_pack_track(track))

    def unvowelled(self) -> "StoredLine":
        """Return a copy without vowel marks."""
        corrected = self.corrected and _pack_words(unvowelled_words(self.words))
        return dataclasses.replace(
            self, stored_words=_pack_words(unvowelled_words(self.words_as_read)), corrected=corrected
        )

    @property
    def columns(self) -> dict[str, object]:
        """The stored values of what was read, by their columns' names and in those columns' order."""
        packed_parts = {"words": self.stored_words, "letters": self.stored_letters, "shapes": self.stored_shapes}
        return {"region": self.region, "track": self.stored_track, **packed_parts}

    @property
    def page(self) -> int:
        return self.id // LINES_A_PAGE

    @property
    def number(self) -> int:
        """Its place in its page's reading order, from 1."""
        return self.id % LINES_A_PAGE + 1

    @cached_property
    def track(self) -> Track:
        try:
            height, *points = json.loads(self.stored_track)
            return Track(tuple(map(tuple, points)), height)
        except (ValueError, TypeError, RecursionError) as error:
            raise LibraryError("track_damaged") from error

    @cached_property
    def words(self) -> tuple[Word, ...]:
        """Its words as people see them, with any corrections applied."""
        return _unpack_words(self.corrected or self.stored_words)

    @cached_property
    def tokens(self) -> list[Token]:
        """Its folded words and numbers, by which hits are counted."""
        return tokens_of(self.words, lambda: self.track)

    @cached_property
    def token_spans(self) -> Array:
        """Each token's start and end as places on the track, in an array of shape (tokens, 2)."""
        return spans_of(self.tokens) if self._token_words is None else self._spans[self._token_words]

    def token(self, number: int) -> Token | None:
        """Return the token with this number, from 0, or None if there is none. It is far quicker than `tokens`."""
        if not 0 <= number < len(self._token_words or self.tokens):
            return None
        if self._token_words is None:
            return self.tokens[number]
        word = self._token_words[number]
        return Token(parts_of(self.spellings[word])[0], word, *self.spans[word])

    @property
    def is_typed(self) -> bool:
        """Whether all of it was typed, by hand or in an aligned text."""
        return self.corrected is not None and all(word.is_typed for word in self.words)

    @property
    def is_checked(self) -> bool:
        """Whether a person typed or confirmed all of it on this very line."""
        return self.corrected is not None and all(word.reader == "person" for word in self.words)

    @cached_property
    def spans(self) -> list[list[float]]:
        """Each word's start and end, as places on the track."""
        return list(self._spans.tolist())

    @property
    def words_as_read(self) -> tuple[Word, ...]:
        """Its words before any correction."""
        return _unpack_words(self.stored_words) if self.corrected else self.words

    @property
    def spellings(self) -> list[str]:
        """The texts of `words`, without the cost of unpacking the rest."""
        return self._parts[1]

    @cached_property
    def text(self) -> str:
        return " ".join(self.spellings)

    @cached_property
    def letters(self) -> bytes:
        """The CTC posteriors, as in `analyzers.ocr.posteriors`. Empty if the line model did not read it."""
        return LETTERS.unpack(self.stored_letters)

    @cached_property
    def shapes(self) -> bytes:
        """The shape cells, as in `analyzers.shape.letter_forms.stored_form`."""
        return SHAPES.unpack(self.stored_shapes)

    @cached_property
    def _parts(self) -> tuple[bytes, list[str]]:
        return _split_words(self.corrected or self.stored_words)

    @cached_property
    def _token_words(self) -> list[int] | None:
        return words_of_tokens(self.spellings)

    @cached_property
    def _spans(self) -> Array:
        words: Array = np.frombuffer(self._parts[0], _WORD_FIELDS)
        return np.asarray(words["span"] / _UNITS)


def by_ids(db: Database, ids: Collection[int]) -> list[StoredLine]:
    """Return those of these lines that exist, by rising id."""
    rows = db.rows(lambda: select(LINES).where(Among(LINES.c.id, "ids")).order_by(LINES.c.id), ids=list(ids))
    return [StoredLine(*row) for row in rows]


def of_page(db: Database, page: int, *, vowels: bool = True) -> list[StoredLine]:
    """Return a page's lines in reading order. Without `vowels`, they are only fit to be shown or analysed."""
    rows = db.rows(lambda: select(LINES).where(_IS_ON_PAGE).order_by(LINES.c.id), **_bounds(page))
    return [StoredLine(*row) if vowels else StoredLine(*row).unvowelled() for row in rows]


def ids_on(db: Database, page: int) -> list[int]:
    """Return the ids of a page's lines, in reading order."""
    return db.column(lambda: select(LINES.c.id).where(_IS_ON_PAGE).order_by(LINES.c.id), **_bounds(page))


def count_live(db: Database) -> int:
    """Return how many lines there are on pages that are not gone. It reads the id of every line."""

    def query() -> Query:
        return select(func.count()).join_from(LINES, PAGES, PAGES.c.id == LINES.c.id // LINES_A_PAGE).where(IS_LIVE)

    return int(db.value(query))


def ids_in(db: Database, document: str) -> list[int]:
    """Return the ids of a document's lines, in reading order."""

    def pages_in_order() -> Query:
        of_document = select(PAGES.c.id).join(FILES).where(FILES.c.document == bindparam("document"), IS_LIVE)
        return of_document.order_by(PAGES.c.position)

    ids = []
    for first, last in id_ranges(db.column(pages_in_order, document=document)):
        ids += db.column(lambda: select(LINES.c.id).where(_IS_ON_PAGE).order_by(LINES.c.id), first=first, last=last)
    return ids


def id_ranges(pages: Iterable[int]) -> list[tuple[int, int]]:
    """Return the `id_range` of each page, with neighbouring ranges joined, so that one query can fetch a book."""
    ranges: list[tuple[int, int]] = []
    for first, last in map(id_range, pages):
        if ranges and ranges[-1][1] + 1 == first:
            first = ranges.pop()[0]
        ranges.append((first, last))
    return ranges


def id_range(page: int) -> tuple[int, int]:
    """Return the first and the last id that a page's lines can have."""
    return page * LINES_A_PAGE, (page + 1) * LINES_A_PAGE - 1


def pack_lines(lines: Sequence[Line]) -> list[StoredLine]:
    """Return a page's lines as they will be stored, with ids as if it were page 0."""
    return [StoredLine(number, *_packed_fields(line), None) for number, line in enumerate(lines[:LINES_A_PAGE])]


def replace(db: Database, page: int, lines: Sequence[StoredLine]) -> None:
    """Store a page's lines, which `pack_lines` made, in place of its earlier ones. The document's totals follow."""
    had = delete_on(db, page)
    insert_on(db, page, lines)
    tallies.add_lines(db, page, len(lines) - had)


def delete_on(db: Database, page: int) -> int:
    """Delete a page's lines, and return how many there were. The caller must mend the document's totals."""
    return db.run(lambda: delete(LINES).where(_IS_ON_PAGE), **_bounds(page))


def insert_on(db: Database, page: int, lines: Sequence[StoredLine]) -> None:
    """Store lines that `pack_lines` made on a page that has none. The caller must mend the document's totals."""
    db.add_rows(LINES, ((page * LINES_A_PAGE + line.id, *line.columns.values(), None) for line in lines))


def set_corrected(db: Database, line: int, words: Sequence[Word] | None) -> None:
    """Store the words that a line shows in place of those that were read. None shows the reading again."""
    corrected = None if words is None else _pack_words(words)
    db.run(lambda: update(LINES).where(LINES.c.id == bindparam("line")), line=line, corrected=corrected)


def _bounds(page: int) -> dict[str, int]:
    first, last = id_range(page)
    return {"first": first, "last": last}


def _packed_fields(line: Line) -> tuple[int, str, bytes, bytes, bytes]:
    letters, shapes = LETTERS.pack(line.letters), SHAPES.pack(line.shapes)
    return line.region, _pack_track(line.track), _pack_words(line.words), letters, shapes


def _pack_track(track: Track) -> str:
    return json.dumps([track.height, *track.points], separators=(",", ":"))


def _pack_words(words: Sequence[Word]) -> bytes:
    """Return words as bytes: their count, then each one's numbers, and then their texts parted by NUL."""
    parts = [_COUNT.pack(len(words))]
    for word in words:
        start, end, confidence = map(_in_units, (word.start, word.end, word.confidence))
        parts.append(_WORD.pack(start, end, confidence, _READERS.index(word.reader)))
    parts.append("\0".join(word.text for word in words).encode())
    return b"".join(parts)


def _in_units(fraction: float) -> int:
    return round(min(max(fraction, 0), 1) * _UNITS)


def _split_words(packed: bytes) -> tuple[bytes, list[str]]:
    """Split what `_pack_words` made into the words' packed numbers and their texts."""
    try:
        (count,) = _COUNT.unpack_from(packed)
        end = _COUNT.size + count * _WORD.size
        numbers, texts = packed[_COUNT.size : end], packed[end:].decode().split("\0")[:count]
    except (struct.error, TypeError, UnicodeDecodeError) as error:
        raise LibraryError("words_damaged") from error
    unknown_readers = numbers[_WORD.size - 1 :: _WORD.size].strip(_READER_CODES)
    if len(packed) < end or len(texts) < count or unknown_readers:
        raise LibraryError("words_damaged")
    return numbers, texts


def _unpack_words(packed: bytes) -> tuple[Word, ...]:
    numbers, texts = _split_words(packed)
    return tuple(
        Word(text, start / _UNITS, end / _UNITS, confidence / _UNITS, _READERS[reader])
        for (start, end, confidence, reader), text in zip(_WORD.iter_unpack(numbers), texts, strict=True)
    )
