"""The line model's second output: what a symbol carries, besides being that symbol.

A letter may have a vowel mark, a shadda, a dagger alef and a half-space after it, and a digit may be western. These
stay out of the stored posteriors, so search ignores them, and a transcription without them still teaches the letters.
"""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.ocr.alphabet import (
    ALPHABET,
    ARABIC_DIGITS,
    HALF_SPACE,
    MARKS,
    UNJOINED_HEH,
    VOWELS,
    WESTERN_DIGITS,
    as_written,
    pen_order,
)
from analyzers.text.joining import is_letter
from analyzers.text.vowel_marks import FATHATAN

WESTERN = "0"
TRAITS = MARKS + HALF_SPACE + WESTERN  # in the order of a model's outputs
HAS, UNTOLD, LACKS = 1, 0, -1
_LIKELY = 0.5  # a probability
_ON_ANY_LETTER = re.compile(f"([^{MARKS}{HALF_SPACE}])([{MARKS}{HALF_SPACE}]*)")
_BEFORE_LAST_ALEF = re.compile(r"\w[اى](?![^\W\d])")
_LAST_UNJOINED_HEH = re.compile(rf"{UNJOINED_HEH}(?![^\W\d])")
# Most types draw the marks of الله whether or not they were asked for. A mark on its heh shows that they were.
_DRAWN_UNASKED = re.compile(rf"(?<=لل)[{MARKS}]+(?=ه(?![\w{MARKS}]))")
_TO_WESTERN, _TO_ARABIC = str.maketrans(ARABIC_DIGITS, WESTERN_DIGITS), str.maketrans(WESTERN_DIGITS, ARABIC_DIGITS)


class Target(NamedTuple):
    """What a line model should make of a line, in pen order."""

    symbols: Array  # (symbols,): indices in the model's alphabet
    traits: Array  # (symbols, len(TRAITS)): HAS, LACKS or UNTOLD


def target_of(text: str, untold: str = TRAITS, alphabet: str = ALPHABET) -> Target:
    """Return what a model should be taught to read for a line with this transcription.

    `untold` lists the traits that the text cannot be trusted about. Symbols that the alphabet lacks are left out.
    """
    written = _ON_ANY_LETTER.findall(as_written(text))
    symbols, traits = [], []
    for index in pen_order("".join(character for character, _ in written)):
        character, carried = written[index]
        if (symbol := character.translate(_TO_WESTERN)) in alphabet:
            carried += WESTERN if character in WESTERN_DIGITS else ""
            symbols.append(alphabet.index(symbol))
            traits.append([HAS if trait in carried else LACKS for trait in TRAITS])
    told = np.array([trait not in untold for trait in TRAITS], np.int8)
    return Target(np.array(symbols, np.int64), np.array(traits, np.int8).reshape(-1, len(TRAITS)) * told)


def untold_by(transcription: str) -> str:
    """Return the traits that a person's transcription may have left out, or typed otherwise than the page has them."""
    untold = MARKS if set(transcription).isdisjoint(MARKS) else ""
    untold += "" if HALF_SPACE in transcription else HALF_SPACE
    return untold + ("" if set(transcription).isdisjoint(WESTERN_DIGITS) else WESTERN)


def with_traits(symbols: str, probabilities: Array) -> str:
    """Write out a word's symbols, in logical order, given the probabilities (symbols, len(TRAITS)) of their traits."""
    digits = [index for index, symbol in enumerate(symbols) if symbol in WESTERN_DIGITS]
    if digits and probabilities[digits, TRAITS.index(WESTERN)].mean() < _LIKELY:
        symbols = symbols.translate(_TO_ARABIC)
    symbols = _LAST_UNJOINED_HEH.sub("ه", symbols)
    if probabilities[:, :-1].max() < _LIKELY / 2:
        return symbols
    probabilities, written = _with_one_fathatan(probabilities, symbols), []
    for symbol, following, likely in zip(symbols, symbols[1:] + " ", probabilities.tolist(), strict=True):
        written.append(symbol + _carried_by_letter(likely, is_letter(following)) if is_letter(symbol) else symbol)
    return unicodedata.normalize("NFC", _DRAWN_UNASKED.sub("", "".join(written)))


def _with_one_fathatan(probabilities: Array, symbols: str) -> Array:
    """Return the probabilities with a tanwin given wholly to a word's last alef, or to the letter before it.

    Printers put it on either, so the model may share it between the two.
    """
    column, gathered = TRAITS.index(FATHATAN), probabilities.copy()
    for found in _BEFORE_LAST_ALEF.finditer(symbols):
        pair = probabilities[found.start() : found.end(), column]
        gathered[found.start() : found.end(), column] = pair.sum() * (np.arange(2) == pair.argmax())
    return gathered


def _carried_by_letter(likely: list[float], has_letter_after: bool) -> str:
    vowels, others = likely[: len(VOWELS)], zip(TRAITS[len(VOWELS) :], likely[len(VOWELS) :], strict=True)
    vowel = VOWELS[vowels.index(max(vowels))] if max(vowels) > _LIKELY else ""
    possible = MARKS + HALF_SPACE if has_letter_after else MARKS
    return vowel + "".join(trait for trait, probability in others if probability > _LIKELY and trait in possible)
