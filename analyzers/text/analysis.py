"""What a stemmer says of a word."""

from dataclasses import dataclass

SHORTEST_STEM = 3  # or فهم would be a form of هم


@dataclass(frozen=True)
class Analysis:
    """Unvowelled words are ambiguous, so each field holds every likely answer, likeliest first."""

    stems: tuple[str, ...]  # without clitics and endings
    lemmas: tuple[str, ...]  # also without verb prefixes and broken plurals
    roots: tuple[str, ...]

    @classmethod
    def of_unknown(cls, stem: str) -> "Analysis":
        return cls((stem,), (stem,), (stem,))
