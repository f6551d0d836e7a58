"""Reads the lines proposed for a page's lettering, and keeps the most legible of those that claim the same ink."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from rapidfuzz.distance import Levenshtein

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.decoding import Reading, decode, letters_likely_right
from analyzers.ocr.line_model import Posteriors
from analyzers.ocr.recogniser import Recogniser
from analyzers.records import Box, Word, confidence_of
from analyzers.segmentation.found_lines import FoundLine
from analyzers.text.folding import bare
from analyzers.text.morphology.analyser import is_known

_SURE = 0.9  # a confidence from which a line is not read again
_BELIEVED = 0.35  # and from which it is believed in a picture, most of which have no lettering
_WORTH_A_LOOK, _LEGIBLE = 0.6, 2.2  # merits, at first and after every view
_UNKNOWN_WORD = 0.6  # what its letters count for
_HEAD_START, _SETTLED = 1.1, 1.5  # of a line that the page's ordinary reading has, and has no doubt of
_CORE = 0.55  # of a line's box
_SAME_INK = 0.25  # of the smaller of two cores
_SAME_LINE = 0.7  # of the longer of two lines
_A_MARK = 0.6  # of a line's height, at most
_AGREEMENT = 2  # the power of a reading's likeness to the others, in its merit
_SURER = 0.65  # a power for the confidences of the views' mean, which is less sure than it is right
# Each view is a zoom, and how far the strip is lowered in line heights. Thuluth's letters lie low among its marks.
_VIEWS = (1, 0.04), (1, -0.03), (1, 0.11), (1.2, 0), (0.85, 0.05)
_UPRIGHTS = frozenset("اله")  # what a reader makes of any ornament


@dataclass(frozen=True, eq=False)
class Lettered:
    found: FoundLine
    reading: Reading
    is_new: bool = True

    @cached_property
    def merit(self) -> float:
        return merit_of(self.reading.words) * (1 if self.is_new else _SETTLED if self.is_settled else _HEAD_START)

    @property
    def is_settled(self) -> bool:
        return confidence_of(self.reading.words) >= _SURE

    @property
    def weight(self) -> float:
        """Among lines of other sizes. The marks over a large word may read as a small one."""
        return self.merit * float(np.sqrt(self.found.path.height))

    @property
    def is_legible(self) -> bool:
        return self.merit > _LEGIBLE

    @cached_property
    def core(self) -> Box:
        box = self.found.track().box()
        inset = round(min(self.found.path.height, box.height) * (1 - _CORE) / 2)
        return box.grown(-inset)


def merit_of(words: Sequence[Word]) -> float:
    """Roughly how many letters and digits were read right. Words of the dictionary count for more."""
    merit = 0.0
    for word in words:
        letters = bare(word.text)
        merit += sum(map(str.isdecimal, letters)) * word.confidence * (len(letters) > 2)
        if LATIN_WORD in word.text or letters == "الله" or not _UPRIGHTS.issuperset(letters):
            is_a_word = is_known(letters, "ar") or LATIN_WORD in word.text
            merit += letters_likely_right([word]) * (1 if is_a_word else _UNKNOWN_WORD)
    return merit


def chosen(
    had: Sequence[Lettered], proposed: Iterable[FoundLine], is_cover: bool, recogniser: Recogniser
) -> list[Lettered]:
    """The lines that the page had, and those proposed that read better than what they lie on."""
    new = [Lettered(found, next(_seen(found, *_VIEWS[0], recogniser))) for found in proposed]
    distinct: list[Lettered] = []
    for line in sorted([*had, *(line for line in new if line.merit > _WORTH_A_LOOK)], key=lambda line: -line.merit):
        if not any(_is_rival(line, other) and _is_same_line(line, other) for other in distinct):
            distinct.append(line)
    legible = []
    for line in (read_again(line, recogniser) for line in distinct):
        is_likely = is_cover or confidence_of(line.reading.words) > _BELIEVED
        if not line.is_new or (line.is_legible and is_likely):
            legible.append(line)
    # A line of the page comes back if what took its place was then found illegible.
    displaced = (line for line in had if line not in distinct)
    legible += [line for line in displaced if not any(_is_rival(line, other) for other in legible)]
    kept: list[Lettered] = []
    for line in sorted(legible, key=lambda line: line.core.width):  # one long line must outweigh all that it covers
        rivals = [other for other in kept if _is_rival(line, other)]
        if not rivals or line.weight > sum(rival.weight for rival in rivals):
            kept = [other for other in kept if other not in rivals] + [line]
    return [line for line in kept if not any(_is_a_mark_of(line, other) for other in kept)]


def read_again(line: Lettered, recogniser: Recogniser) -> Lettered:
    """Return a doubtful line with the best of its readings in several views, by each model.

    Misreadings differ from each other, so the best is one whose letters and number of words the rest bear out.
    """
    if line.is_settled:
        return line
    by_view = [_seen(line.found, zoom, lowered, recogniser) for zoom, lowered in _VIEWS]
    views = [next(opinions) for opinions in by_view]
    second_opinions = [reading for opinions in by_view for reading in opinions]
    mean = decode(
        Posteriors(*(np.mean(part, axis=0) for part in zip(*(view.posteriors for view in views), strict=True)))
    )
    mean = replace(mean, words=tuple(w._replace(confidence=round(w.confidence**_SURER, 3)) for w in mean.words))
    readings = [line.reading, mean, *views, *second_opinions]
    lengths = [len(reading.words) for reading in readings]
    texts = [bare("".join(word.text for word in reading.words)) for reading in readings]

    def worth(number: int) -> float:
        likenesses = [Levenshtein.normalized_similarity(texts[number], text) for text in texts]
        agreement = (np.mean(likenesses) + likenesses[1]) / 2
        merit = line.merit if number == 0 else merit_of(readings[number].words)
        # Merit alone would favour a word that is broken into short, common ones.
        return merit * float(agreement) ** _AGREEMENT * lengths.count(lengths[number])

    best = readings[max(range(len(readings)), key=worth)]
    # The surest of many views is surer than it is right, so its confidence is taken halfway to the others'.
    usual = np.median([confidence_of(reading.words) for reading in (line.reading, mean, *views)])
    doubt = min(float(np.sqrt(usual / max(confidence_of(best.words), 0.01))), 1)
    words = tuple(word._replace(confidence=round(word.confidence * doubt, 3)) for word in best.words)
    return replace(line, reading=replace(best, words=words))


def _seen(found: FoundLine, zoom: float, lowered: float, recogniser: Recogniser) -> Iterator[Reading]:
    path = replace(found.path, points=found.path.points + np.array([0, lowered * found.path.height]))
    return recogniser.opinions(replace(found, path=path), zoom)


def _is_rival(line: Lettered, other: Lettered) -> bool:
    if not (line.is_new or other.is_new):
        return False
    return line.core.meet(other.core).area > _SAME_INK * min(line.core.area, other.core.area)


def _is_a_mark_of(line: Lettered, other: Lettered) -> bool:
    """The vowels and flourishes around a large word, which the finder takes for a line of their own."""
    is_slight = line.found.path.height < _A_MARK * other.found.path.height and line.merit < 2 * _LEGIBLE
    is_doubtful = confidence_of(line.reading.words) < _SURE
    return is_slight and is_doubtful and other.is_legible and other.found.track().box().holds(*line.core.middle)


def _is_same_line(line: Lettered, other: Lettered) -> bool:
    return line.core.meet(other.core).width > _SAME_LINE * max(line.core.width, other.core.width)
