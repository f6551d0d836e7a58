"""The search path: parse, answer each clause, fall back on the nearest passages, apply people's marks, rank."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from analyzers.arrays import Grey
from analyzers.errors import InputError
from analyzers.records import Box
from analyzers.spotting.probe import Probe
from indexer.catalogue.pages import StoredPage
from indexer.metadata.wordnet import synonyms_of
from indexer.store import Store
from search_api.filters import Filters
from search_api.grammar import parse
from search_api.query import MODES, Mode, Phrase, Query, Together
from search_api.results import Results
from search_api.retrieval.answers import Answer
from search_api.retrieval.clauses import ClauseSearch, excluding
from search_api.retrieval.feedback import with_marks
from search_api.retrieval.look_alikes import find_alike, ink_in, probe_of, readings
from search_api.retrieval.nearest import nearest_passages
from search_api.retrieval.occurrences import are_among, united
from search_api.retrieval.word_search import Manner
from search_api.scope import Scope, View
from search_api.typed_words import terms_of

_OTHER_READING = 0.9  # of a picture
_SYNONYM, _MOST_SYNONYMS = 0.25, 12  # its closeness
_SHORTEST_QUOTATION = 5  # words; so many may share a page by chance, and not be the passage that was meant
_IN_ONE_PASSAGE = 0.8  # the closeness of words that are not merely on one page


def search(
    store: Store, text: str, mode: Mode, scope: Scope, *, synonyms: bool = False, as_typed: bool = False
) -> Results:
    """Return every hit in the scope, best first. What is found never depends on how many hits are then read.

    With `as_typed`, no other spelling of a word is a hit. Raises QueryError if the query makes no sense.
    """
    _check(mode)
    query, view = parse(text, joins_roots=mode == "root"), View(store, scope)
    filters, tests = Filters(view), Together(query.filters)
    if query.filters:
        view = view.narrowed(filters.condition(tests), lambda document: filters.passes(tests, document) is not False)
    mistakes = (*query.mistakes, *filters.mistakes)
    if view.is_empty or query.wanted is None:
        return replace(Results.ranked(text, view, Answer()), mistakes=mistakes)
    answer = ClauseSearch(view, query.wanted, Manner(mode, as_typed, query.forms)).answer(may_leave=not query.unwanted)
    if synonyms and isinstance(query.wanted, Phrase) and not any(each.is_kept for each in query.forms):
        answer = _with_synonyms(view, query, answer)
    if needs_nearest := mode != "shape" and not (as_typed or query.forms) and _needs_nearest(query, answer):
        answer = _with_nearest(view, query, answer)
    may_add = mode in ("auto", "shape") and not (query.forms or as_typed)
    key = query.key if mode != "root" else parse(text).key  # as any mode reads the query, with no root joined
    answer = excluding(view, query.unwanted, with_marks(view, key, answer, mode == "shape", may_add), as_typed)
    is_nearest = needs_nearest and bool(answer.table.are_listed.any()) and not answer.table.are_sure.any()
    return replace(Results.ranked(text, view, answer), is_nearest=is_nearest, mistakes=mistakes, marked_as=text)


def search_picture(store: Store, source: Path | BinaryIO, name: str, mode: Mode, scope: Scope) -> Results:
    from indexer.sources.images import load_frame

    try:
        return _search_pixels(store, np.asarray(load_frame(source, 1, "L")), name, mode, scope)
    except InputError as error:
        raise InputError("located", place=name, cause=error) from error


def search_box(store: Store, page: StoredPage, box: Box, mode: Mode, scope: Scope) -> Results:
    """Search with ink that is already in the library."""
    from indexer.page_images import crop_of

    _check(mode)
    name = f"{page.title}, page {page.position}"
    example = ink_in(View(store, Scope()), page.id, box)
    probe = probe_of(example) if example else None
    if not (example and probe and _says_enough(probe, has_letters=bool(example.line.letters))):
        return _search_pixels(store, np.asarray(crop_of(page, box).convert("L")), name, mode, scope)
    return _search_probes(View(store, scope), [probe], name, mode)


def _needs_nearest(query: Query, answer: Answer) -> bool:
    """Two words in quotes are a name, and half of a name is no passage."""
    if len(set(query.passage)) < (3 if isinstance(query.wanted, Phrase) else 2):
        return False
    sure = answer.table.rows[answer.table.are_sure]
    is_quotation = len(query.passage) >= _SHORTEST_QUOTATION and not isinstance(query.wanted, Phrase)
    return not (sure["closeness"] >= _IN_ONE_PASSAGE).any() if is_quotation else not len(sure)


def _with_nearest(view: View, query: Query, answer: Answer) -> Answer:
    nearest = nearest_passages(view, query.passage)
    is_shared = are_among(answer.table.pages, np.sort(nearest.pages)) & answer.table.are_listed
    rivals = united([answer.table.taken(is_shared), nearest])
    return replace(answer, table=united([answer.table.taken(~is_shared), rivals.best_of_each(rivals.pages)]))


def _with_synonyms(view: View, query: Query, answer: Answer) -> Answer:
    phrases = [Phrase(terms_of(synonym)) for synonym in synonyms_of(view.store, query.key)[:_MOST_SYNONYMS]]
    others = [ClauseSearch(view, phrase, Manner("stem")).answer() for phrase in phrases if phrase.terms]
    table = united([other.table for other in others]).changed(lambda _: frozenset({"synonym"}), _SYNONYM)
    return answer.including(Answer(table).with_gaps_of(others))


def _says_enough(probe: Probe, has_letters: bool) -> bool:
    """Where the line was read but no letter lies in the box, the box is on something else, such as a gloss."""
    return probe.pattern is not None if has_letters else bool(probe.chain and probe.codes[0])


def _search_pixels(store: Store, picture: Grey, name: str, mode: Mode, scope: Scope) -> Results:
    from analyzers.pipeline import ReadingOptions
    from analyzers.spotting.pictures import probes_of

    _check(mode)
    return _search_probes(View(store, scope), probes_of(picture, ReadingOptions()), name, mode)


def _search_probes(view: View, probes: list[Probe], name: str, mode: Mode) -> Results:
    """The likeliest probe comes first. Marks on a picture's hits are those of the word that it reads as."""
    if view.is_empty:
        return Results.ranked(name, view, Answer())
    best, *others = (find_alike(view, probe, shapes_only=mode == "shape") for probe in probes)
    for answer in others:
        answer.table.rows["probability"] *= _OTHER_READING
    word = "".join(readings(probes[0])[:1])
    answer = with_marks(view, word, best.including(*others), mode == "shape", may_add=False)
    return replace(Results.ranked(name, view, answer), marked_as=word)


def _check(mode: str) -> None:
    if mode not in MODES:
        raise InputError("unknown_mode", mode=mode, choices=", ".join(MODES))
