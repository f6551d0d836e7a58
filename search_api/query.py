"""What a query asks for, as a tree. `search_api.grammar` makes one from what was typed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, get_args

from analyzers.errors import InputError
from analyzers.messages import Message
from analyzers.text.written import DAGGER

MOST_CHARACTERS, MOST_WORDS = 5000, 400
ANY_LETTERS, ONE_LETTER = "*", "?"

Mode = Literal["auto", "exact", "stem", "root", "shape"]
MODES: tuple[Mode, ...] = get_args(Mode)
FilterName = Literal["doc", "lang", "author", "title", "year", "in"]


@dataclass(frozen=True)
class Mistake:
    """A fault in a query, and the characters that it is at."""

    code: str
    message: str
    start: int
    end: int


class QueryError(InputError):
    """A mistake that leaves no way to tell what was meant."""

    def __init__(self, message: str, /, **fields: object) -> None:
        super().__init__(message, **fields)
        place = self.message.fields
        self.mistake = Mistake(self.code, self.message, place["start"], place["end"])


class Typed(NamedTuple):
    """A stretch of the query as it was typed, for a message to point at."""

    text: str = ""
    start: int = 0
    end: int = 0

    def mistake(self, code: str) -> Mistake:
        return Mistake(code, Message(code, **self._asdict(), place=self.start + 1), self.start, self.end)

    def error(self, code: str, **fields: object) -> QueryError:
        return QueryError(code, **self._asdict(), place=self.start + 1, **fields)


@dataclass(frozen=True)
class Term:
    word: str  # folded; it may hold wildcards, but for a last ANY_LETTERS
    is_prefix: bool = False
    joints: frozenset[int] = frozenset()  # where the query had a space that the page need not have
    written: tuple[str, ...] = ()  # the spellings that count as typed, unless that is `word` alone
    marked: str = ""  # as typed, if that was with vowel marks or the sign of a root
    gap: int = 0  # how many words of any kind stand before it in its phrase

    @property
    def is_pattern(self) -> bool:
        return self.is_prefix or ANY_LETTERS in self.word or ONE_LETTER in self.word

    @property
    def spellings(self) -> tuple[str, ...]:
        return self.written or (self.word,)

    @property
    def as_analysed(self) -> str:
        """The spelling that says most of what the word is a form of."""
        return self.word if DAGGER in self.spellings[0] else self.marked or self.spellings[0]


@dataclass(frozen=True)
class Phrase:
    """A single word is a phrase of one."""

    terms: tuple[Term, ...]
    slop: int = 0  # how far its words may stray from their places, as in Lucene
    starts_loosely: bool = False  # with a lone waw or with al-, which the page may lack


@dataclass(frozen=True)
class Filter:
    """A test of a line by its page, its book or the part of the page that it is in."""

    name: FilterName
    value: str
    typed: Typed = field(default=Typed(), compare=False)


@dataclass(frozen=True)
class Without:
    """A test that a line passes if it does not hold `part`."""

    part: "Clause"


@dataclass(frozen=True)
class Either:
    parts: tuple["Clause", ...]


@dataclass(frozen=True)
class Together:
    """The parts that find words must all be on one page, and the hit's line must pass the others."""

    parts: tuple["Clause", ...]


Clause: TypeAlias = Phrase | Filter | Without | Either | Together


@dataclass(frozen=True)
class FormFilter:
    """Keeps only one form of the query's words, or the forms of one lemma; or leaves them out."""

    text: str
    is_lemma: bool
    is_kept: bool


@dataclass(frozen=True)
class Query:
    """The outermost clause, with its parts sorted by what they do."""

    wanted: Clause | None = None
    unwanted: tuple[Clause, ...] = ()  # what a hit's line must not hold
    filters: tuple[Clause, ...] = ()  # those that have no words
    forms: tuple[FormFilter, ...] = ()
    passage: tuple[str, ...] = ()  # the wanted words as typed, repeats and all, unless they are alternatives
    mistakes: tuple[Mistake, ...] = ()  # that were passed over

    @property
    def key(self) -> str:
        """The same for every spelling of the query. People's marks are stored under it."""
        return _key(self.wanted) if self.wanted else ""


def finds_words(clause: Clause) -> bool:
    """Return whether a clause has hits of its own. Any other is only a test of lines."""
    if isinstance(clause, Either | Together):
        return any(map(finds_words, clause.parts))
    return isinstance(clause, Phrase)


def has_words(clause: Clause) -> bool:
    """Return whether a clause is more than filters."""
    if isinstance(clause, Either | Together):
        return any(map(has_words, clause.parts))
    return has_words(clause.part) if isinstance(clause, Without) else isinstance(clause, Phrase)


def phrases_in(clause: Clause) -> Iterator[Phrase]:
    """Yield the phrases that a clause finds, in the order in which they were typed."""
    if isinstance(clause, Phrase):
        yield clause
    elif isinstance(clause, Either | Together):
        for part in clause.parts:
            yield from phrases_in(part)


def terms_in(clause: Clause) -> list[Term]:
    return [term for phrase in phrases_in(clause) for term in phrase.terms]


def _key(clause: Clause) -> str:
    if isinstance(clause, Either | Together):
        return (" or " if isinstance(clause, Either) else " ").join(filter(None, map(_key, clause.parts)))
    return " ".join(term.word for term in terms_in(clause))
