"""The terms of the index. Each starts with one ASCII letter for its kind, and holds no space."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from zlib import crc32

from analyzers.text import minhash
from analyzers.text.vowel_marks import MARKINGS
from indexer.engines.conditions import Condition, Prefix, Wildcard
from indexer.terms.evidence import CONTESTS, TYPED

# Of a line's record.
ANY_LINE = "fline"
SHAPED = "fshaped"  # it has shape codes
DOUBTFUL = "fdoubtful"  # its word hypotheses may lack the true words, so it has trigrams
UNREAD = "funread"  # it has shape codes but no posteriors
FURNITURE = "ffurniture"  # it is a running head, a page number, a catchword or a footnote

# Of a token's record.
STARTS_LINE, ENDS_LINE = "ffirst", "flast"
STARTS_PAGE, ENDS_PAGE = "fpagefirst", "fpagelast"  # the running text of its page may start with it, or end
BESIDE_ASIDE = "faside"  # the running text steps over notes or furniture just before it, or just after
BEFORE_NUMBER = "fnumber"  # which may be a footnote's, and so no word of the text
HAS_EVERYDAY_MARKS = "fmarks"  # it is written with أ, ة or ى, or the like
ON_QURANIC_PAGE = "fquranic"  # its page has words in the Quran's spelling
HAS_GAF, LACKS_GAF = "fgaf", "fkaf"  # it is Persian, and has a گ; it is a word only if its ک stands for one

# An engine's dictionary of terms is far smaller when a letter takes one ASCII byte. Folded text has no capitals.
_COMPACT = str.maketrans("ابتثجحخدذرزسشصضطظعغفقكلمنهويءپچژگڭ", "ABTVJ/XD_RZS%C&+=EGFQKLMNHWY.P-?OU")
_NEIGHBOUR_CODES = 1 << 12  # few will do, since they only narrow a search for words that are looked up in full

# By contest, then level.
_STRENGTHS = [[f"{contest}{chr(ord('A') + level)}" for level in range(TYPED + 1)] for contest in CONTESTS]


def document_term(document: str) -> str:
    return "d" + document


def language_term(language: str) -> str:
    return "g" + language


def part_term(part: str) -> str:
    """Of the lines and tokens that are in any part of a book but its text."""
    return "fin" + part


def wildcard(term_of: Callable[[str], str], pattern: str) -> Condition:
    """Return the condition that a record has the term of some word that fits a pattern with * and ?."""
    first, *pieces = re.split("[*?]", pattern)
    joints = "".join(re.findall("[*?]", pattern))
    if (joints, pieces) == ("*", [""]):
        return Prefix(term_of(first))
    return Wildcard((term_of(first), *(piece.translate(_COMPACT) for piece in pieces)), joints)


def hypothesis_term(word: str, contest: int, level: int) -> str:
    return hypothesis_prefix(word) + _STRENGTHS[contest][level]


def hypothesis_terms(word: str, contests: Iterable[int] = CONTESTS) -> dict[str, tuple[int, int]]:
    """Every term that the word may have, with its contest and level."""
    prefix = hypothesis_prefix(word)
    return {prefix + _STRENGTHS[contest][level]: (contest, level) for contest in contests for level in range(TYPED + 1)}


def hypothesis_prefix(word: str) -> str:
    return f"p{word.translate(_COMPACT)}:"


def shown_term(word: str) -> str:
    """The token as the line's text has it."""
    return "w" + word.translate(_COMPACT)


def vocabulary_terms(word: str, language: str) -> list[str]:
    """Return the terms of the tokens that put a word in the vocabulary: they show it, or another spelling of it."""
    return [shown_term(word), respelt(with_clitics_term(word, language))]


def spelling_term(distinctive: str) -> str:
    """Of a token that is written with something distinctive that folding drops."""
    return "y" + distinctive.translate(_COMPACT)


def letter_for_letter_term(written: str) -> str:
    """Of a token that has everyday marks."""
    return "x" + written.translate(_COMPACT)


def marking_term(letter: int, marking: str) -> str:
    """Of a token whose letter of this index has these vowel marks."""
    return f"z{letter}:{MARKINGS.index(marking):x}"


def respelt(term: str) -> str:
    """For a term that the token would have in another spelling."""
    return "v" + term


def runs_on_term(word: str, mark: str) -> str:
    """Of the start of a Latin word that goes on in the next token, after an apostrophe or a hyphen."""
    return f"h{mark}{word}"


def half_spaced_term(pieces: Sequence[str]) -> str:
    """Of a token whose text has half-spaces between these pieces."""
    return "j" + "|".join(pieces).translate(_COMPACT)


def doubt_term(grade: int) -> str:
    """How doubtful the shown token is. The first grade has no term."""
    return f"u{grade}"


def with_clitics_term(stem: str, language: str) -> str:
    """Return the term of the tokens that are the stem with clitics before it."""
    return related_term("s", stem, language)


def ending_term(stem: str, language: str) -> str:
    """Return the term of the tokens that are the stem with an ending."""
    return related_term("e", stem, language)


def irregular_term(stem: str, language: str) -> str:
    """Return the term of the tokens that are the stem with other letters, as a broken plural is."""
    return related_term("P", stem, language)


def related_term(kind: str, relative: str, language: str) -> str:
    """Return the term of the tokens that are, in one language, forms of a stem, a lemma or a root."""
    return f"{kind}{language}:{relative.translate(_COMPACT)}"


def with_gaf(term: str) -> str:
    """Return the term of a Persian token that would have this one, if its ک stood for گ."""
    return "G" + term


def neighbour_code(word: str) -> str:
    """Stands for a word, or the stem of one, that probably follows or precedes a token."""
    return f"{crc32(word.encode()) % _NEIGHBOUR_CODES:x}"


def longer_term(code: str) -> str:
    """Of a token at which a word with this code starts, and goes on into the next."""
    return "S" + code


def next_term(code: str) -> str:
    return "n" + code


def previous_term(code: str) -> str:
    return "b" + code


@cache
def trigram_term(trigram: int) -> str:
    return f"t{trigram:x}"


@cache
def dotless_term(trigram: int) -> str:
    return f"k{trigram:x}"


def shape_terms(spelt: str) -> list[str]:
    """The trigrams of letters and gaps, of a typed word or of ink as its shapes spell it."""
    padded = f"|{spelt.translate(_COMPACT).replace(' ', '|')}|"
    return ["c" + padded[at : at + 3] for at in range(len(padded) - 2)]


def band_terms(letters: str) -> list[str]:
    return ["m" + b64encode(band.to_bytes(4))[:6].decode() for band in minhash.bands(letters)]
