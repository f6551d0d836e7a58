"""Cuts a scribe's lines into words and joins them in new orders, so that few lines cannot be learned by heart."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from random import Random

import numpy as np

from analyzers.records import Word
from analyzers.text.folding import bare
from analyzers.text.placing import place_words
from indexer.teaching.samples import PLAIN_MARGIN, TrainingSample


def pieces_of(line: TrainingSample, read: Sequence[Word]) -> list[TrainingSample]:
    """Cut only between words of which the reader saw the last and first letters."""
    placed, width = place_words(line.text, read), line.ink.shape[1]
    ends = {(round(word.end, 3), bare(word.text)[-1:]) for word in read}
    starts = {(round(word.start, 3), bare(word.text)[:1]) for word in read}
    density = np.convolve(line.ink[len(line.ink) // 3 : -len(line.ink) // 3].sum(axis=0), (1, 2, 1), "same")

    def column(place: float) -> int:
        return int(np.clip((1 - place) * (width + 2 * PLAIN_MARGIN) - PLAIN_MARGIN, 0, width))

    pieces, right, first = [], width, 0
    for n, (word, following) in enumerate(itertools.pairwise(placed), 1):
        sees_end = (round(word.end, 3), bare(word.text)[-1:]) in ends
        sees_start = (round(following.start, 3), bare(following.text)[:1]) in starts
        low, high = max(column(following.start) - 3, 1), min(column(word.end) + 3, right - 4)
        if sees_end and sees_start and low < high:
            left = low + int(density[low:high].argmin())
            if density[left] < 0.6 * np.median(density):
                pieces.append(
                    replace(line, ink=line.ink[:, left:right], text=" ".join(w.text for w in placed[first:n]))
                )
                right, first = left, n
    return [*pieces, replace(line, ink=line.ink[:, :right], text=" ".join(word.text for word in placed[first:]))]


def spliced(pieces: Sequence[TrainingSample], random: Random) -> TrainingSample:
    chosen, wanted = [random.choice(pieces)], random.randint(250, 520)
    while sum(piece.ink.shape[1] for piece in chosen) < wanted:
        chosen.append(random.choice(pieces))
    ink = np.hstack([piece.ink for piece in reversed(chosen)])
    text, untold = " ".join(piece.text for piece in chosen), "".join(piece.untold for piece in chosen)
    return replace(chosen[0], ink=ink, text=text, untold=untold)
