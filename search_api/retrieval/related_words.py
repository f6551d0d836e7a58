"""Expand: the other forms of a word, which are those of its stem, its lemmas or its roots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyzers.text.morphology.analysis import LIKELY, Lemma
from analyzers.text.morphology.asking import lemmas_meant, roots_meant
from analyzers.text.numbers import is_numeric
from indexer.engines.conditions import EVERYTHING, Condition, all_of, any_of, none_of
from indexer.terms import relatives, spelling_terms, terms
from search_api.query import Mode, Term
from search_api.retrieval.variants import Kind, Variant
from search_api.scope import View

# These are rules of thumb. A sure lemma or root is right at least nine times in ten. A stem alone says less.
INFLECTION, _OF_LEMMA, _ROOT = Kind(("stem",), 0.54, 0.8), Kind(("stem",), 0.54, 0.9), Kind(("root",), 0.4, 0.9)
# Where other forms were not asked for, one that does not simply add to the query comes after any likely misreading.
_DISTANT_FORM = Kind(("stem",), 0.005, 0.6)
_OTHER_ENDING = Kind(("stem",), 0.002, 0.1)  # the query has one and the page another: قاتلت and قاتلناه
_SHORTEST_CLOSE_STEM = 3  # letters
# The token, or the query, is more likely a form of something else.
_UNLIKELY_LEMMA, _UNLIKELY_ROOT = Kind(("stem",), 0.1, 0.07), Kind(("root",), 0.08, 0.07)
_RESPELT = 0.9  # of a related word's closeness, in another spelling


class Meaning(NamedTuple):
    """What one spelling of a query's word stands for in one language, as far as the mode asks."""

    word: str  # folded
    language: str
    is_respelt: bool  # it is another spelling than the one typed
    stems: dict[str, bool]  # with whether the word adds an ending
    lemmas: dict[Lemma, float]
    roots: dict[str, float]

    def covers(self, lemma: Lemma) -> bool:
        """Return whether the forms of this lemma are sought."""
        return lemma in self.lemmas or lemma.root in self.roots


def meanings_of(view: View, term: Term, mode: Mode) -> list[Meaning]:
    """Return what a query's word and each of its other spellings stand for, in each language in scope."""
    if is_numeric(term.word):
        return []
    others = [other for written in term.spellings for other in spelling_terms.respellings(written)]
    meanings = []
    for language in view.languages:
        if view.scope.language in (None, language):
            for number, written in enumerate(dict.fromkeys([term.as_analysed, *others])):
                meanings.append(_meaning(written, language, number > 0, mode))
    return meanings


def related_variants(view: View, meanings: Sequence[Meaning], mode: Mode) -> Iterator[Variant]:
    """Yield the variants that are related to the word. In `root` mode, their tokens may show the word itself."""
    themselves = [terms.shown_term(meaning.word) for meaning in meanings] if mode != "root" else []
    for meaning in meanings:
        in_language = terms.language_term(meaning.language) if len(view.languages) > 1 else EVERYTHING
        for kind, related in _related_terms(meaning).items():
            plain = sorted(set(related) - set(themselves))
            ways = [(respelt(kind) if meaning.is_respelt else kind, plain, False)]
            ways.append((respelt(kind), list(map(terms.respelt, plain)), False))
            ways += [(respelt(kind), list(map(terms.with_gaf, plain)), True)] if meaning.language == "fa" else []
            for way, wanted, is_old in ways:
                condition = all_of([any_of(view.engine.present(wanted)), in_language, none_of(themselves)])
                yield Variant(way, condition, tuple(meaning.stems), if_old_persian=is_old)


def respelt(kind: Kind) -> Kind:
    return Kind(("spelling", *kind.evidence), _RESPELT * kind.closeness, kind.fit)


def of_a_meant_root(meanings: Sequence[Meaning]) -> Condition:
    """Return the condition on tokens that surely have one of the roots that are surely meant."""
    sure = [
        (root, meaning.language) for meaning in meanings for root, share in meaning.roots.items() if share >= LIKELY
    ]
    return any_of(relatives.root_term(root, language, is_sure=True) for root, language in sure)


def _meaning(written: str, language: str, is_respelt: bool, mode: Mode) -> Meaning:
    of_word = relatives.relatives_of(written, language)
    if mode == "auto":  # unless other forms were asked for, a word means only what it most likely means
        return Meaning(of_word.word, language, is_respelt, of_word.likeliest_stems, {}, {})
    lemmas, roots = lemmas_meant(written, language), roots_meant(written, language) if mode == "root" else {}
    if mode == "root" and any(share >= LIKELY for share in roots.values()):  # the roots are what is asked for
        lemmas = {lemma: min(share, roots[lemma.root]) for lemma, share in lemmas.items() if lemma.root in roots}
    elif language == "fa":  # a simple verb's forms include those with a preverb
        roots |= {lemma.root: share for lemma, share in lemmas.items() if lemma.text == lemma.root}
    return Meaning(of_word.word, language, is_respelt, {}, lemmas, roots)


def _related_terms(meaning: Meaning) -> dict[Kind, list[str]]:
    related: dict[Kind, list[str]] = defaultdict(list)
    language = meaning.language
    for stem, has_ending in meaning.stems.items():
        has_only_clitics = language == "ar" and meaning.word.endswith(stem) and len(stem) >= _SHORTEST_CLOSE_STEM
        kind = INFLECTION if stem == meaning.word or has_only_clitics else _DISTANT_FORM
        related[kind] += terms.shown_term(stem), terms.with_clitics_term(stem, language)
        related[_OTHER_ENDING if has_ending else kind].append(terms.ending_term(stem, language))
        related[_OTHER_ENDING if has_ending else _DISTANT_FORM].append(terms.irregular_term(stem, language))
    for lemma, share in meaning.lemmas.items():
        related[_OF_LEMMA if share >= LIKELY else _UNLIKELY_LEMMA] += relatives.lemma_terms(lemma, language, True)
        related[_UNLIKELY_LEMMA] += relatives.lemma_terms(lemma, language, False) if share >= LIKELY else []
    for root, share in meaning.roots.items():
        related[_ROOT if share >= LIKELY else _UNLIKELY_ROOT].append(relatives.root_term(root, language, True))
        related[_UNLIKELY_ROOT] += [relatives.root_term(root, language, False)] if share >= LIKELY else []
    return related
