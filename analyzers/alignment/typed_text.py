"""A typed text as words to align, and the parts of it that a page may have been copied from."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from analyzers.alignment.viterbi import Spelt
from analyzers.arrays import Array
from analyzers.ocr.alphabet import pen_order
from analyzers.ocr.posteriors import SYMBOL_COUNT
from analyzers.ocr.symbols import SYMBOL_INDEX, as_model_sees
from analyzers.text.folding import bare

# Nats, to leave out a word: an editor's numbers and bracketed words are expected to be missing on the page.
_SKIP_WORD, _SKIP_LETTER, _SKIP_EDITORS = 7.0, 1.0, 1.5
_NOTE_MARK = re.compile(r"[(\[]\d{1,3}[)\]]|[⁰¹²³⁴-⁹]+")
_GLUED_STOP = re.compile(r"(?<=[^\W\d])([.،؛:؟!]+)(?=[^\W\d])")
_LONGEST_BRACKET = 30  # words
_GRAM = 4  # letters
_COMMONEST_GRAM = 300  # places in the text; a commoner one says little, and costs much
_LINES_TOGETHER, _PLACES_TRIED = 4, 2
_BIN, _MARGIN = 60, 300  # letters
_SHORT_TEXT = 4000  # letters, up to which all of the text is tried


def symbols_of(word: str) -> list[int]:
    """A typed word's letters and digits in pen order. It has none if it is Latin, a sign or punctuation."""
    if len(word) == 1 and len(bare(word)) > _GRAM:
        return []
    letters = as_model_sees(bare("".join(word[index] for index in pen_order(word))))
    return [SYMBOL_INDEX[letter] for letter in letters if letter in SYMBOL_INDEX]


class TypedText:
    """`words` are as typed. What has no symbols goes with the word before it."""

    def __init__(self, text: str) -> None:
        self.words: list[str] = []
        spelt: list[list[int]] = []
        skips, known, bracket_ends = [], {}, 0
        text = _GLUED_STOP.sub(r"\1 ", _NOTE_MARK.sub(r" \g<0> ", unicodedata.normalize("NFC", text)))
        for word in text.split():
            if word not in known:
                known[word] = symbols_of(word)
            if "[" in word:
                bracket_ends = len(spelt) + _LONGEST_BRACKET
            if known[word]:
                is_editors = len(spelt) < bracket_ends or _NOTE_MARK.fullmatch(word)
                self.words.append(word)
                spelt.append(known[word])
                skips.append(_SKIP_EDITORS if is_editors else _SKIP_WORD + _SKIP_LETTER * len(known[word]))
            elif self.words:
                self.words[-1] += " " + word
            if "]" in word:
                bracket_ends = 0
        self.spelt = Spelt.of(spelt or [[]], skips)
        grams = _grams(self.spelt.symbols)
        self._places = np.argsort(grams, kind="stable")
        self._sorted_grams = grams[self._places]

    def words_near(self, lines: Sequence[Array]) -> Array:
        """The numbers, in order, of the words that these lines may hold. A line is its symbols as read."""
        if len(self.spelt.symbols) <= _SHORT_TEXT:
            return np.arange(len(self.words))
        wanted: set[int] = set()
        for first in range(0, len(lines), _LINES_TOGETHER):
            read = np.concatenate(lines[first : first + _LINES_TOGETHER])
            for start in self._likely_starts(read):
                low, high = np.searchsorted(self.spelt.starts, (start - _MARGIN, start + len(read) + _MARGIN))
                wanted.update(range(low, min(high, len(self.words))))
        return np.array(sorted(wanted), np.int64)

    def _likely_starts(self, read: Array) -> list[int]:
        """Each shared run of letters votes for where the reading would start, and rare runs count most."""
        grams = _grams(read)
        lows, highs = (np.searchsorted(self._sorted_grams, grams, side) for side in ("left", "right"))
        votes = np.zeros(len(self.spelt.symbols) // _BIN + 2)
        for offset, (low, high) in enumerate(zip(lows, highs, strict=True)):
            if 0 < high - low <= _COMMONEST_GRAM:
                bins = (self._places[low:high] - offset).clip(0) // _BIN
                votes[bins] += np.log(len(votes) / (high - low) + 1)
        votes = votes[:-1] + votes[1:]
        starts: list[int] = []
        while len(starts) < _PLACES_TRIED and votes.any():
            best = int(votes.argmax())
            starts.append((best + 1) * _BIN)
            votes[max(best - 2, 0) : best + 3] = 0
        return starts


def _grams(symbols: Array) -> Array:
    count = max(len(symbols) - _GRAM + 1, 0)
    grams = np.zeros(count, np.int64)
    for place in range(_GRAM):
        grams = grams * SYMBOL_COUNT + symbols[place : place + count]
    return grams
