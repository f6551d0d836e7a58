"""Turns the words of a query, as they were typed, into terms."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate

from analyzers.text.compounding import WAW
from analyzers.text.folding import APOSTROPHES, bare, belong_together, fold, is_arabic_script
from analyzers.text.morphology.asking import ROOT_SIGN
from analyzers.text.spellings import standard_spellings
from analyzers.text.tokens import LONGEST_WORD, written_parts
from analyzers.text.vowel_marks import has_marks, without_marks
from analyzers.text.written import APART, APOSTROPHE, DAGGER, written_words
from search_api.query import ANY_LETTERS, ONE_LETTER, Phrase, Term

_APOSTROPHE_IN_A_WORD = re.compile(f"(?<=[a-zÀ-ɏḀ-ỿ])[{APOSTROPHES}](?=[a-zÀ-ɏḀ-ỿ])", re.IGNORECASE)
# A question mark that nothing of its word follows is punctuation.
_WITH_WILDCARDS = re.compile(r"(?:\?*(?:[^\W_]|\*))+")
_WILDCARDS = re.compile(r"([*?]+)")


def terms_of(typed: str) -> tuple[Term, ...]:
    """Return the terms of words that follow each other. A lone `*` between two of them stands for any word."""
    found, gap = list[Term](), 0
    for part in typed.split():
        if terms := _patterns(part) or _plain_terms(part):
            found += [replace(terms[0], gap=gap), *terms[1:]] if gap else terms
            gap = 0
        elif found and part == ANY_LETTERS:
            gap += 1
    return join_loose_pieces(found)


def join_loose_pieces(terms: Sequence[Term]) -> tuple[Term, ...]:
    """Return the terms with the pieces of each Persian word joined: کتاب ها is one word."""
    joined: list[Term] = []
    for term in terms:
        if joined and not (joined[-1].is_pattern or term.gap) and belong_together(joined[-1].word, term.word):
            last = joined.pop()
            word = (last.word + term.word)[:LONGEST_WORD]
            joints = _inside(word, [*last.joints, len(last.word), *(len(last.word) + joint for joint in term.joints)])
            term = Term(word, term.is_prefix, joints, (last.spellings[0] + APART + term.spellings[0],), gap=last.gap)
        joined.append(term)
    return tuple(joined)


def with_waws_joined(phrase: Phrase) -> Phrase:
    """Return a phrase with each lone waw joined to the word after it, or the same phrase if it has none to join."""
    terms: list[Term] = []
    for term in phrase.terms:
        if terms and terms[-1].word == WAW and len(term.word) > 1 and is_arabic_script(term.word) and not term.gap:
            terms[-1] = replace(_term(WAW + term.spellings[0]), is_prefix=term.is_prefix, gap=terms[-1].gap)
        else:
            terms.append(term)
    return phrase if len(terms) == len(phrase.terms) else Phrase(tuple(terms), phrase.slop)


def _patterns(part: str) -> list[Term]:
    """Return the terms of a piece of text that has a wildcard in or against a word, and otherwise none."""
    part = part.replace("؟", ONE_LETTER)
    runs = [run for run in _WITH_WILDCARDS.findall(fold(part)) if bare(run)]
    if not any(map(_WILDCARDS.search, runs)):
        return []
    if len(runs) == 1:  # its letters as they were written, for a search of only that spelling
        pieces = _WILDCARDS.split(part)
        written = "".join(piece if _WILDCARDS.match(piece) else "".join(written_words(piece)) for piece in pieces)
        runs = [written.rstrip(ONE_LETTER)] if fold(written).rstrip(ONE_LETTER) == runs[0] else runs
    terms = []
    for run in runs:
        run = re.sub(r"\*+", ANY_LETTERS, run)
        terms.append(replace(_term(run.removesuffix(ANY_LETTERS)), is_prefix=run.endswith(ANY_LETTERS)))
    return terms


def _plain_terms(part: str) -> list[Term]:
    part = _APOSTROPHE_IN_A_WORD.sub(APOSTROPHE, unicodedata.normalize("NFC", part))
    terms = []
    for vowelled in written_parts(part):
        terms.append(replace(_term(without_marks(vowelled)), marked=vowelled if has_marks(vowelled) else ""))
    if ROOT_SIGN in part and len(terms) == 1:
        terms = [replace(terms[0], marked=ROOT_SIGN + terms[0].spellings[0])]
    if len(terms) == 1 and APART in part:
        terms = [_half_spaced(terms[0], accumulate(len(bare(piece)) for piece in part.split(APART)[:-1]))]
    return terms


def _term(written: str) -> Term:
    """A dagger alef is a letter of the word, though folding drops it."""
    word = fold(standard_spellings(written)[0] if DAGGER in written else written)
    if len(word) > LONGEST_WORD:
        return Term(word[:LONGEST_WORD])
    joints = _inside(word, accumulate(len(fold(piece)) for piece in written.split(APOSTROPHE)))
    return Term(word, joints=joints, written=() if written == word else (written,))


def _half_spaced(term: Term, joints: Iterable[int]) -> Term:
    """Readers give a half-space as a space or as none, so both count as typed."""
    inside, (written,) = _inside(term.word, joints), term.spellings
    apart = [written[:joint] + APART + written[joint:] for joint in sorted(inside)]
    return replace(term, joints=inside, written=(written, *apart))


def _inside(word: str, joints: Iterable[int]) -> frozenset[int]:
    return frozenset(joint for joint in joints if 0 < joint < len(word))
