"""Improves the line model's words from a PDF's text layer, wherever the ink bears the layer out.

A layer may be right, mapped to the wrong characters, or another program's OCR. So the model's words are the frame: they
say where the spaces are, and the layer's characters are aligned with theirs from the right. A word takes the layer's
letters only if the line's posteriors fit them nearly as well as its own. Drawn type may add a space.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from analyzers.arrays import Array
from analyzers.ocr import posteriors
from analyzers.ocr.alphabet import HALF_SPACE, LATIN_WORD
from analyzers.ocr.characters import (
    UNKNOWN,
    Character,
    from_layer,
    from_words,
    in_script_of,
    logical,
    with_marks_of,
    with_spaces,
)
from analyzers.ocr.ctc import ctc_cost
from analyzers.ocr.latin_words import CLOSING, OPENING, is_arabic_letter, latin_runs, room_of, spelt_run
from analyzers.ocr.symbols import SYMBOL_INDEX
from analyzers.ocr.text_layer import MIRRORED, Glyph, Placed, place_on_lines, words_of
from analyzers.ocr.vote import in_logical_order, is_latin
from analyzers.records import Line, Word
from analyzers.text.joining import joins
from analyzers.text.signs import SIGNS

# By how many nats a layer's letters may fit the ink worse than the model's. Type that drew the picture is rarely a near
# miss: in the training books its corrections cost up to 7, and its own faults 8 or more. A hidden layer is only a
# second reader, which mistakes dots too.
_DRAWN_MARGIN, _HIDDEN_MARGIN = 7.0, 2.0
_LEAST_AGREEMENT = 0.8  # with the plainly read words. The margin shrinks to nothing there, and no less is used.
_PLAIN, _FEWEST_LETTERS = 0.9, 3  # the confidence and length of such a word
_BELIEVED = 0.97  # the highest confidence that a layer gives
_LEAST_MARKS_SEEN = 0.3  # of a hidden layer's, or the picture may not have them at all
_CONTRADICTED = 2  # how many more times the model must read a marking otherwise than alike, for it to be refused
_ALIKE_FOR_MARKS = 0.5  # the share of a word's characters that a layer must have right, to lend their marks
_FARTHEST = 0.8  # line heights from a word, for a character that the model missed to join it
_ARABIC_SIGNS = str.maketrans(",;?%", "،؛؟٪")
_FROM_SYMBOL_FONTS = frozenset(SIGNS) | set("\ufd3e\ufd3f۝")  # a layer has these as anything, or not at all


class _Pair(NamedTuple):
    """Two characters at one place. Either is None where only the other reading has one."""

    ours: Character | None
    theirs: Character | None

    @property
    def agrees(self) -> bool:
        return bool(self.ours and self.theirs and self.ours.key == self.theirs.key)

    @property
    def letter(self) -> Character | None:
        """The layer's character, if both readings have one letter here."""
        return self.theirs if self.agrees and self.theirs and self.theirs.text.isalpha() else None


class _Aligned(NamedTuple):
    """A line's two readings side by side."""

    latin: list[Word]  # the layer's, where the model saw Latin words
    replaced: list[Word]  # the model's words under those
    pairs: dict[Word, list[_Pair]]  # for each other word of the model's, from the right


class _Trust(NamedTuple):
    """How far one page's layer is believed."""

    is_drawn: bool
    share: float  # of the full margin, from 0 to 1
    refused_marks: set[str]  # each is all that the layer puts on one letter


def with_text_layer(lines: Sequence[Line], glyphs: Sequence[Glyph]) -> list[Line]:
    """Return the lines, which need their posteriors, with what a page's layer adds to them."""
    aligned = [_align(line, placed) for line, placed in zip(lines, place_on_lines(glyphs, lines), strict=True)]
    room = (_agreement(aligned) - _LEAST_AGREEMENT) / (1 - _LEAST_AGREEMENT)
    if room < 0:
        return list(lines)
    is_drawn = 2 * sum(glyph.is_drawn for glyph in glyphs) > len(glyphs)
    trust = _Trust(is_drawn, room, _refused_marks(aligned, is_drawn))
    return [_settle_line(line, its_own, trust) for line, its_own in zip(lines, aligned, strict=True)]


