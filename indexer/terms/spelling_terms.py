"""The terms by which spellings of one word meet and are told apart: a token's, and a query's conditions on them.

Most tokens are written as they fold, in the standard spelling, and have none of these.
"""

from functools import lru_cache

from analyzers.ocr.symbols import as_model_sees
from analyzers.text.folding import fold
from analyzers.text.spellings import standard_spellings
from analyzers.text.vowel_marks import MARKINGS, contradict, markings_of
from analyzers.text.written import distinctive
from indexer.engines.conditions import Condition, all_of, none_of
from indexer.terms import terms


@lru_cache(maxsize=1 << 15)
def respellings(written: str) -> tuple[str, ...]:
    """The other spellings that a written word stands for: the standard one, and that in the line model's letters."""
    standards = [distinctive(standard) for standard in standard_spellings(written)]
    others = dict.fromkeys([*standards, *map(as_model_sees, standards)])
    return tuple(other for other in others if other != distinctive(written))


def is_distinctive(written: str) -> bool:
    """Whether it has something that folding drops, and that makes it another spelling."""
    return distinctive(written) != fold(written)


def of_token(written: str) -> list[str]:
    spelling, folded = distinctive(written), fold(written)
    found = [terms.respelt(terms.shown_term(other)) for other in respellings(written)]
    if is_distinctive(written):
        found += [terms.spelling_term(spelling), terms.respelt(terms.shown_term(folded))]
    if written != spelling:
        found += [terms.letter_for_letter_term(written), terms.HAS_EVERYDAY_MARKS]
    return found


def of_marks(vowelled: str) -> list[str]:
    """Return a token's term for each of its letters that has a vowel mark."""
    return [terms.marking_term(at, marking) for at, marking in enumerate(markings_of(vowelled)) if marking]


def contradicting(vowelled: str) -> list[str]:
    """Return the terms of the tokens that have, on some letter, a mark that this word's own there rules out."""
    found = []
    for at, marking in enumerate(markings_of(vowelled)):
        found += [terms.marking_term(at, other) for other in MARKINGS if contradict(marking, other)]
    return found


def in_any_spelling(written: str) -> list[str]:
    """Terms of the tokens that are the word. Those that are written as they fold, and as it is, are left out."""
    found = []
    for spelling in (distinctive(written), *respellings(written)):
        found.append(terms.respelt(terms.shown_term(spelling)))
        if is_distinctive(spelling):
            found.append(terms.spelling_term(spelling))
        elif spelling != distinctive(written):
            found.append(terms.shown_term(spelling))
    return found


def in_this_spelling(written: str, letter_for_letter: bool = False) -> Condition:
    """With `letter_for_letter`, even أ and ا, ة and ه, or ى and ي are told apart."""
    spelling, shown = distinctive(written), terms.shown_term(fold(written))
    if letter_for_letter and written != spelling:
        return terms.letter_for_letter_term(written)
    same = (
        terms.spelling_term(spelling) if is_distinctive(written) else all_of([shown, none_of([terms.respelt(shown)])])
    )
    return all_of([same, none_of([terms.HAS_EVERYDAY_MARKS])]) if letter_for_letter else same


def fitting_as_written(pattern: str) -> Condition:
    """Tokens whose very letters fit a pattern with wildcards, as far as the index can tell."""
    if pattern != distinctive(pattern):
        return terms.wildcard(terms.letter_for_letter_term, pattern)
    return terms.wildcard(terms.spelling_term if is_distinctive(pattern) else terms.shown_term, pattern)
