"""Reads references from several renderings of their ink, and votes on each field."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from analyzers.arrays import Grey, Ink
from analyzers.concordance.entries import Reference
from analyzers.concordance.patterns import Pattern
from analyzers.concordance.rereading import Rendering
from analyzers.ocr import tesseract
from analyzers.ocr.alphabet import ALPHABET, BLANK, as_seen, pen_order
from analyzers.ocr.line_model import line_model
from analyzers.segmentation.strips import STRIP_HEIGHT, LinePath

_FOR_THE_MODEL = (
    *(Rendering(1.0, 1.25), Rendering(0.85, 1.25), Rendering(1.15, 1.5), Rendering(1.0, 1.6, 0.7)),
    *(Rendering(0.75, 1.3, 0.7), Rendering(1.0, 1.25, 0.5, 0.3), Rendering(0.85, 1.4, 0.5, 0.45)),
)
_FOR_TESSERACT = (
    Rendering(1.25, 1.0, 0.8),
    Rendering(1.7, 1.15, 0.5),
    Rendering(1.4, 1.0, 0.8, 0.25),
    Rendering(1.5, 1.3, 1.2),
)
_BETWEEN = " ،:/-"
_CLOSE_SET = re.compile(r"\d+(?:[^\w\s]+\d+)+")


def read_by_model(page: Grey, cells: Sequence[LinePath], pattern: Pattern) -> list[list[str]]:
    """For each cell, what each rendering says."""
    return [[_by_model(how.of(page, cell, STRIP_HEIGHT), pattern) for how in _FOR_THE_MODEL] for cell in cells]


def read_by_tesseract(page: Grey, cells: Sequence[LinePath], pattern: Pattern, language: str) -> list[list[str]]:
    """It is slow, so the other renderings are read only where the first two do not agree on a sound reference."""
    texts: list[list[str]] = [[] for _ in cells]
    doubted = list(range(len(cells)))
    for renderings in (_FOR_TESSERACT[:2], _FOR_TESSERACT[2:]):
        jobs = list(product(renderings, doubted))
        strips = [tesseract.on_white(how.of(page, cells[n], tesseract.ROWS)) for how, n in jobs]
        read = tesseract.read_strips(strips, language, only=f"0123456789,.:{pattern.letters}")
        for (_, n), words in zip(jobs, read, strict=True):
            texts[n].append(" ".join(word.text for word in words))
        first = {n: pattern.read(texts[n][0]) for n in doubted}
        doubted = [
            n
            for n, parsed in first.items()
            if parsed != pattern.read(texts[n][1]) or not all(map(pattern.allows, parsed))
        ]
    return texts


def runs_backward(cells: Sequence[Sequence[str]], pattern: Pattern) -> bool:
    """Whether a right-to-left page sets its fields from the left, as in ٢:٢٥٥. The ranges tell, or else the spacing."""
    texts = [text for cell in cells for text in cell]
    onward, backward = (
        sum(pattern.allows(pattern.read(_from_the_right(t), is_backward)[0]) for t in texts)
        for is_backward in (False, True)
    )
    is_unclear = abs(onward - backward) < 0.03 * len(texts)
    return 2 * sum(bool(_CLOSE_SET.search(text)) for text in texts) > len(texts) if is_unclear else backward > onward


def voted(texts: Sequence[str], pattern: Pattern, backward: bool | None) -> tuple[tuple[Reference, ...], ...]:
    """The references, and the readings that lost. A value in its range beats any that is not.

    `backward` is None where the texts are known to be in the pattern's order.
    """
    readings = [
        pattern.read(text) if backward is None else pattern.read(_from_the_right(text), backward) for text in texts
    ]
    sound = [reading for reading in readings if all(map(pattern.allows, reading))]
    count = Counter(map(len, sound or readings)).most_common(1)[0][0]
    chosen = tuple(
        _field_by_field([reading[n] for reading in readings if len(reading) == count], pattern) for n in range(count)
    )
    return chosen, tuple(
        dict.fromkeys(reading[0] for reading in readings if len(reading) == count == 1 and reading[0] != chosen[0])
    )


def _from_the_right(text: str) -> str:
    return _CLOSE_SET.sub(lambda run: " ".join(re.findall(r"\d+", run[0])[::-1]), text)


def _field_by_field(readings: Sequence[Reference], pattern: Pattern) -> Reference:
    return tuple(
        max(values, key=lambda value: (field.allows(value), value is not None, values.count(value)))
        for field, values in zip(pattern.fields, zip(*readings, strict=True), strict=True)
    )


def _by_model(ink: Ink, pattern: Pattern) -> str:
    """Only the symbols that a reference can hold are heard. An Arabic zero is a dot."""
    probabilities = line_model().probabilities(ink)
    allowed = set("0123456789" + _BETWEEN + as_seen(pattern.letters))
    heard = probabilities * [index == BLANK or symbol in allowed for index, symbol in enumerate(ALPHABET)]
    heard[:, ALPHABET.index("0")] += probabilities[:, ALPHABET.index(".")]
    for digit, letter in (("1", "ا"), ("5", "ه")):
        if letter not in allowed:
            heard[:, ALPHABET.index(digit)] += probabilities[:, ALPHABET.index(letter)]
    path = heard.argmax(axis=1)
    text = "".join(ALPHABET[symbol] for symbol in path[(np.diff(path, prepend=BLANK) != 0) & (path != BLANK)])
    return with_colon_restored("".join(text[index] for index in pen_order(text)), pattern)


def with_colon_restored(text: str, pattern: Pattern) -> str:
    """A faded colon is one dot, as a zero is. The ranges tell which zero it was, if any."""

    def fits(candidate: str) -> bool:
        return any(all(map(pattern.allows, pattern.read(candidate, backward))) for backward in (False, True))

    others = (f"{text[: zero.start()]}:{text[zero.end() :]}" for zero in re.finditer(r"(?<=\d)0(?=[1-9])", text))
    fitting = [] if fits(text) else list(filter(fits, others))
    return fitting[0] if len(fitting) == 1 else text