def _align(line: Line, placed: list[Placed]) -> _Aligned:
    if not placed:
        return _Aligned([], list(line.words), {})
    latin, replaced = _latin_words(line, placed)
    words = sorted((word for word in line.words if word not in replaced), key=lambda word: word.middle)
    rest = [glyph for glyph in placed if not any(word.start <= glyph.middle <= word.end for word in latin)]
    ours, owners = from_words(words)
    theirs = with_spaces(from_layer(rest, "".join(character.key for character in ours)), rest, line.track)
    pairs: dict[Word, list[_Pair]] = {word: [] for word in words}
    reach = _FARTHEST * line.track.height / line.track.length
    for step in Levenshtein.opcodes([each.key for each in ours], [each.key for each in theirs]):
        own, other = range(step.src_start, step.src_end), theirs[step.dest_start : step.dest_end]
        for offset, index in enumerate(own):
            pairs[owners[index]].append(_Pair(ours[index], other[offset] if other else None))
        if not own and owners:
            # What the model missed is shared between the words on either side, at its widest gap.
            around = theirs[max(step.dest_start - 1, 0) : step.dest_end + 1]
            widest = max(pairwise(around), key=lambda two: two[1].start - two[0].end, default=around * 2)[1]
            for character in other:
                owner = owners[np.clip(own.start - (character.start < widest.start), 0, len(owners) - 1)]
                if character.distance_to(owner) < reach:
                    pairs[owner].append(_Pair(None, character))
    return _Aligned(latin, replaced, pairs)


def _latin_words(line: Line, placed: list[Placed]) -> tuple[list[Word], list[Word]]:
    """Return the layer's words that spell what the model saw as Latin, and the model's words that they replace."""
    latin, replaced = [], []
    if runs := latin_runs(line.words):
        # With its Arabic letters taken out, a line is spelt from the left.
        others = [glyph._replace(text=" ") if is_arabic_letter(glyph.text[0]) else glyph for glyph in placed]
        spelt = words_of(others, line.track, _BELIEVED)[::-1]
    for run in runs:
        start, end = room_of(run, line.words)
        theirs = [word for word in spelt if start <= word.middle <= end]
        if any(map(is_latin, theirs)):
            latin += spelt_run(run, theirs, line.words)
            replaced += run
    return latin, replaced


def _agreement(aligned: Sequence[_Aligned]) -> float:
    """Return the share of the plainly read words that the layer spells alike, on the lines where it has any text."""
    agreed = plain = sum(len(line.latin) for line in aligned)
    for line in aligned:
        for word, pairs in line.pairs.items():
            letters = _symbols([pair.ours for pair in pairs])
            if LATIN_WORD in word.text or (word.confidence > _PLAIN and len(letters) >= _FEWEST_LETTERS):
                plain += 1
                agreed += bool(letters) and letters == _symbols([pair.theirs for pair in pairs])
    return agreed / plain if plain else 0.0


def _refused_marks(aligned: Sequence[_Aligned], is_drawn: bool) -> set[str]:
    """Return the markings of a page's layer that the model's own do not bear out.

    A font may map one mark to another wherever it stands. A hidden layer may have marks that were never printed.
    """
    votes, seen, marked = Counter[str](), 1, 1  # one is granted
    for line in aligned:
        for ours, theirs in chain.from_iterable(line.pairs.values()):
            if ours and theirs and theirs.marks:
                votes[theirs.marks] += 0 if not ours.marks else 1 if set(ours.marks) == set(theirs.marks) else -1
                seen, marked = seen + any(mark in ours.marks for mark in theirs.marks), marked + 1
    is_printed = is_drawn or seen > _LEAST_MARKS_SEEN * marked
    return {marks for marks, count in votes.items() if count <= -_CONTRADICTED or not is_printed}


def _settle_line(line: Line, aligned: _Aligned, trust: _Trust) -> Line:
    if not (aligned.pairs or aligned.latin) or not line.letters:
        return line
    costs = posteriors.unpack(posteriors.as_array(line.letters))[0]
    settled = list(aligned.latin or aligned.replaced)
    words = _parted_at_spaces(aligned.pairs) if trust.is_drawn else aligned.pairs
    for word, pairs in words.items():
        settled.append(_settle_word(word, pairs, _frames_round(word, [*words, *aligned.replaced], costs), trust))
    return replace(line, words=in_logical_order(word for word in settled if word.text))


def _parted_at_spaces(words: dict[Word, list[_Pair]]) -> dict[Word, list[_Pair]]:
    """Return a line's words, parted where the layer has a space that the model took for a mere gap, as in و ذلك.

    A layer that runs two of the line's words together has its spaces wrong, and parts none.
    """
    for one, other in pairwise(words.values()):
        if one and other and (last := one[-1].letter) and other[0].letter and not last.is_before_a_space:
            return words
    parted = {}
    for word, pairs in words.items():
        first = 0
        for at, (before, after) in enumerate(pairwise(pair.letter for pair in pairs), 1):
            is_spaced = before and after and before.is_before_a_space and not joins(before.text, after.text)
            if before and is_spaced and word.start < before.end < word.end:
                parted[word._replace(text=_as_read(pairs[first:at]), end=round(before.end, 4))] = pairs[first:at]
                word, first = word._replace(text=_as_read(pairs[at:]), start=round(before.end, 4)), at
        parted[word] = pairs[first:]
    return parted


