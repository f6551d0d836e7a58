"""Tells verse, which is read across its columns, from prose, which is read down them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from analyzers.layout.geometry import Item, rows
from analyzers.records import Line
from analyzers.text.folding import is_arabic_script, words
from analyzers.text.vowel_marks import unvowelled

_LONGEST_HEMISTICH = 48  # characters
_IN_COUPLETS = 0.65  # of a poem's lines
_SHORT_HEMISTICH = 0.6  # of the median width; at most a fifth of the lines are shorter
_TOO_FEW_TO_RHYME = 3  # couplets
_MOST_QUOTED, _BETWEEN_HALVES = 7, 0.9  # couplets, and line heights; no columns of prose are so short and far apart
_A_ROW = 0.9  # line heights; columns whose lines merely fall between each other are closer
# Shares of the couplets, in lines that are read surely. In prose, a tenth of the pairs of lines end alike, and a
# quarter of the lines end in the commonest letter.
_PAIRS_RHYME, _STANZAS_RHYME, _ALL_RHYME = 0.47, 0.38, 0.63
_LOST_TO_DOUBT = 0.25  # from those shares, in lines that cannot be read at all
_LEGIBLE = 0.35  # the confidence from which a lack of rhyme can be trusted
_BETWEEN_PAGES = 0.3  # of a line's width; more lies between facing pages than between hemistichs
_MOST_UNREAD = 32  # rows; a newspaper has more
_AFTER_THE_RHYME = "اويه"  # these only draw it out


def is_verse(items: Sequence[Item], is_in_prose: bool) -> bool:
    """Hemistichs stand level with each other or a row apart, are short and alike in width, and rhyme.

    A few that are quoted on a page of prose, whose lines are as wide as both, need not be seen to rhyme.
    """
    in_rows = rows(items)
    couplets = _couplets(in_rows)
    if not couplets or 2 * len(couplets) < _IN_COUPLETS * len(items):
        return False
    if 2 * sum(first.ends_in_a_number for first, _ in couplets) > len(couplets):
        return False  # the entries of an index
    if 2 * sum(bool(first.cells and second.cells) for first, second in couplets) > len(couplets):
        return False  # or of a table of contents, each with its page; a verse has one number at most
    lines = [_longest(half) for couplet in couplets for half in couplet]
    widths = sorted(half.box.width for couplet in couplets for half in couplet)
    if widths[len(widths) // 5] < _SHORT_HEMISTICH * median(widths):
        return False
    if median(len(unvowelled(line.text)) for line in lines) > _LONGEST_HEMISTICH:
        return False
    confidence = median(line.confidence for line in lines)
    gap = median(first.box.left - second.box.right for first, second in couplets)
    size = median(line.track.height for line in lines)
    is_quoted = is_in_prose and len(couplets) <= _MOST_QUOTED and gap > _BETWEEN_HALVES * size
    if len(couplets) <= _TOO_FEW_TO_RHYME or is_quoted or _rhymes(couplets, confidence):
        return True
    return confidence < _LEGIBLE and gap < _BETWEEN_PAGES * median(widths) and len(in_rows) <= _MOST_UNREAD


def _couplets(in_rows: Sequence[Sequence[Item]]) -> list[tuple[Item, Item]]:
    """Return the lines that stand in pairs: in one row, or with the second alone in the next row and to the left."""
    couplets: list[tuple[Item, Item]] = []
    for n, row in enumerate(in_rows):
        if not all(item.line for item in row):
            continue
        if len(row) % 2 == 0:
            from_the_right = sorted(row, key=lambda item: -item.box.right)
            couplets += zip(from_the_right[::2], from_the_right[1::2], strict=True)
        elif n > 0 and len(row) == len(in_rows[n - 1]) == 1 and in_rows[n - 1][0].line:
            (first,), (second,) = in_rows[n - 1], row
            is_a_row_lower = second.box.middle[1] - first.box.middle[1] > _A_ROW * max(first.size, second.size)
            if is_a_row_lower and second.box.middle[0] < first.box.left:
                couplets.append((first, second))
    return couplets


def _rhymes(couplets: list[tuple[Item, Item]], confidence: float) -> bool:
    """Within each couplet, as in a masnavi; from one to the next, as in a zajal; or throughout, as in a qasida."""
    endings = [(_last_word(first), _last_word(second)) for first, second in couplets]
    pairs = sum(first[-1:] == second[-1:] != "" for first, second in endings)
    # A rhyme in m may be written with a long vowel after it, or without.
    last_letters = Counter(word[-1] for _, word in endings if word)
    last_consonants = Counter(bare[-1] for _, word in endings if (bare := word.rstrip(_AFTER_THE_RHYME)))
    commonest = max([0, *last_letters.values(), *last_consonants.values()])
    lost = _LOST_TO_DOUBT * (1 - confidence)
    # The first halves of a stanza may rhyme as well, or not at all.
    firsts, seconds = (sum(a[-1:] == b[-1:] != "" for a, b in pairwise(half)) for half in zip(*endings, strict=True))
    with_the_next = max(seconds, (firsts + seconds) / 2)
    shares = np.array([pairs, with_the_next, commonest]) / len(couplets)
    return bool((shares >= np.array([_PAIRS_RHYME, _STANZAS_RHYME, _ALL_RHYME]) - lost).any())


def _longest(item: Item) -> Line:
    """A verse may have its number with it."""
    return max(item.lines(), key=lambda line: line.track.length)


def _last_word(item: Item) -> str:
    """A lone letter is a note's mark or an ornament."""
    written = [word for word in words(_longest(item).text) if is_arabic_script(word) and len(word) > 1]
    return written[-1] if written else ""
