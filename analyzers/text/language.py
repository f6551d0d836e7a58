"""Tells the languages of Arabic script from each other and from Latin-script text, and spells each its own way."""

import re
from collections import Counter

from analyzers.text.folding import is_arabic_script, words
from analyzers.text.vowel_marks import unvowelled

UNKNOWN = "und"
LATIN = "en"
_TELLTALES = {
    "ar": frozenset("في علي الي عن قال كان هذا هذه ذلك الذي التي لم ثم قد له فيه بن انه اذا حتي هو لا".split()),
    "fa": frozenset("از در را كه به اين با است بود شد بر تا مي خود هر چون گفت كفت كرد نه همه".split()),
}
# The letters and words that mark a rarer language, and the share of a text's words that must have them.
_MARKS = {
    "ckb": (re.compile("[ڕڵۆێ]"), 0.15),
    "ps": (re.compile("[ټډړږښځڅڼۍې]"), 0.12),
    "ur": (re.compile("[ٹڈڑںے]|[بپتجچدكکگ]ھ"), 0.15),
    "ota": (re.compile("ڭ|^(?:بو|ا[يی]له|ا[يی]چون|اولان|اولوب|دخ[يىی]|ا[يی]دوب|اوزره)$|لر[يی]?(?:نه|ده|دن)$"), 0.06),
}
_FEWEST_MARKED = 2
_LETTERS = re.compile("[\u0621-\u064a\u066e-\u06d5]+")
RARER = frozenset(_MARKS)

# The line model has one symbol for each eastern digit, kaf, yeh and heh, and may see another language's letter in a
# stray mark.
_ARABIC_DIGITS = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")
_PERSIAN_DIGITS = dict(zip("٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹", strict=True))
_NOT_KURDISH = dict(zip("ڕڵۆێ", "رلوي", strict=True))
_LAST_HEH = re.compile("ه(?![\u0621-\u06d5])")
_NOT_URDU = dict(zip("ٹڈڑںھے", "تدرنهى", strict=True))
_NOT_PASHTO = dict(zip("ټډړږښځڅڼۍېګۀ", "تدرزشخخنىيگه", strict=True))
_NOT_OTTOMAN = {"ە": "ه\u200c"}
_PERSIAN_LETTERS = dict.fromkeys("يىےۍې", "ی") | {"ك": "ک"}
_PERSIAN_FORMS = _NOT_KURDISH | _PERSIAN_DIGITS | _PERSIAN_LETTERS | {"ێ": "ی"}
_SPELLINGS = {
    "ar": str.maketrans(_NOT_KURDISH | _NOT_URDU | _NOT_PASHTO | _NOT_OTTOMAN | {"\u200c": ""}),
    "fa": str.maketrans(_NOT_URDU | _NOT_PASHTO | _NOT_OTTOMAN | _PERSIAN_FORMS | {"ۀ": "ۀ"}),
    "ota": str.maketrans(_NOT_KURDISH | _NOT_URDU | _NOT_PASHTO),
    "ckb": str.maketrans(_NOT_URDU | _NOT_PASHTO | _PERSIAN_LETTERS | {"\u200c": ""}),
    "ur": str.maketrans(_NOT_PASHTO | _PERSIAN_FORMS | {"ے": "ے", "ه": "ہ", "ە": "ہ", "ۀ": "ۂ", "ة": "ۃ"}),
    "ps": str.maketrans(
        _NOT_KURDISH | _PERSIAN_DIGITS | _NOT_OTTOMAN | {"ك": "ک", "ى": "ی", "ٹ": "ټ", "ڈ": "ډ", "ڑ": "ړ"}
    ),
}


def rarer_language(text: str) -> str | None:
    """Kurdish, Pashto, Urdu or Ottoman, if the text has enough of one's marks."""
    written = _LETTERS.findall(unvowelled(text))
    for language, (mark, share) in _MARKS.items():
        if sum(map(bool, map(mark.search, written))) >= max(share * len(written), _FEWEST_MARKED):
            return language
    return None


def detect(text: str) -> str:
    if rarer := rarer_language(text):
        return rarer
    votes: Counter[str] = Counter()
    for word in words(text):
        if not is_arabic_script(word):
            votes[LATIN] += word.isalpha() and len(word) > 1
            continue
        is_persian = word in _TELLTALES["fa"] or not set(word).isdisjoint("پچژگ")
        is_arabic = word in _TELLTALES["ar"] or word.startswith(("ال", "وال", "بال"))
        votes["fa"] += 3 * is_persian
        votes["ar"] += 3 * is_arabic
    if not +votes:
        return "ar" if any(map(is_arabic_script, words(text))) else UNKNOWN
    return votes.most_common(1)[0][0]


def respell(text: str, language: str) -> str:
    """The line model's text in the language's own letters and eastern digits. Western digits stay."""
    text = _LAST_HEH.sub("ە", text) if language == "ckb" else text
    return text.translate(_SPELLINGS.get(language, _SPELLINGS["ar"]))


def with_eastern_digits(text: str, language: str) -> str:
    """Return a text as a book in the language would print it, with its own digits for any western ones."""
    return respell(text.translate(_ARABIC_DIGITS), language)
