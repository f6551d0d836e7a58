"""Corrects the misread words of a difference. The rest of their lines stays as it was read, and unchecked."""

import re
from collections.abc import Sequence

from analyzers.errors import ConflictError
from analyzers.records import Box, Word
from analyzers.text.folding import bare
from analyzers.text.vowel_marks import has_marks, without_marks
from indexer.catalogue import corrections
from indexer.catalogue.database import Database
from indexer.catalogue.overlay import type_over_stretch, typed_lines
from indexer.catalogue.pages import StoredPage
from indexer.catalogue.replay import TypedLine
from indexer.editing.corrections import typed_text
from search_api.collation.results import Reading

MOST_MENDED_WORDS = 12  # a longer difference is no misreading of words, but of the page's lines or their order
# What stands before and after a text's letters: punctuation, and note marks, in brackets or bare.
_NOTE_MARK = r"\(\d{1,3}\)|(?<=[\u0621-\u0652\u066e-\u06d5])\d{1,3}"
_EDGES = re.compile(rf"([^\w]*)(.*?)((?:{_NOTE_MARK}|[^\w\u064b-\u0652\u0670\ufd40-\ufd4f\ufdfa-\ufdff])*)", re.DOTALL)


def mend_misreading(db: Database, page: StoredPage, misread: Reading, right: str, author: str) -> list[int]:
    """Put the `right` words in the place of a reading, and return the ids of the corrections.

    It makes none if either is too long. Call it in a transaction. Raises ConflictError if the page no longer has the
    reading there.
    """
    if max(len(misread.text.split()), len(right.split())) > MOST_MENDED_WORDS:
        return []
    on_page = typed_lines(db, page.id, page.read_size)
    boxes = misread.boxes or ([misread.place] if misread.place else [])
    found = []
    for number, box in zip(misread.lines, boxes, strict=False):
        if 0 < number <= len(on_page) and (words := _words_in(on_page[number - 1], Box(*box))):
            found.append((on_page[number - 1], words))
    shown = [" ".join(word.text for word in words) for _, words in found]
    if not found or (misread.text and _letters(" ".join(shown)) != _letters(misread.text)):
        raise ConflictError("difference_changed")

    if misread.text:
        texts = [_replacing(" ".join(shown), right), *[""] * (len(found) - 1)]
    else:  # the missing words go before the word at their place, or after the text's last
        missing = _replacing("", right)
        texts = [f"{missing} {shown[0]}" if misread.after else f"{shown[0]} {missing}"]
    earlier = {made.id for made in corrections.of_page(db, page.id, page.read_size)}
    for (typed, words), text in zip(found, texts, strict=True):
        stretch = min(word.start for word in words), max(word.end for word in words)
        type_over_stretch(db, page.id, page.read_size, typed, stretch, typed_text(text), author)
    return [made.id for made in corrections.of_page(db, page.id, page.read_size) if made.id not in earlier]


def _words_in(typed: TypedLine, box: Box) -> Sequence[Word]:
    return [word for word in typed.line.words if box.holds(*typed.line.track.point_at(word.middle))]


def _letters(text: str) -> str:
    """Return the folded letters with no digits, since a line also has its note marks."""
    return "".join(letter for letter in bare(text) if not letter.isdecimal())


def _replacing(shown: str, right: str) -> str:
    """Return the right words within the punctuation that was read, and without vowel marks unless some were read.

    If the words are the same, the punctuation or the marks were the misreading, so all of `right` is taken.
    """
    before, wrong, after = _parts(shown)
    words = _parts(right)[1]
    if without_marks(words) == without_marks(wrong):
        return right
    return before + (words if has_marks(wrong) else without_marks(words)) + after


def _parts(text: str) -> tuple[str, ...]:
    found = _EDGES.fullmatch(text)
    assert found, "every text matches"
    return found.groups()
