"""What a search returns. Only here are the words that the index gave aligned with the ink."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from analyzers.spotting.probe import Probe
from analyzers.text.folding import bare
from analyzers.text.tokens import compounds
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue import contents
from indexer.catalogue.lines import StoredLine
from indexer.terms import evidence, keys
from search_api.retrieval.matches import Match, weigh
from search_api.retrieval.occurrences import FoundWord, Occurrences
from search_api.scope import View

# Every kind of evidence, in the order in which a hit lists them.
EVIDENCE = (
    "confirmed", "rejected", "keyword", "word", "spelling", "prefix", "stem", "root", "synonym", "passage", "letters",
    "picture", "shape",
)  # fmt: skip
_SLACK = 0.15  # of a line, to each side of a token that is aligned; the word may be in several tokens

Rectangle = tuple[int, int, int, int]
Span = tuple[int, int]


@dataclass(frozen=True)
class Continuation:
    """The rest of a hit that runs over a page break. Its fields are as in `Hit`."""

    position: int
    label: str | None
    page_size: tuple[int, int]
    line: int
    line_box: Rectangle
    text: str
    span: Span
    boxes: tuple[Rectangle, ...]


@dataclass(frozen=True)
class MarkedLine:
    """Another line of a hit's page that has some of its words. Its fields are as in `Hit`."""

    line: int
    line_box: Rectangle
    text: str
    spans: tuple[Span, ...]


@dataclass(frozen=True)
class Reason:
    """Why one word of a hit has its score, which is `probability` times `fit`."""

    word: str  # of the query, folded. It is empty for a picture.
    variant: str  # what was found for it: the first of its `matched_by`, or `word` for the word itself misread
    found: str  # the line's text there
    fit: float  # the probability that this variant is what was asked for
    letters: float | None  # the line model's own probability that the ink is the variant, if the two were aligned
    shape: float | None  # and the log of how much better the variant explains the ink's shape than any writing does
    ink: float  # the probability from both, or else the reader's confidence in its text
    prior: float  # what the library's word counts, and the word that the text shows, add to the log odds of that
    probability: float  # that the ink is the variant, in the index's steps
    count: int | None = None  # tokens of the library that show the variant, if they were counted
    rival_count: int | None = None  # and those that show `found`, if that is a spelling that it may be mistaken for


@dataclass(frozen=True)
class Hit:
    query: str
    document: str
    path: str  # the file that holds the page
    page: int  # from 1, within that file
    box: Rectangle  # left, top, right, bottom, in pixels of the upright page
    page_size: tuple[int, int]
    text: str  # of the line
    score: float  # the probability that this is what was asked for
    sure: bool
    matched_by: tuple[str, ...]
    title: str  # of the document
    position: int  # the page's, from 1, within the document
    line: int  # from 1, in reading order
    line_box: Rectangle
    language: str
    span: Span  # the characters of `text` from the first marked word to the last
    more_boxes: tuple[Rectangle, ...]  # the hit's other words: further on in the line, or on other lines of the page
    spans: tuple[Span, ...] = ()  # each run of marked words in `text`
    label: str | None = None  # the page's number as a reader would cite it
    continues: Continuation | None = None  # on the next page
    more_lines: tuple[MarkedLine, ...] = ()
    chapter: str | None = None  # the title of the entry of the book's contents that it is under
    part: keys.Part = "text"
    why: tuple[Reason, ...] = ()  # one for each word, if that was asked for


def marked_runs(view: View, table: Occurrences) -> list[list[Match]]:
    """Return each row's runs of neighbouring words. A row has none if its page has changed since the index had it."""
    return [_runs([match for _, match in words]) for words in _located_words(view, table)]


def hits_of(view: View, query: str, table: Occurrences, *, explain: bool = False) -> list[Hit]:
    """Return a table's rows as hits, but for those whose page has changed since the index had it."""
    columns = table.scores.round(6), table.are_sure, keys.part_of(table.rows["order"])
    located, hits = _located_words(view, table), []
    for words, score, is_sure, part in zip(located, *(each.tolist() for each in columns), strict=True):
        if words:
            runs = _runs([match for _, match in words])
            why = tuple(_reason(*word) for word in words) if explain else ()
            hits.append(
                as_hit(view, query, runs, score, is_sure, _chapter_of(view, runs[0].line), keys.PARTS[part], why)
            )
    return hits


