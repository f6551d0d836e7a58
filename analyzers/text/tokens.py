"""A line's tokens: its folded words and numbers, each with its stretch of the line. Hits are counted by these."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.records import Track, Word
from analyzers.text.folding import APOSTROPHES, belong_together, fold, is_latin_script, words
from analyzers.text.numbers import Number, is_numeric, split_at_numbers
from analyzers.text.vowel_marks import without_marks
from analyzers.text.written import APART, APOSTROPHE, vowelled_words

LONGEST_WORD = 60  # letters; the rest of a longer one is dropped
MOST_TOKENS = 1023  # in a line
HYPHEN = "-"
_HYPHENS = ("-", "\u2010", "\u2011", "\u00ad", "¬", "⸗")
_NUMBERS_IN_A_RUN = re.compile(r"\d+(?:[./:,٫٬]\d+)+")
_HALF_SPACED = re.compile(rf"[^\W\d_]+(?:{APART}+[^\W\d_]+)+")
_PLAIN_WORDS = re.compile("[ء-غف-ي]+(?:\0[ء-غف-ي]+)*")  # parted by NUL; each is one token
_MOSTLY = 0.5  # of the shorter of two stretches, for them to be one place
_WHOLE = 0.8  # of a token's width; a match that takes less is on a part of it


class Token(NamedTuple):
    text: str  # empty where nothing was read
    word: int  # the index of the word as read, which may have punctuation and several tokens
    start: float
    end: float


class Covered(NamedTuple):
    """Parallel arrays, a row for each match."""

    first: Array  # token, counted in its line
    last: Array
    is_part: Array  # whether another word may share one of its tokens


@lru_cache(maxsize=1 << 15)
def parts_of(word: str) -> tuple[str, ...]:
    """Return the texts of a word's tokens."""
    return tuple(part[:LONGEST_WORD] for part in _parts(word, words))


@lru_cache(maxsize=1 << 15)
def written_parts(word: str) -> tuple[str, ...]:
    """Return how each of a word's tokens is written, with its vowel marks. A number is only its token."""
    return tuple(_parts(word, vowelled_words))


def _parts(word: str, words_in: Callable[[str], Iterable[str]]) -> Iterator[str]:
    for piece in split_at_numbers(word):
        yield from [piece.token] if isinstance(piece, Number) else words_in(piece)


def tokens_of(line: Sequence[Word], track_of: Callable[[], Track]) -> list[Token]:
    """In logical order, and at least one. A line with no words gets blank tokens, each as wide as the line is high."""
    tokens = []
    for index, word in enumerate(line):
        parts = parts_of(word.text)
        if len(parts) == 1:
            tokens.append(Token(parts[0], index, word.start, word.end))
            continue
        start, letter_width = word.start, (word.end - word.start) / max(sum(map(len, parts)), 1)
        placed = {}
        for number in _from_the_right(word.text):
            placed[number] = Token(parts[number], index, start, start + letter_width * len(parts[number]))
            start = placed[number].end
        tokens += (placed[number] for number in range(len(parts)))
    if not tokens:
        track = track_of()
        count = min(ceil(track.length / max(track.height, 1)), MOST_TOKENS)
        tokens = [Token("", -1, n / count, (n + 1) / count) for n in range(count)]
    return tokens[:MOST_TOKENS]


def words_of_tokens(spellings: Sequence[str]) -> list[int] | None:
    """Return the index of each token's word, if a line has some tokens and no word has several. Otherwise None."""
    if _PLAIN_WORDS.fullmatch("\0".join(spellings)):  # it spares folding the words of lines that a search only weighs
        return list(range(min(len(spellings), MOST_TOKENS)))
    counts = [len(parts_of(spelling)) for spelling in spellings]
    return [index for index, count in enumerate(counts) if count][:MOST_TOKENS] if max(counts, default=0) == 1 else None


def _from_the_right(word: str) -> list[int]:
    """The order of a word's parts on the page. Those of a date or a reference, such as 2/145, run from the left."""
    order = list(range(len(parts_of(word))))
    for run in _NUMBERS_IN_A_RUN.finditer(word):
        first, stop = len(parts_of(word[: run.start()])), len(parts_of(word[: run.end()]))
        order[first:stop] = order[first:stop][::-1]
    return order


