"""The query language: from what was typed to a `Query`.

People paste text, so a quote or a bracket that has no partner is punctuation, and so are dashes round a phrase. Where
such a sign may have been meant as syntax, the query notes a mistake and goes on. Other mistakes raise QueryError.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, TypeAlias, get_args

from lark import Lark, Token, Tree

from analyzers.errors import InputError
from analyzers.text.compounding import WAW
from analyzers.text.folding import bare, fold, is_arabic_script, words
from analyzers.text.morphology.asking import with_roots_joined
from analyzers.text.tokens import LONGEST_WORD
from search_api.query import (
    MOST_CHARACTERS,
    MOST_WORDS,
    Clause,
    Either,
    Filter,
    FilterName,
    FormFilter,
    Mistake,
    Phrase,
    Query,
    Term,
    Together,
    Typed,
    Without,
    finds_words,
    has_words,
)
from search_api.typed_words import join_loose_pieces, terms_of

FEWEST_LETTERS, MOST_WILDCARDS = 2, 8  # in a word with wildcards
MOST_SLOP, MOST_DEPTH = 1000, 20  # a greater distance is taken as this, and deeper brackets are passed over
_QUOTES = '"“”„«»'
_GRAMMAR = rf"""
    together: either (_AND? either)*
    ?either: operand (OR operand)*
    ?operand: WORD | PHRASE | FILTER | without | _OPEN together _CLOSE
    without: NOT operand

    OR.3: /OR(?![^\s({_QUOTES}])/
    _AND.3: /AND(?![^\s({_QUOTES}])/
    NOT.3: /NOT(?![^\s({_QUOTES}])|(?<![^\s(])-(?=[^\s)-])/
    FILTER.2: /[A-Za-z]+:([{_QUOTES}][^{_QUOTES}]*[{_QUOTES}]|[^\s(){_QUOTES}]*)/
    PHRASE.1: /[{_QUOTES}][^{_QUOTES}]*[{_QUOTES}](~\d*)?/
    WORD: /[^\s(){_QUOTES}]+|[{_QUOTES}]/
    _OPEN: "("
    _CLOSE: ")"
    %ignore /\s+/
"""
_DIRECTION_MARKS = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069]")
_DASHED = re.compile(rf"(?<![^\s(])-([^\s-][^-]*)-(?![\w({_QUOTES}])")  # as in قال -رحمه الله- في
_VERSE_NUMBER = re.compile(r"(?<=[\u0621-\u06dc\u06df-\u06ed]) ?۝\d*")  # after a word; another book may lack it
_FORM_FILTER = re.compile(r"(?<!\S)-?(?:form|lemma):\S+", re.IGNORECASE)
_ROMANISED_ARTICLE = re.compile("[aeu](?:l|[tdrzsn]|[tds]h)-")
_FILTERS: dict[str, FilterName] = {name: name for name in get_args(FilterName)} | {
    "document": "doc",
    "language": "lang",
}
_FILTER_NAMES = (*_FILTERS, "form", "lemma")
_STARTS, _ENDS = ("WORD", "PHRASE", "FILTER", "NOT", "_OPEN"), ("WORD", "PHRASE", "FILTER", "_CLOSE")  # of an operand
_LONE_WAW = Phrase((Term(WAW),))

_Node: TypeAlias = Tree[Token] | Token


def parse(text: str, *, joins_roots: bool = False) -> Query:
    """Return what a text asks for. With `joins_roots`, letters that spell out a root, as ق و ل, are one word.

    Raises QueryError at a mistake that cannot be passed over, and InputError if the text is too long.
    """
    if len(text) > MOST_CHARACTERS:
        raise InputError("query_too_long", limit=MOST_CHARACTERS)
    return _parsed(text, joins_roots)


def without_form_filters(text: str) -> str:
    """Return a query as it was before any form was kept or left out."""
    return " ".join(_FORM_FILTER.sub("", text).split())


@lru_cache(maxsize=16)  # each part of an answer asks again
def _parsed(text: str, joins_roots: bool) -> Query:
    return _Reader(text, joins_roots).query()


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="together", parser="lalr", lexer="basic")


class _Reader:
    """Reads one query: its tokens, then those that fit the grammar, then their tree."""

    def __init__(self, typed: str, joins_roots: bool) -> None:
        text = _DASHED.sub(r" \1 ", _VERSE_NUMBER.sub("", _DIRECTION_MARKS.sub("", typed)))
        self._typed, self._text = typed, with_roots_joined(text) if joins_roots else text
        self._mistakes, self._forms, self._passage = list[Mistake](), list[FormFilter](), list[Term]()

    def query(self) -> Query:
        tokens = self._without_stray_operators(self._without_stray_brackets(list(self._tokens())))
        parts: list[Clause] = []
        if tokens:
            parser = _parser().parse_interactive()
            for token in tokens:
                parser.feed_token(token)
            parts = self._parts(parser.feed_token(Token("$END", "")), is_negated=False)
        wanted = [part for part in parts if finds_words(part)]
        tests = [part for part in parts if not finds_words(part)]
        if not wanted and (tests or self._forms):
            self._mistakes.append(Typed(self._typed, 0, len(self._typed)).mistake("query_needs_word"))
        is_passage = not any(isinstance(part, Either) for part in wanted)
        passage = [term.word for term in self._passage if not term.is_pattern] if is_passage else []
        return Query(
            _combined(Together, wanted) if wanted else None,
            tuple(each for test in tests if has_words(test) for each in _alternatives(_negated(test))),
            tuple(test for test in tests if not has_words(test)),
            tuple(self._forms),
            tuple(passage),
            tuple(sorted(self._mistakes, key=lambda mistake: mistake.start)),
        )

    def _tokens(self) -> Iterator[Token]:
        """Yield the tokens that mean something. What only looks like an operator or a filter becomes a word."""
        # `Lark.lex` would build a lexer for each call.
        lexer: Any = _parser().parse_interactive(self._text).lexer_thread
        tokens, count = list[Token](lexer.lex(None)), 0
        plain = words(" ".join(token for token in tokens if token.type in ("WORD", "PHRASE")))
        has_or = any(token.type == "OR" for token in tokens[1:-1])
        is_latin = not plain or any(word.isascii() and word.isalpha() for word in plain)
        has_arabic = any(map(is_arabic_script, plain))
        for token in tokens:
            is_word = token in ("OR", "AND", "NOT") and not has_or and (is_latin or (token == "OR" and not has_arabic))
            if is_word or (token.type == "FILTER" and not self._is_a_filter(token)):
                token = token.update("WORD")
            if token in tuple(_QUOTES):
                self._note(token, "query_unclosed_quote")
            size = len(words(token)) if token.type in ("WORD", "PHRASE") else int(token.type == "FILTER")
            if (count := count + size) > MOST_WORDS:
                raise InputError("query_too_many_words", limit=MOST_WORDS)
            if size or token.type not in ("WORD", "PHRASE"):
                yield token
            elif token.type == "WORD" and len(tokens) == 1 and "*" in token:
                raise self._place(token).error("query_too_broad", limit=FEWEST_LETTERS, most=MOST_WILDCARDS)

    def _is_a_filter(self, token: Token) -> bool:
        """In Latin text a colon may end any word, so only small letters with a word right after it may be a mistake."""
        name, _, value = token.partition(":")
        if name not in _FILTER_NAMES and name.islower() and len(name) > 1 and value[:1].isalnum():
            raise self._place(token).error("query_unknown_filter", choices=", ".join(_FILTER_NAMES))
        if name in _FILTER_NAMES and not bare(value):
            raise self._place(token).error("query_empty_filter")
        return name.lower() in _FILTER_NAMES and bool(bare(value))

    def _without_stray_brackets(self, tokens: Sequence[Token]) -> list[Token]:
        """A bracket with no partner matters, and so is a mistake, only beside an OR or a minus."""
        opened, stray = list[int](), set[int]()
        for n, token in enumerate(tokens):
            if token.type == "_OPEN":
                opened.append(n)
            elif token.type == "_CLOSE" and (not opened or len(opened) > MOST_DEPTH):
                stray.update([n, *opened[-1:]])
                opened = opened[:-1]
            elif token.type == "_CLOSE":
                opened.pop()
        stray.update(opened)
        if stray and any(token.type in ("OR", "NOT") for token in tokens):
            self._note(tokens[min(stray)], "query_stray_bracket")
        return [token for n, token in enumerate(tokens) if n not in stray]

    def _without_stray_operators(self, tokens: Sequence[Token]) -> list[Token]:
        """Drop each operator that lacks an operand, and brackets that hold nothing."""
        kept: list[Token] = []
        for token in [*tokens, Token("END", "")]:
            while token.type not in _STARTS and kept and kept[-1].type in ("OR", "_AND", "NOT"):
                self._note(kept.pop(), "query_stray_operator")
            last = kept[-1].type if kept else ""
            if (token.type == "_CLOSE" and last == "_OPEN") or token.type == last == "NOT":
                kept.pop()
            elif token.type in ("OR", "_AND") and last not in _ENDS:
                self._note(token, "query_stray_operator")
            else:
                kept.append(token)
        return kept[:-1]

    def _parts(self, node: _Node, is_negated: bool) -> list[Clause]:
        """Return the clauses that must all hold for a node of the tree to."""
        if isinstance(node, Token):
            return self._filter(node, is_negated) if node.type == "FILTER" else [self._phrase(node, is_negated)]
        if node.data == "without":
            inner = self._parts(node.children[1], not is_negated)
            return [Without(_combined(Together, inner))] if inner else []
        if node.data == "either":
            return self._either(node, is_negated)
        parts: list[Clause] = []
        follows_word = False
        for child in node.children:
            is_word, new = isinstance(child, Token) and child.type == "WORD", self._parts(child, is_negated)
            if is_word and follows_word and (joined := _as_one(parts[-1], new[0])):
                parts[-1] = joined
            else:
                parts += new
            follows_word = is_word
        return [part for part in parts if part != _LONE_WAW] if set(parts) - {_LONE_WAW} else parts

    def _either(self, node: Tree[Token], is_negated: bool) -> list[Clause]:
        """OR binds more tightly than a space. What it joins must be all words or all tests."""
        choices = [self._parts(child, is_negated) for child in node.children[::2]]
        alternatives = [_combined(Together, parts) for parts in choices if parts]
        if not is_negated and len({finds_words(each) for each in alternatives}) > 1:
            raise self._place(node.children[1]).error("query_uneven_or")
        return [_combined(Either, alternatives)] if alternatives else []

    def _phrase(self, token: Token, is_negated: bool) -> Phrase:
        text, slop = str(token), 0
        if token.type == "PHRASE":
            text, _, distance = text.rpartition("~") if text[-1] not in _QUOTES else (text, "", "0")
            text, slop = text[1:-1], min(int(distance[:9] or 0), MOST_SLOP)
            if not distance:
                self._note(token, "query_needs_distance")
        terms = terms_of(text)
        if any(map(_is_too_broad, terms)):
            raise self._place(token).error("query_too_broad", limit=FEWEST_LETTERS, most=MOST_WILDCARDS)
        self._passage += [] if is_negated or terms == _LONE_WAW.terms else terms
        has_article = token.type == "WORD" and len(terms) > 1 and bool(_ROMANISED_ARTICLE.match(fold(text)))
        return Phrase(terms, slop, has_article and not is_negated)

    def _filter(self, token: Token, is_negated: bool) -> list[Clause]:
        """A filter of forms is for the query's words wherever it stands, so it is no clause."""
        name, _, value = token.partition(":")
        name, value = name.lower(), value.strip(_QUOTES).encode(errors="replace").decode()
        if name in _FILTERS:
            return [Filter(_FILTERS[name], value.lower(), self._place(token))]
        self._forms.append(FormFilter(value[: 3 * LONGEST_WORD], name == "lemma", not is_negated))
        return []

    def _note(self, token: Token, code: str) -> None:
        self._mistakes.append(self._place(token).mistake(code))

    def _place(self, token: _Node) -> Typed:
        """Return where a token is in the text as it was typed, which may have had more characters."""
        assert isinstance(token, Token)
        start, last = token.start_pos or 0, (token.start_pos or 0) + len(token) - 1
        if len(self._text) != len(self._typed):
            from rapidfuzz.distance import Indel

            blocks = Indel.editops(self._text, self._typed).as_matching_blocks()
            start, last = (
                next(max(at, a) - a + b for a, b, size in blocks if at < a + size or not size) for at in (start, last)
            )
        return Typed(self._typed[start : last + 1], start, last + 1)


def _is_too_broad(term: Term) -> bool:
    letters = len(bare(term.word))
    return term.is_pattern and (letters < FEWEST_LETTERS or len(term.word) - letters + term.is_prefix > MOST_WILDCARDS)


def _as_one(first: Clause, second: Clause) -> Phrase | None:
    """Return two bare words as one phrase, if they are the pieces of a Persian word or the first is a lone waw."""
    assert isinstance(first, Phrase) and isinstance(second, Phrase)
    if len(join_loose_pieces([first.terms[-1], second.terms[0]])) == 1:
        return replace(first, terms=join_loose_pieces(first.terms + second.terms))
    return Phrase(first.terms + second.terms, starts_loosely=True) if first == _LONE_WAW else None


def _combined(kind: type[Either | Together], parts: Iterable[Clause]) -> Clause:
    flat: dict[Clause, None] = {}
    for part in parts:
        flat |= dict.fromkeys(part.parts if isinstance(part, kind) else [part])
    return kind(tuple(flat)) if len(flat) > 1 else next(iter(flat))


def _negated(clause: Clause) -> Clause:
    return clause.part if isinstance(clause, Without) else Without(clause)


def _alternatives(clause: Clause) -> Sequence[Clause]:
    return clause.parts if isinstance(clause, Either) else [clause]
