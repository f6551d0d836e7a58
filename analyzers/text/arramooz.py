"""The Arramooz dictionary, read from its own SQLite files and keyed by folded spelling."""

import json
import re
import sqlite3
from collections import defaultdict
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from analyzers.text.folding import bare, fold


@dataclass(frozen=True)
class Sense:
    vowelled: str
    root: str
    kind: str
    meaning: str


@dataclass(frozen=True)
class Lexicon:
    nouns: dict[str, set[str]]  # headword to roots
    verbs: dict[str, set[str]]
    singulars: dict[str, set[str]]
    particles: frozenset[str]  # with their clitics
    frequency: dict[str, int]
    spellings: dict[str, set[str]]  # before folding


def _rows(database: str, query: str, *values: str) -> list[Any]:
    package = find_spec("arramooz")
    assert package and package.origin
    address = (Path(package.origin).parent / "data" / f"{database}.sqlite").as_uri()
    with closing(sqlite3.connect(f"{address}?mode=ro&immutable=1", uri=True)) as connection:
        return connection.execute(query, values).fetchall()


@cache
def lexicon() -> Lexicon:
    nouns, verbs, singulars, spellings = (defaultdict[str, set[str]](set) for _ in range(4))
    for word, root, single in _rows("arabicdictionary", "SELECT unvocalized, root, single FROM nouns"):
        nouns[key := fold(word)].update(_roots(root))
        spellings[key].add(word)
        if single:
            singulars[key].update(_parts(single))
    for word, root in _rows("arabicdictionary", "SELECT unvocalized, root FROM verbs"):
        verbs[key := fold(word)].update(_roots(root))
        spellings[key].add(word)
    particles = frozenset(fold(word) for (word,) in _rows("stopwords", "SELECT unvocalized FROM stopwords"))
    frequency = {
        fold(w): count for w, count in _rows("wordfreq", "SELECT unvocalized, freq FROM wordfreq ORDER BY freq")
    }
    return Lexicon(dict(nouns), dict(verbs), dict(singulars), particles, frequency, dict(spellings))


def senses(headwords: Collection[str]) -> list[Sense]:
    """The entries whose folded spelling is one of these."""
    spellings = json.dumps([raw for word in headwords for raw in lexicon().spellings.get(word, ())])
    chosen = "WHERE unvocalized IN (SELECT value FROM json_each(?))"
    nouns = _rows("arabicdictionary", f"SELECT vocalized, root, wordtype, definition FROM nouns {chosen}", spellings)
    verbs = _rows("arabicdictionary", f"SELECT vocalized, root, 'فعل', '' FROM verbs {chosen}", spellings)
    return [
        Sense(vowelled, root or "", (kind or "").split(":")[-1], (meaning or "").strip('" ').replace('""', '"'))
        for vowelled, root, kind, meaning in dict.fromkeys([*nouns, *verbs])
    ]


def _parts(listed: str | None) -> list[str]:
    """A few entries have stray spaces and full stops within a word."""
    return [word for part in re.split("[;،]", listed or "") if (word := bare(part))]


@cache
def _roots(listed: str | None) -> list[str]:
    return [root.replace("ء", "ا") for root in _parts(listed)]
