"""Repairs references by the entries that repeat their context."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rapidfuzz.distance import Indel, Levenshtein

from analyzers.concordance.entries import Entry, Reference, Repair
from analyzers.concordance.patterns import Pattern
from analyzers.text import minhash
from analyzers.text.folding import words

_RARE_GRAM, _MOST_COMPARED, _LEAST_JACCARD = 400, 50, 0.3
_REPEATED = 0.4  # a share of the entries
_TWICE = 2  # what one plainly read reference counts


def repeats_itself(entries: Sequence[Entry]) -> bool:
    """Whether most entries share two words and a reference with another, as in a concordance and in no index."""
    cited = [entry for entry in entries if entry.references]
    printed = Counter((entry.references, pair) for entry in cited for pair in _word_pairs(entry))
    repeated = sum(any(printed[entry.references, pair] > 1 for pair in _word_pairs(entry)) for entry in cited)
    return repeated > _REPEATED * len(cited)


def with_sound_references(entries: Sequence[Entry], pattern: Pattern) -> list[Entry]:
    twins = _Twins([entry for entry in entries if len(entry.references) == 1 and pattern.allows(entry.references[0])])
    return [entry.with_repairs(list(_reference_repairs(entry, twins, pattern))) for entry in entries]


class _Twins:
    """Entries with sound references, found by their trigrams and their pairs of words."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._holding: dict[str, list[int]] = defaultdict(list)
        self._with_pair: dict[tuple[str, str], list[Entry]] = defaultdict(list)
        self._citing: dict[Reference, list[Entry]] = defaultdict(list)
        for n, entry in enumerate(entries):
            for field in range(len(entry.references[0])):
                self._citing[_without(entry.references[0], field)].append(entry)
            for pair in _word_pairs(entry):
                self._with_pair[pair].append(entry)
            for gram in minhash.trigrams(_letters(entry)):
                self._holding[gram].append(n)

    def references_beside(self, entry: Entry) -> Counter[Reference]:
        """Those of the other entries that share two words with it. One that was plainly read counts twice."""
        holders = (self._with_pair.get(pair, []) for pair in sorted(_word_pairs(entry)))
        others = {
            id(other): other
            for holding in holders
            if len(holding) < _RARE_GRAM
            for other in holding
            if other is not entry
        }
        return Counter(
            twin.references[0] for twin in others.values() for _ in range(1 if _is_doubted(twin) else _TWICE)
        )

    def references_fitting(self, entry: Entry, but: int) -> list[Reference]:
        """Those of other entries that have one of its words, and its reference in all but one field."""
        ours, others = set(words(" ".join(entry.texts))), self._citing.get(_without(entry.references[0], but), [])
        sharing = (o for o in others[:_RARE_GRAM] if o is not entry and ours.intersection(words(" ".join(o.texts))))
        return [other.references[0] for other in sharing]

    def references_like(self, entry: Entry) -> list[Reference]:
        """Those of its duplicates, the nearest first."""
        if len(_letters(entry)) < minhash.SHORTEST_LINE:
            return []
        holders = (self._holding.get(gram, []) for gram in sorted(minhash.trigrams(_letters(entry))))
        shared = Counter(n for holding in holders if len(holding) < _RARE_GRAM for n in holding)
        others = (self._entries[n] for n, _ in shared.most_common(_MOST_COMPARED) if self._entries[n] is not entry)
        ours = minhash.trigrams(_letters(entry))
        alike = [(minhash.jaccard(ours, minhash.trigrams(_letters(other))), other) for other in others]
        return [
            other.references[0]
            for jaccard, other in sorted(alike, key=lambda pair: -pair[0])
            if jaccard > _LEAST_JACCARD and minhash.likeness(_letters(entry), _letters(other))
        ]


def _reference_repairs(entry: Entry, twins: _Twins, pattern: Pattern) -> Iterator[Repair]:
    if len(entry.references) != 1:
        return
    as_read, cited = entry.references[0], twins.references_beside(entry)
    if pattern.allows(as_read):
        like = [other for other in cited if cited[other] > cited[as_read]]
    else:
        broken = [n for n, field in enumerate(pattern.fields) if not field.allows(as_read[n])]
        like = twins.references_like(entry) + [other for other in cited if _shared(other, entry)]
        if len(broken) == 1 < len(as_read):
            like += [other for other in twins.references_fitting(entry, *broken) if _edits(other, entry) == 1]
    allowed = [other for other in like if _ink_allows(other, entry, pattern)]
    if allowed:
        yield Repair("reference", 0, max(allowed, key=lambda other: (_shared(other, entry), cited[other])))


def _ink_allows(other: Reference, entry: Entry, pattern: Pattern) -> bool:
    """Each field must be one of its own readings, or illegible, or out of range by a speck that passed for a digit."""
    for field, value, as_read, *rivals in zip(pattern.fields, other, entry.references[0], *entry.rivals, strict=True):
        has_speck = as_read and not field.allows(as_read) and Indel.distance(as_read, value or "") == 1
        if not (as_read in (value, None) or value in rivals or (has_speck and len(as_read) > len(value or ""))):
            return False
    return True


def _is_doubted(entry: Entry) -> bool:
    """A rendering that lacks a field, and agrees on the rest, casts no doubt."""
    as_read = entry.references[0]
    return any(
        not any(rival) or any(read not in (None, value) for read, value in zip(rival, as_read, strict=True))
        for rival in entry.rivals
    )


def _without(reference: Reference, field: int) -> Reference:
    return (*reference[:field], None, *reference[field + 1 :])


def _shared(other: Reference, entry: Entry) -> int:
    """Its fields that some rendering of the entry's reference had."""
    fields = zip(entry.references[0], *entry.rivals, strict=True)
    return sum(value in read for value, read in zip(other, fields, strict=True))


def _edits(other: Reference, entry: Entry) -> int:
    return min(
        sum(Levenshtein.distance(ours or "", theirs or "") for ours, theirs in zip(read, other, strict=True))
        for read in (entry.references[0], *entry.rivals)
    )


def _word_pairs(entry: Entry) -> set[tuple[str, str]]:
    return set(pairwise(words(" ".join(entry.texts))))


def _letters(entry: Entry) -> str:
    return minhash.letters_of(" ".join(entry.texts))
