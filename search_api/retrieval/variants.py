"""Expand: what may stand on a page for a word of the query. Each rule yields rows, and asks no engine.

A new spelling rule is one function, listed in `_SPELLING_RULES`. Words, phrases, exclusions and counts all follow it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from analyzers.text.folding import fold, is_arabic_script
from analyzers.text.morphology.analyser import analyse, word_probability
from analyzers.text.spellings import may_be_name_without_alef, standard_spellings, with_marks_unread, with_other_seats
from analyzers.text.written import DAGGER, distinctive
from indexer.catalogue import vocabulary
from indexer.engines.conditions import EVERYTHING, Condition, all_of, any_of, none_of
from indexer.terms import spelling_terms, terms
from indexer.terms.relatives import GAF, GAF_ODDS, KAF
from search_api.query import ANY_LETTERS, Term
from search_api.scope import View


class Kind(NamedTuple):
    """How a variant is related to the query's word."""

    evidence: tuple[str, ...]  # for `Hit.matched_by`
    closeness: float  # orders hits that were read equally well. It is no probability.
    fit: float  # the probability that the variant is what was asked for, if it was read rightly


class Variant(NamedTuple):
    kind: Kind
    condition: Condition  # on the tokens that may be it
    forms: tuple[str, ...] = ()  # folded words, by which its neighbours' records know it
    in_ink: str = ""  # a word that the ink must fit. Otherwise the token's text counts, as surely as it was read.
    if_rare: str = ""  # it counts only if the library seldom shows this word
    if_old_persian: bool = False  # it counts only in the Persian books that never write گ


_ITSELF, AS_SHOWN, _PATTERN = Kind((), 1.0, 1.0), Kind(("word",), 1.0, 1.0), Kind(("prefix",), 0.999, 1.0)
# Its closeness is below the sure threshold, so that every sure hit on the word itself comes first.
OTHER_SPELLING = Kind(("spelling",), 0.548, 0.99)
# These closenesses and fits are rules of thumb. Only a mark that nobody read would make such a token the word.
_ON_QURANIC_PAGE, _IN_ORDINARY_PRINT = Kind(("spelling",), 0.4, 0.4), Kind(("spelling",), 0.02, 0.02)
_NO_OTHER_WORD, _MARK_MISSED = Kind(("spelling",), 0.5, 0.9), 0.1  # as العلمين, which is far rarer than العالمين
_OLD_NAME, _MORE_LIKELY_ITSELF = Kind(("spelling",), 0.2, 0.2), Kind(("spelling",), 0.1, 0.1)  # القسم; که for گه
_TRIMMED, _MOST_LOST, _FEWEST_LEFT = Kind(("letters",), 0.04, 0.04), 3, 2  # letters; and at least half must be left


def spelling_variants(view: View, term: Term) -> list[Variant]:
    """Return the word's other spellings. `view` says which languages and words the library has."""
    return [variant for rule in _SPELLING_RULES for variant in rule(view, term)]


def guessed_variants(term: Term) -> list[Variant]:
    """Return what is the word only if the page lacks some of it, and so is never more than a possible hit."""
    return [*_with_marks_unread(term), *_trimmed(term)] if is_arabic_script(term.word) else []


def pattern_variants(term: Term, as_typed: bool) -> list[Variant]:
    """Return the variants of a word with wildcards."""
    ending = ANY_LETTERS * term.is_prefix
    written = spelling_terms.fitting_as_written(term.spellings[0] + ending)
    fitting = written if as_typed else terms.wildcard(terms.shown_term, term.word + ending)
    itself = Variant(AS_SHOWN, all_of([terms.shown_term(term.word), fitting]))
    others = []
    for written in dict.fromkeys([term.word, *term.spellings]):
        for spelling in sorted({distinctive(written), *spelling_terms.respellings(written)}):
            others.append(terms.wildcard(lambda word: terms.respelt(terms.shown_term(word)), spelling + ending))
            others.append(spelling_terms.fitting_as_written(spelling + ending))
    respelt = Variant(OTHER_SPELLING._replace(evidence=("spelling", "prefix")), any_of(others))
    return [itself, Variant(_PATTERN, fitting), *([] if as_typed else [respelt])]


def typed_variants(term: Term, as_typed: bool) -> list[Variant]:
    """Return the word itself. With a dagger alef, its tokens also fold to another word."""
    itself = Variant(_ITSELF, EVERYTHING, (term.word,), in_ink=term.word)
    with_dagger = Variant(AS_SHOWN, _as_written(term, as_typed))
    return [itself, with_dagger] if DAGGER in term.spellings[0] else [itself]


