"""Finds one word: as read, inflected, misread, or by its shape."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, get_args

from analyzers.evidence import fusion
from analyzers.evidence.probe import Probe
from analyzers.text.morphology import Analysis, analyse
from indexer import terms
from indexer.catalogue import pages, vocabulary
from indexer.catalogue.lines import StoredLine
from indexer.engines.contract import Condition, Prefix, all_of, any_of
from search_api.candidates import BUDGET, gather, letter_tiers, shape_tiers
from search_api.finds import Find, by_line, merged, weigh
from search_api.query import Term
from search_api.scope import View

Mode = Literal["auto", "exact", "stem", "root", "shape"]
MODES: tuple[Mode, ...] = get_args(Mode)

# Below the sure threshold, so that every sure hit on the word itself comes first.
_CLOSENESS = {"word": 1.0, "prefix": 1.0, "stem": 0.54, "root": 0.4}
_LEVELS = {"auto": ("stems",), "stem": ("stems", "lemmas"), "root": ("stems", "lemmas", "roots")}
_SLACK = 0.02  # of a line, around a word that is weighed again
_SHAPE_EXTRAS = 100


class WordSearch:
    def __init__(self, view: View, term: Term, mode: Mode) -> None:
        self._view, self._term, self._mode = view, term, mode
        self._probe = Probe.typed(term.word, term.joints)
        self._levels = () if term.is_prefix else _LEVELS.get(mode, ())
        self._ink_only: set[int] = set()  # candidates whose text is known not to match

    @property
    def as_read(self) -> Condition:
        word = terms.word_term(self._term.word)
        return Prefix(word) if self._term.is_prefix else word

    def candidates(self, budget: int) -> list[int]:
        view = self._view
        if self._mode == "shape":
            return gather(view, shape_tiers(self._probe), max(budget, 2 * BUDGET))
        related = (t for a in self._analyses.values() for level in self._levels for t in terms.analysis_terms(a, level))
        read = gather(view, [self.as_read, any_of(related)], budget)
        is_full = len(read) >= budget
        view.is_complete &= not is_full
        if self._term.is_prefix or (is_full and len(view.find(self.as_read, budget)) >= budget):
            return read
        found = read + gather(view, letter_tiers(self._probe), BUDGET)
        if self._mode == "auto":
            found += gather(view, [next(shape_tiers(self._probe))], _SHAPE_EXTRAS)
            if view.find(terms.UNREAD, 1):
                found += gather(view, (all_of([tier, terms.UNREAD]) for tier in shape_tiers(self._probe)), BUDGET)
        self._ink_only = set(found) - set(read)
        return list(dict.fromkeys(found))

    def finds(self, lines: Sequence[StoredLine]) -> list[Find]:
        if self._mode == "shape":
            return weigh(self._probe, lines, shapes_only=True)
        in_ink = [] if self._term.is_prefix else weigh(self._probe, [line for line in lines if _is_unsettled(line)])
        in_ink = [find if find.line.letters else _against_the_text(find) for find in in_ink]
        if self._mode != "auto":
            in_ink = [find for find in in_ink if "letters" in find.matched_by]
        in_text = list(self._in_text([line for line in lines if line.id not in self._ink_only], by_line(in_ink)))
        others = by_line(find for find in in_text if find.closeness < 1 and find.is_sure)
        # Where the page plainly has an inflection, the word's own letters within it are no second hit.
        in_ink = [
            find
            for find in in_ink
            if (self._mode == "auto" or find.is_sure)
            and not any(find.overlaps(other) and other.chance > find.chance for other in others.get(find.line.id, ()))
        ]
        return merged([*in_text, *in_ink])

    @cached_property
    def _analyses(self) -> dict[str, Analysis]:
        db, word = self._view.store.db, self._term.word
        spoken = [code for code in pages.languages(db) if self._levels and self._view.scope.language in (None, code)]
        found = {code: vocabulary.known(db, [word], code).get(word) or analyse(word, code) for code in spoken}
        # Unless inflections were asked for, a word means only what it most likely means.
        return {code: replace(own, stems=own.stems[:1]) if self._mode == "auto" else own for code, own in found.items()}

    def _analysis_in(self, language: str) -> Analysis:
        return self._analyses.get(language) or Analysis.of_unknown(self._term.word)

    def _in_text(self, lines: Sequence[StoredLine], in_ink: dict[int, list[Find]]) -> Iterator[Find]:
        """Words of the displayed text. Those that the line model read are weighed like any other sighting."""
        doubted: dict[str, list[Find]] = defaultdict(list)
        for line, token, kind in self._matching_tokens(lines):
            own = line.words[token.first : token.last + 1]
            start, end = min(word.start for word in own), max(word.end for word in own)
            find = Find(line, start, end, min(word.confidence for word in own), frozenset({kind}), _CLOSENESS[kind])
            if kind == "stem" and self._is_remote(token.text, line):
                find = replace(find, closeness=find.closeness / 2, is_remote=True)
            if any(word.reader != "model" for word in own) or not line.letters:
                # Tesseract's confidence is of the word alone; being the very word asked for adds to it.
                yield replace(find, chance=find.chance if own[0].reader != "tesseract" else 0.45 + 0.53 * find.chance)
            elif kind == "word":
                yield from _confirmed(find, in_ink.get(line.id, []))
            else:
                doubted[token.text].append(find)
        for form, finds in doubted.items():
            windows = [(max(find.start - _SLACK, 0), min(find.end + _SLACK, 1)) for find in finds]
            weighed = by_line(weigh(Probe.typed(form), [find.line for find in finds], windows))
            for find in finds:
                yield from (
                    replace(f, matched_by=find.matched_by) for f in _confirmed(find, weighed.get(find.line.id, []))
                )

    def _is_remote(self, form: str, line: StoredLine) -> bool:
        """The query has one ending and the page another, as قاتلت and قاتلناه do."""
        stems = self._analysis_in(self._view.page_of(line).language).stems
        return self._mode == "auto" and not (self._term.word.endswith(stems) or form.endswith(stems))

    def _matching_tokens(self, lines: Sequence[StoredLine]) -> Iterator[tuple[StoredLine, terms.Token, str]]:
        word = self._term.word[: terms.LONGEST_WORD]
        spoken: dict[str, list[tuple[StoredLine, terms.Token]]] = defaultdict(list)
        for line in lines:
            language = self._view.page_of(line).language
            for token in terms.tokens(line.words):
                if token.text == word:
                    yield line, token, "word"
                elif self._term.is_prefix and token.text.startswith(word) and token.first == token.last:
                    yield line, token, "prefix"
                elif self._levels:
                    spoken[language].append((line, token))
        for language, seen in spoken.items():
            ours = self._analysis_in(language)
            kinds = vocabulary.related(
                self._view.store.db, {token.text for _, token in seen}, language, ours, self._levels
            )
            for line, token in seen:
                if level := kinds.get(token.text):
                    yield line, token, "root" if level == "roots" else "stem"


def _is_unsettled(line: StoredLine) -> bool:
    """What a person typed is not second-guessed."""
    return line.corrected is None or any(word.reader != "person" for word in line.words)


def _against_the_text(by_shape: Find) -> Find:
    """A shape counts for less where a reader is confident of the word. The very word has a find of its own."""
    doubt = 1 - max((by_shape.line.words[n].confidence for n in by_shape.covered_words), default=0.0) ** 2
    return replace(by_shape, chance=by_shape.chance * max(doubt, 0.05))


def _confirmed(read: Find, sighted: Sequence[Find]) -> Iterator[Find]:
    if best := max((find for find in sighted if find.overlaps(read)), key=lambda find: find.chance, default=None):
        yield replace(
            best, matched_by=best.matched_by | read.matched_by, closeness=read.closeness, is_remote=read.is_remote
        )
    else:
        yield replace(read, chance=fusion.POSSIBLE)
