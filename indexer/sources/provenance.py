"""What the library that published a book says of it."""

from dataclasses import dataclass

DIRECTIONS = ("left-to-right", "right-to-left", "top-to-bottom", "bottom-to-top")


@dataclass(frozen=True)
class Detail:
    label: str
    value: str


@dataclass(frozen=True)
class Provenance:
    """All plain text, and empty where the manifest is silent."""

    address: str
    summary: str
    rights: str
    attribution: str
    viewing_direction: str
    metadata: tuple[Detail, ...]
