"""Puts spelt Latin words in the place of those that the line model only noticed.

Tesseract and a text layer both give such words as they look, from left to right. In an Arabic line the signs at the two
ends of a run belong to that line, and so stand on the other side in logical order.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.text_layer import MIRRORED
from analyzers.ocr.vote import in_latin_runs
from analyzers.records import Word
from analyzers.text.folding import fold, is_arabic_script

OPENING, CLOSING = "([{«\ufd3f", ")]}»\ufd3e"
STOPS = ".،:؛؟!"
_PLAIN_ARABIC, _FEWEST_LETTERS = 0.4, 3  # the confidence and length of an Arabic word in a mostly Latin line
_PREFIX = re.compile(f"(?:و|[وب]?ال|لل|[وف]?[بل])ـ?(?=[{re.escape(OPENING)}]?{LATIN_WORD})")
_PARTS = re.compile(r"(\W*)(.*?)(\W*)")


def is_arabic_letter(character: str) -> bool:
    return character.isalpha() and is_arabic_script(fold(character)[:1] or character)


def latin_runs(line: Sequence[Word]) -> list[list[Word]]:
    """Return each run of the model's words that is Latin, with the brackets round it. All are from the right."""
    from_right = sorted(line, key=lambda word: word.middle)
    if 2 * sum(LATIN_WORD in word.text for word in line) > len(line):  # then anything doubtful is misread Latin
        flags = [not _is_plainly_arabic(word) for word in from_right]
    else:
        flags = in_latin_runs(from_right)
    runs = []
    for is_in_run, group in groupby(zip(flags, range(len(flags)), strict=True), itemgetter(0)):
        numbers = [number for _, number in group]
        if is_in_run and any(LATIN_WORD in from_right[number].text for number in numbers):
            first, last = numbers[0], numbers[-1]
            first -= first > 0 and from_right[first - 1].text in OPENING
            last += last + 1 < len(from_right) and from_right[last + 1].text.rstrip(STOPS) in tuple(CLOSING)
            runs.append(from_right[first : last + 1])
    return runs


def room_of(run: Sequence[Word], line: Sequence[Word]) -> tuple[float, float]:
    """Return the places between which a run's ink may lie: all that its neighbours in the line leave."""
    start = max((word.end for word in line if word.middle < run[0].middle), default=0.0)
    end = min((word.start for word in line if word.middle > run[-1].middle), default=1.0)
    return min(start, run[0].start), max(end, run[-1].end)


def spelt_run(run: Sequence[Word], spelt: Sequence[Word], line: Sequence[Word]) -> list[Word]:
    """Return the words that take the place of one of a line's `latin_runs`. `spelt` has them from the left."""
    if not any(is_arabic_letter(character) for word in line if word not in run for character in word.text):
        return list(spelt)
    first, *rest = _in_logical_order(spelt)
    return [first._replace(text=prefix_of(run) + first.text), *rest]


def prefix_of(run: Sequence[Word]) -> str:
    """Return the Arabic conjunction or article that is written against a run's first word."""
    prefix = _PREFIX.match(run[0].text)
    return prefix[0] if prefix else ""


def _in_logical_order(run: Sequence[Word]) -> list[Word]:
    """Return a run of words, given from the left and as they look, with their signs in logical order."""
    texts = [_facing_inward(word.text) for word in run]
    left, core, right = _parts(" ".join(texts))
    if not core:
        return list(run)
    # A bracket whose partner is in the run stays. So does a stop on the right, which only a Latin sentence has there.
    closers, openers = _unmatched(core + right)[0], _unmatched(left + core)[1]
    stays = _innermost(left, OPENING, closers)
    to_end = left[: len(left) - len(stays)]
    strays = [sign for sign in right if sign in CLOSING][openers:]
    for sign in strays:
        right = "".join(right.rsplit(sign, 1))
    logical = "".join(strays)[::-1].translate(MIRRORED) + stays + core + right + to_end[::-1].translate(MIRRORED)
    return _shared_out(logical, run)


def _is_plainly_arabic(word: Word) -> bool:
    is_long = sum(map(str.isalpha, word.text)) >= _FEWEST_LETTERS
    return LATIN_WORD not in word.text and word.confidence > _PLAIN_ARABIC and is_long


def _parts(text: str) -> tuple[str, str, str]:
    """Return the signs before a text's first letter or digit, what lies between, and the signs after its last."""
    left, core, right = _PARTS.fullmatch(text).groups()  # type: ignore[union-attr]
    return left.replace(" ", ""), core, right.replace(" ", "")


def _facing_inward(text: str) -> str:
    """Turn the brackets at a word's two ends toward it. Some files store the mirror of the one that is drawn."""
    left, core, right = _parts(text)
    if not core:
        return text
    opening = "".join(sign.translate(MIRRORED) if sign in CLOSING else sign for sign in left)
    return opening + core + "".join(sign.translate(MIRRORED) if sign in OPENING else sign for sign in right)


def _unmatched(text: str) -> tuple[int, int]:
    """Return how many closing brackets of a text have no partner in it, and how many opening ones."""
    closers = openers = 0
    for sign in text:
        if sign in OPENING:
            openers += 1
        elif sign in CLOSING:
            closers, openers = closers + (not openers), max(openers - 1, 0)
    return closers, openers


def _innermost(signs: str, brackets: str, count: int) -> str:
    """Return the end of `signs` that holds `count` of these brackets, with any quotation marks."""
    start = len(signs)
    while start and (signs[start - 1] in "\"'“‘" or (count and signs[start - 1] in brackets)):
        start -= 1
        count -= signs[start] in brackets
    return signs[start:]


def _shared_out(text: str, run: Sequence[Word]) -> list[Word]:
    """Return the run's words with this text. Those at its ends that were only signs have joined their neighbours."""
    spelt = [number for number, word in enumerate(run) if _parts(word.text)[1]]
    kept = run[spelt[0] : spelt[-1] + 1]
    return [word._replace(text=part) for word, part in zip(kept, text.split(" "), strict=True)]
