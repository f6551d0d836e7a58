"""The line model's symbols, and the order in which it meets them."""

import re
import unicodedata

from analyzers.text.vowel_marks import SHADDA

BLANK = 0
LATIN_WORD = "\ufffc"  # the model notices a Latin word but does not spell it
DAGGER_ALEF = "\u0670"
VOWELS = "\u064b\u064c\u064d\u064e\u064f\u0650\u0652"  # three tanwins, three short vowels, and sukun
MARKS = VOWELS + SHADDA + DAGGER_ALEF
HALF_SPACE = "\u200c"
VERSE_END = "\u06dd"  # its number follows it
SIGNS = "ﷺﷻ\ufd40\ufd41\ufd47\ufdff"  # each stands for a blessing of several words
UNJOINED_HEH = "ە"  # inside a word, as in Kurdish and Ottoman, and before Persian's half-space
MAGHRIBI_FEH = "ڢ"  # dotted below. Where it is used, what looks like feh is qaf.
URDU_LETTERS, PASHTO_LETTERS, KURDISH_LETTERS = "ٹڈڑںھے", "ټډړږښځڅڼۍېګۀ", "ڕڵۆێڤ"
# The letters that neither Arabic nor Persian has.
OTHER_LANGUAGES = URDU_LETTERS + PASHTO_LETTERS + KURDISH_LETTERS + "ڭ" + UNJOINED_HEH
WESTERN_DIGITS, ARABIC_DIGITS = "0123456789", "٠١٢٣٤٥٦٧٨٩"
# Every symbol that a model may have. A model's file lists its own, in the order of its outputs.
ALPHABET = (
    "∅ ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگ"
    + WESTERN_DIGITS
    + '.،:؛؟!()[]«»{}﴿﴾-—_/*"%٪,٫٬+=•'
    + VERSE_END
    + LATIN_WORD
    + OTHER_LANGUAGES
    + SIGNS
    + DAGGER_ALEF  # only models that were taught under format 5 have it as a symbol
    + MAGHRIBI_FEH
)

_WRITTEN = frozenset(ALPHABET + MARKS + HALF_SPACE + ARABIC_DIGITS) - {ALPHABET[BLANK]}
_LOOK_ALIKES = str.maketrans("ٱکڪہۂۃۓٮڡٯڧ۔;?–‐“”٭۰۱۲۳۴۵۶۷۸۹\u06e1", 'اككهۀةےبفقق-؛؟--""*' + ARABIC_DIGITS + "\u0652")
_AS_SYMBOLS = str.maketrans(ARABIC_DIGITS, WESTERN_DIGITS, MARKS + HALF_SPACE)
_BEFORE_A_LETTER = f"[{MARKS}]*[\u0622-\u064a\u0671-\u06d5]"
_JOINS_ONWARD = "ئبت-خس-غف-نهىيپچگڭڢ"
# Each is a pattern, and what is written for it. They apply in this order.
_RESPELLINGS = [
    (re.compile(pattern), written)
    for pattern, written in (
        (f"ه([{MARKS}]*){HALF_SPACE}(?={_BEFORE_A_LETTER})", UNJOINED_HEH + r"\1"),
        (f"{UNJOINED_HEH}(?!{_BEFORE_A_LETTER})", "ه"),
        (f"ی(?={_BEFORE_A_LETTER})", "ي"),
        ("ی", "ى"),
        ("[A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ]+", LATIN_WORD),
        # A half-space shows only where it parts two letters that would join.
        (f"(?<![{_JOINS_ONWARD}{MARKS}]){HALF_SPACE}|{HALF_SPACE}(?!{_BEFORE_A_LETTER})", ""),
    )
]
_STRAY_MARKS = re.compile(f"(?<![\u0621-\u06d5{MARKS}])[{MARKS}]+")
# Printers often set a space inside a bracket or before a stop, but nobody quotes it. A row of stops is a leader.
_STRAY_SPACE = re.compile(r"(?<=[(\[«{﴿]) |(?<=[^.]) (?=[)\]»}﴾،؛:؟!%٪]|\.(?! ?\.|\d))")
_TATWEEL_AS_DASH = re.compile(r"(?<!\S)ـ+(?!\S)")
_BETWEEN_SIGNS = re.compile(f"[^{SIGNS}]+")
_NUMBER = re.compile(r"\d+(?:[./:,،٫٬]\d+)*")


def pen_order(text: str) -> list[int]:
    """Indices of the text from right to left on the page: numbers run the other way.

    The permutation is its own inverse.
    """
    order = list(range(len(text)))
    for number in _NUMBER.finditer(text):
        order[number.start() : number.end()] = reversed(range(*number.span()))
    return order


def as_written(text: str) -> str:
    """The text as a faultless line model would give it: one spelling for each thing that looks alike.

    It keeps vowel marks, half-spaces, and whether a digit is western.
    """
    text = _BETWEEN_SIGNS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    text = _TATWEEL_AS_DASH.sub("-", text).replace("ـ", "").translate(_LOOK_ALIKES)
    for pattern, written in _RESPELLINGS:
        text = pattern.sub(written, text)
    text = _STRAY_MARKS.sub("", "".join(c for c in text if c in _WRITTEN or c.isspace()))
    return _STRAY_SPACE.sub("", " ".join(text.split()))


def as_seen(text: str) -> str:
    """The text in the model's symbols alone, in logical order."""
    return as_written(text).translate(_AS_SYMBOLS)
