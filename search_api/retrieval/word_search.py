"""Finds one word: expands it to variants, fetches those from the index, and verifies what the index cannot know."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.spotting.calibration import SURE
from analyzers.spotting.lattice import LEAST_KEPT, LEAST_POSTERIOR
from analyzers.spotting.probe import Probe
from analyzers.text.folding import fold
from analyzers.text.morphology.asking import is_a_root
from analyzers.text.numbers import is_numeric
from analyzers.text.written import DAGGER, written_words
from indexer.catalogue.lines import StoredLine
from indexer.engines.conditions import NOTHING, Condition, all_of, any_of, none_of
from indexer.engines.contract import Count, Every, Facet, Request
from indexer.terms import evidence, keys, spelling_terms, terms
from search_api.query import ANY_LETTERS, FormFilter, Mode, Term
from search_api.retrieval import indexed, variants, verification
from search_api.retrieval.answers import Answer
from search_api.retrieval.chosen_forms import Chosen, chosen_for
from search_api.retrieval.compounds import Join, Split, splits_of
from search_api.retrieval.indexed import IndexedTokens, Tier, beside_codes, links_of
from search_api.retrieval.matches import Match, weigh
from search_api.retrieval.occurrences import Occurrences, Sought, placed, united
from search_api.retrieval.phrases import in_sequence
from search_api.retrieval.related_words import Meaning, meanings_of, of_a_meant_root, related_variants
from search_api.retrieval.scores import ANY_OTHER, NO_PRIOR, RARE_SPELLING, Prior, counted_for_prior, prior_of
from search_api.retrieval.variants import Variant
from search_api.retrieval.verification import Depth, Pool, Verification, Verified, doubtful_pool, shape_pool
from search_api.scope import View

_LEAST_DOUBT = 0.05  # of a reader's word, for a shape that contradicts it
# The index lacks under a tenth of a common word's sure places on doubtful lines. Where those lines have no more than
# this share of its tokens, all that verifying them could add is under two hits in a hundred.
_MINOR_SHARE, _COMMON = 0.2, 200
# For a word with so few tokens, so many lines are tried by their shapes. Among more lines, those would be other words.
_RARE, _BY_SHAPE, _MOST_RIVAL_LINES = 20, Depth(32, 32, 0), 100_000
_VERY_COMMON = 5000  # tokens; above this, skip misspellings if the count is incomplete anyway: they add under 1%
_FEWEST_LACKING, _LACKING_SHARE = 3, 0.25  # words that need a گ and were read without it, beside those read with it
_GAF_SIGNS = terms.ANY_LINE, terms.HAS_GAF, terms.LACKS_GAF


class Manner(NamedTuple):
    """What counts as a hit of any of a query's words."""

    mode: Mode
    as_typed: bool = False  # other spellings are left out
    forms: tuple[FormFilter, ...] = ()
    is_only_word: bool = True

    @property
    def inflects(self) -> bool:
        """Someone who wants only the spelling as typed gets other forms only by choosing a mode for them."""
        return self.mode in ("stem", "root") or (self.mode == "auto" and not self.as_typed)


class Plan(NamedTuple):
    """A word's variants as the index can be asked for them, given the library's word counts."""

    tiers: list[Tier]
    splits: list[list[list[Tier]]]  # for each way to part it, the tiers of each piece
    forms: set[str]  # by which the records of its neighbours may know it
    prior: Prior
    pieces: list[list[str]]


