"""Finds each entry's headword: by the width of its strokes, and by the order of the alphabet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from rapidfuzz.distance import LCSseq

from analyzers.concordance.entries import Entry, Term
from analyzers.concordance.suras import sura_named
from analyzers.text.folding import bare, words

_PLAINLY_BOLD = 1.3
_BOLD = 1.06  # a page has bold type if its entries' boldest words are usually this much bolder than the rest
_BOLD_IN_AN_INDEX = 1.2  # the same, where entries go by their first words
_LONGEST_HEADWORD = 3  # words, where nothing is bold
_BOLDNESS_WEIGHT, _SAME, _SAME_START, _IN_ORDER = 24.0, 1.0, 1.5, 1.0
_OUT_OF_ORDER, _MOSTLY_IN_ORDER = 8.0, 0.6
_FILED, _AKIN = 0.8, 0.55  # shares of the steps from one entry to the next
_ROOT = 3  # letters
_NOT_FILED_UNDER = re.compile(r"^(?:\d+ )?(?:(?:ابن|ابو|ابي|ام) )?(?:ال)?")

Choices = list[tuple[str, float]]  # an entry's bare words, and what their strokes say for each


def with_headwords(page: Sequence[Entry], cites_verses: bool = False, repeats: bool = False) -> list[Entry]:
    """In an index the whole text is the headword. In a concordance it is the bold word, or else the heading above.

    `repeats` is whether the book prints its contexts several times, as only a concordance does.
    """
    listed = [entry for entry in page if entry.references and entry.words]
    spans = {}
    if median([len(entry.words) for entry in listed] or [0]) > _LONGEST_HEADWORD:
        is_filed = not repeats and _goes_by_first_words(listed)
        boldest = median(max(map(_weight, entry.words)) for entry in listed if len(entry.words) > 1)
        looks_bold = boldest > (_BOLD_IN_AN_INDEX if is_filed else _BOLD)
        if boldest > _PLAINLY_BOLD or (looks_bold and (repeats or _boldest_are_akin(listed))):
            spans = dict(zip(map(id, listed), _bold_spans(listed, boldest), strict=True))
        elif cites_verses or repeats or (_shares_a_word(listed) and not is_filed):
            spans = {id(entry): _sura_beside(entry) if cites_verses else (0, 0) for entry in listed}
    return [replace(entry, headword=spans.get(id(entry), whole(entry.texts))) for entry in page]


def whole(texts: Sequence[str]) -> tuple[int, int]:
    """The span of an entry's words, less any number that counts it."""
    return next((n for n, text in enumerate(texts) if any(map(str.isalpha, text))), 0), len(texts)


def _sura_beside(entry: Entry) -> tuple[int, int]:
    return 0, next((count for count in (2, 1) if count < len(entry.words) and sura_named(entry.texts[:count])), 0)


def _goes_by_first_words(entries: Sequence[Entry]) -> bool:
    firsts = [_NOT_FILED_UNDER.sub("", " ".join(words(" ".join(entry.texts)))) for entry in entries]
    return sum(first[:2] <= second[:2] for first, second in pairwise(firsts)) > _FILED * (len(firsts) - 1) > 4


def _boldest_are_akin(entries: Sequence[Entry]) -> bool:
    """A concordance's headwords resemble each other, or rise by the alphabet. Words that only look bold do neither."""
    steps = list(pairwise(bare(max(entry.words, key=_weight).text) for entry in entries))
    alike = sum(LCSseq.similarity(first, second) >= _ROOT for first, second in steps)
    return alike > _AKIN * len(steps) or sum(first <= second for first, second in steps) >= _FILED * len(steps)


def _shares_a_word(entries: Sequence[Entry]) -> bool:
    """Whether most contexts have a word of the one above, as those of one headword do."""
    spelt = [{word for word in words(" ".join(entry.texts)) if len(word) > 3} for entry in entries]
    return sum(bool(first & second) for first, second in pairwise(spelt)) > _AKIN * len(spelt)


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
