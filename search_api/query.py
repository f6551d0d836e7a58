"""The query language. Whatever is typed parses: stray quotes and operators are dropped, never refused."""

import re
from dataclasses import dataclass, replace

from analyzers.errors import InputError
from analyzers.text.folding import bare, belong_together, fold, words

MOST_CHARACTERS, MOST_WORDS = 500, 20
SHORTEST_PREFIX = 2
_QUOTES = '"“”„«»'
_PIECE = re.compile(
    f"(?P<minus>(?<!\\S)-)?(?:[{_QUOTES}](?P<phrase>[^{_QUOTES}]*)[{_QUOTES}]|(?P<bare>[^\\s{_QUOTES}]+))"
)
_FILTER = re.compile(r"(doc|document|lang|language):(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class Term:
    word: str  # folded
    is_prefix: bool = False
    joints: frozenset[int] = frozenset()  # where the query had a space that the page need not have


Phrase = tuple[Term, ...]  # a single word is a phrase of one


@dataclass(frozen=True)
class Query:
    wanted: tuple[Phrase, ...] = ()
    unwanted: tuple[Phrase, ...] = ()
    document: str | None = None
    language: str | None = None

    @property
    def key(self) -> str:
        """The same for every spelling of the query."""
        return " ".join(term.word for phrase in self.wanted for term in phrase)


def parse(text: str) -> Query:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the query is over the limit of {MOST_CHARACTERS} characters")
    filters: dict[str, str] = {}
    wanted: list[Phrase] = []
    unwanted: list[Phrase] = []
    follows_bare_word = False
    for piece in _PIECE.finditer(text):
        if named := _FILTER.fullmatch(piece["bare"] or ""):
            filters["document" if named[1][0] in "dD" else "language"] = (
                named[2].encode("ascii", "replace").decode().lower()
            )
        elif phrase := _joined([term for part in (piece["bare"] or piece["phrase"]).split() for term in _terms(part)]):
            is_bare = piece["bare"] is not None and not piece["minus"]
            if is_bare and follows_bare_word and len(_joined([wanted[-1][-1], phrase[0]])) == 1:
                phrase = _joined([*wanted.pop(), *phrase])
            (unwanted if piece["minus"] else wanted).append(phrase)
            follows_bare_word = is_bare
    if sum(map(len, wanted + unwanted)) > MOST_WORDS:
        raise InputError(f"the query is over the limit of {MOST_WORDS} words")
    return Query(tuple(dict.fromkeys(wanted)), tuple(unwanted), **filters)


def _terms(part: str) -> list[Term]:
    terms = [Term(word) for word in words(part)]
    if len(terms) == 1 and "\u200c" in part:
        pieces = [bare(piece) for piece in part.split("\u200c")]
        terms = [Term(terms[0].word, joints=frozenset(len("".join(pieces[:n])) for n in range(1, len(pieces))))]
    if terms and fold(part).endswith("*") and len(terms[-1].word) >= SHORTEST_PREFIX:
        terms[-1] = replace(terms[-1], is_prefix=True)
    return terms


def _joined(terms: list[Term]) -> Phrase:
    """کتاب ها is one word."""
    joined: list[Term] = []
    for term in terms:
        if joined and not joined[-1].is_prefix and belong_together((last := joined[-1]).word, term.word):
            joined[-1] = Term(last.word + term.word, term.is_prefix, last.joints | {len(last.word)})
        else:
            joined.append(term)
    return tuple(joined)
