"""Arabic stems and roots: Tashaphyne proposes splits, and Arramooz decides between them."""

import re
import threading
from collections.abc import Iterator
from math import log
from typing import NamedTuple

from tashaphyne.stemming import ArabicLightStemmer

from analyzers.text.analysis import SHORTEST_STEM, Analysis
from analyzers.text.arramooz import lexicon

_PRONOUN = "(?:ه|ها|هم|هن|هما|ك|كم|كن|كما|نا|ي)"
_NOUN_PREFIX = re.compile("[وف]?(?:[بكل]|[بك]?ال|لل)?")
_NOUN_SUFFIX = re.compile(f"(?:ه|ا|ات|ان|ون|ين|تان|تين)?|(?:ت|ات|ي)?{_PRONOUN}")
_VERB_PREFIX = re.compile("[وف]?(?:[لس]?(?P<person>[يتنا])|ل)?")
_VERB_SUFFIX = re.compile(f"وا|(?:ت|ا|تا|ن|نا|تم|تما|تن|ون|ان|ين)?(?:{_PRONOUN}|ني)?|و{_PRONOUN}")
_ANY_ARTICLE = re.compile("[وف]?(?:[بك]?ال|لل)")
_ARTICLE = re.compile(_ANY_ARTICLE.pattern + "(?=...)")
_CUT_COST = 1.5  # for each letter taken off, against the log of the stem's frequency
_AS_LIKELY = 2.2

_local = threading.local()  # the stemmer keeps state


class _Split(NamedTuple):
    merit: float
    stem: str
    lemma: str
    roots: tuple[str, ...]


def analyse(word: str) -> Analysis:
    splits = sorted((split for split in _known_splits(word) if _is_plausible(word, split.stem)), reverse=True)
    if not splits:
        return Analysis.of_unknown(word[article.end() :] if (article := _ARTICLE.match(word)) else word)
    likely = [split for split in splits if split.merit >= splits[0].merit - _AS_LIKELY]
    return Analysis(
        tuple(dict.fromkeys(split.stem for split in likely)),
        tuple(dict.fromkeys(split.lemma for split in likely)),
        tuple(dict.fromkeys(root for split in likely for root in split.roots or (split.lemma,))),
    )


def is_known(word: str) -> bool:
    return any(_known_splits(word))


def _is_plausible(word: str, stem: str) -> bool:
    """فلان is no form of فلا, nor البنين of بن; but الحق is حق with its article."""
    if stem == word or (word.endswith(stem) and _ANY_ARTICLE.fullmatch(word[: -len(stem)])):
        return True
    particles = lexicon().particles
    is_common_verb = stem in lexicon().verbs and word.endswith(stem)
    return len(stem) >= SHORTEST_STEM and (particles.isdisjoint((word, stem)) or is_common_verb)


def _known_splits(word: str) -> Iterator[_Split]:
    known = lexicon()

    def split(stem: str, lemma: str, roots: set[str]) -> _Split:
        cut = max(len(word) - len(stem), 0)
        merit = 0.3 * log(known.frequency.get(lemma, 0) + 100) - _CUT_COST * cut
        singular = max(sorted(known.singulars.get(lemma, ())), key=lambda s: known.frequency.get(s, 0), default=lemma)
        # A plural that is also a common word in its own right keeps its own lemma.
        is_plural = lemma not in known.verbs and known.frequency.get(singular, 0) > known.frequency.get(lemma, 0)
        return _Split(merit, stem, singular if is_plural else lemma, tuple(sorted(roots)))

    if word in known.particles:
        yield split(word, word, known.verbs.get(word, set()))
    for start, end in _cuts(word):
        prefix, core, suffix = word[:start], word[start:end], word[end:]
        if _NOUN_PREFIX.fullmatch(prefix) and _NOUN_SUFFIX.fullmatch(suffix):
            has_article = prefix.endswith(("ال", "لل"))
            if not (has_article and suffix != "ه" and re.fullmatch(_PRONOUN, suffix) and suffix != "ي"):
                feminine = [core + "ه"] if suffix.startswith(("ت", "ات")) else []
                for noun in feminine + ([] if suffix.startswith("ت") else [core]):
                    if noun in known.nouns and (len(noun) >= SHORTEST_STEM or noun == word or has_article):
                        yield split(noun, noun, known.nouns[noun])
        if (verbal := _VERB_PREFIX.fullmatch(prefix)) and _VERB_SUFFIX.fullmatch(suffix):
            person = verbal["person"] or ""
            for verb in _perfects(core) if person else [core]:
                if verb in known.verbs and len(verb) >= SHORTEST_STEM:
                    yield split(person + core, verb, known.verbs[verb])


def _cuts(word: str) -> set[tuple[int, int]]:
    if not hasattr(_local, "stemmer"):
        _local.stemmer = ArabicLightStemmer()
    # Folding has turned a final teh marbuta into heh, which Tashaphyne also knows as a suffix.
    return {(0, len(word)), *_local.stemmer.segment(word)}


def _perfects(imperfect: str) -> list[str]:
    """Dictionary forms that an imperfect stem may come from: قول gives قال, and ستخرج gives استخرج."""
    hollow = re.sub("(?<=.)[وي](?=.$)", "ا", imperfect)
    return [hollow] if hollow != imperfect and len(hollow) == 3 else [imperfect, "ا" + imperfect, "ا" + hollow]
