"""Between logical order and the order of a right-to-left line."""

import re

from analyzers.text.folding import is_arabic_script, words

_LEFT_TO_RIGHT = re.compile(r"[0-9٠-٩۰-۹A-Za-zÀ-ɏ](?:[^\u0621-\u065f\u066e-\u06d3]*[0-9٠-٩۰-۹A-Za-zÀ-ɏ])?")


def flip_left_to_right_runs(word: str) -> str:
    """Numbers and Latin letters run against the line. Doing this twice gives the word back."""
    return _LEFT_TO_RIGHT.sub(lambda run: run[0][::-1], word)


def is_right_to_left(text: str) -> bool:
    """True unless the text has letters, and none of them in Arabic script."""
    spelt = [word for word in words(text) if word.isalpha()]
    return not spelt or any(map(is_arabic_script, spelt))


def runs_right_to_left(language: str | None) -> bool:
    """A language that is not known is taken to."""
    return language in ("ar", "fa", "ur", "ps", "ota", "ckb", "und", None)
