"""Gives typed words their places on a line, by aligning them with what the readers saw there."""

import itertools
import unicodedata
from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from analyzers.records import Word
from analyzers.text.folding import fold, is_arabic_script, words


def place_words(text: str, read: Sequence[Word]) -> tuple[Word, ...]:
    typed = unicodedata.normalize("NFC", text).split()
    if not typed:
        return ()
    if not any(map(is_arabic_script, words(text))):  # it runs from the left
        mirrored = [word._replace(start=1 - word.end, end=1 - word.start) for word in read]
        return tuple(w._replace(start=round(1 - w.end, 4), end=round(1 - w.start, 4)) for w in _place(typed, mirrored))
    return _place(typed, read)


def _place(typed: list[str], read: Sequence[Word]) -> tuple[Word, ...]:
    ours = [fold(word) or "." for word in typed]
    joined = " ".join(ours)
    theirs, spans = "", []
    for word in sorted(read, key=lambda word: word.start):
        edges = np.linspace(word.start, word.end, len(letters := fold(word.text) or ".") + 1)
        theirs += letters + " "
        spans += [*itertools.pairwise(edges), (word.end, word.end)]
    anchors = {0: min((word.start for word in read), default=0.0), len(joined): max((w.end for w in read), default=1.0)}
    for block in Levenshtein.opcodes(joined, theirs[:-1]):
        if block.tag in ("equal", "replace"):
            for offset in range(block.src_end - block.src_start):
                if " " not in (joined[at := block.src_start + offset], theirs[block.dest_start + offset]):
                    anchors[at], anchors[at + 1] = spans[block.dest_start + offset]
    known = sorted(anchors)
    places = np.interp(range(len(joined) + 1), known, np.maximum.accumulate([anchors[at] for at in known]))
    starts = np.cumsum([0, *(len(word) + 1 for word in ours[:-1])])
    return tuple(
        Word(word, round(float(places[at]), 4), round(float(places[at + len(folded)]), 4), 1.0, "person")
        for word, folded, at in zip(typed, ours, starts, strict=True)
    )
