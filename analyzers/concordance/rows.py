"""A printed row of an index, as it was read and before it is joined to its neighbours."""

from dataclasses import dataclass, field

from analyzers.concordance.columns import Token
from analyzers.concordance.references import Readings


@dataclass(frozen=True, eq=False)
class PrintedRow:
    """Places are as a token's."""

    column: int
    y: float
    text: list[Token]
    readings: Readings = field(default_factory=dict)  # of its references; none if it shows none
    cited_at: tuple[float, float] | None = None  # where they stand
    is_doubtful: bool = False  # for some other reason than the odds of its readings
    is_typed: bool = False  # its references were, so they are in the pattern's order

    @property
    def likeliest(self) -> str:
        return max(self.readings, key=self.readings.__getitem__, default="")

    @property
    def start(self) -> float:
        return min([token.start for token in self.text] + list(self.cited_at or ()))

    @property
    def end(self) -> float:
        return max([token.end for token in self.text] + list(self.cited_at or ()))
