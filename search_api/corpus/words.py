"""The library's own words: completions, corrections, and what the dictionary says of one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import DamerauLevenshtein

from analyzers.text import arramooz
from analyzers.text.folding import fold, words
from analyzers.text.keyboards import on_other_layouts
from analyzers.text.language import respell
from analyzers.text.morphology.analyser import analyse
from analyzers.text.morphology.analysis import (
    POSSIBLE,
    Analysis,
    Kind,
    lemma_probabilities,
    likely,
    root_probabilities,
    stem_probabilities,
)
from analyzers.text.romanised import romanised_words
from analyzers.text.tokens import LONGEST_WORD, parts_of
from analyzers.text.vowel_marks import unvowelled, without_marks
from analyzers.text.written import vowelled_words
from indexer.catalogue import vocabulary
from indexer.engines.conditions import all_of
from indexer.metadata.wordnet import synonyms_of
from indexer.store import Store
from indexer.terms import keys, terms
from search_api.corpus.romanised import MOST_OFFERED, MOST_WORDS, words_meant
from search_api.retrieval.scores import one_edit_from
from search_api.scope import Scope, View

_COMPLETIONS, _CORRECTIONS, _SYNONYMS = 8, 4, 20
_TRIED, _ALIKE_AT_THE_START = 100, 3000  # words of the vocabulary
_COUNTED = 10  # occurrences, for a word's usual spelling
_LONG_WORD = 6  # letters, of which two may be wrong
_SHORTEST_RETYPED = 3  # letters; nearly any two keys give some word
_BETWEEN_WORDS = re.compile(r"((?:\s*(?:(?<!\S)OR(?!\S)|[()\"«»“”]|(?<!\S)-?[a-z]+:\S+)\s*)+)")
_IS_LATIN = re.compile(r"[^\u0600-\u08ff]*[A-Za-z\u00c0-\u024f][^\u0600-\u08ff]*")
_SPELT = re.compile(r"\d+(?:[.,٫٬]\d+)*|(?:[^\W\d_]|[\u0300-\u036f\u0653-\u0655\u200c])+")


@dataclass(frozen=True)
class WordAnalysis:
    prefix: str
    stem: str
    suffix: str
    lemma: str
    root: str
    kind: Kind  # "unknown" if the dictionary lacks the word, so that the rest is a guess
    probability: float


@dataclass(frozen=True)
class WordEntry:
    word: str
    stems: tuple[str, ...]  # and roots: the likely ones
    roots: tuple[str, ...]
    senses: tuple[arramooz.Sense, ...]
    synonyms: tuple[str, ...]
    analyses: tuple[WordAnalysis, ...]  # likeliest first


def completions(store: Store, typed: str, scope: Scope) -> list[str]:
    """Return the query with its last word completed in the library's commonest ways."""
    *before, last = typed.split() or [""]
    if len(folded := parts_of(last)) != 1 or len(folded[0]) < 2:
        return []
    found = _as_written(View(store, scope), vocabulary.starting_with(store.db, folded[0], _TRIED), _COMPLETIONS)
    return [" ".join([*before, word]) for word in found]


def from_romanised(store: Store, typed: str, scope: Scope) -> list[str]:
    """Return the library's Arabic-script queries that one in Latin letters could stand for, best first.

    It may be romanised, or typed on the wrong keyboard. Each side of an OR is taken by itself, and filters are kept.
    """
    view, pieces = View(store, scope), _BETWEEN_WORDS.split(typed)
    latin = [n for n in range(0, len(pieces), 2) if _IS_LATIN.fullmatch(pieces[n])]
    if not 0 < len(latin) <= MOST_WORDS or view.is_empty:
        return []
    choices = {n: list(dict.fromkeys(_retyped(view, pieces[n]) + _unromanised(view, pieces[n]))) for n in latin}
    best = {n: offers[0] for n, offers in choices.items() if offers}
    changes = [best] if best else []
    changes += [
        best | {n: offers[rank]} for rank in range(1, MOST_OFFERED) for n, offers in choices.items() if offers[rank:]
    ]
    return ["".join(change.get(n, piece) for n, piece in enumerate(pieces)) for change in changes[:MOST_OFFERED]]


