"""The concordance of a text, set in columns with bold headwords, and worn."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from analyzers.arrays import Grey
from analyzers.text.folding import bare, words
from analyzers.text.language import with_eastern_digits
from benchmarks.typesetting import Sheet, Type

PATTERNS = {"ar": "sura=1-114, verse=1-286", "en": "book=L|S|C, page=1-200, line=1-60"}
_WORDS_A_LINE, _LONGEST_CONTEXT = 9, 5
_MARGIN = 110


@dataclass(frozen=True)
class TrueEntry:
    words: tuple[str, ...]
    headword: int
    reference: tuple[str, ...]


def concordance_of(text: Sequence[str], language: str, random: Random) -> list[TrueEntry]:
    """An entry for each word of four letters or more, in the order of the alphabet."""
    entries = []
    for first in range(0, len(text), _WORDS_A_LINE):
        line, numbers = text[first : first + _WORDS_A_LINE], (str(random.randint(1, 114)), str(random.randint(1, 286)))
        reference = (
            numbers
            if language == "ar"
            else (random.choice("LSC"), str(random.randint(1, 200)), str(random.randint(1, 60)))
        )
        for n, word in enumerate(line):
            start = max(min(n - random.randrange(_LONGEST_CONTEXT), len(line) - _LONGEST_CONTEXT), 0)
            if len(bare(word)) > 3:
                entries.append(TrueEntry(tuple(line[start : start + _LONGEST_CONTEXT]), n - start, reference))
    return sorted(entries, key=lambda entry: words(entry.words[entry.headword]))


def set_page(
    entries: Sequence[TrueEntry], language: str, plain: Type, bold: Type, columns: int, harshness: float, seed: int
) -> Grey:
    random, backward, alef = Random(seed), language == "ar", plain.alef
    pitch, space, rows = (
        alef * random.uniform(2.2, 2.6) * (1 if backward else 0.85),
        0.45 * alef,
        -(-len(entries) // columns),
    )
    between = random.choice((":", " : ", "، ", " / ") if backward else (", ",))
    texts = [
        [(bold if n == entry.headword else plain).set(w, backward) for n, w in enumerate(entry.words)]
        for entry in entries
    ]
    cited = [plain.set(with_eastern_digits(between.join(entry.reference), language), backward) for entry in entries]
    longest = max(sum(piece.shape[1] + space for piece in pieces) for pieces in texts)
    width = longest + alef * random.uniform(1, 3) + max(piece.shape[1] for piece in cited)
    step = width + alef * random.uniform(1.5, 3)
    sheet = Sheet(total := round(2 * _MARGIN + (columns - 1) * step + width), round(3 * _MARGIN + rows * pitch))
    for n, (pieces, reference) in enumerate(zip(texts, cited, strict=True)):
        start, y = _MARGIN + n // rows * step, 1.5 * _MARGIN + n % rows * pitch
        placed, pen = [(reference, start + width - reference.shape[1])], start
        for piece in pieces:
            placed.append((piece, pen))
            pen += piece.shape[1] + space
        for piece, x in placed:
            sheet.put(piece, total - x - piece.shape[1] if backward else x, y)
    sheet.put(
        plain.set(with_eastern_digits(str(seed % 300 + 1), language), backward),
        total / 2,
        len(sheet.ink) - 0.7 * _MARGIN,
    )
    return sheet.worn(2 * alef, harshness, seed)
