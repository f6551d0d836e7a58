"""Finds one word: as read, inflected, misread, or by its shape."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, get_args

from analyzers.spotting import calibration
from analyzers.spotting.hypotheses import word_code
from analyzers.spotting.probe import Probe
from analyzers.text.folding import fold
from analyzers.text.morphology import Analysis, analyse, spelt_out
from indexer.catalogue import pages, vocabulary
from indexer.catalogue.lines import StoredLine
from indexer.engines import terms
from indexer.engines.contract import Condition, Prefix, all_of, any_of
from search_api.query import Term
from search_api.retrieval.candidates import BUDGET, THIN, gather, letter_tiers, shape_tiers
from search_api.retrieval.matches import Match, by_line, merged, weigh
from search_api.scope import View

Mode = Literal["auto", "exact", "stem", "root", "shape"]
MODES: tuple[Mode, ...] = get_args(Mode)

# Below the sure threshold, so that every sure hit on the word itself comes first.
_CLOSENESS = {"word": 1.0, "prefix": 1.0, "stem": 0.54, "root": 0.4}
_LEVELS = {"auto": ("stems",), "stem": ("stems", "lemmas"), "root": ("stems", "lemmas", "roots")}
_SLACK = 0.02  # of a line, around a word that is weighed again


class WordSearch:
    def __init__(self, view: View, term: Term, mode: Mode) -> None:
        self._view, self._term, self.mode = view, term, mode
        self._probe = Probe.typed(term.word, term.joints)
        self._levels = () if term.is_prefix else _LEVELS.get(mode, ())

    @property
    def as_read(self) -> Condition:
        word = terms.word_term(self._term.word)
        return Prefix(word) if self._term.is_prefix else word

    @property
    def likely(self) -> Condition:
        """As read, inflected, or among a line's likely readings."""
        probable = [terms.hypothesis_term(word_code(self._probe.symbols))] * bool(self._probe.symbols)
        return any_of([self.as_read, *self._related_terms(), *probable])

    def is_widespread(self, budget: int) -> bool:
        return self._view.find(self.as_read, budget, THIN) is None

    def candidates(self, budget: int) -> list[int]:
        view = self._view
        if self.mode == "shape":
            budget = max(budget, 2 * BUDGET)
            view.is_complete &= len(view.find(terms.ANY_LINE, budget) or ()) < budget  # any line may have the shape
            return gather(view, shape_tiers(self._probe), budget)
        read = gather(view, [self.as_read], budget)
        is_enough = len(read) >= budget or self._term.is_prefix
        if not is_enough:
            read = list(dict.fromkeys(read + gather(view, [any_of(self._related_terms())], budget)))[:budget]
        view.is_complete &= len(read) < budget
        if is_enough:
            return read
        found = read + gather(view, letter_tiers(self._probe), BUDGET)
        if self.mode == "auto" and view.find(terms.UNREAD, 1):
            found += gather(view, (all_of([tier, terms.UNREAD]) for tier in shape_tiers(self._probe)), BUDGET)
        return list(dict.fromkeys(found))

    def matches(self, lines: Sequence[StoredLine]) -> list[Match]:
        if self.mode == "shape":
            return weigh(self._probe, lines, shapes_only=True)
        in_ink = [] if self._term.is_prefix else weigh(self._probe, [line for line in lines if _is_unsettled(line)])
        in_ink = [match if match.line.letters else _against_the_text(match) for match in in_ink]
        if self.mode != "auto":
            in_ink = [match for match in in_ink if "letters" in match.matched_by]
        in_text = list(self._in_text(lines, by_line(in_ink)))
        others = by_line(match for match in in_text if match.closeness < 1 and match.is_sure)
        # Where the page plainly has an inflection, the word's own letters within it are no second hit.
        in_ink = [
            match
            for match in in_ink
            if (self.mode == "auto" or match.is_sure)
            and not any(
                match.overlaps(other) and other.probability > match.probability
                for other in others.get(match.line.id, ())
            )
        ]
        return merged([*in_text, *in_ink])

    @cached_property
    def _analyses(self) -> dict[str, Analysis]:
        db, word = self._view.store.db, self._term.word
        spoken = [code for code in pages.languages(db) if self._levels and self._view.scope.language in (None, code)]
        found = {code: vocabulary.known(db, [word], code).get(word) or analyse(word, code) for code in spoken}
        # Unless inflections were asked for, a word means only what it most likely means.
        return {code: replace(own, stems=own.stems[:1]) if self.mode == "auto" else own for code, own in found.items()}

    def _related_terms(self) -> list[str]:
        return [
            t for own in self._analyses.values() for level in self._levels for t in terms.analysis_terms(own, level)
        ]

    def _analysis_in(self, language: str) -> Analysis:
        return self._analyses.get(language) or Analysis.of_unknown(self._term.word)

    @cached_property
    def _letters(self) -> re.Pattern[str]:
        """What a matching word must spell out, even if it is written in two pieces."""
        stems = (spelt_out(stem) for own in self._analyses.values() for stem in own.stems)
        return re.compile("|".join(r"[\W_]*".join(own) for own in {self._term.word[: terms.LONGEST_WORD], *stems}))

    def _likely_tokens(self, line: StoredLine) -> list[terms.Token]:
        """Most of a line, and most lines, can be passed over. Lemmas and roots are not spelt out."""
        if self.mode in ("stem", "root"):
            return terms.tokens(line.spellings)
        folded = fold("\0".join(spellings := line.spellings))
        if not (found := [own.span() for own in self._letters.finditer(folded)]):
            return []
        first, last = folded.count("\0", 0, found[0][0]), folded.count("\0", 0, found[-1][1])
        return terms.tokens(spellings[: last + 2], start=max(first - 1, 0))

    def _in_text(self, lines: Sequence[StoredLine], in_ink: dict[int, list[Match]]) -> Iterator[Match]:
        """Words of the displayed text. Those that the line model read are weighed like any other detection."""
        doubted: dict[str, list[Match]] = defaultdict(list)
        for line, token, kind in self._matching_tokens(lines):
            own = line.words_from(token.first, token.last)
            start, end = min(word.start for word in own), max(word.end for word in own)
            match = Match(line, start, end, min(word.confidence for word in own), frozenset({kind}), _CLOSENESS[kind])
            if kind == "stem" and self._is_remote(token.text, line):
                match = match._replace(closeness=match.closeness / 2, is_remote=True)
            if any(word.reader != "model" for word in own) or not line.letters:
                # Tesseract's confidence is of the word alone; being the very word asked for adds to it.
                yield match._replace(
                    probability=match.probability if own[0].reader != "tesseract" else 0.45 + 0.53 * match.probability
                )
            elif kind == "word":
                yield from _confirmed(match, in_ink.get(line.id, []))
            else:
                doubted[token.text].append(match)
        for form, matches in doubted.items():
            windows = [(max(match.start - _SLACK, 0), min(match.end + _SLACK, 1)) for match in matches]
            weighed = by_line(weigh(Probe.typed(form), [match.line for match in matches], windows))
            for match in matches:
                yield from (
                    f._replace(matched_by=match.matched_by) for f in _confirmed(match, weighed.get(match.line.id, []))
                )

    def _is_remote(self, form: str, line: StoredLine) -> bool:
        """The query has one ending and the page another, as قاتلت and قاتلناه do."""
        stems = self._analysis_in(self._view.page_of(line).language).stems
        return self.mode == "auto" and not (self._term.word.endswith(stems) or form.endswith(stems))

    def _matching_tokens(self, lines: Sequence[StoredLine]) -> Iterator[tuple[StoredLine, terms.Token, str]]:
        word = self._term.word[: terms.LONGEST_WORD]
        spoken: dict[str, list[tuple[StoredLine, terms.Token]]] = defaultdict(list)
        for line in lines:
            language = self._view.page_of(line).language
            for token in self._likely_tokens(line):
                if token.text == word:
                    yield line, token, "word"
                elif self._term.is_prefix and token.text.startswith(word) and token.first == token.last:
                    yield line, token, "prefix"
                elif self._levels:
                    spoken[language].append((line, token))
        for language, seen in spoken.items():
            ours = self._analysis_in(language)
            forms = {token.text for _, token in seen}
            if self._levels == ("stems",):
                forms = {form for stem in ours.stems for form in forms if spelt_out(stem) in form}
            kinds = vocabulary.related(self._view.store.db, forms, language, ours, self._levels)
            for line, token in seen:
                if level := kinds.get(token.text):
                    yield line, token, "root" if level == "roots" else "stem"


def _is_unsettled(line: StoredLine) -> bool:
    """What a person typed is not second-guessed."""
    return line.corrected is None or any(word.reader != "person" for word in line.words)


def _against_the_text(by_shape: Match) -> Match:
    """A shape counts for less where a reader is confident of the word. The very word has a find of its own."""
    doubt = 1 - max((by_shape.line.words[n].confidence for n in by_shape.covered_words), default=0.0) ** 2
    return by_shape._replace(probability=by_shape.probability * max(doubt, 0.05))


def _confirmed(read: Match, detected: Sequence[Match]) -> Iterator[Match]:
    if best := max(
        (match for match in detected if match.overlaps(read)), key=lambda match: match.probability, default=None
    ):
        yield best._replace(
            matched_by=best.matched_by | read.matched_by, closeness=read.closeness, is_remote=read.is_remote
        )
    else:
        yield read._replace(probability=calibration.POSSIBLE)
