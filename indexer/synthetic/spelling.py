"""Respells text in the many ways that printers and scribes spell it."""

import re
from random import Random

from analyzers.ocr.alphabet import MARKS
from analyzers.text.joining import is_letter, joins

_VOWELS = "ََََُُِِِْْ"
_RARE_MARKS = ["ً", "ٌ", "ٍ", "َّ", "ِّ", "ُّ", "ّ"]
_LATIN_SYLLABLES = "the of and in de la ion ter con al er ing st Bro ck mann Par is Lon don ed vol pp ibn ur ly".split()
_DIGITS = ("٠١٢٣٤٥٦٧٨٩", "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹", "0123456789")
_NUMBERS = (*"# # # # # (#) [#] #، #/# #/# #/#/# #-# #-# #:# #.# #% #هـ #م (#/#) (#-#)".split(), "# -", "# /")
_WITHOUT_HAMZA = str.maketrans("أإآؤئ", "اااوي")
# Each habit is a pattern, what the scribe draws for it, and how many scribes have it.
_HABITS = [
    ("[كک](?=\\w)", "ڪ", 0.2),
    ("ك", "ک", 0.25),
    ("ک", "ك", 0.35),
    ("[يىی]\\b", "ے", 0.12),
    ("ي\\b", "ى", 0.55),
    ("ى\\b", "ي", 0.25),
    ("گ", "ک", 0.6),
    ("ة", "ه", 0.3),
    ("ه(?=\\w)", "ہ", 0.2),
    ("پ", "ب", 0.2),
    ("چ", "ج", 0.2),
]
MAGHRIBI = str.maketrans("فق", "ڢڧ")


def as_printed(words: list[str], random: Random, has_habits: bool = True) -> tuple[str, str]:
    """What to draw, and its transcription. Without `has_habits`, no letter is swapped for another."""
    words = list(words)
    if random.random() < 0.3:
        digits = random.choice(_DIGITS)
        for _ in range(random.randint(1, 3)):
            words.insert(random.randint(0, len(words)), _number(digits, random))
    if random.random() < 0.08:
        latin = latin_words(len(words), random)
        start, count = random.choice(((0, len(words)), (random.randrange(len(words)), 2)))
        words[start : start + count] = latin[:count]
    text = " ".join(words)
    drawn = with_habits(text, 0.3, random) if has_habits and random.random() < 0.4 else text
    return ornamented(drawn, random.choice((0, 0, 0.1, 0.85)), random.choice((0, 0, 0.08)), random), text


def latin_words(count: int, random: Random) -> list[str]:
    return ["".join(random.choices(_LATIN_SYLLABLES, k=random.randint(1, 3))) for _ in range(count)]


def _number(digits: str, random: Random) -> str:
    """Alone, in brackets, or in a date, a range or a reference."""
    pattern = random.choice(_NUMBERS)
    return re.sub("#", lambda _: "".join(random.choices(digits, k=random.choice((1, 2, 2, 3, 3, 4)))), pattern)


def as_copied(words: list[str], random: Random) -> tuple[str, str]:
    """What a scribe draws, and its transcription."""
    text = " ".join(re.sub("[.،:؛؟!()«»]", "", " ".join(words)).split()) or "و"
    if random.random() < 0.8:
        text = text.translate(_WITHOUT_HAMZA)
    drawn = with_habits(text, 1, random)
    if random.random() < 0.06:
        drawn = drawn.translate(MAGHRIBI)
    return ornamented(drawn, random.choice((0, 0, 0.1, 0.3, 0.85)), random.choice((0, 0.03, 0.1)), random), text


def with_habits(text: str, strength: float, random: Random) -> str:
    """Return the text with some letters drawn as others, one for one."""
    for pattern, drawn, share in _HABITS:
        if random.random() < share * strength:
            text = re.sub(pattern, drawn, text)
    return text


def marked_like(drawn: str, text: str) -> str:
    """Return a transcription that has no vowel marks, with those that were drawn for it."""
    letters = iter(text.replace("ـ", ""))
    return "".join(character if character in MARKS else next(letters) for character in drawn.replace("ـ", ""))


def ornamented(text: str, vowelled: float, stretched: float, random: Random) -> str:
    """Add vowel marks, which need not be grammatical, and stretched joins."""
    drawn = []
    for letter, following in zip(text, text[1:] + " ", strict=True):
        drawn.append(letter)
        if is_letter(letter) and letter not in "اآىـ" and random.random() < vowelled:
            drawn.append(random.choice(_RARE_MARKS if random.random() < 0.15 else _VOWELS))
        is_lam_alef = letter == "ل" and following in "اأإآ"
        if random.random() < stretched and letter != "ـ" and joins(letter, following) and not is_lam_alef:
            drawn.append("ـ" * random.choice((1, 1, 1, 2, 2, 3, 6, 6, 12, 24)))
    return "".join(drawn).replace("\u200cـ", "\u200c")
