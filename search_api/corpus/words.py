"""The library's own words: completions, corrections, and what the dictionary says of one."""

from collections.abc import Iterable
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import DamerauLevenshtein

from analyzers.ocr.symbols import BOUNDARY, SYMBOLS
from analyzers.text import arramooz
from analyzers.text.folding import words
from analyzers.text.morphology import analyse
from indexer.catalogue import vocabulary
from indexer.engines import terms
from indexer.metadata.wordnet import synonyms_of
from indexer.store import Store
from search_api.scope import Scope, View

_SHOWN, _TRIED, _COUNTED = 8, 40, 10
_LETTERS = SYMBOLS[BOUNDARY + 1 : SYMBOLS.index("0")]
_PUNCTUATION = '.،:؛؟!()[]«»-/*",;?'


@dataclass(frozen=True)
class WordEntry:
    word: str
    stems: tuple[str, ...]
    roots: tuple[str, ...]
    senses: tuple[arramooz.Sense, ...]
    synonyms: tuple[str, ...]


def completions(store: Store, typed: str, scope: Scope) -> list[str]:
    """The query with its last word completed."""
    *before, last = typed.split() or [""]
    if len(folded := words(last)) != 1 or len(folded[0]) < 2:
        return []
    found = _as_written(View(store, scope), vocabulary.starting_with(store.db, folded[0], _TRIED))
    return [" ".join([*before, word]) for word in found[:_SHOWN]]


def did_you_mean(store: Store, typed: str, scope: Scope) -> list[str]:
    if len(folded := words(typed)) != 1 or not 2 < len(word := folded[0]) < 30:
        return []
    cuts = [(word[:n], word[n:]) for n in range(len(word) + 1)]
    edits = {head + letter + tail[skip:] for head, tail in cuts for letter in ("", *_LETTERS) for skip in (0, 1)}
    pool = {*vocabulary.seen_among(store.db, edits), *vocabulary.starting_with(store.db, word[:2], 3000)} - {word}
    near = process.extract(
        word, sorted(pool), scorer=DamerauLevenshtein.distance, score_cutoff=1 + (len(word) > 5), limit=_TRIED
    )
    view = View(store, scope)
    return [shown for edits in (1, 2) for shown in _as_written(view, (w for w, own, _ in near if own == edits))][:4]


def entry(store: Store, typed: str, language: str) -> WordEntry:
    word = "".join(words(typed)[:1])[: terms.LONGEST_WORD]
    analysis = analyse(word, language)
    senses = arramooz.senses([*analysis.stems, *analysis.lemmas]) if language == "ar" else []
    return WordEntry(typed, analysis.stems, analysis.roots, tuple(senses), tuple(synonyms_of(store, word)[:20]))


def _as_written(view: View, folded: Iterable[str]) -> list[str]:
    """Each word as a line in scope spells it, commonest first. A word that no such line holds is left out."""
    found = []
    for word in folded:
        lines = view.lines(view.find(terms.word_term(word), _COUNTED) or ())
        spellings = [own.text.strip(_PUNCTUATION) for line in lines for own in line.words if words(own.text) == [word]]
        if spellings:
            found.append((-len(spellings), word, max(spellings, key=spellings.count)))
    return [spelling for _, _, spelling in sorted(found)]
