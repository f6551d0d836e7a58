"""The folded symbols that CTC posteriors are stored and searched in."""

import numpy as np

from analyzers.ocr.alphabet import ALPHABET, BLANK
from analyzers.text.folding import fold

BOUNDARY = 1  # a space or a punctuation mark
SYMBOLS = "∅ " + "ءابتثجحخدذرزسشصضطظعغفقكلمنهويپچژگڭ" + "0123456789"
SYMBOL_INDEX = {symbol: index for index, symbol in enumerate(SYMBOLS) if index != BLANK}
# Urdu, Kurdish, Malay and dotless letters, as the model would most likely see them.
_NEAREST = str.maketrans("ٹڈڑںڤۆۇۈۋۉێېڵڕٮڡٯڢڧݣڠݢڬڽ", "تدرنفوووووييلربفقفقڭغگكن")
_DOTLESS = str.maketrans("تثنيپخجچذزژشضظغقگڭ", "بببببحححدررسصطعفكك")

FOLDED = np.array([BLANK] + [SYMBOL_INDEX.get(fold(symbol), BOUNDARY) for symbol in ALPHABET[1:]])
SKELETON = np.array([SYMBOLS.index(symbol.translate(_DOTLESS)) for symbol in SYMBOLS])


def as_model_sees(folded: str) -> str:
    return folded.translate(_NEAREST)


def spell(word: str) -> list[int] | None:
    """A folded word's symbols in pen order, or None if the model has no way to read it."""
    nearest = as_model_sees(word)
    if not SYMBOL_INDEX.keys() >= set(nearest):
        return None
    return [SYMBOL_INDEX[symbol] for symbol in (nearest[::-1] if word.isdecimal() else nearest)]