def vowelled_tokens(line: Sequence[Word], tokens: Sequence[Token]) -> list[str]:
    """Return each of the line's tokens as it is written, with any vowel marks that the line's text has."""
    written = [part for word in line for part in written_parts(word.text)] or [""] * len(tokens)
    pairs = zip(written, tokens, strict=False)
    return [part if len(without_marks(part)) <= LONGEST_WORD else token.text for part, token in pairs]


def compounds(tokens: Sequence[Token]) -> dict[int, str]:
    """Persian words that are written in two pieces, by the index of the first."""
    found = {}
    for index, (first, second) in enumerate(pairwise(tokens)):
        if belong_together(first.text, second.text):
            found[index] = (first.text + second.text)[:LONGEST_WORD]
    return found


def separated_numbers(line: Sequence[Word], tokens: Sequence[Token]) -> dict[int, Number]:
    """Return the numbers that are written with separators, by the indices of their tokens."""
    found = {}
    for index, token in enumerate(tokens):
        for piece in split_at_numbers(line[token.word].text) if is_numeric(token.text) else ():
            if isinstance(piece, Number) and piece.token == token.text:
                found[index] = piece
    return found


def half_spaced(line: Sequence[Word], tokens: Sequence[Token]) -> dict[int, list[str]]:
    """The pieces of the tokens that are written with half-spaces, by index."""
    found = {}
    for index, token in enumerate(tokens):
        if token.text and APART in (text := line[token.word].text):
            for joined in _HALF_SPACED.findall(APART.join(map(fold, text.split(APART)))):
                if joined.replace(APART, "") == token.text:
                    found[index] = [piece for piece in joined.split(APART) if piece]
    return found


def runs_on(line: Sequence[Word], tokens: Sequence[Token]) -> dict[int, str]:
    """Latin tokens that are only the start of a word, by index, each with the APOSTROPHE or HYPHEN that follows it."""
    found = {}
    for index, token in enumerate(tokens):
        if not is_latin_script(token.text):
            continue
        text = fold(line[token.word].text)
        is_last_of_word = index + 1 == len(tokens) or tokens[index + 1].word != token.word
        if index + 1 == len(tokens) and line[-1].text.endswith(_HYPHENS):
            found[index] = HYPHEN
        elif not is_last_of_word and re.search(f"{token.text}[{APOSTROPHES}]+{tokens[index + 1].text}", text):
            found[index] = APOSTROPHE
    return found


def spans_of(tokens: Sequence[Token]) -> Array:
    """(tokens, 2): the start and end of each."""
    return np.array([(token.start, token.end) for token in tokens], np.float64).reshape(-1, 2)


def covered_tokens(lines: Sequence[Array], on_lines: Array, places: Array) -> Covered:
    """The tokens under `places[n]`, a start and an end, in the spans `lines[on_lines[n]]`; or else the nearest."""
    spans, offsets = np.concatenate([spans_of([]), *lines]), np.cumsum([0, *map(len, lines)])
    return Covered(*_covered(spans, offsets, on_lines.astype(np.int64), np.ascontiguousarray(places, np.float64)))


@kernel
def _covered(spans: Array, offsets: Array, on_lines: Array, places: Array) -> tuple[Array, Array, Array]:
    first, last = np.full(len(places), -1), np.full(len(places), -1)
    is_part = np.zeros(len(places), np.bool_)
    for n, line in enumerate(on_lines):
        start, end = places[n]
        nearest, most_shared = 0, -np.inf
        for token, (low, high) in enumerate(spans[offsets[line] : offsets[line + 1]]):
            shared = min(end, high) - max(start, low)
            if shared > most_shared:
                nearest, most_shared = token, shared
            if shared >= _MOSTLY * min(end - start, high - low):
                first[n], last[n] = token if first[n] < 0 else first[n], token
                is_part[n] |= shared < _WHOLE * (high - low)
        if first[n] < 0:
            first[n], last[n], is_part[n] = nearest, nearest, True
    return first, last, is_part