def spelt_otherwise(view: View, term: Term, letter_for_letter: bool) -> Condition:
    """Return the condition that a token is the word in another spelling than the one typed."""
    wanted = [found for written in term.spellings for found in spelling_terms.in_any_spelling(written)]
    if letter_for_letter or any(map(spelling_terms.is_distinctive, term.spellings)):
        wanted.append(terms.shown_term(term.word))
    return all_of([any_of(view.engine.present(wanted)), none_of([_as_written(term, letter_for_letter)])])


def _as_written(term: Term, letter_for_letter: bool) -> Condition:
    spelt = any_of(spelling_terms.in_this_spelling(written, letter_for_letter) for written in term.spellings)
    return all_of([spelt, none_of(spelling_terms.contradicting(term.marked))]) if letter_for_letter else spelt


def _respellings(term: Term) -> list[str]:
    """Return the other words that it stands for, folded."""
    others = (fold(other) for written in term.spellings for other in spelling_terms.respellings(written))
    return [other for other in dict.fromkeys(others) if other != term.word]


def _in_standard_spelling(view: View, term: Term) -> Iterator[Variant]:
    """Tokens that have the word's standard spelling, and those that probably do though they show something else."""
    yield Variant(OTHER_SPELLING, spelt_otherwise(view, term, False))
    for word in _respellings(term):
        yield Variant(OTHER_SPELLING, none_of([terms.shown_term(word)]), (word,), in_ink=word)


def _with_hamza_on_other_seats(view: View, term: Term) -> Iterator[Variant]:
    """The dictionary tells these from other words: يجرأ is none, but سئل is not سأل. أبناؤه and أبنائه are one."""
    others = with_other_seats(term.spellings[0]) if "ar" in view.languages else []
    known = vocabulary.among(view.store.db, [fold(other) for other in others]) if others else []
    for other in others:
        if fold(other) in known and _are_one_word(term.spellings[0], other):
            yield Variant(OTHER_SPELLING, spelling_terms.in_this_spelling(other, "أ" in other[1:]), (fold(other),))


def _are_one_word(first: str, second: str) -> bool:
    """Return whether two seatings of a hamza are cases of one word, or the dictionary lacks either of them."""
    one, other = (analyse(standard_spellings(written)[0], "ar")[0] for written in (first, second))
    if "unknown" in (one.lemma.kind, other.lemma.kind):
        return True
    return bool(one.suffix) and (one.suffix, one.base, one.lemma) == (other.suffix, other.base, other.lemma)


def _with_kaf_for_gaf(view: View, term: Term) -> Iterator[Variant]:
    """In older Persian books, and only there, کوشت is گوشت."""
    if GAF in term.word and "fa" in view.languages:
        old = term.word.replace(GAF, KAF)
        is_likely = word_probability(term.word, "fa") >= GAF_ODDS * word_probability(old, "fa")
        kind = OTHER_SPELLING if is_likely else _MORE_LIKELY_ITSELF
        yield Variant(OTHER_SPELLING, terms.with_gaf(terms.shown_term(term.word)), if_old_persian=True)
        yield Variant(kind, terms.shown_term(old), (old,), if_old_persian=True)


_SPELLING_RULES = _in_standard_spelling, _with_hamza_on_other_seats, _with_kaf_for_gaf


def _with_marks_unread(term: Term) -> Iterator[Variant]:
    """Tokens that would be the word, had they a dagger or a hamza that their reader missed."""
    for word in filter(is_arabic_script, with_marks_unread(term.word)):
        shown = terms.shown_term(word)
        if may_be_name_without_alef(term.word):
            yield Variant(_OLD_NAME, shown, (word,))
        is_the_word = _MARK_MISSED * word_probability(term.word, "ar") > word_probability(word, "ar")
        yield Variant(_NO_OTHER_WORD if is_the_word else _ON_QURANIC_PAGE, all_of([shown, terms.ON_QURANIC_PAGE]))
        yield Variant(_IN_ORDINARY_PRINT, shown, if_rare=word)


def _trimmed(term: Term) -> Iterator[Variant]:
    """Words at a line's ends that lost their first or last letters to a trimmed margin or a tight binding."""
    word = term.word
    for lost in range(1, min(_MOST_LOST, len(word) // 2, len(word) - _FEWEST_LEFT) + 1):
        for rest, at_the_edge in ((word[lost:], terms.STARTS_LINE), (word[:-lost], terms.ENDS_LINE)):
            yield Variant(_TRIMMED, all_of([terms.shown_term(rest), at_the_edge]), if_rare=rest)
