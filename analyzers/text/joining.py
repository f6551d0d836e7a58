"""How Arabic-script letters join into sub-words."""

import unicodedata

JOINS_BACKWARD_ONLY = frozenset("اأإآٱدذرزژوؤةۀڈڑۆۇۈۋۉےۓەډړږۍۂۃڕ")


def is_letter(character: str) -> bool:
    return "\u0620" <= character <= "\u06ff" and unicodedata.category(character) in ("Lo", "Lm")


def joins(first: str, second: str) -> bool:
    both_letters = is_letter(first) and is_letter(second) and "ء" not in (first, second)
    return both_letters and first not in JOINS_BACKWARD_ONLY


def sub_words(word: str) -> list[str]:
    """The runs of a word that are written without lifting the pen. Marks stay with their letter."""
    runs: list[str] = []
    previous = " "
    for character in word:
        is_mark = unicodedata.category(character) == "Mn"
        if runs and (is_mark or joins(previous, character)):
            runs[-1] += character
        else:
            runs.append(character)
        if not is_mark:
            previous = character
    return runs
