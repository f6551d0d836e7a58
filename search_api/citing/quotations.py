"""The running text that a hit or a selection stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analyzers.errors import InputError
from analyzers.records import Box, Word
from analyzers.structure.blocks import Block, is_aside, texts_without_marks
from indexer.catalogue import blocks, lines, pages
from indexer.catalogue.database import Database
from indexer.catalogue.lines import StoredLine
from indexer.catalogue.pages import StoredPage
from search_api.browsing.boxes import box_on
from search_api.hits import Hit, Rectangle

MOST_PAGES = 20  # that one quotation may run on to
_NEAR = 0.6  # line heights from a box's middle to the line that it is on
_ENDS_A_SENTENCE = re.compile(r"(?:[.!?؟]|۝\d*)\W*$")
_SET_BY_THE_LINE = ("verse", "row", "heading")

TextPlace = tuple[int, int, int]  # a page's position, a line's number, and a character in that line


@dataclass(frozen=True)
class Selection:
    """A part of a page, by its ink or by its text. An empty one is the page as a whole."""

    boxes: tuple[Rectangle, ...] = ()  # the quotation runs from the first word in them to the last
    whole_lines: bool = False  # as for a hit: from the start of the first box's line to the end of the last one's
    span: tuple[int, int, int, int] | None = None  # the first line and character, and the last line and its end
    until: TextPlace | None = None  # where it ends instead, if it runs on to a later page

    @classmethod
    def of_hit(cls, hit: Hit) -> "Selection":
        """Return the selection of a hit's whole lines, on both its pages if it runs over a break."""
        rest = hit.continues
        return cls((hit.box, *hit.more_boxes), True, None, (rest.position, rest.line, len(rest.text)) if rest else None)


@dataclass(frozen=True)
class Quotation:
    page: StoredPage  # on which it starts
    box: Box | None  # of its words on that page; None for the whole page
    text: str
    checked: bool  # whether a person typed or confirmed every word
    is_aligned: bool = False  # whether any word comes from a typed text that was laid over the page
    last_page: StoredPage | None = None  # if it ends on a later one
    runs_on_to: TextPlace | None = None  # the end of its last sentence, if that goes on over the page


class _Placed(NamedTuple):
    position: int
    block: Block
    line: StoredLine
    word: Word
    offset: int  # of its first character, in the line's text
    text: str  # without any note's mark
    starts_a_cell: bool

    @property
    def box(self) -> Box:
        return self.line.track.box(self.word.start, self.word.end)

    @property
    def strand(self) -> str:
        """The running text, or the notes, or another kind of block that a reader follows by itself."""
        return self.block.kind if is_aside(self.block.kind) else "text"


