"""Words as they are written: without vowel marks, but with what folding drops and a philologist would keep.

A written word always folds to the word in the same place of `folding.words`.
"""

import re
import unicodedata
from functools import lru_cache

from analyzers.text.folding import HALF_RINGS, fold, words
from analyzers.text.signs import SIGNS
from analyzers.text.vowel_marks import has_marks, marks_by_letter

DAGGER = "\u0670"  # a small alef above the line, where old spelling leaves the letter out
FLOATING_HAMZA = "\u0654"  # on no letter, as the Quran has it
APOSTROPHE = "ʼ"  # any sign for ayn or hamza in Latin letters
APART = "\u200c"  # where a word is written in two pieces
_IN_A_SIGN = "\u2060"  # after each word that a sign stands for

_KEPT = "أإآؤئةىۀەھےۓ" + DAGGER
_WORD = re.compile(f"\\d+|(?:[^\\W\\d_]|[{DAGGER}{FLOATING_HAMZA}{_IN_A_SIGN}])+")
_VOWELS = "[\u064b-\u0652]*"
_HAMZA_ON_YEH = re.compile(f"[ىی]{_VOWELS}{FLOATING_HAMZA}")
_HAMZA_ON_A_LETTER = re.compile(f"(?<=[^ـ\u064b-\u0652])({_VOWELS}){FLOATING_HAMZA}")
# Today's spelling has no alef in these places either, so there the dagger is a vowel mark.
_SILENT_DAGGER = re.compile(
    "|".join(
        (
            f"(?<=[ىي]){DAGGER}$",  # موسىٰ
            f"(?<=[اآ]){DAGGER}|{DAGGER}(?=ا.)",
            f"(?<=[لاإ]ل){DAGGER}(?=ه)",  # اللّٰه, إلٰه
            f"(?<=ه){DAGGER}(?=ذ|ؤل|كذ)",  # هٰذا, هٰؤلاء, هٰكذا
            f"(?<=ذ){DAGGER}(?=لك)",
            f"(?:(?<=^ل)|(?<=^[وف]ل)){DAGGER}(?=كن)",
            f"(?<=ول){DAGGER}(?=ئك)",
            f"(?<=رحم){DAGGER}(?=ن)",
            f"(?<=^ط){DAGGER}(?=ه{DAGGER}?$)|(?<=^ط{DAGGER}ه){DAGGER}$",
        )
    )
)
# Typists and printers swap these so freely that nobody takes them for another spelling.
_EVERYDAY = str.maketrans("أإآةۀى", "اااههي")


def _as_written(character: str) -> str:
    if character in _KEPT or character == FLOATING_HAMZA:
        return character
    if character in HALF_RINGS:
        return APOSTROPHE
    if character in SIGNS:
        return "".join(f" {word}{_IN_A_SIGN} " for word in SIGNS[character].split())
    folded, composed = fold(character), unicodedata.normalize("NFKC", character)
    if folded and composed != character:  # a presentation form
        return "".join(map(_as_written, composed))
    is_latin = len(folded) == 1 and folded.isascii() and folded.isalpha()
    return character.lower()[0] if is_latin else folded


@lru_cache(maxsize=1 << 15)
def written_words(text: str) -> tuple[str, ...]:
    folded = words(text)
    text = _HAMZA_ON_YEH.sub("ئ", unicodedata.normalize("NFC", text.replace("اﷲ", "ﷲ")))
    text = "".join(map(_as_written, _HAMZA_ON_A_LETTER.sub(r"\1", text)))
    written = [_SILENT_DAGGER.sub("", word) for word in _WORD.findall(text) if fold(word)]
    # Some rare characters part words in one form and not in the other.
    return tuple(written if list(map(fold, written)) == folded else folded)


def vowelled_words(text: str) -> tuple[str, ...]:
    """Return `written_words`, each with the short vowels, shaddas and tanwins that the text gives it."""
    if not has_marks(text):
        return written_words(text)
    markings, vowelled = iter(marks_by_letter(text)), []
    for word in written_words(text):
        vowelled.append("".join(letter + next(markings, "") if fold(letter).isalpha() else letter for letter in word))
    return tuple(vowelled)


def distinctive(written: str) -> str:
    """What makes a written word another spelling than its fellows: all but the hamza of alef, and final dots."""
    return written.translate(_EVERYDAY)