def as_hit(
    view: View,
    query: str,
    runs: Sequence[Match],
    score: float,
    is_sure: bool,
    chapter: str | None = None,
    part: keys.Part = "text",
    why: tuple[Reason, ...] = (),
) -> Hit:
    """Return the hit whose words are these runs, on the line of the first. Runs on the next page go in `continues`."""
    line = runs[0].line
    page = view.page_of(line)
    size, overleaf = page.read_size, [run for run in runs if run.line.page != page.id]
    box, *more_boxes = (run.line.track.box(run.start, run.end).within(size) for run in runs if run.line.page == page.id)
    marked = {}
    for each, on_line in groupby(sorted(runs, key=lambda run: run.line.id), lambda run: run.line):
        if each.page == page.id:
            spans = tuple(sorted(span for span in map(span_of, on_line) if span != (0, 0)))
            marked[each.id] = MarkedLine(each.number, each.track.box().within(size), each.text, spans)
    own, credited = marked.pop(line.id), frozenset[str]().union(*(run.matched_by for run in runs))
    hit = Hit(
        query=query,
        document=page.document,
        path=view.scope.shown_path(page.path),
        page=page.number,
        box=box,
        page_size=size,
        text=line.text,
        score=score,
        sure=is_sure,
        matched_by=tuple(kind for kind in EVIDENCE if kind in credited),
        title=page.title,
        position=page.position,
        line=line.number,
        line_box=own.line_box,
        language=page.language,
        span=(own.spans[0][0], own.spans[-1][1]) if own.spans else (0, 0),
        more_boxes=tuple(more_boxes),
        spans=own.spans,
        label=page.label,
        continues=_continuation(as_hit(view, query, overleaf, score, is_sure)) if overleaf else None,
        more_lines=tuple(marked.values()),
        chapter=chapter,
        part=part,
        why=why,
    )
    return hit if view.scope.vowels else _unvowelled(hit)


def _unvowelled(hit: Hit) -> Hit:
    """Return a hit whose texts lack their vowel marks, with its spans moved to suit. Its `continues` already does."""

    def moved(text: str, spans: Sequence[Span]) -> tuple[Span, ...]:
        return tuple((len(unvowelled(text[:start])), len(unvowelled(text[:end]))) for start, end in spans)

    span, *spans = moved(hit.text, [hit.span, *hit.spans])
    more = (replace(line, text=unvowelled(line.text), spans=moved(line.text, line.spans)) for line in hit.more_lines)
    why = tuple(replace(reason, found=unvowelled(reason.found)) for reason in hit.why)
    return replace(hit, text=unvowelled(hit.text), span=span, spans=tuple(spans), more_lines=tuple(more), why=why)


def _chapter_of(view: View, line: StoredLine) -> str | None:
    """Headings change only with the index, and bookmarks only with their file."""
    page = view.page_of(line)
    entries = view.remembered((page.document, page.digest), lambda: contents.of_document(view.store.db, page.document))
    return contents.chapter_at(entries, page.position, line.number)


def _reason(word: FoundWord, match: Match) -> Reason:
    was_aligned, text = match.probability < 1, match.line.text[slice(*span_of(match))]
    ink, counts = (
        match.probability if was_aligned else word.probability,
        word.sought.prior.counts if word.sought.prior else {},
    )
    sought, shown = next(iter(counts), ""), bare(text)
    variants = [kind for kind in EVIDENCE if kind in word.matched_by - {"letters", "shape"}]
    steps = evidence.level_of(word.probability) - evidence.level_of(ink) if counts else 0
    return Reason(
        word=word.sought.word,
        variant=variants[0] if variants else "word" if word.sought.word else "picture",
        found=text,
        fit=round(word.fit, 3),
        letters=round(match.posterior, 4) if was_aligned and match.posterior else None,
        shape=round(match.shape_odds, 1) if was_aligned else None,
        ink=round(ink, 4),
        prior=steps * evidence.STEP,
        probability=round(word.probability, 4),
        count=counts.get(sought),
        rival_count=counts.get(shown) if shown != sought else None,
    )


def _continuation(rest: Hit) -> Continuation:
    boxes = rest.box, *rest.more_boxes
    return Continuation(
        rest.position, rest.label, rest.page_size, rest.line, rest.line_box, rest.text, rest.span, boxes
    )


