"""A typed text as words to align, and the parts of it that a page may have been copied from."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from analyzers.alignment.viterbi import Spelt
from analyzers.arrays import Array
from analyzers.ocr.alphabet import pen_order
from analyzers.ocr.posteriors import SYMBOL_COUNT
from analyzers.ocr.symbols import SYMBOL_INDEX, as_model_sees
from analyzers.text.folding import bare, is_arabic_script
from analyzers.text.signs import SIGNS

# Nats, to leave out a word: an editor's numbers and bracketed words are expected to be missing on the page.
_SKIP_WORD, _SKIP_LETTER, _SKIP_EDITORS = 7.0, 1.0, 1.5
NOTE_MARK = re.compile(r"[(\[]\d{1,3}[)\]]|[⁰¹²³⁴-⁹]+|۝\d{1,3}")  # or a verse's number
_GLUED_STOP = re.compile(r"(?<=[^\W\d]|[\u064b-\u0652\u0670])([.،؛:؟!]+)(?=[^\W\d])")
# A Latin word takes its brackets, its quotation marks and whatever else follows it short of a space or Arabic.
_GLUED_FOREIGN = re.compile(r'[(\[«"“]?\s?[A-Za-zÀ-ɏḀ-ỿ][^\s\u0620-\u06ff]*|[' + "".join(SIGNS) + "]")
_WITHOUT_SIGNS = str.maketrans(dict.fromkeys(SIGNS))
_LONGEST_BRACKET = 30  # words
_MOST_MARKS = 6  # characters of loose punctuation after a word; more is a rule or a row of dots
_GRAM = 4  # letters
_COMMONEST_GRAM = 300  # places in the text; a commoner one says little, and costs much
_LINES_TOGETHER, _PLACES_TRIED = 4, 2
_BIN, _MARGIN = 60, 300  # letters
_SHORT_TEXT = 4000  # letters, up to which all of the text is tried


@lru_cache(maxsize=1 << 14)
def symbols_of(word: str) -> list[int]:
    """Return a word's letters and digits in pen order. A Latin word, a sign or punctuation has none."""
    word = word.translate(_WITHOUT_SIGNS)
    letters = as_model_sees(bare("".join(word[index] for index in pen_order(word))))
    if is_foreign(word) and not any(map(is_arabic_script, letters)):
        return []
    return [SYMBOL_INDEX[letter] for letter in letters if letter in SYMBOL_INDEX]


def is_foreign(word: str) -> bool:
    """Return whether the word holds what posteriors cannot spell: letters of another script, or a sign such as ﷺ."""
    has_sign = any(character in SIGNS for character in word)
    return has_sign or any(letter.isalpha() and not is_arabic_script(letter) for letter in bare(word))


class TypedText:
    """`words` are as typed, each with the punctuation that follows it.

    Foreign words and their punctuation are left out, since the ink cannot be asked about them.
    """

    def __init__(self, text: str) -> None:
        self.words: list[str] = []
        spelt: list[list[int]] = []
        skips, bracket_ends = [], 0
        known: dict[str, tuple[list[int], bool]] = {}
        follows_foreign, marks = False, 0
        for word in split_words(text):
            if word not in known:
                known[word] = symbols_of(word), is_foreign(word)
            symbols, foreign = known[word]
            if "[" in word:
                bracket_ends = len(spelt) + _LONGEST_BRACKET
            if foreign:
                follows_foreign = True
            elif symbols:
                follows_foreign = follows_foreign and bare(word).isdecimal()  # as in "see page 12"
                is_editors = follows_foreign or len(spelt) < bracket_ends or NOTE_MARK.fullmatch(word)
                self.words.append(word)
                spelt.append(symbols)
                skips.append(_SKIP_EDITORS if is_editors else _SKIP_WORD + _SKIP_LETTER * len(symbols))
                marks = 0
            elif self.words and not follows_foreign and (marks := marks + len(word)) <= _MOST_MARKS:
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


def split_words(text: str) -> list[str]:
    """Return the words, parted also from note marks, signs and Latin words that were typed against them."""
    text = NOTE_MARK.sub(r" \g<0> ", unicodedata.normalize("NFC", text))
    text = _GLUED_FOREIGN.sub(r" \g<0> ", text)
    return _GLUED_STOP.sub(r"\1 ", text).split()


def _grams(symbols: Array) -> Array:
    count = max(len(symbols) - _GRAM + 1, 0)
    grams = np.zeros(count, np.int64)
    for place in range(_GRAM):
        grams = grams * SYMBOL_COUNT + symbols[place : place + count]
    return grams
