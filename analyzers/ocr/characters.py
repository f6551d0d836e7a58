"""A line's text as single characters from right to left, each with its vowel marks, so that two readings align."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from analyzers.ocr.alphabet import DAGGER_ALEF, HALF_SPACE, pen_order
from analyzers.ocr.symbols import as_model_sees
from analyzers.ocr.text_layer import MIRRORED, Placed
from analyzers.records import Track, Word
from analyzers.text.folding import fold, is_arabic_script
from analyzers.text.signs import SIGNS
from analyzers.text.vowel_marks import SHADDA

TATWEEL = "ـ"
UNKNOWN = "\ufffd"  # stands for a glyph whose character in the layer cannot be what is drawn
_OTHER_SIGNS = frozenset("+=<>×÷°$€£۝") | set(SIGNS) | {HALF_SPACE}  # that are believed, besides punctuation
_NARROWEST_SPACE = 0.06  # line heights. In the training books, a space takes over 0.1 or under 0.03.
_VOWEL = re.compile("[\u064b-\u0650\u0652]")


class Character(NamedTuple):
    text: str
    marks: str = ""
    start: float = 0.0  # places on the line; only a layer knows them
    end: float = 0.0
    is_before_a_space: bool = False  # in a layer

    @property
    def key(self) -> str:
        """What two readings must share to agree: the posteriors' symbol, or a sign whichever way it faces."""
        return _key(self.text)

    def distance_to(self, word: Word) -> float:
        """Return how far outside the word its middle lies, in the line's lengths."""
        middle = (self.start + self.end) / 2
        return max(word.start - middle, middle - word.end, 0.0)


def from_words(words: Sequence[Word]) -> tuple[list[Character], list[Word]]:
    """Return the characters of words that are in order from the right, and the word that each belongs to."""
    characters: list[Character] = []
    owners: list[Word] = []
    for word in words:
        its_own = _parted("".join(word.text[index] for index in pen_order(word.text)), 0.0, 0.0)
        characters += its_own
        owners += [word] * len(its_own)
    return characters, owners


def from_layer(placed: Sequence[Placed], seen: str) -> list[Character]:
    """Return the characters of a line's glyphs, without spaces. `seen` has the keys of what the picture shows.

    Many files store a ligature's letters backward, and the picture says which way round they go.
    """
    clusters, loose_marks = [], []
    for (start, end), glyphs in groupby(placed, key=lambda glyph: glyph[:2]):  # a ligature's letters share one box
        text = "".join(_plain(glyph.text) for glyph in glyphs)
        if text and all(map(_is_mark, text)):
            loose_marks.append(Placed(start, end, text))
        elif text:
            clusters.append(Placed(start, end, text))
    clusters = _without_kashidas(sorted(clusters, key=lambda cluster: cluster.middle))
    characters = []
    for start, end, text in _turned_to_fit(clusters, seen):
        characters += _parted(text, start, end)
    return _with_loose_marks(characters, loose_marks)


def with_spaces(characters: Sequence[Character], placed: Sequence[Placed], track: Track) -> list[Character]:
    """Return a layer's characters, each saying whether one of the line's spaces follows it.

    A space must take up room, since many files hang vowel marks on spaces that take none.
    """
    spaces, spaced = [glyph.middle for glyph in placed if glyph.text.isspace()], list(characters)
    for n, (before, after) in enumerate(pairwise(characters)):
        is_wide = (after.start - before.end) * track.length > _NARROWEST_SPACE * track.height
        if is_wide and any(before.start < space < after.end for space in spaces):
            spaced[n] = before._replace(is_before_a_space=True)
    return spaced


def marked_like(words: Sequence[Word], pattern: Sequence[Word]) -> list[Word]:
    """Return the words with the marks, half-spaces and digits' script of `pattern`, which is on the same ink.

    Both are in order from the right. The words' own marks and half-spaces are dropped.
    """
    (characters, owners), given = from_words(words), from_words(pattern)[0]
    texts = ["" if character.text == HALF_SPACE else in_script_of(character.text, given) for character in characters]
    for step in Levenshtein.opcodes([each.key for each in given], [each.key for each in characters]):
        if step.tag == "equal":
            for offset, character in enumerate(given[step.src_start : step.src_end]):
                place = step.dest_start + offset
                texts[place] = (texts[place] or character.text) + character.marks
        elif step.tag == "delete" and given[step.src_start].text == HALF_SPACE and step.dest_start:
            texts[step.dest_start - 1] += HALF_SPACE
    spelt = dict.fromkeys(words, "")
    for word, text in zip(owners, texts, strict=True):
        spelt[word] += text
    return [word._replace(text=logical(text)) for word, text in spelt.items() if text.strip(HALF_SPACE)]


def in_script_of(character: str, others: Sequence[Character | None]) -> str:
    """Return a digit in the script of the first digit among `others`. Anything else is returned as it is."""
    digit = next((other.text for other in others if other and other.text.isdecimal()), None)
    return chr(ord(digit) - int(digit) + int(character)) if digit and character.isdecimal() else character


