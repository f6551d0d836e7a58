"""The search path: parse, find, apply people's marks, rank."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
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
from search_api.hits import Hit, as_hit, ranked
from search_api.query import Query, parse
from search_api.retrieval.candidates import BUDGET
from search_api.retrieval.look_alikes import find_alike, ink_in, probe_of, with_marks
from search_api.retrieval.matches import Match, merged
from search_api.retrieval.phrases import find_query
from search_api.retrieval.word_search import MODES, Mode
from search_api.scope import Scope, View

MOST_HITS = 100_000
_OTHER_READING = 0.9
_SYNONYM, _MOST_SYNONYMS = 0.25, 12


@dataclass(frozen=True)
class Results:
    query: str
    view: View
    matches: Sequence[Match]  # best first

    def hits(self, offset: int = 0, limit: int = MOST_HITS) -> list[Hit]:
        if offset < 0 or limit < 0:
            raise InputError("the limit and the offset cannot be negative")
        return [as_hit(self.view, self.query, match) for match in self.matches[offset : offset + limit]]

    def only_sure(self) -> "Results":
        return replace(self, matches=[match for match in self.matches if match.is_sure])

    def in_reading_order(self) -> "Results":
        """Document by document, the one with the best hit first."""
        placed = [(self.view.page_of(match.line), match) for match in self.matches]
        ranks = {document: rank for rank, document in enumerate(dict.fromkeys(page.document for page, _ in placed))}
        placed.sort(key=lambda own: (ranks[own[0].document], own[0].position, own[1].line.id, own[1].start))
        return replace(self, matches=[match for _, match in placed])


def search(store: Store, text: str, mode: Mode, scope: Scope, depth: int = 0, *, synonyms: bool = False) -> Results:
    """`depth` is how many hits the caller means to read, for words with more than the usual budget."""
    _check(mode)
    query = parse(text)
    view = View(store, scope.narrowed(query.document, query.language))
    matches = find_query(view, query, mode, min(max(BUDGET, depth), MOST_HITS))
    matches = merged([*matches, *_synonym_finds(view, query)]) if synonyms else matches
    matches = with_marks(
        view, query.key, matches, mode == "shape", may_add=mode in ("auto", "shape") and not query.unwanted
    )
    return Results(text, view, ranked(matches))


def search_picture(store: Store, source: Path | BinaryIO, name: str, mode: Mode, scope: Scope) -> Results:
    from indexer.sources.images import load_frame

    try:
        return _search_pixels(store, np.asarray(load_frame(source, 1, "L")), name, mode, scope)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def search_box(store: Store, page: StoredPage, box: Box, mode: Mode, scope: Scope) -> Results:
    """Search with ink that is already in the library."""
    from indexer.page_images import crop_of

    _check(mode)
    name = f"{page.title}, page {page.position}"
    example = ink_in(View(store, Scope()), page.id, box)
    probe = probe_of(example) if example else None
    if not (example and probe and _says_enough(probe, has_letters=bool(example.line.letters))):
        return _search_pixels(store, np.asarray(crop_of(page, box).convert("L")), name, mode, scope)
    view = View(store, scope)
    return Results(name, view, ranked(find_alike(view, probe, shapes_only=mode == "shape")))


def _says_enough(probe: Probe, has_letters: bool) -> bool:
    """Where the line was read but no letter lies in the box, the box is on something else, such as a gloss."""
    return probe.pattern is not None if has_letters else bool(probe.chain and probe.codes[0])


def _search_pixels(store: Store, picture: Grey, name: str, mode: Mode, scope: Scope) -> Results:
    from analyzers.pipeline import ReadingOptions
    from analyzers.spotting.pictures import probes_of

    _check(mode)
    view = View(store, scope)
    matches = [
        match._replace(probability=match.probability * (_OTHER_READING if rank else 1))
        for rank, probe in enumerate(probes_of(picture, ReadingOptions()))
        for match in find_alike(view, probe, shapes_only=mode == "shape")
    ]
    return Results(name, view, ranked(merged(matches)))


def _synonym_finds(view: View, query: Query) -> Iterator[Match]:
    for phrase in query.wanted if len(query.wanted) == 1 else ():
        for synonym in synonyms_of(view.store, " ".join(term.word for term in phrase))[:_MOST_SYNONYMS]:
            for match in find_query(view, replace(query, wanted=parse(f'"{synonym}"').wanted), "stem", BUDGET // 5):
                yield match._replace(closeness=match.closeness * _SYNONYM, matched_by=frozenset({"synonym"}))


def _check(mode: str) -> None:
    if mode not in MODES:
        raise InputError(f"unknown mode {mode!r}: choose among {', '.join(MODES)}")