class Quoter:
    """Quotes from one page. It loads each page only once, however many quotations it is asked for."""

    def __init__(self, db: Database, page: StoredPage, vowels: bool = True) -> None:
        """Without `vowels`, the quotations lack their vowel marks, and a selection's characters count none."""
        self._db, self._page, self._vowels = db, page, vowels
        self._lines = lines.of_page(db, page.id, vowels=vowels)
        self._words = {page.position: self._words_of(page, self._lines)}

    def quote(self, selection: Selection) -> Quotation:
        """Return the whole words from a selection's first to its last. Ink that was not read gives a box with no text.

        Heads, notes and margins are left out, unless it starts or ends in one.
        """
        page, on_page = self._page, self._words[self._page.position]
        boxes, chosen = self._choose(selection)
        if (selection.span or selection.until) and not chosen:
            raise InputError("selection_without_words")
        words, last_page = on_page[chosen[0] : chosen[-1] + 1] if chosen else [], None
        if selection.until:
            later, last_page = self._words_until(selection.until)
            words = [each for each in [*on_page[chosen[0] :], *later] if each.strand == words[0].strand]
        words = [each for each in words if each.strand in (words[0].strand, words[-1].strand)]
        boxes += [each.box for each in words if each.position == page.position]
        return Quotation(
            page,
            Box.around(boxes).within(page.read_size) if boxes else None,
            _join(words),
            bool(words) and all(each.word.reader == "person" for each in words),
            any(each.word.reader == "aligned" for each in words),
            last_page if words and words[-1].position > page.position else None,
            self._end_of_sentence(words[-1]) if words else None,
        )

    def _choose(self, selection: Selection) -> tuple[list[Box], list[int]]:
        """Return the selection's boxes, and the indices of the page's words that are in it."""
        page, words = self._page, self._words[self._page.position]
        if not selection.whole_lines:
            boxes = [box_on(page, box) for box in selection.boxes]
            return boxes, [index for index, word in enumerate(words) if _is_selected(word, boxes, selection.span)]
        boxes = [Box(*box).within(page.read_size) for box in selection.boxes]  # `box_on` would refuse a hit's sliver
        under = [line for box in boxes if (line := _line_under(box, self._lines))]
        chosen = [index for index, word in enumerate(words) if word.line in under]
        return boxes + [line.track.box() for line in under], chosen

    def _words_until(self, end: TextPlace) -> tuple[list[_Placed], StoredPage]:
        """Return the words of the later pages up to a place, and the last of those pages."""
        page, (position, line, character) = self._page, end
        is_in_reach = page.position < position <= page.position + MOST_PAGES
        later = pages.between(self._db, page.document, page.position + 1, position) if is_in_reach else []
        if not later or later[-1].position != position:
            raise InputError("bad_quotation_end", limit=MOST_PAGES)
        words = [word for each in later[:-1] for word in self._words_on(each)]
        last = self._words_on(later[-1])
        before = [index for index, word in enumerate(last) if word.line.number == line and word.offset < character]
        if not before:
            raise InputError("selection_without_words")
        return words + last[: before[-1] + 1], later[-1]

    def _end_of_sentence(self, last: _Placed) -> TextPlace | None:
        """Return where the sentence ends on the next page, if this word is its strand's last on its own."""
        is_last = last is [each for each in self._words[last.position] if each.strand == last.strand][-1]
        if not is_last or _ENDS_A_SENTENCE.search(last.text):
            return None
        for page in pages.between(self._db, self._page.document, last.position + 1, last.position + 1):
            following = [each for each in self._words_on(page) if each.strand == last.strand]
            first_block = [each for each in following if each.block is following[0].block]
            block = first_block[0].block if first_block else None
            if block and (block.continued or block.kind == last.block.kind == "verse"):
                end = next((each for each in first_block if _ENDS_A_SENTENCE.search(each.text)), first_block[-1])
                return page.position, end.line.number, end.offset + len(end.word.text)
        return None

    def _words_on(self, page: StoredPage) -> list[_Placed]:
        if page.position not in self._words:
            self._words[page.position] = self._words_of(page, lines.of_page(self._db, page.id, vowels=self._vowels))
        return self._words[page.position]

    def _words_of(self, page: StoredPage, on_page: Sequence[StoredLine]) -> list[_Placed]:
        placed = []
        for block in blocks.of_page(self._db, page, on_page):
            for held, text in zip(block.words, texts_without_marks(block), strict=True):
                line = on_page[held.line - 1]
                offset = sum(len(earlier) + 1 for earlier in line.spellings[: held.word])
                starts_a_cell = block.text[: held.start].endswith("\t")
                placed.append(_Placed(page.position, block, line, line.words[held.word], offset, text, starts_a_cell))
        return placed


def _join(words: Sequence[_Placed]) -> str:
    """Return the words as running text. A verse, a row or a heading has a line to itself, and a tab parts its cells."""
    text, last = "", None
    for each in (word for word in words if word.text):
        if last and each.block is not last.block and {each.block.kind, last.block.kind} & set(_SET_BY_THE_LINE):
            text += "\n"
        elif last:
            text += "\t" if each.starts_a_cell else " "
        text, last = text + each.text, each
    return text


def _line_under(box: Box, on_page: Sequence[StoredLine]) -> StoredLine | None:
    nearest = min(on_page, key=lambda line: line.track.locate(*box.middle)[1], default=None)
    return nearest if nearest and nearest.track.locate(*box.middle)[1] < _NEAR else None


def _is_selected(placed: _Placed, boxes: Sequence[Box], span: tuple[int, int, int, int] | None) -> bool:
    if span:
        start, end = (placed.line.number, placed.offset), (placed.line.number, placed.offset + len(placed.word.text))
        return span[:2] < end and start < span[2:]
    return any(box.holds(*placed.box.middle) for box in boxes)
