"""Finds each entry's headword: by the width of its strokes, and by the order of the alphabet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from analyzers.concordance.entries import Entry, Term
from analyzers.text.folding import bare

_PLAINLY_BOLD = 1.3
_BOLD = 1.06  # a page has bold type if its entries' boldest words are usually this much bolder than the rest
_LONGEST_HEADWORD = 3  # words, where nothing is bold
_BOLDNESS_WEIGHT, _SAME, _SAME_START, _IN_ORDER = 24.0, 1.0, 1.5, 1.0
_OUT_OF_ORDER, _MOSTLY_IN_ORDER = 8.0, 0.6

Choices = list[tuple[str, float]]  # an entry's bare words, and what their strokes say for each


def with_headwords(page: Sequence[Entry]) -> list[Entry]:
    """In a word index the whole text is the headword. Where contexts have no bold word, a heading gives it."""
    listed = [entry for entry in page if entry.references and entry.words]
    boldest = [max(map(_weight, entry.words)) for entry in listed if len(entry.words) > 1]
    is_index = median([len(entry.words) for entry in listed] or [0]) <= _LONGEST_HEADWORD
    spans = {}
    if not is_index and median(boldest) > _BOLD:
        spans = dict(zip(map(id, listed), _bold_spans(listed, median(boldest)), strict=True))
    whole = (is_index or not entry.references for entry in page)
    return [
        replace(entry, headword=spans.get(id(entry), (0, len(entry.words) * is_whole)))
        for entry, is_whole in zip(page, whole, strict=True)
    ]


def _weight(term: Term) -> float:
    """The strokes of a letter or two say little."""
    letters = sum(map(str.isalnum, term.text))
    return 1 + (term.boldness - 1) * min(letters / 3, 1)


def _is_bold(term: Term, least: float) -> bool:
    """A lone letter's span takes in the strokes of its bold neighbour."""
    return len(bare(term.text)) > 1 and _weight(term) > least


def _bold_spans(entries: Sequence[Entry], bold: float) -> Iterator[tuple[int, int]]:
    """One word of each entry; bold neighbours join it."""
    choices = [
        [
            (bare(text), bool(text) * _BOLDNESS_WEIGHT * min(_weight(term), bold))
            for text, term in zip(e.texts, e.words, strict=True)
        ]
        for e in entries
    ]
    picks = _likeliest(choices)
    # Many Arabic concordances go by roots instead.
    is_alphabetical = len(
        _in_order([[candidates[n]] for candidates, n in zip(choices, picks, strict=True)])
    ) > _MOSTLY_IN_ORDER * len(picks)
    ordered, least = _in_order(choices) if is_alphabetical else {}, max(bold, _PLAINLY_BOLD)
    for number, entry in enumerate(entries):
        first = last = ordered.get(number, picks[number])
        while first and _is_bold(entry.words[first - 1], least):
            first -= 1
        while last + 1 < len(entry.words) and _is_bold(entry.words[last + 1], least):
            last += 1
        yield first, last + 1


def _likeliest(choices: Sequence[Choices]) -> list[int]:
    """By Viterbi: a headword tends to resemble the one above it."""
    paths: list[tuple[float, str, list[int]]] = [(0.0, "", [])]
    for candidates in choices:
        fresh = []
        for n, (word, strokes) in enumerate(candidates):
            score, _, path = max((total + _follows(last, word), last, path) for total, last, path in paths)
            fresh.append((score + strokes, word, [*path, n]))
        paths = fresh
    return max(paths)[2]


def _in_order(choices: Sequence[Choices]) -> dict[int, int]:
    """The best run of words in alphabetical order, by entry. It passes over entries whose headword was misread."""
    ending_in: dict[str, tuple[float, list[tuple[int, int]]]] = {"": (0.0, [])}
    for number, candidates in enumerate(choices):
        before, boldest = dict(ending_in), max(strokes for _, strokes in candidates)
        for n, (word, strokes) in enumerate(candidates):
            total, run = max(
                (so_far + _follows(last, word), run) for last, (so_far, run) in before.items() if last <= word
            )
            longer = total + _OUT_OF_ORDER + strokes - boldest, [*run, (number, n)]
            ending_in[word] = max(longer, ending_in.get(word, longer))
    return dict(max(ending_in.values())[1])


def _follows(last: str, word: str) -> float:
    return _SAME * (last == word) + _SAME_START * sum(last[:n] == word[:n] for n in (1, 2)) + _IN_ORDER * (last <= word)
