"""Persian stems by Hazm, checked against its word list."""

import re
from collections.abc import Iterator
from functools import cache

from hazm import Conjugation, Stemmer, words_list
from hazm.utils import default_verbs

from analyzers.text.analysis import SHORTEST_STEM, Analysis
from analyzers.text.folding import fold

_PERSIAN_FORMS = str.maketrans("كي", "کی")
_PLURAL = re.compile("(?<=..)ها(?:ي(?:ي|م|ت|ش|مان|تان|شان)?)?$")
_COMMON = 20_000  # occurrences in Hazm's corpus; its list also has fragments, counted 0


@cache
def _frequencies() -> dict[str, int]:
    return {fold(word): count for word, count, _ in sorted(words_list(), key=lambda entry: entry[1])}


@cache
def _verbs() -> list[tuple[str, str, str]]:
    """Hazm's entry for each verb, with its folded past and present stems."""
    entries = re.findall(r"^[^#\s]+#[^#\s]+$", default_verbs.read_text("utf-8"), re.MULTILINE)
    return [(entry, fold(entry.split("#")[0]), fold(entry.split("#")[1])) for entry in entries]


@cache
def _forms(entry: str) -> frozenset[str]:
    """Conjugating every verb takes seconds, so each waits until a word might be one of its forms."""
    return frozenset(fold(form) for form in Conjugation().get_all(entry) if " " not in form)


def _past_stems(word: str) -> tuple[str, ...]:
    likely = ((entry, past) for entry, past, present in _verbs() if past in word or present in word)
    return tuple(dict.fromkeys(past for entry, past in likely if word in _forms(entry)))


def analyse(word: str) -> Analysis:
    stem = _stem(word)
    lemmas = tuple(dict.fromkeys((*_past_stems(word), stem)))
    return Analysis((stem,), lemmas, lemmas)


def is_known(word: str) -> bool:
    return _frequencies().get(_stem(word), 0) > 0 or bool(_past_stems(word))


def headwords() -> dict[str, str]:
    return {word: word.translate(_PERSIAN_FORMS) for word, count in _frequencies().items() if count}


def _stem(word: str) -> str:
    counts = _frequencies()
    frequency = counts.get(word, 0)
    for shorter in _shortenings(word):
        # ایران is commoner than ایر, so it is no form of it.
        if len(shorter) >= SHORTEST_STEM and counts.get(shorter, 0) > max(3 * frequency, _COMMON if frequency else 0):
            return shorter
    return word


def _shortenings(word: str) -> Iterator[str]:
    """What is left after each ending that Hazm knows, longest first."""
    left = {_PLURAL.sub("", word), fold(Stemmer().stem(word.translate(_PERSIAN_FORMS)))}
    left |= {word.removesuffix(fold(ending)) for ending in ("ان", "ات", "تر", "ترین", "ی", "ش", "شان")}
    yield from sorted(left - {word}, key=lambda stem: (-len(stem), stem))
