"""Finds ink that looks like other ink: for search by picture, and for the marks that people made."""

from collections.abc import Sequence

from analyzers.records import Box, Track
from analyzers.spotting.probe import Probe
from indexer.catalogue import marks
from indexer.catalogue.lines import LINES_A_PAGE, StoredLine
from indexer.engines import terms
from indexer.engines.contract import all_of
from search_api.retrieval.candidates import BUDGET, gather, letter_tiers, shape_tiers
from search_api.retrieval.matches import Match, by_line, weigh
from search_api.scope import View

_MOST_EXAMPLES = 5
_PULL, _PUSH = 0.85, 0.5  # how far a right or a wrong example moves its very likeness
_ON_LINE = 0.6  # line heights


def find_alike(view: View, probe: Probe, also: Sequence[StoredLine] = (), shapes_only: bool = False) -> list[Match]:
    if shapes_only or probe.pattern is None:
        ids = gather(view, shape_tiers(probe), 2 * BUDGET)
    else:
        ids = gather(view, letter_tiers(probe), BUDGET)
        ids += gather(view, (all_of([tier, terms.UNREAD]) for tier in shape_tiers(probe)), BUDGET)
    lines = view.lines(sorted({*ids, *(line.id for line in also)}))
    return [
        match._replace(matched_by=frozenset("picture" if kind == "letters" else kind for kind in match.matched_by))
        for match in weigh(probe, lines, shapes_only=shapes_only)
    ]


def ink_in(view: View, page: int, box: Box) -> Match | None:
    """The stretch of a line that a box lies on."""
    near = [(line.track.locate(*box.middle)[1], line.id, line) for line in view.lines_of(page)]
    if not near or min(near)[0] > _ON_LINE:
        return None
    line = min(near)[2]
    places = [line.track.locate(x, y)[0] for x in (box.left, box.right) for y in (box.top, box.bottom)]
    return Match(line, min(places), max(places), 1.0, frozenset())


def probe_of(match: Match) -> Probe:
    return Probe.pictured(match.line.letters, match.line.shapes, match.start, match.end)


def with_marks(view: View, key: str, matches: list[Match], shapes_only: bool, may_add: bool) -> list[Match]:
    """Marked places get people's verdict, and pull or push the places that look like them."""
    own = [mark for mark in marks.for_query(view.store.db, key) if view.pages([mark.page])] if key else []
    marked = [(mark, ink_in(view, mark.page, mark.box) or _beside_the_lines(mark)) for mark in own]
    for mark, example in marked[-_MOST_EXAMPLES:]:
        alike = find_alike(view, probe_of(example), [match.line for match in matches], shapes_only)
        matches = _moved(matches, alike, mark.kind != "wrong", may_add)
    for mark, example in marked:
        there = [match for match in matches if match.overlaps(example)]
        evidence = {"right": {"confirmed"}, "wrong": {"rejected"}, "keyword": {"keyword"}}[mark.kind]
        matches = [match for match in matches if match not in there]
        if there or mark.kind != "wrong":
            matched_by = frozenset(evidence.union(*(match.matched_by for match in there)))
            matches.append(example._replace(probability=float(mark.kind != "wrong"), matched_by=matched_by))
    return matches


def _beside_the_lines(mark: marks.Mark) -> Match:
    """A keyword may be marked where no line was found, as in a seal."""
    line = StoredLine.bare((mark.page + 1) * LINES_A_PAGE - 1 - mark.id % 1000, Track.across(mark.box), mark.text)
    return Match(line, 0.0, 1.0, 1.0, frozenset())


def _moved(matches: list[Match], alike: list[Match], is_right: bool, may_add: bool) -> list[Match]:
    placed, moved = by_line(alike), []
    for match in matches:
        twins = [other for other in placed.get(match.line.id, ()) if other.overlaps(match)]
        likeness = max((twin.probability for twin in twins), default=0.0)
        if is_right and likeness > 0.05:
            probability = 1 - (1 - match.probability) * (1 - _PULL * likeness)
            match = match._replace(probability=probability, matched_by=match.matched_by | {"picture"})
        elif not is_right:  # a hit that is beyond doubt stays so
            match = match._replace(
                probability=match.probability * (1 - _PUSH * likeness * min(10 * (1 - match.probability), 1))
            )
        moved.append(match)
    known = by_line(matches)
    new = (twin for twin in alike if not any(twin.overlaps(match) for match in known.get(twin.line.id, ())))
    return moved + [twin._replace(probability=_PULL * twin.probability) for twin in new if is_right and may_add]