def span_of(match: Match) -> Span:
    """Return the start and end of the characters of a line's text that lie under a match."""
    words, covered = match.line.spellings, match.covered_words
    if not covered:
        return 0, 0
    before = sum(len(word) + 1 for word in words[: covered[0]])
    return before, before + len(" ".join(words[covered[0] : covered[-1] + 1]))


def _located_words(view: View, table: Occurrences) -> list[list[tuple[FoundWord, Match]]]:
    """Return each row's words with their places on the lines as those now are. The row's own page comes first."""
    rows = []
    for row, page in enumerate(table.pages.tolist()):
        rows.append(sorted(table.words_of(row), key=lambda word: keys.page_of(word.id) != page))
    words = [word for of_row in rows for word in of_row]
    lines = {line.id: line for line in view.lines({keys.line_of(word.id) for word in words})}
    located, to_align = dict[int, Match](), defaultdict[Probe | str, list[int]](list)
    for number, word in enumerate(words):
        line = lines.get(keys.line_of(word.id))
        if word.match and view.pages([word.match.line.page]):
            located[number] = word.match._replace(line=line or word.match.line, matched_by=word.matched_by)
        elif line and (shown := _as_shown(line, word)):
            located[number] = shown
        if number in located and line and word.sought.probe and line.stored_letters and not line.is_typed:
            to_align[word.sought.probe].append(number)
    for sought, numbers in to_align.items():
        probe = Probe.typed(sought, frozenset()) if isinstance(sought, str) else sought
        located.update(zip(numbers, _aligned(probe, [located[number] for number in numbers]), strict=True))
    numbered = iter(range(len(words)))
    return [[(word, located[n]) for word, n in zip(of_row, numbered, strict=False) if n in located] for of_row in rows]


def _as_shown(line: StoredLine, word: FoundWord) -> Match | None:
    number = keys.token_of(word.id)
    pair = [token for token in (line.token(number), line.token(number + 1)) if token]
    if not pair:
        return None
    first = last = pair[0]
    is_joined = word.sought.probe == "".join(token.text for token in pair)
    if is_joined or (word.sought.probe is None and word.matched_by & {"stem", "root", "spelling"} and compounds(pair)):
        last = pair[-1]
    is_shown = (is_joined or first.text == word.sought.probe) and not word.matched_by & {"synonym"}
    return Match(
        line,
        min(first.start, last.start),
        max(first.end, last.end),
        1.0,
        word.matched_by | {"word"} if is_shown else word.matched_by,
    )


def _aligned(probe: Probe, tokens: Sequence[Match]) -> list[Match]:
    """Return the likeliest place of a probe on each token, with the evidence that bears it out."""
    by_line, aligned = defaultdict(list), []
    windows = [(max(token.start - _SLACK, 0.0), min(token.end + _SLACK, 1.0)) for token in tokens]
    for match in weigh(probe, [token.line for token in tokens], windows, with_credit=True) if probe.pattern else ():
        by_line[match.line.id].append(match)
    for token in tokens:
        there = [match for match in by_line[token.line.id] if match.shares_with(token.start, token.end)]
        best = max(there, key=lambda match: match.probability, default=token)
        in_ink = set(best.matched_by if there else () if token.matched_by else ("letters",))
        if not probe.word and "letters" in in_ink:
            in_ink ^= {"letters", "picture"}
        aligned.append(
            best._replace(matched_by=token.matched_by if "synonym" in token.matched_by else token.matched_by | in_ink)
        )
    return aligned


def _runs(matches: Sequence[Match]) -> list[Match]:
    runs: list[Match] = []
    for match in matches:
        if runs and _are_neighbours(runs[-1], match):
            last = runs.pop()
            start, end = min(last.start, match.start), max(last.end, match.end)
            match = match._replace(start=start, end=end, matched_by=last.matched_by | match.matched_by)
        runs.append(match)
    return runs


def _are_neighbours(first: Match, second: Match) -> bool:
    """Whether they are on one line, with no word between them. A number does not count."""
    if first.line.id != second.line.id:
        return False
    low, high = min(first.end, second.end), max(first.start, second.start)
    if not first.line.text:
        return (high - low) * first.line.track.length < first.line.track.height
    words = zip(first.line.spellings, first.line.spans, strict=True)
    return not any(low < (start + end) / 2 < high and bare(text).isalpha() for text, (start, end) in words)
