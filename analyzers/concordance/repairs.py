"""Repairs a whole concordance by itself: each context stands in it several times. An index gets few repairs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from analyzers.concordance.entries import Entry, Reference, Repair
from analyzers.concordance.ink import EntryInk
from analyzers.concordance.patterns import Pattern
from analyzers.concordance.same_reference import SameReference, is_remnant
from analyzers.concordance.twins import repeats_itself, with_sound_references
from analyzers.text.folding import bare
from analyzers.text.joining import JOINS_BACKWARD_ONLY
from analyzers.text.speller import Speller, core

_STRAY = re.compile(r"[_|~^¦`´“”‘{}<>\\=+¬°•·]|^[.,،:;؛!'’]+(?<!\.\.\.)(?=\w)|(?<=[,،:;؛])[,،:;؛.]+|\.{4,}")
_MOSTLY = 0.8
_DOUBTED, _SHORT_WORD = 0.5, 3  # a confidence, and letters


def repaired(
    entries: Sequence[Entry],
    pattern: Pattern,
    language: str,
    dictionary: Iterable[str] = (),
    inks: Sequence[EntryInk] = (),
) -> list[Entry]:
    listed = {bare(word): word for word in dictionary}
    lengths = [len(entry.words) for entry in entries if entry.references and not _is_split(entry)]
    lists_words = lengths.count(1) > _MOSTLY * len(lengths)
    inks = inks or [EntryInk()] * len(entries)
    if not repeats_itself(entries):
        return [
            entry.with_repairs(
                _one_word(entry) if lists_words and _is_split(entry) else _listed_words(entry, ink, listed)
            )
            for entry, ink in zip(entries, inks, strict=True)
        ]
    speller = Speller(([term.text for term in entry.words] for entry in entries), language, listed.values())
    cited = with_sound_references(entries, pattern)
    citing: dict[tuple[Reference, ...], list[Entry]] = defaultdict(list)
    for entry in cited:
        citing[tuple(entry.repaired_references)].append(entry)
    same_reference = {
        place: SameReference(citers if place and all(map(pattern.allows, place)) else [])
        for place, citers in citing.items()
    }
    return [
        entry.with_repairs(list(_word_repairs(entry, ink, speller, same_reference[tuple(entry.repaired_references)])))
        for entry, ink in zip(cited, inks, strict=True)
    ]


def _listed_words(entry: Entry, ink: EntryInk, listed: dict[str, str]) -> list[Repair]:
    """Names differ by a letter, so an index cannot correct itself. The librarian's own list may."""
    repairs = []
    for n, term in enumerate(entry.words):
        word = bare(term.text)
        if term.confidence < _DOUBTED and len(word) > _SHORT_WORD and word not in listed:
            near = process.extract(word, listed.keys(), scorer=Levenshtein.distance, score_cutoff=1, limit=2)
            if len(near) == 1 and not ink.rules_out(word, near[0][0]):
                repairs.append(Repair("word", n, term.text.replace(core(term.text), listed[near[0][0]])))
    return repairs


def _is_split(entry: Entry) -> bool:
    """In an index of single words, the gap after a letter that joins nothing is easily taken for a space."""
    pieces = [bare(term.text) for term in entry.words if term.confidence < 1]
    is_broken = all(piece[-1:] in JOINS_BACKWARD_ONLY for piece in pieces[:-1])
    return 1 < len(pieces) == len(entry.words) and is_broken and sorted(map(len, pieces))[-2] < 3


def _one_word(entry: Entry) -> list[Repair]:
    whole = Repair("word", 0, "".join(term.text for term in entry.words))
    return [whole, *(Repair("word", n, "") for n in range(1, len(entry.words)))]


def _word_repairs(entry: Entry, ink: EntryInk, speller: Speller, same_reference: SameReference) -> Iterator[Repair]:
    spelt = ["", *(bare(term.text) for term in entry.words), ""]
    is_joined = False
    for n, term in enumerate(entry.words):
        cleaned, following = _STRAY.sub("", term.text), entry.words[n + 1 : n + 2]
        if is_joined:
            is_joined = False
            yield Repair("word", n, "")
        elif term.confidence == 1 or n + 1 == entry.see:  # a person typed it, or it is the = of a "see" reference
            continue
        elif following and cleaned[-1:].isalpha() and _are_one_word(spelt[n + 1], spelt[n + 2], ink, speller):
            is_joined = True
            yield Repair("word", n, cleaned + following[0].text)
        elif following and (whole := speller.mended(spelt[n + 1], spelt[n + 2])):
            is_joined = True
            yield Repair("word", n, whole)
        elif apart := speller.parted(spelt[n + 1], core(cleaned)):
            yield Repair("word", n, cleaned.replace(core(cleaned), apart))
        elif core(cleaned) and (better := _respelt(spelt[n : n + 3], term.confidence, ink, speller, same_reference)):
            yield Repair("word", n, cleaned.replace(core(cleaned), better))
        elif cleaned != term.text:
            yield Repair("punctuation", n, cleaned)


def _are_one_word(first: str, second: str, ink: EntryInk, speller: Speller) -> bool:
    return speller.are_one_word(first, second) and not ink.rules_out(first, first + second)


def _respelt(
    around: Sequence[str], confidence: float, ink: EntryInk, speller: Speller, same_reference: SameReference
) -> str | None:
    before, word, after = around
    better = same_reference.outvoting(before, word, after)
    if not better and not same_reference.agree_on(word):
        better = speller.corrected(before, word, after, confidence)
    # A line that was cut short shows nothing of the letters that it lost.
    is_cut = better and not (before and after) and is_remnant(word, bare(better))
    return better if better and (is_cut or not ink.rules_out(word, bare(better))) else None
