"""When a word on the page counts neither for nor against a hit. No stemmer is used, so stemmers can be judged."""

from functools import lru_cache

_PREFIXES = [c + p for c in ("", "و", "ف") for p in ("", "ب", "ك", "ل", "ال", "بال", "كال", "لل")]
_SUFFIXES = ["", *"ه ها هم هن هما ك كم نا ي ا ت ات ان ون ين وا".split()]


def is_inflection(first: str, second: str) -> bool:
    return not _cores(first).isdisjoint(_cores(second))


@lru_cache(maxsize=100_000)
def _cores(word: str) -> frozenset[str]:
    """Every way to take clitics and common endings off a folded word and keep three letters."""
    cuts = (word.removeprefix(prefix).removesuffix(suffix) for prefix in _PREFIXES for suffix in _SUFFIXES)
    return frozenset(cut for cut in cuts if len(cut) >= 3)
