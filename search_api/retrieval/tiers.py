"""A word as a list of tiers: each is a condition on a token's record, and the score of the tokens that meet it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple, get_args

from analyzers.ocr.symbols import as_model_sees
from analyzers.spotting.calibration import SURE
from analyzers.spotting.probe import Probe
from analyzers.text.analysis import Analysis
from indexer.engines import evidence, terms
from indexer.engines.conditions import EVERYTHING, Condition, Prefix, all_of, any_of, none_of
from search_api.query import Term
from search_api.retrieval.prior import Prior
from search_api.scope import View

Mode = Literal["auto", "exact", "stem", "root", "shape"]
MODES: tuple[Mode, ...] = get_args(Mode)
# Below the sure threshold, so that every sure hit on the word itself comes first.
_INFLECTION, _ROOT = 0.54, 0.4


class Tier(NamedTuple):
    condition: Condition
    probability: float
    closeness: float = 1.0
    is_remote: bool = False
    matched_by: frozenset[str] = frozenset()
    probe: Probe | None = None  # for the word itself, which is aligned when it is shown

    @property
    def score(self) -> float:
        return round(self.probability * self.closeness, 6)

    @property
    def is_sure(self) -> bool:
        return self.probability >= SURE and not self.is_remote


def by_merit(tiers: Iterable[Tier]) -> list[Tier]:
    """A token that meets several counts for the first."""
    return sorted(tiers, key=lambda tier: (not tier.is_sure, -tier.score))


def word_tiers(view: View, term: Term, probe: Probe, prior: Prior, mode: Mode) -> Iterator[Tier]:
    """The word's own hypotheses, each at its level less what the prior takes off."""
    strengths = terms.hypothesis_terms(term.word)
    if as_model_sees(term.word) != term.word:
        strengths |= terms.hypothesis_terms(as_model_sees(term.word))
    losses = [_losses(prior, contest) for contest in evidence.CONTESTS]
    by_level: dict[int, dict[Condition, list[str]]] = defaultdict(lambda: defaultdict(list))
    for hypothesis in view.engine.present(list(strengths)):
        contest, level = strengths[hypothesis]
        for lost, shown in losses[contest].items():
            by_level[level - lost][shown].append(hypothesis)

    for level, by_shown in by_level.items():
        condition = any_of(all_of([any_of(hypotheses), shown]) for shown, hypotheses in by_shown.items())
        if mode != "auto" and level < evidence.SURE_LEVEL:
            condition = all_of([condition, terms.shown_term(term.word)])
        yield Tier(condition, evidence.probability_at(level), probe=probe)


def prefix_tiers(term: Term) -> Iterator[Tier]:
    yield from _graded(terms.shown_term(term.word), "word", 1.0)
    yield from _graded(Prefix(terms.shown_term(term.word)), "prefix", 1.0)


def related_tiers(view: View, word: str, analyses: Mapping[str, Analysis], mode: Mode) -> Iterator[Tier]:
    """Tokens that are shown as another form of the word. `analyses` has the word's, by language."""
    near, remote, of_root = list[str](), list[str](), list[str]()
    for language, analysis in analyses.items():
        for stem in stems_meant(analysis, mode):
            near += terms.stem_terms(stem, language)
            # The query has one ending and the page another, as قاتلت and قاتلناه do.
            is_remote = mode == "auto" and not word.endswith(stem)
            (remote if is_remote else near).append(terms.ending_term(stem, language))
        for lemma in analysis.lemmas if mode != "auto" else ():
            near += terms.lemma_terms(lemma, language)
        for root in analysis.roots if mode == "root" else ():
            of_root += terms.root_terms(root, language)

    itself = terms.shown_term(word)
    kinds = (near, "stem", _INFLECTION, False), (remote, "stem", _INFLECTION / 2, True), (of_root, "root", _ROOT, False)
    for related, kind, closeness, is_remote in kinds:
        if others := view.engine.present(sorted(set(related) - {itself})):
            yield from _graded(all_of([any_of(others), none_of([itself])]), kind, closeness, is_remote)


def stems_meant(analysis: Analysis, mode: Mode) -> tuple[str, ...]:
    """Unless inflections were asked for, a word means only what it most likely means."""
    return analysis.stems[:1] if mode == "auto" else analysis.stems


def _losses(prior: Prior, contest: int) -> dict[int, Condition]:
    """For each number of levels that a hypothesis may lose, the shown tokens that make it lose so many."""
    usual = prior.levels_lost(contest)
    rivals: dict[int, list[str]] = defaultdict(list)
    for spelling, against in prior.rivals.items():
        if (lost := prior.levels_lost(contest, against)) != usual:
            rivals[lost].append(terms.shown_term(spelling))
    losses = {lost: any_of(shown) for lost, shown in rivals.items()}
    return losses | {usual: none_of(losses.values()) if losses else EVERYTHING}


def _graded(shown: Condition, kind: str, closeness: float, is_remote: bool = False) -> Iterator[Tier]:
    doubts = [terms.doubt_term(grade) for grade in range(1, len(evidence.GRADES))]
    for doubt, (_, probability) in zip([none_of(doubts), *doubts], evidence.GRADES, strict=True):
        yield Tier(all_of([shown, doubt]), probability, closeness, is_remote, frozenset({kind}))
