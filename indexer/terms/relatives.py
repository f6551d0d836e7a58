"""The terms by which a token is found as a form of a stem, a lemma or a root.

A token has a term for every lemma and root that it may have, which says if that is sure or only possible. A list of
forms must put each token under one lemma, so the term also says whether it is the likeliest lemma of its root.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple
from zlib import crc32

from analyzers.text.folding import bare, fold
from analyzers.text.morphology.analyser import analyse, word_probability
from analyzers.text.morphology.analysis import (
    LIKELY,
    Analysis,
    Lemma,
    lemma_probabilities,
    root_probabilities,
    stem_probabilities,
)
from analyzers.text.numbers import is_numeric
from indexer.terms import terms

KAF, GAF = "ك", "گ"
GAF_ODDS = 0.1  # in a book with no گ, a word is also the one with گ, unless that is rarer than this beside it
_PLAINLY_PLURAL = 0.8  # of its probability
_MOST_KAFS = 3  # in a word, that are tried as گ
_LEMMA_KINDS = {(True, True): "l", (True, False): "L", (False, True): "i", (False, False): "I"}  # if sure, if first
_LEMMA_CODES = 1 << 8  # for telling apart the lemmas that fold alike


class Relatives(NamedTuple):
    """What a word is a form of. Each comes likeliest first."""

    word: str  # folded
    likeliest_stems: dict[str, bool]  # those of its likeliest analysis, each with whether the word adds an ending
    stems: dict[str, bool]  # those and any other likely ones
    lemmas: dict[Lemma, float]
    roots: dict[str, float]
    singular: str  # folded, if it is plainly a broken plural

    def first_lemma(self, lemma: Lemma) -> Lemma:
        """Return the likeliest of the word's lemmas that have this one's root."""
        return next(other for other in self.lemmas if other == lemma or (lemma.root and other.root == lemma.root))


@lru_cache(maxsize=1 << 12)
def relatives_of(written: str, language: str) -> Relatives:
    """`written` may have vowel marks."""
    if is_numeric(written):  # the analyser would drop its point
        return Relatives(written, {}, {}, {}, {}, "")
    analyses, word = analyse(written, language), bare(written)
    stems = {}
    for stem, probability in stem_probabilities(analyses).items():
        if probability >= LIKELY:
            stems[stem] = _has_ending(next(analysis for analysis in analyses if analysis.base == stem), word)
    likeliest = dict(islice(stems.items(), 1)) or {word: False}
    if likeliest.get(analyses[0].base):  # with its ending it is a stem too: فكانت is a form of كانت
        likeliest[fold(analyses[0].stem + analyses[0].suffix)] = False
    lemmas, roots = lemma_probabilities(analyses), root_probabilities(analyses)
    return Relatives(word, likeliest, likeliest | stems, lemmas, roots, _singular(analyses))


def of_token(relatives: Relatives, language: str) -> list[str]:
    """Return a token's terms. Its shown term already says that it is its own stem, or a lemma with no other forms."""
    found = []
    for stem, has_ending in relatives.stems.items():
        if not _is_spelt_out_in(relatives.word, stem):
            found.append(terms.irregular_term(stem, language))
        elif has_ending:
            found.append(terms.ending_term(stem, language))
        elif stem != relatives.word:
            found.append(terms.with_clitics_term(stem, language))
    if relatives.singular:
        found.append(terms.irregular_term(relatives.singular, language))
    for lemma, probability in relatives.lemmas.items():
        if not (_is_bare(lemma) and fold(lemma.text) == relatives.word):
            found.append(_lemma_term(lemma, language, probability >= LIKELY, relatives.first_lemma(lemma) == lemma))
    return found + [root_term(root, language, probability >= LIKELY) for root, probability in relatives.roots.items()]


def lemma_terms(lemma: Lemma, language: str, is_sure: bool) -> list[str]:
    """Return the terms of the tokens that surely, or else only possibly, have this lemma."""
    found = [_lemma_term(lemma, language, is_sure, is_first) for is_first in (True, False)]
    return [*found, terms.shown_term(fold(lemma.text))] if is_sure and _is_bare(lemma) else found


def listed_under(lemma: Lemma, language: str) -> list[str]:
    """Return the terms of the tokens that a list of forms puts under this lemma, in any spelling."""
    found = [_lemma_term(lemma, language, is_sure, is_first=True) for is_sure in (True, False)]
    found += [terms.shown_term(fold(lemma.text))] if _is_bare(lemma) else []
    return [*found, *map(terms.respelt, found), *map(terms.with_gaf, found)]


def root_term(root: str, language: str, is_sure: bool) -> str:
    return terms.related_term("r" if is_sure else "q", root, language)


def read_with_gaf(written: str) -> tuple[str, float] | None:
    """Return the Persian word that this one would be in a book that writes ک for گ, and how likely it is there.

    Returns None if it is far more likely to be just what it says.
    """
    likeliest, as_it_is = None, word_probability(written, "fa")
    for spelling in _with_gafs(written):
        probability = word_probability(spelling, "fa")
        share = probability / (probability + as_it_is)
        if probability > GAF_ODDS * as_it_is and analyse(spelling, "fa")[0].lemma.kind != "unknown":
            likeliest = max(likeliest or (spelling, share), (spelling, share), key=lambda each: each[1])
    return likeliest


def _with_gafs(written: str) -> Iterator[str]:
    pieces = written.split(KAF, _MOST_KAFS)
    for letters in product((KAF, GAF), repeat=len(pieces) - 1):
        if GAF in letters:
            yield "".join(piece + letter for piece, letter in zip(pieces, (*letters, ""), strict=True))


def _singular(analyses: Sequence[Analysis]) -> str:
    """A plural that is no longer than its singular, as كتب, is spelt like too many other words to count as plain."""
    best = analyses[0]
    singular = fold(best.lemma.text)
    is_plural = best.lemma.kind == "noun" and len(best.base) > len(singular.removesuffix("ه")) and best.base != singular
    return singular if is_plural and best.probability >= _PLAINLY_PLURAL else ""


def _is_spelt_out_in(word: str, stem: str) -> bool:
    """Return whether a word has its stem's letters. A last ة may have turned into ت or ات."""
    return any(stem.removesuffix("ه") + last in word for last in (("ه", "ت", "ات") if stem.endswith("ه") else ("",)))


def _has_ending(analysis: Analysis, word: str) -> bool:
    """A ة is looked up as a suffix, but is part of its word."""
    return bool(analysis.suffix) and not word.endswith(analysis.base)


def _is_bare(lemma: Lemma) -> bool:
    """Return whether most tokens of such a lemma are just the lemma, so that a term for it would be wasted."""
    return lemma.kind in ("particle", "unknown")


def _lemma_term(lemma: Lemma, language: str, is_sure: bool, is_first: bool) -> str:
    code = "" if _is_bare(lemma) else f":{crc32(' '.join(lemma).encode()) % _LEMMA_CODES:x}"
    return terms.related_term(_LEMMA_KINDS[is_sure, is_first], fold(lemma.text) + code, language)
