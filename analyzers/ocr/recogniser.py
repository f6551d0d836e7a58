"""The one way from a line's ink to its reading. The same line always gives the same result."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analyzers.ocr.alphabet import ALPHABET, BLANK, HALF_SPACE, MAGHRIBI_FEH, OTHER_LANGUAGES, SIGNS
from analyzers.ocr.decoding import Reading, confidence_at_a_glance, decode
from analyzers.ocr.line_model import (
    GENERATION,
    HAND_MODEL,
    LARGE_MODEL,
    SHIPPED_NAME,
    SMALL_MODEL,
    TAUGHT,
    Posteriors,
    line_model,
)
from analyzers.ocr.traits import TRAITS
from analyzers.records import confidence_of
from analyzers.segmentation.found_lines import FoundLine

# With stricter ones, print takes longer and is hardly better read.
_SURE_LINE, _SURE_WORD = 0.75, 0.25  # confidences
_SURE_TRAIT, _A_HINT = 0.8, 0.3  # probabilities
_ROUGH_FOR_SMALL, _ROUGH_FOR_LARGE = 0.65, 0.78  # confidences, chosen on the hands that were kept aside
_SHARES = 0.55, 0.35, 0.1  # of the large, hand and small models in a rough line's reading; chosen likewise
_TALLER = 1.1  # the second opinion differs more if it sees the line otherwise
# The small model has seen too few of these, and of half-spaces, to know when it is wrong about them.
_RARE_SYMBOLS = [ALPHABET.index(symbol) for symbol in OTHER_LANGUAGES + MAGHRIBI_FEH + SIGNS[1:]]


@dataclass(frozen=True)
class Recogniser:
    """Reads with a taught model, if it is given one, and otherwise with the shipped ones.

    The small model reads first. Its reading stands if it is sure of every word and mark, and else the large one reads.
    A rough line, which neither reads well, is read by both together with a model for handwriting.
    """

    taught: Path | None = None

    @classmethod
    def using(cls, model: Path | None) -> "Recogniser":
        """Return the recogniser for a document's model file. No file, or a copy of a shipped one, means the shipped."""
        return cls(model if model and line_model(model).name.startswith(TAUGHT) else None)

    @property
    def name(self) -> str:
        return line_model(self.taught).name if self.taught else SHIPPED_NAME

    @property
    def generation(self) -> int:
        return line_model(self.taught).generation if self.taught else GENERATION

    def read(self, line: FoundLine) -> Reading:
        """Return a line's words and posteriors."""
        if self.taught:
            return decode(line_model(self.taught).look_at(line))
        strip = line.strip(line_model(SMALL_MODEL).rows)
        small = line_model(SMALL_MODEL).posteriors(strip)
        confidence = confidence_at_a_glance(small)
        if confidence >= _SURE_LINE and _is_sure(reading := decode(small)):
            return reading
        large = line_model(LARGE_MODEL).posteriors(strip)
        if confidence > _ROUGH_FOR_SMALL or confidence_at_a_glance(large) > _ROUGH_FOR_LARGE:
            return decode(large)
        return decode(_combined(large, line_model(HAND_MODEL).look_at(line, _TALLER), small))

    def opinions(self, line: FoundLine, zoom: float = 1.0) -> Iterator[Reading]:
        """Yield the large model's reading and then the hand model's, or only the taught model's if there is one.

        `zoom` makes the writing taller, but no wider.
        """
        for model in [self.taught] if self.taught else [LARGE_MODEL, HAND_MODEL]:
            yield decode(line_model(model).look_at(line, zoom))


def _combined(large: Posteriors, hand: Posteriors, small: Posteriors) -> Posteriors:
    """Return the models' mean posteriors. The large one gives the traits, and the symbols that `hand` lacks."""
    filled = Posteriors(np.where(hand.symbols > 0, hand.symbols, large.symbols), large.traits)
    return Posteriors.agreed([large, filled, small._replace(traits=large.traits)], _SHARES)


def _is_sure(reading: Reading) -> bool:
    symbols, traits = reading.posteriors
    half_spaces = traits[:, TRAITS.index(HALF_SPACE)] * (1 - symbols[:, BLANK])
    if max(symbols[:, _RARE_SYMBOLS].max(), half_spaces.max()) > _A_HINT or reading.trait_confidence < _SURE_TRAIT:
        return False
    return confidence_of(reading.words) >= _SURE_LINE and all(word.confidence >= _SURE_WORD for word in reading.words)