@dataclass
class WordSearch:
    view: View
    term: Term
    manner: Manner
    joins: tuple[Join, ...] = ()

    @cached_property
    def frequency(self) -> int:
        """How many visible tokens show the word."""
        return self.view.frequencies([self.shown])[0]

    @cached_property
    def shown(self) -> Condition:
        pattern = self.term.word + ANY_LETTERS * self.term.is_prefix
        return terms.wildcard(terms.shown_term, pattern) if self.term.is_pattern else terms.shown_term(pattern)

    @cached_property
    def stems(self) -> set[str]:
        """The word and its stems, which are enough to know most of its tokens by."""
        return {self.term.word, *(stem for meaning in self._meanings for stem in meaning.stems)}

    @cached_property
    def plan(self) -> Plan:
        return self.view.remembered(self._key("plan"), self._make_plan)

    def tokens(self) -> IndexedTokens:
        """Return the tokens that the index has for any of its variants."""
        return IndexedTokens(self.view, self.plan.tiers)

    def plain_tokens(self) -> IndexedTokens:
        """Return those that surely show the word itself, with no rival reading. They need no plan and no counts."""

        def tiers() -> list[Tier]:
            if self.manner.mode == "shape" or self.term.is_pattern or DAGGER in self.term.spellings[0]:
                return []
            itself, sought = self._chosen.narrow(self.term, self._itself()[0]), Sought(self.term.word, self.term.word)
            every = indexed.in_ink(self.view, itself, sought, [evidence.UNCONTESTED], lists_all=True)
            return indexed.in_order(tier for tier in every if tier.score >= SURE)

        return IndexedTokens(self.view, self.view.remembered(self._key("plain"), tiers))

    def related_tokens(self) -> IndexedTokens:
        """Return those that show its other forms. They need no counts."""
        related = map(self._as_the_counts_allow, related_variants(self.view, self._meanings, self.manner.mode))
        tiers = [tier for variant in related for tier in indexed.as_shown(variant, self.term.word)]
        return IndexedTokens(self.view, indexed.in_order(tiers))

    def counted(self) -> Iterator[Request[Any]]:
        """Yield the requests for all the counts that it may need."""
        view, words = self.view, list[str]()
        for variant in self._variants:
            words += counted_for_prior(view, variant.in_ink) if variant.in_ink else filter(None, [variant.if_rare])
        yield from (
            Count(view.visible, term) for term in (terms.ANY_LINE, terms.DOUBTFUL, *map(terms.shown_term, words))
        )
        if any(variant.if_old_persian for variant in self._variants):
            yield from _gaf_requests(view)
        yield from Verification(view, self._weigh, self._pools([self.probe], is_rare=True)).counted()
        yield from (Count(view.within, condition) for condition in (self.shown, self._doubtful_and_alike))

    def expect_pieces(self, pages: Array | None) -> None:
        """Tell the view what `found` is going to ask."""
        for tokens in chain.from_iterable(self._split_tokens):
            tokens.expect(pages)

    def expect(self, pages: Array | None, beside: Sequence["WordSearch"] = ()) -> None:
        """Tell a server's view what `verify` and `found` are going to ask."""
        if self.view.engine.is_remote:
            self.expect_pieces(pages)
            self._verification(pages, beside).expect(pages)

    def found(self, answer: Answer, pages: Array | None, verified: Verified) -> Answer:
        """Return an answer from the index with what was verified, and with the places where the word is in pieces."""
        answer = answer.including(Answer(self._scored(verified), lines_left_out=verified.left_out))
        tables = []
        for *firsts, last in self._split_tokens:
            if len(ends := last.on(pages).distinct()):  # it is usually nowhere
                tables.append(in_sequence(self.view, [*(each.on(pages).distinct() for each in firsts), ends]))
        if not len(pieces := united(tables)):
            return answer
        wanted = pieces.taken(pieces.rows["closeness"] == 1) if self.manner.as_typed else pieces
        return answer.giving_way_to(pieces).including(Answer(wanted))

    def verify(
        self, pages: Array | None, near_lines: Array | None = None, beside: Sequence["WordSearch"] = ()
    ) -> Verified:
        """Check the lines that the index cannot answer for. Those with the n-grams of words `beside` it come first."""
        return self._verification(pages, beside).run(pages, near_lines)

    # Expanding

    def _key(self, name: str) -> tuple[object, ...]:
        return name, self.term, self.manner, self.joins, self.view.scope.language

    @cached_property
    def _meanings(self) -> list[Meaning]:
        return (
            meanings_of(self.view, self.term, self.manner.mode)
            if self.manner.inflects and not self.term.is_pattern
            else []
        )

    @cached_property
    def _chosen(self) -> Chosen:
        mode, _, forms, is_only_word = self.manner
        meanings = meanings_of(self.view, self.term, "root" if mode == "root" else "stem") if forms else []
        return chosen_for(self.term, meanings, forms, is_only_word) if forms else Chosen()

    @cached_property
    def _in_this_spelling(self) -> Condition:
        others = variants.spelt_otherwise(self.view, self.term, self.manner.as_typed)
        return none_of([others, *(join.variant.condition for join in self.joins)])

    def _itself(self) -> list[Variant]:
        """A root is not every word that is spelt like it: علي does not find على."""
        (itself, *with_dagger), only = variants.typed_variants(self.term, self.manner.as_typed), self._in_this_spelling
        if self.manner.mode == "root" and "ar" in self.view.languages and is_a_root(self.term.as_analysed):
            in_arabic = all_of([self.shown, terms.language_term("ar")])
            only = all_of([only, any_of([none_of([in_arabic]), of_a_meant_root(self._meanings)])])
        return [itself._replace(condition=only), *with_dagger]

    @cached_property
    def _variants(self) -> list[Variant]:
        view, term, (mode, as_typed, *_) = self.view, self.term, self.manner
        if mode == "shape" or term.is_pattern:
            return [] if mode == "shape" else variants.pattern_variants(term, as_typed)
        found = self._itself()
        for related in related_variants(view, self._meanings, mode):
            if not (as_typed and "spelling" in related.kind.evidence):
                found.append(related._replace(condition=all_of([related.condition, self._in_this_spelling])))
        if not as_typed:
            found += variants.spelling_variants(view, term) + [join.variant for join in self.joins]
            found += variants.guessed_variants(term) if mode == "auto" else []
        return found

    def _make_plan(self) -> Plan:
        view, word, tiers, prior = self.view, self.term.word, list[Tier](), NO_PRIOR
        for variant in self._variants:
            variant = self._chosen.narrow(self.term, self._as_the_counts_allow(variant))
            if variant.in_ink:
                sought = Sought(word, variant.in_ink, of_variant := prior_of(view, variant.in_ink))
                tiers += indexed.in_ink(view, variant, sought, evidence.CONTESTS, self.manner.mode == "auto")
                prior = of_variant if variant.in_ink == word else prior
            elif variant.condition != NOTHING:
                tiers += indexed.as_shown(variant, word)
        splits: list[Split] = []
        if self.manner.mode != "shape" and not self.term.is_pattern and self._chosen.has_the_word:
            splits = splits_of(view, self.term, self.manner.inflects)
        in_pieces = [
            [indexed.in_order(t for each in piece for t in indexed.as_shown(each, word)) for piece in split]
            for split in splits
        ]
        pieces = [[piece[0].forms[0] for piece in split] for split in splits]
        forms = {form for variant in self._variants for form in variant.forms}
        return Plan(indexed.in_order(tiers), in_pieces, forms.union(prior.rare_spellings, *pieces), prior, pieces)

    def _as_the_counts_allow(self, variant: Variant) -> Variant:
        if variant.if_rare and not 0 < self.view.frequencies([terms.shown_term(variant.if_rare)])[0] <= RARE_SPELLING:
            return variant._replace(condition=NOTHING)
        if variant.if_old_persian and variant.condition != NOTHING:
            in_old_books = self.view.remembered("old Persian", lambda: _in_books_without_gaf(self.view))
            return variant._replace(condition=all_of([variant.condition, in_old_books]))
        return variant

    @cached_property
    def _split_tokens(self) -> list[list[IndexedTokens]]:
        """For each way to part it, the tokens of each piece that stand beside the others."""
        splits = []
        for tiers, pieces in zip(self.plan.splits, self.plan.pieces, strict=True):
            sides = [None, *({piece} for piece in pieces), None]
            codes = [beside_codes(before, after) for before, after in zip(sides, sides[2:], strict=False)]
            splits.append([IndexedTokens(self.view, *piece, links_of()) for piece in zip(tiers, codes, strict=True)])
        return splits

    # Verifying

    @cached_property
    def probe(self) -> Probe:
        return Probe.typed(self.term.word, self.term.joints)

    def _pools(self, probes: Sequence[Probe], is_rare: bool) -> list[Pool]:
        mode, probe = self.manner.mode, self.probe
        if mode == "shape":
            return verification.pools_by_shape(probes, not is_rare) if probe.chain else []
        if self.term.is_pattern or probe.pattern is None or not self._chosen.has_the_word:
            return []
        pools = [doubtful_pool(probes)]
        if mode == "auto" and probe.chain:
            pools.append(shape_pool(terms.UNREAD, probes, verification.SHAPE_DEPTH))
        # A word may be misread twice over on a legible line. Its shapes can still point to it.
        return [*pools, shape_pool(terms.SHAPED, [probe], _BY_SHAPE, is_needed=False)] if is_rare else pools

    def _verification(self, pages: Array | None, beside: Sequence["WordSearch"] = ()) -> Verification:
        view, probes = self.view, [word.probe for word in (self, *beside)]
        if self.manner.mode == "shape":
            pools = self._pools(probes, is_rare=not self.frequency)
            return Verification(
                view, self._weigh, pools, [verification.read_as(view, [self.term.word])] if pools else []
            )
        lines, doubtful = view.frequencies([terms.ANY_LINE, terms.DOUBTFUL])
        pools = self._pools(probes, is_rare=self.frequency <= _RARE and pages is None and lines <= _MOST_RIVAL_LINES)
        # A letter that the line model never considered leaves the word out of the hypotheses.
        misspelt = any_of(map(terms.shown_term, self.plan.prior.rare_spellings))
        is_futile = self.frequency > _VERY_COMMON and doubtful > verification.DOUBTFUL_DEPTH.whole
        leads = [Every(all_of([misspelt, view.within]))] if pools and misspelt != NOTHING and not is_futile else []
        return Verification(view, self._weigh, pools, leads, self._gain)

    def _weigh(self, lines: Sequence[StoredLine], windows: Sequence[tuple[float, float]]) -> list[Match]:
        """What a person typed is not second-guessed. Only `auto` mode judges an unread line by its shapes."""
        mode = self.manner.mode
        if mode == "shape":
            return weigh(self.probe, lines, windows, shapes_only=True)
        kept = [n for n, line in enumerate(lines) if not line.is_typed and (line.stored_letters or mode == "auto")]
        return weigh(self.probe, [lines[n] for n in kept], [windows[n] for n in kept])

    @cached_property
    def _doubtful_and_alike(self) -> Condition:
        with_dots = doubtful_pool([self.probe]).grams
        return all_of([terms.DOUBTFUL, *with_dots[: len(with_dots) // 2]])

    def _gain(self, matches: list[Match], checked: int, total: int) -> float:
        """The doubtful lines that have all of its trigrams are taken to hold it as often as the checked ones do."""
        if total > verification.THOROUGH and checked <= verification.DOUBTFUL_DEPTH.first and self.frequency >= _COMMON:
            tokens, lines = self.view.count(self.shown), self.view.count(self._doubtful_and_alike)
            on_doubtful_lines = sum(match.probability >= SURE for match in matches) * max(lines / checked, 1)
            if tokens >= _COMMON and on_doubtful_lines <= _MINOR_SHARE * tokens:
                return -math.inf
        prior = self.plan.prior
        sure = (
            level for level in range(evidence.TYPED) if prior.level(level, evidence.OUTVOTED) >= evidence.SURE_LEVEL
        )
        new = [match for match in matches if match.posterior < LEAST_POSTERIOR]  # the index has the others
        return verification.gain_of(new, checked, total, evidence.probability_at(next(sure, evidence.HIGHEST_LEVEL)))

    def _scored(self, verified: Verified) -> Occurrences:
        """Return verified places as the index would have scored them, but for the tokens that it answers for."""
        word, prior, matches = self.term.word, self.plan.prior, verified.matches
        is_by_shape = self.manner.mode == "shape"
        table = placed(matches, verified.line_orders, Sought(word, None if is_by_shape else self.probe, prior))
        if is_by_shape or not matches:
            return table
        levels = [evidence.level_of(match.probability) for match in matches]
        contests = evidence.contests_of(np.array([match.posterior for match in matches]), np.array(False)).tolist()
        probabilities, is_new = [], []
        for match, number, level, contest in zip(
            matches, keys.token_of(table.rows["id"]).tolist(), levels, contests, strict=True
        ):
            token = match.line.token(number)
            shown = token.text if token else ""
            is_spelt_so = (
                token and shown and match.probability >= LEAST_KEPT and self._is_spelt(match.line.spellings[token.word])
            )
            is_new.append(shown != word and not is_spelt_so)
            if is_numeric(word) and is_numeric(shown):
                probabilities.append(min(match.probability, evidence.AS_ANOTHER_NUMBER))
            elif match.line.stored_letters:
                probabilities.append(
                    evidence.probability_at(prior.level(level, contest, prior.readings.get(shown, ANY_OTHER)))
                )
            else:  # a shape counts for less where a reader is confident of another word
                confidence = max((match.line.words[n].confidence for n in match.covered_words), default=0.0)
                probabilities.append(match.probability * max(1 - confidence**2, _LEAST_DOUBT))
        table.rows["probability"], table.rows["is_unlisted"] = probabilities, self.manner.mode != "auto"
        return table.taken(np.array(is_new, bool))

    def _is_spelt(self, text: str) -> bool:
        """Return whether a line's word is this one in some spelling, which the posteriors can seldom tell apart."""
        shown = ([terms.shown_term(fold(each)), *spelling_terms.of_token(each)] for each in written_words(text))
        return not all(map(self._spelling_terms.isdisjoint, shown))

    @cached_property
    def _spelling_terms(self) -> set[str]:
        return {found for written in self.term.spellings for found in spelling_terms.in_any_spelling(written)}


def _gaf_requests(view: View) -> list[Facet]:
    return [Facet(all_of([term, terms.language_term("fa"), view.visible])) for term in _GAF_SIGNS]


def _in_books_without_gaf(view: View) -> Condition:
    """Return the condition that a token is on a Persian page of a book that writes ک for گ.

    The reader knows today's spelling, and supplies about half of a book's missing گ. So a book also counts if many of
    the words that need one were read without it.
    """
    lines, written, lacking = by_document = [Counter[str]() for _ in _GAF_SIGNS]
    for counts, by_shelf in zip(by_document, view.ask_all(_gaf_requests(view)), strict=True):
        for shelf, count in by_shelf.items():
            counts[shelf.split()[0]] += count
    old = [
        id_ for id_ in lines if not written[id_] or lacking[id_] >= max(_FEWEST_LACKING, _LACKING_SHARE * written[id_])
    ]
    return all_of([any_of(map(terms.document_term, sorted(old))), terms.language_term("fa")])
