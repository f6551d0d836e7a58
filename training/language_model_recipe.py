"""Counts the shipped character language model and word list from running text."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from random import Random

import numpy as np
import wordfreq

from analyzers.ocr.language_model import BITS, COST_UNIT, ORDER
from analyzers.ocr.symbols import BOUNDARY, SYMBOLS, spell
from analyzers.ocr.word_list import write_word_list
from analyzers.text.folding import words
from training.collection import KEPT_ASIDE, transcriptions
from training.corpus import Corpus, word_frequencies

_FEWEST_DETECTIONS = (0, 1, 5, 10, 25, 50, 80)  # by the length of the context
_MODERN_WORDS = {"ar": 450_000, "fa": 120_000, "ur": 80_000}
_PASHTO_SHARE = 0.4
_DISCOUNT = 0.9
_DIGIT_SHARE = 0.002  # most of the text has its numbers removed
_NASAL_KAF = 0.15  # of the chance of a plain kaf; there is no Ottoman text to count it in
_COST_STEP = 2  # coarser costs compress better
# Each source's share of the word list. The last three are today's words.
_LIST_SHARES = {"books": 0.4, "vowelled": 0.2, "ar": 0.28, "fa": 0.1, "ur": 0.02}
_FLATTENING = 0.75  # a power of each frequency, since any one book has other favourite words


def _words_of_books(data: Path, corpus: Corpus, random: Random) -> list[str]:
    """Return the classical corpus, and the training lines' transcriptions."""
    running = [*corpus.running["ar"], *corpus.running["fa"]]
    for archive in sorted((data / "train").glob("lines/*.zip")):
        for _, text, book in transcriptions(archive):
            if book not in KEPT_ASIDE and (not book.startswith("scribes") or random.random() < _PASHTO_SHARE):
                running += text.split()
    return running


def _running_words(data: Path) -> list[str]:
    """Return the words of books, and others drawn by today's frequencies."""
    random = Random(0)
    running = _words_of_books(data, Corpus(data / "text"), random)
    for language, count in _MODERN_WORDS.items():
        frequencies = word_frequencies(language)
        running += random.choices(list(frequencies), list(frequencies.values()), k=count)
    return running


def count_word_list(data: Path, out: Path) -> None:
    """Write the word list. It keeps even the rarest words, since its commonest third mends only half as many."""
    corpus = Corpus(data / "text")
    sources: dict[str, Mapping[str, float]] = {
        "books": _discounted(_words_of_books(data, corpus, Random(0))),
        "vowelled": _discounted(corpus.vowelled),
        **{language: wordfreq.get_frequency_dict(language) for language in _MODERN_WORDS},
    }
    frequencies: dict[bytes, float] = defaultdict(float)
    for name, source in sources.items():
        flattened = {word: count**_FLATTENING for word, count in _in_symbols(source).items()}
        total = sum(flattened.values())
        for word, weight in flattened.items():
            frequencies[word] += _LIST_SHARES[name] * weight / total
    write_word_list(frequencies, out)


def _discounted(running: Iterable[str]) -> dict[str, float]:
    """Return each word's count, less a discount, since a word that a typed book has once is often a slip."""
    return {word: count - _DISCOUNT for word, count in Counter(running).items()}


def _in_symbols(counts: Mapping[str, float]) -> dict[bytes, float]:
    """Return counts by folded spelling, without numbers or words in other scripts."""
    spelt: dict[bytes, float] = defaultdict(float)
    for raw, count in counts.items():
        for word in words(raw):
            if word.isalpha() and (symbols := spell(word)):
                spelt[bytes([*symbols, BOUNDARY])] += count
    return spelt


def count_language_model(data: Path, out: Path) -> None:
    """Write the character language model, smoothed by interpolated absolute discounting."""
    running = _running_words(data)
    spelt = {raw: [s for word in words(raw) for s in (*(spell(word) or ()), BOUNDARY)] for raw in set(running)}
    text = np.array([symbol for raw in running for symbol in spelt[raw]], np.int64)
    contexts = [np.zeros(1, np.int64)]
    counts = np.bincount(text, minlength=len(SYMBOLS)) + 1
    rows = [(counts / counts.sum())[None]]
    history = np.zeros(len(text) - ORDER, np.int64)
    for length in range(1, ORDER + 1):
        history |= text[ORDER - length : -length] << BITS * (length - 1)
        seen, which, detections = np.unique(history, return_inverse=True, return_counts=True)
        kept = detections >= _FEWEST_DETECTIONS[length]
        table = np.zeros((kept.sum(), len(SYMBOLS)))
        np.add.at(table, ((np.cumsum(kept) - 1)[which][kept[which]], text[ORDER:][kept[which]]), 1)
        shorter = rows[-1][np.searchsorted(contexts[-1], seen[kept] & ((1 << BITS * (length - 1)) - 1))]
        left = np.maximum(table - _DISCOUNT, 0) / (table.sum(axis=1, keepdims=True) + 3)
        contexts.append(seen[kept])
        rows.append(left + (1 - left.sum(axis=1, keepdims=True)) * shorter)
    probabilities = np.concatenate(rows)
    probabilities[:, SYMBOLS.index("0") :] = _DIGIT_SHARE
    probabilities[:, SYMBOLS.index("ڭ")] = _NASAL_KAF * probabilities[:, SYMBOLS.index("ك")] + _DIGIT_SHARE
    costs = np.rint(-np.log(np.maximum(probabilities, 5e-5)) / COST_UNIT / _COST_STEP) * _COST_STEP
    np.savez_compressed(out, context_steps=np.diff(np.concatenate(contexts), prepend=0), costs=costs.astype(np.uint8))
