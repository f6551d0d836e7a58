"""Vowel marks: leaving them out of a text, and comparing two vowellings of a word.

For the analyser, a word's marks are a string with one code for each letter.

| Code | The letter has |
|---|---|
| `.` | No mark |
| `a`, `i`, `u`, `o` | Fatha, kasra, damma, sukun |
| `n` | Any tanwin |
| `A`, `I`, `U`, `N`, `S` | The same with a shadda; a shadda alone |
| `?` | Whatever the sentence gives it. Only a dictionary has this. |
"""

import re
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from analyzers.records import Word
from analyzers.text.folding import fold

UNMARKED, ANY_MARK, SHADDA_ALONE = ".", "?", "S"
SHADDA, FATHATAN = "\u0651", "\u064b"
_CODES = {"\u064e": "a", "\u0650": "i", "\u064f": "u", "\u0652": "o", "\u064b": "n", "\u064c": "n", "\u064d": "n"}
_SIGNS = {"a": "\u064e", "i": "\u0650", "u": "\u064f", "o": "\u0652"}
_MARK = re.compile("[\u064b-\u0652]")
_LETTER_WITH_MARKS = re.compile("([^\u064b-\u0652])([\u064b-\u0652]*)")
# Besides those: the dagger alef, rarer vowels, and the Quran's small letters and signs for recitation. A hamza or a
# madda is part of its letter. A sign that stands alone between spaces is a word, and stays.
_ALL_MARKS = "\u064b-\u0652\u0656-\u065e\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed\u08f0-\u08f2"
_LEFT_OUT = re.compile(f"(?<=\\S)[{_ALL_MARKS}]")
_CHARACTER_WITH_MARKS = re.compile(f"(.)([{_ALL_MARKS}\u0653-\u0655]*)", re.DOTALL)
_ARTICLE = re.compile("[وف]?(?:[بك]?ال|لل)")
# Every way to mark one letter: a vowel, a shadda, or both in the order of NFC.
MARKINGS = tuple(vowel + shadda for vowel, shadda in product(("", *_CODES), ("", SHADDA)) if vowel or shadda)
# How often a page's mark differs from the right analysis's, as by a misprint or a dictionary's slip.
_OTHER_MARK, _SHADDA_LEFT_OUT = 0.01, 0.05


class Vowelled(NamedTuple):
    """Two strings of one length."""

    letters: str
    marks: str

    def __str__(self) -> str:
        """Return the word as it is printed. A tanwin is left out."""
        signs = [(SHADDA if mark.isupper() else "") + _SIGNS.get(mark.lower(), "") for mark in self.marks]
        return "".join(letter + sign for letter, sign in zip(self.letters, signs, strict=True))


def has_marks(text: str) -> bool:
    return _MARK.search(text) is not None


def without_marks(text: str) -> str:
    """Return a word's spelling: without its short vowels, shaddas and tanwins, but with any dagger alef."""
    return _MARK.sub("", text)


def unvowelled(text: str) -> str:
    """Return a text as a book with no marks at all would print it. No word is left empty."""
    return _LEFT_OUT.sub("", text)


def unvowelled_words(words: Iterable[Word]) -> tuple[Word, ...]:
    """Return a line's words in their places, each `unvowelled`."""
    return tuple(word._replace(text=unvowelled(word.text)) for word in words)


def vowelled_offsets(text: str) -> list[int]:
    """Return the offset in a text of each offset in `unvowelled(text)`, its end too. Marks stay with their letter."""
    left_out = {mark.start() for mark in _LEFT_OUT.finditer(text)}
    return [at for at in range(len(text) + 1) if at not in left_out]


def markings_of(text: str) -> list[str]:
    """Return one of MARKINGS, or "", for each letter that a text folds to.

    Books differ in where they put a tanwin that goes with an alef, and in showing that a word's first letter, or the
    one after the article, takes over the sound before it. So that tanwin is moved back, and that shadda left out.
    """
    markings: list[str] = []
    for word in text.split():
        letters, of_word = "".join(filter(str.isalpha, fold(word))), marks_by_letter(word)
        if len(letters) > 1 and letters[-1] in "اي" and of_word[-1] == FATHATAN:
            of_word[-2:] = FATHATAN + SHADDA * (SHADDA in of_word[-2]), ""
        for at, marking in enumerate(of_word):
            is_assimilated = at == 0 or _ARTICLE.fullmatch(letters[:at])
            markings.append(marking.replace(SHADDA, "") if is_assimilated else marking)
    return markings


def marks_by_letter(text: str) -> list[str]:
    """Return one of MARKINGS, or "", for each letter that a text folds to, just as it is printed."""
    markings: list[str] = []
    for character, marks in _CHARACTER_WITH_MARKS.findall(text.replace("اﷲ", "ﷲ")):
        count = sum(map(str.isalpha, fold(character)))
        vowel = next((mark for mark in marks if mark in _CODES), "")
        markings += [""] * (count - 1) + [vowel + SHADDA * (SHADDA in marks)] * bool(count)
    return markings


def contradict(one: str, other: str) -> bool:
    """Return whether two markings cannot be of the same letter. No mark, or a shadda's missing vowel, says nothing."""
    vowels = one.replace(SHADDA, ""), other.replace(SHADDA, "")
    if all(vowels) and vowels[0] != vowels[1]:
        return True
    return bool(one and other) and (SHADDA in one) != (SHADDA in other)


def split_marks(word: str) -> Vowelled:
    """Part a word into its letters and their marks. A mark before the first letter is dropped."""
    letters, marks = "", ""
    for letter, signs in _LETTER_WITH_MARKS.findall(word):
        code = _CODES.get(signs.replace(SHADDA, "")[-1:], UNMARKED)
        if SHADDA in signs:
            code = SHADDA_ALONE if code in (UNMARKED, "o") else code.upper()
        letters, marks = letters + letter, marks + code
    return Vowelled(letters, marks)


def marks_fit(printed: str, expected: str) -> float:
    """Return how well printed marks fit those of an analysis: 1 unless they contradict them. Both have one length."""
    fit = 1.0
    for pair in zip(printed, expected, strict=True):
        fit *= _CONTRADICTIONS.get(pair, 1.0)
    return fit


def _fit_of(printed: str, expected: str) -> float:
    vowels = printed.lower(), expected.lower()
    if printed.isupper() and not expected.isupper():
        return _OTHER_MARK
    if vowels[0] != vowels[1] and set(vowels) <= set("aiuo"):
        return _OTHER_MARK
    return _SHADDA_LEFT_OUT if expected.isupper() and not printed.isupper() else 1.0


_CONTRADICTIONS = {pair: _fit_of(*pair) for pair in product("aiuonAIUNS", ".aiuoAIUS")}
