"""What a page's digits have in common, which no single one of them shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from analyzers.concordance.groups import Group
from analyzers.concordance.marks import Mark

_DIGIT_IN_A_LINE = 0.42  # the middle of the sizes that the number model learned
_LEAST, _MOST = 0.8, 1.6  # the height to read at, beside the finder's
_FEWEST_DIGITS, _FEWEST_RINGS = 5, 3
_SHORT, _TALL = 0.72, 0.85  # beside the other digits


@dataclass(frozen=True)
class Fount:
    line_height: float  # in pixels, at which the digits have their usual size
    ring_under: float = 0.0  # a 5 that is less tall is a zero

    @classmethod
    def of(cls, numbers: Sequence[Group], line_height: float) -> "Fount":
        """Leaders make the finder's lines too low, and some books set their numbers small."""
        digits = [mark for number in numbers for mark in number.values]
        sizes = [mark.tall for mark in digits if mark.symbol not in "05"]
        if len(sizes) < _FEWEST_DIGITS:
            return cls(line_height)
        height = min(max(median(sizes) / _DIGIT_IN_A_LINE, _LEAST * line_height), _MOST * line_height)
        # Many Persian founts have a ring for zero, which is the Arabic five. Then no number starts with a ring.
        short = _SHORT * median(sizes)
        rings = [mark for mark in digits if mark.symbol == "5" and mark.tall < short]
        leading = [number.values[-1] for number in numbers if number.values[-1].symbol == "5"]
        hearts = sum(mark.symbol == "5" and mark.tall > _TALL * median(sizes) for mark in digits)
        against = sum(mark.symbol == "0" for mark in digits) + sum(mark.tall < short for mark in leading)
        are_zeros = len(rings) >= _FEWEST_RINGS * (1 + against) and hearts >= max(len(rings) / 4, 2)
        return cls(height, short if are_zeros else 0.0)

    def settled(self, mark: Mark) -> Mark:
        if "5" not in mark.choices or mark.tall >= self.ring_under:
            return mark
        choices = dict(mark.choices)
        choices["0"] = choices.get("0", 0) + choices.pop("5")
        return replace(mark, choices=dict(sorted(choices.items(), key=lambda choice: -choice[1])))
