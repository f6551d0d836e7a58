"""The line model's symbols, and the order in which it meets them."""

import re
import unicodedata

BLANK = 0
LATIN_WORD = "\ufffc"  # the model notices a Latin word but does not spell it
PUNCTUATION = '.،:؛؟!()[]«»-/*"'
DAGGER_ALEF = "\u0670"
SIGNS = "ﷺﷻ\ufd40\ufd41\ufd47\ufdff"  # each stands for a blessing of several words
UNJOINED_HEH = "ە"  # inside a word, as in Ottoman and before Persian's non-joiner
URDU_LETTERS, PASHTO_LETTERS = "ٹڈڑںھے", "ټډړږښځڅڼۍېګۀ"
# The letters that neither Arabic nor Persian has.
OTHER_LANGUAGES = URDU_LETTERS + PASHTO_LETTERS + "ڭ" + UNJOINED_HEH
# Every symbol that a model may have. A model's file lists its own, in the order of its outputs.
ALPHABET = (
    "∅ ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگڭ0123456789"
    + PUNCTUATION
    + LATIN_WORD
    + URDU_LETTERS
    + PASHTO_LETTERS
    + UNJOINED_HEH
    + DAGGER_ALEF
    + SIGNS
    + "%"
)

_WRITTEN = frozenset(ALPHABET) - {ALPHABET[BLANK]}
_LOOK_ALIKES = str.maketrans(
    "ٱکڪہۂۃۓٮڡٯڢڧڤ۔٪,;?{}–—_“”﴾﴿٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹",
    'اككهۀةےبفقفقف-%،؛؟()---""()01234567890123456789',
)
_HEH_THEN_NON_JOINER = re.compile("[هہ]\u200c(?=[\u0622-\u06d3])")
_FINAL_AE = re.compile("ە(?![\u0622-\u06d3])")
_BETWEEN_SIGNS = re.compile(f"[^{SIGNS}]+")
_MEDIAL_PERSIAN_YEH = re.compile("ی(?=\u0670?[\u0622-\u064a\u0671-\u06d3])")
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
    text = _BETWEEN_SIGNS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    text = "".join(c for c in text if c == DAGGER_ALEF or unicodedata.category(c) != "Mn")
    text = _FINAL_AE.sub("ه", _HEH_THEN_NON_JOINER.sub(UNJOINED_HEH, text))
    text = _MEDIAL_PERSIAN_YEH.sub("ي", text).replace("ی", "ى")
    text = _LATIN.sub(LATIN_WORD, text).translate(_LOOK_ALIKES)
    return " ".join("".join(c for c in text if c in _WRITTEN or c.isspace()).split())


def encode(text: str, alphabet: str = ALPHABET) -> list[int]:
    """The text's indices in a model's alphabet, in pen order: a CTC target. What the model lacks is left out."""
    seen = as_seen(text)
    return [alphabet.index(seen[index]) for index in pen_order(seen) if seen[index] in alphabet]
