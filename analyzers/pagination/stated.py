"""The labels that a PDF or a IIIF manifest gives its pages."""

import re
from collections.abc import Sequence

from analyzers.pagination.numerals import western

_LONGEST = 40  # characters
_WORD_FOR_PAGE = re.compile(
    r"^(?:(?:pages?|pp?|folios?|fol|ff?|leaf|seite|bl|صفحة|صفحه|ص|ورقة|برگ)(?:\. ?| |(?=[0-9])))", re.IGNORECASE
)
# A cataloguer puts a number in brackets when it is not on the page. Exports do so with an unlabelled image's position.
_NO_LABEL = re.compile(r"\[[0-9]+\]|\W*(?:n\.? ?p|unnumbered|.*\.(?:jpe?g|jp2|tiff?|png))?\W*", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,9})(\D*)")


def stated_labels(given: Sequence[str]) -> list[str | None]:
    """As a reader would cite them. Labels that merely count the images say nothing."""
    labels = [_tidied(label) for label in given]
    return [None] * len(labels) if _merely_count(labels) else labels


def _tidied(label: str) -> str | None:
    printable = "".join(c for c in " ".join(western(label).split()) if c.isprintable())
    label = _WORD_FOR_PAGE.sub("", printable)
    return None if len(label) > _LONGEST or _NO_LABEL.fullmatch(label) else re.sub(r"^0+(?=[0-9])", "", label)


def _merely_count(labels: Sequence[str | None]) -> bool:
    patterns = set()
    for position, label in enumerate(labels, 1):
        found = _LAST_NUMBER.fullmatch(label or "")
        if not found or int(found[2]) != position:
            return False
        patterns.add((found[1], found[3]))
    return len(patterns) == 1
