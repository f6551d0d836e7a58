"""The line model's symbols, and the order in which it meets them."""

import re
import unicodedata

BLANK = 0
LATIN_WORD = "\ufffc"  # the model notices a Latin word but does not spell it
PUNCTUATION = '.،:؛؟!()[]«»-/*"'
ALPHABET = "∅ " + "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگڭ" + "0123456789" + PUNCTUATION + LATIN_WORD

_INDEX = {symbol: index for index, symbol in enumerate(ALPHABET) if index != BLANK}
_LOOK_ALIKES = str.maketrans(
    "ٱکڪۀہھەۃےېٮڡٯںڢڧڤ,;?{}–—_“”﴾﴿٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹",
    'اككههههةىىبفقنفقف،؛؟()---""()01234567890123456789',
)
_MEDIAL_PERSIAN_YEH = re.compile("ی(?=[\u0622-\u064a\u0671-\u06d3])")
_LATIN = re.compile("[A-Za-zÀ-ɏḀ-ỿ]+")
_NUMBER = re.compile(r"\d+(?:[./:]\d+)*")


def pen_order(text: str) -> list[int]:
    """Indices of the text from right to left on the page: numbers run the other way.

    The permutation is its own inverse.
    """
    order = list(range(len(text)))
    for number in _NUMBER.finditer(text):
        order[number.start() : number.end()] = reversed(range(*number.span()))
    return order


def as_seen(text: str) -> str:
    """The text in the model's symbols, in logical order: one symbol for each thing that looks alike."""
    text = unicodedata.normalize("NFKC", text)
    text = "".join(c for c in text if unicodedata.category(c) != "Mn")
    text = _MEDIAL_PERSIAN_YEH.sub("ي", text).replace("ی", "ى")
    text = _LATIN.sub(LATIN_WORD, text).translate(_LOOK_ALIKES)
    return " ".join("".join(c for c in text if c in _INDEX or c.isspace()).split())


def encode(text: str) -> list[int]:
    """The text's indices in ALPHABET, in pen order: a CTC target."""
    seen = as_seen(text)
    return [_INDEX[seen[index]] for index in pen_order(seen)]
