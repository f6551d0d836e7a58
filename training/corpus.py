"""Running text for the recipes and benchmarks to draw on."""

import lzma
import re
import unicodedata
from functools import cache, cached_property
from itertools import accumulate, islice
from pathlib import Path
from random import Random

from analyzers.ocr.alphabet import HALF_SPACE, MARKS

_NOT_WRITING = re.compile("[^\u0621-\u063a\u0641-\u064aپچژگکیۀ\u200c .،:؛؟!()«»\n]")
_VOWELLED_WORD = re.compile(f"(?:[\u0621-\u063a\u0641-\u064a][{MARKS}]*)+")
_SPELT_IN = {
    "ar": re.compile("[\u0621-\u063a\u0641-\u064a]+"),
    "fa": re.compile("[ءآأؤئابت-غفقلمنهوپچژگکی]+"),
    "ur": re.compile("[ءآؤئابت-غفقلمنوپچژگکیٹڈڑںہھے]+"),
}
_COMMONEST_WORDS = 80_000
_FLATTENING = 0.75


def read_words(path: Path) -> list[str]:
    text = unicodedata.normalize("NFKC", lzma.decompress(path.read_bytes()).decode())
    return _NOT_WRITING.sub("", text).split()


class Corpus:
    """The `ar-*.txt.xz` and `fa-*.txt.xz` files of a folder, and those in `vowelled` beside it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.running = {
            language: [word for path in sorted(folder.glob(f"{language}-*.txt.xz")) for word in read_words(path)]
            for language in ("ar", "fa")
        }
        self._distinct = {language: sorted(set(words)) for language, words in self.running.items()}

    def passage(self, language: str, count: int, random: Random) -> list[str]:
        words = self.running[language]
        start = random.randrange(len(words) - count)
        rare = self._distinct[language]  # or the model would trust its memory over the ink
        return [random.choice(rare) if random.random() < 0.12 else word for word in words[start : start + count]]

    def vowelled_passage(self, count: int, random: Random) -> list[str]:
        start = random.randrange(len(self.vowelled) - count)
        return self.vowelled[start : start + count]

    @cached_property
    def vowelled(self) -> list[str]:
        paths = sorted(self._folder.with_name("vowelled").glob("*.txt.xz"))
        return [word for path in paths for word in _VOWELLED_WORD.findall(lzma.decompress(path.read_bytes()).decode())]

    def name(self, random: Random) -> list[str]:
        """The words around some "son of" in the Arabic texts, which in a modern name go without it."""
        at = random.choice(self._sons)
        words = self.running["ar"][at - random.choice((1, 1, 2)) : at + random.choice((2, 3, 3))]
        keeps_lineage = random.random() < 0.4
        return [word for word in words if word.isalpha() and (keeps_lineage or word != "بن")] or ["محمد"]

    @cached_property
    def _sons(self) -> list[int]:
        return [at for at, word in enumerate(self.running["ar"]) if word == "بن" and at > 1]


@cache
def word_frequencies(language: str) -> dict[str, float]:
    """The commonest words of today's Arabic, Persian or Urdu, from the wordfreq package."""
    import wordfreq

    listed = islice(wordfreq.get_frequency_dict(language).items(), _COMMONEST_WORDS)
    return {word: share for word, share in listed if _SPELT_IN[language].fullmatch(word)}


@cache
def _flattened(language: str) -> tuple[list[str], list[float]]:
    frequencies = word_frequencies(language)
    return list(frequencies), list(accumulate(share**_FLATTENING for share in frequencies.values()))


@cache
def half_spaced_words() -> list[str]:
    """Persian words that today's spelling writes with a half-space."""
    import wordfreq

    listed = (word for word in wordfreq.get_frequency_dict("fa") if HALF_SPACE in word.strip(HALF_SPACE))
    return [word for word in listed if _SPELT_IN["fa"].fullmatch(word.replace(HALF_SPACE, ""))]


def modern_words(language: str, count: int, random: Random) -> list[str]:
    """In no order, and with rare words more often than in running text."""
    words, weights = _flattened(language)
    return random.choices(words, cum_weights=weights, k=count)