def logical(from_right: str) -> str:
    """Return a word's text as it is stored, from its characters in order from the right."""
    text = from_right.strip(HALF_SPACE).lstrip(TATWEEL)
    return unicodedata.normalize("NFC", "".join(text[index] for index in pen_order(text)))


def with_marks_of(own: Sequence[str], lent: Sequence[str]) -> list[str]:
    """Return the marks of each letter of a word, from the model's `own` and those that a layer has `lent`.

    A layer that has as many marks is taken to be complete. Otherwise it lacks some glyphs, and the model's fill in.
    """
    if any(len(_VOWEL.findall(marks)) > 1 for marks in lent):  # no letter has two, so they are mapped wrongly
        return list(own)
    if len("".join(lent)) >= len("".join(own)):
        return list(lent)
    merged = []
    for place, (ours, theirs) in enumerate(zip(own, lent, strict=True)):
        beside = (other for other in (place - 1, place + 1) if 0 <= other < len(own))
        moved = "".join(mark for other in beside for mark in lent[other] if mark not in own[other])
        has_vowel = _VOWEL.search(theirs)
        kept = (mark for mark in ours if mark not in theirs + moved and (mark in SHADDA + DAGGER_ALEF or not has_vowel))
        merged.append(theirs + "".join(kept))
    return merged


@cache
def _key(character: str) -> str:
    folded = as_model_sees(fold(character))
    return folded if len(folded) == 1 and folded.isalnum() else min(character, character.translate(MIRRORED))


@cache
def _is_mark(character: str) -> bool:
    return unicodedata.category(character) == "Mn" or character in "ۥۦ"


@cache
def _plain(glyph: str) -> str:
    """Return a glyph's text without presentation forms or spaces, and with UNKNOWN for what is no Arabic type."""
    plain = glyph if glyph in SIGNS else unicodedata.normalize("NFKC", glyph)
    if len(plain) > 1:
        plain = plain.lstrip(TATWEEL)  # the medial form of a vowel mark
    text = ""
    for character in plain:
        kind = unicodedata.category(character)
        if kind[0] == "P" or character.isdecimal() or character in _OTHER_SIGNS or is_arabic_script(character):
            text += character
        elif kind != "Cf" and kind != "Mn" and not character.isspace():
            text += UNKNOWN
    return text


def _parted(text: str, start: float, end: float) -> list[Character]:
    """Part a text into characters that share its place equally. A mark goes with the one before it, or the first."""
    letters = [character for character in text if not _is_mark(character)]
    marks, count = [""] * len(letters), 0
    for character in text if letters else "":
        if _is_mark(character):
            marks[max(count - 1, 0)] += character
        else:
            count += 1
    step = (end - start) / max(len(letters), 1)
    return [Character(letter, marks[n], start + n * step, start + (n + 1) * step) for n, letter in enumerate(letters)]


def _without_kashidas(clusters: list[Placed]) -> list[Placed]:
    """Drop the strokes that only lengthen a word, but not that of هـ, which follows the digits of a year."""
    kept: list[Placed] = []
    for cluster in clusters:
        before = "".join(each.text for each in kept[-2:])
        if cluster.text != TATWEEL or (before[-1:] == "ه" and before[-2:-1].isdecimal()):
            kept.append(cluster)
    return kept


def _turned_to_fit(clusters: list[Placed], seen: str) -> list[Placed]:
    """Reverse each ligature that then fits the picture better. An alef and a lam are tried even if they lie apart."""
    texts = [cluster.text for cluster in clusters]

    def distance(candidate: list[str]) -> int:
        return Levenshtein.distance("".join([_keys(text) for text in candidate]), seen)

    texts = min(texts, [text[::-1] for text in texts], key=distance)
    for n, (text, following) in enumerate(pairwise([*texts, ""])):
        if len(text) > 1:
            texts = min(texts, [*texts[:n], text[::-1], *texts[n + 1 :]], key=distance)
        elif (_keys(text), following) == ("ا", "ل"):
            texts = min(texts, [*texts[:n], following, text, *texts[n + 2 :]], key=distance)
    return [cluster._replace(text=text) for cluster, text in zip(clusters, texts, strict=True)]


@cache
def _keys(text: str) -> str:
    return "".join(_key(character) for character in text if not _is_mark(character))


def _with_loose_marks(characters: list[Character], marks: Sequence[Placed]) -> list[Character]:
    """Give each mark to the letter under it. Files store them in any order, and at times far from their words."""
    letters = [n for n, character in enumerate(characters) if character.text.isalpha() or character.text == UNKNOWN]
    for mark in marks if letters else ():
        under = min(letters, key=lambda n: max(characters[n].start - mark.middle, mark.middle - characters[n].end))
        added = "".join(sign for sign in mark.text if sign not in characters[under].marks)  # bold may be drawn twice
        characters[under] = characters[under]._replace(marks=characters[under].marks + added)
    return characters