def _as_read(pairs: Sequence[_Pair]) -> str:
    return logical("".join(ours.text + ours.marks for ours, _ in pairs if ours))


def _frames_round(word: Word, line: Sequence[Word], costs: Array) -> Array:
    """Return the costs of all the frames between a word's neighbours, since a missed letter may lie outside it."""
    start, end = room_of([word], line)
    return costs[int(start * len(costs)) : math.ceil(end * len(costs))]


def _settle_word(word: Word, pairs: list[_Pair], costs: Array, trust: _Trust) -> Word:
    """Return the word in the layer's letters if the ink bears them out, and otherwise in its own."""
    pairs = [
        _Pair(ours, theirs._replace(marks="") if theirs and theirs.marks in trust.refused_marks else theirs)
        for ours, theirs in pairs
    ]
    if any(pair.theirs and pair.theirs.text != UNKNOWN for pair in pairs):
        offered = [_choose(pair, trust.is_drawn) for pair in pairs]
        ours, theirs = _symbols([pair.ours for pair in pairs]), _symbols(offered)
        if ours == theirs:
            confidence = 1 - (1 - word.confidence) * (1 - _BELIEVED / 2)  # the second reader counts for half
            return Word(_spell(pairs, offered), word.start, word.end, round(confidence, 3), "layer")
        excess = ctc_cost(costs, np.array(theirs, np.int64)) - ctc_cost(costs, np.array(ours, np.int64))
        # Drawn type too loses letters, where a ligature is mapped to one of its own.
        margin = trust.share * (_DRAWN_MARGIN if trust.is_drawn and len(theirs) >= len(ours) else _HIDDEN_MARGIN)
        if excess < margin:
            confidence = min(1 / (1 + math.exp(excess - margin)), _BELIEVED)
            return Word(_spell(pairs, offered), word.start, word.end, round(confidence, 3), "layer")
    if sum(pair.agrees for pair in pairs) > _ALIKE_FOR_MARKS * len(pairs):
        return word._replace(text=_spell(pairs, [pair.ours for pair in pairs]))
    return word


def _choose(pair: _Pair, is_drawn: bool) -> Character | None:
    """Return what stands at one place, given that the word's letters are the layer's.

    Posteriors do not tell a hamza's seat, a final letter's dots or one sign from another. There only drawn type is
    believed. Even that says nothing of which way a bracket faces, or in which script a digit or comma is printed.
    """
    ours, theirs = pair
    if (theirs and theirs.text == UNKNOWN) or (ours and ours.text in _FROM_SYMBOL_FONTS | {LATIN_WORD, HALF_SPACE}):
        return ours
    if ours and theirs and theirs.text.translate(_ARABIC_SIGNS) == ours.text != theirs.text:
        return ours
    if pair.agrees:
        return theirs if is_drawn and theirs and theirs.text.isalpha() else ours
    if is_drawn or (theirs and theirs.key.isalnum()):
        return theirs
    return None if ours and ours.key.isalnum() else ours


def _symbols(characters: Sequence[Character | None]) -> list[int]:
    return [SYMBOL_INDEX[each.key] for each in characters if each and each.key in SYMBOL_INDEX]


def _spell(pairs: Sequence[_Pair], chosen: Sequence[Character | None]) -> str:
    """Return the text, in logical order, of one chosen character for each pair, with the marks of both readings."""
    kept = [(pair, character) for pair, character in zip(pairs, chosen, strict=True) if character]
    own_marks = [pair.ours.marks if pair.ours else "" for pair, _ in kept]
    lent_marks = [pair.theirs.marks if pair.theirs and pair.theirs.key == each.key else "" for pair, each in kept]
    letters, text = [character.text for _, character in kept], ""
    for place, marks in enumerate(with_marks_of(own_marks, lent_marks)):
        pair, character = kept[place]
        if character is pair.ours or character.text.isalpha():
            text += character.text + marks
        elif character.text.isdecimal():
            text += in_script_of(character.text, [ours for ours, _ in pairs])
        else:
            text += _sign_in_place(character.text, "".join(letters[:place]), "".join(letters[place + 1 :]))
    return logical(text)


def _sign_in_place(sign: str, before: str, after: str) -> str:
    """Return a layer's sign as it must stand between these parts of a word. A bracket is turned to face the word."""
    if before[-1:].isalpha() and after[:1].isalpha() and sign != HALF_SPACE:
        return ""  # the picture shows no break there, so it is a vowel mark that was mapped wrongly
    is_first, is_last = (not any(map(str.isalnum, side)) for side in (before, after))
    faces_away = (sign in CLOSING and is_first and not is_last) or (sign in OPENING and is_last and not is_first)
    return sign.translate(MIRRORED) if faces_away else sign
