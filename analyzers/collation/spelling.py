"""Tells the differences that leave the words as they are: of spelling, vowel marks and punctuation."""

import re
from typing import Literal

from analyzers.text.folding import bare, words
from analyzers.text.signs import SIGNS
from analyzers.text.spellings import may_be_name_without_alef, standard_words
from analyzers.text.vowel_marks import contradict, has_marks, markings_of
from analyzers.text.written import written_words

Aspect = Literal["letters", "spaces", "vowel marks", "punctuation"]

_NOT_PUNCTUATION = re.compile(r"[\w\s\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed\u200c-\u200f]")
_SAME_PUNCTUATION = str.maketrans({",": "،", ";": "؛", "?": "؟", **dict.fromkeys("«»“”", '"'), **dict.fromkeys(SIGNS)})
_BLESSINGS = {bare(blessing) for blessing in SIGNS.values()}
_ABBREVIATED_BLESSINGS = {"ص", "صلعم", "صلع", "ع", "عم", "رض", "رضه", "رح", "ره", "قده", "ج"}
_SON_OF = re.compile("^(و?)ابن$")


def is_same_wording(ours: str, theirs: str) -> bool:
    """Return whether two texts have the same words, however those are spelt, spaced or abbreviated."""
    folded = bare(ours), bare(theirs)
    shorter, longer = sorted(folded, key=len)
    if shorter == longer or (shorter in _ABBREVIATED_BLESSINGS and longer in _BLESSINGS):
        return True
    return bool(shorter) and _in_one_spelling(ours) == _in_one_spelling(theirs)


def minor_aspect(ours: str, theirs: str) -> Aspect | None:
    """Return the first respect in which two texts of the same wording differ, or None if they do not.

    A vowel mark counts only against another on the same letter, since most copies leave most marks out.
    """
    if _as_written(ours) != _as_written(theirs):
        return "letters"
    if words(ours) != words(theirs):
        return "spaces"
    if has_marks(ours) and has_marks(theirs) and any(map(contradict, markings_of(ours), markings_of(theirs))):
        return "vowel marks"
    punctuation = {_NOT_PUNCTUATION.sub("", text.translate(_SAME_PUNCTUATION)) for text in (ours, theirs)}
    return "punctuation" if len(punctuation) > 1 else None


def _as_written(text: str) -> str:
    return "".join(written_words(text))


def _in_one_spelling(text: str) -> str:
    spelt = []
    for word in standard_words(text):
        word = _SON_OF.sub(r"\1بن", word).removesuffix("ء") if word.endswith(("اء", "ابن")) else word
        spelt.append(word[:2] + word[2:].replace("ا", "") if may_be_name_without_alef(word) else word)
    return "".join(spelt)