def _retyped(view: View, typed: str) -> list[str]:
    """Return what the same keys give on other layouts, if lines in scope show each of its words."""
    offered: dict[tuple[str, ...], str] = {}
    for text in on_other_layouts(typed):
        folded = words(text)
        is_plausible = len(folded) <= MOST_WORDS and len("".join(folded)) >= _SHORTEST_RETYPED
        if is_plausible and all(view.count(terms.shown_term(word)) for word in folded):
            offered.setdefault(tuple(folded), text)
    return list(offered.values())


def _unromanised(view: View, typed: str) -> list[str]:
    romanised, offered = romanised_words(typed), []
    for meant in words_meant(view, romanised):
        spellings = []
        for latin, word in zip(romanised, meant, strict=True):
            spelling = _usual_spelling(view, word) or word
            # على is commoner than علي, and folds alike, but is not Ali.
            spellings.append(spelling.replace("ى", "ي") if latin.endswith(("i", "ī", "y")) else spelling)
        offered.append(" ".join(spellings))
    return offered


def did_you_mean(store: Store, typed: str, scope: Scope) -> list[str]:
    """Return the library's words that are spelt nearly like a query of one word."""
    if len(folded := words(typed)) != 1 or not 2 < len(word := folded[0]) < 30:
        return []
    one_edit = vocabulary.among(store.db, one_edit_from(word), plainly_read=True)
    pool = sorted({*one_edit, *vocabulary.starting_with(store.db, word[:2], _ALIKE_AT_THE_START)} - {word})
    most_edits = 2 if len(word) >= _LONG_WORD else 1
    near = process.extract(word, pool, scorer=DamerauLevenshtein.distance, score_cutoff=most_edits, limit=_TRIED)
    view, offered = View(store, scope), list[str]()
    for edits in (1, 2):
        offered += _as_written(
            view, [other for other, distance, _ in near if distance == edits], _CORRECTIONS - len(offered)
        )
    return offered


def entry(store: Store, typed: str, language: str) -> WordEntry:
    """Return what the analyser, the dictionary and the library's wordnets say of a text's first word."""
    written = "".join(vowelled_words(typed)[:1])
    written = written if len(without_marks(written)) <= LONGEST_WORD else without_marks(written)[:LONGEST_WORD]
    analyses = analyse(written, language)
    shown = tuple(_as_shown(each, language) for each in analyses if each.probability >= POSSIBLE)
    lemmas = [without_marks(lemma.text) for lemma in lemma_probabilities(analyses)]
    senses = tuple(arramooz.senses(lemmas)) if language == "ar" else ()
    stems, roots = tuple(likely(stem_probabilities(analyses))), tuple(likely(root_probabilities(analyses)))
    return WordEntry(typed, stems, roots, senses, tuple(synonyms_of(store, fold(written))[:_SYNONYMS]), shown)


def _as_shown(analysis: Analysis, language: str) -> WordAnalysis:
    prefix, stem, suffix = (respell(piece, language) for piece in (analysis.prefix, analysis.stem, analysis.suffix))
    return WordAnalysis(prefix, stem, suffix, *analysis.lemma, round(analysis.probability, 3))


def _as_written(view: View, folded: Sequence[str], limit: int) -> list[str]:
    """Return the commonest of the words, as lines in scope spell them. One that no such line shows is left out."""
    if view.is_empty:
        return []
    counts = view.engine.counts([terms.shown_term(word) for word in folded], view.within)
    commonest = sorted((-count, word) for count, word in zip(counts, folded, strict=True) if count)
    return [spelling for _, word in commonest[:limit] if (spelling := _usual_spelling(view, word))]


def _usual_spelling(view: View, word: str) -> str | None:
    """Return how lines in scope mostly spell a token, less any vowel marks, punctuation and note's mark."""
    found = view.engine.first(all_of([terms.shown_term(word), view.within]), _COUNTED)
    lines = view.lines(keys.line_of(found.ids).tolist())
    texts = [text for line in lines for text in line.spellings if word in parts_of(text)]
    pieces = [piece for text in texts for piece in _SPELT.findall(unvowelled(text))]
    spellings = [piece for piece in pieces if parts_of(piece) == (word,)]
    return max(spellings, key=spellings.count, default=None)
