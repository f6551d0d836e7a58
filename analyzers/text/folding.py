"""Spellings that typists and printers swap, merged into one form. Folding is for terms only."""

import re
import unicodedata

from analyzers.text.signs import SIGNS

HALF_RINGS = "ʿʾʻʼʽʹ"  # ayn and hamza in Latin letters; Unicode counts them as letters
APOSTROPHES = "'‘’‛`′"  # which stand for them too, but also part words: l'histoire
_SAME_LETTER = str.maketrans(
    {
        **dict.fromkeys("أإآٱٲٳ", "ا"),
        **dict.fromkeys("ىیئےۓ", "ي"),
        **dict.fromkeys("ةۀۂۃہھە", "ه"),
        **dict.fromkeys("کڪ", "ك"),
        "ؤ": "و",
        "ı": "i",  # Turkic capitals fold to i
        "ـ": None,
        "ۥ": None,
        "ۦ": None,
        **dict.fromkeys(HALF_RINGS),
    }
)
_WORD = re.compile(r"\d+|[^\W\d_]+")
# Persian writes these joined to the word, after a non-joiner, or after a space.
_LOOSE_SUFFIX = re.compile("(?:ها(?:ي(?:ي|م|ت|ش|مان|تان|شان)?)?|تر(?:ين)?)")
_LOOSE_PREFIXES = ("مي", "نمي")
_ENDS_LOOSELY = re.compile(f"(?<=..){_LOOSE_SUFFIX.pattern}$")
_SHORTEST_HOST = 2


def _fold_character(character: str) -> str:
    if character.isdecimal():
        return str(unicodedata.decimal(character))
    if character in SIGNS:
        return f" {fold(SIGNS[character])} "
    if "\ufe70" <= character <= "\ufe7f" or "\ufc5e" <= character <= "\ufc63":
        return ""  # vowel marks, whose compatibility form starts with a space
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    kept = (c for c in plain if unicodedata.category(c) not in ("Mn", "Cf"))
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in kept).translate(_SAME_LETTER)


class _Folds(dict[int, str]):
    def __missing__(self, code: int) -> str:
        return self.setdefault(code, _fold_character(chr(code)))


_FOLDS = _Folds()


def fold(text: str) -> str:
    return text.replace("اﷲ", "ﷲ").translate(_FOLDS)  # some fonts leave the alef out of the ligature


def words(text: str) -> list[str]:
    """The folded words and numbers of a text, without punctuation."""
    return _WORD.findall(fold(text))


def bare(text: str) -> str:
    """Folded, without spaces or punctuation."""
    return "".join(words(text))


def belong_together(first: str, second: str) -> bool:
    """Whether two folded words may be one Persian word written with a space."""
    if second.startswith(("ها", "تر")) and _LOOSE_SUFFIX.fullmatch(second):
        return len(first) >= _SHORTEST_HOST and is_arabic_script(first)
    return first in _LOOSE_PREFIXES and len(second) >= _SHORTEST_HOST and is_arabic_script(second)


def loose_joints(word: str) -> set[int]:
    """Where in a folded word a Persian printer might leave a space."""
    joints = set()
    if suffix := _ENDS_LOOSELY.search(word):
        joints.add(suffix.start())
    return joints | {
        len(prefix)
        for prefix in _LOOSE_PREFIXES
        if word.startswith(prefix) and len(word) - len(prefix) > _SHORTEST_HOST
    }


def is_arabic_script(word: str) -> bool:
    return bool(word) and all("\u0620" <= c <= "\u06ff" or "\u0750" <= c <= "\u077f" for c in word)


def is_latin_script(word: str) -> bool:
    return word.isalpha() and all(c < "\u02b0" for c in word)
