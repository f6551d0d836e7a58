"""Reads a page's structure: lines, then geometry, then roles, then blocks. It needs no scan."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from analyzers.records import RegionKind
from analyzers.row_model import RowModel, row_model
from analyzers.structure.blocks import line_kind
from analyzers.structure.drafts import Draft, LineRoles, Structure
from analyzers.structure.habits import KEPT_LETTERS, EdgeRow, Habits, Summary
from analyzers.structure.joining import Edits, join_rows
from analyzers.structure.notes import with_notes_tied
from analyzers.structure.roles import ROLES_MODEL, Role, may_be_catchword, roles_of
from analyzers.structure.row_features import RowFeatures
from analyzers.structure.rows import Geometry, PrintedPage, geometry_of, pitch_of
from analyzers.structure.starts import BODY, STARTS_MODEL, ending_of, starts_of
from analyzers.structure.wording import Wording, wording_of

_SLIGHT = 0.75  # of the text's width; a first row that fills less may be a running head
_APART, _SET_IN = 1.25, 1.5  # if it is so many pitches from the next, or so many line heights from the edge
_DIGITS = 5  # of a length in a summary
_NO_HABITS, _NO_EDITS = Habits(), Edits()


class Models(NamedTuple):
    roles: RowModel
    starts: RowModel


class PageReader:
    """Measures a page once, and then reads its structure by any habits."""

    def __init__(self, page: PrintedPage, models: Models | None = None) -> None:
        """`models` are the shipped ones, unless others are being tried."""
        self.geometry = geometry_of(page.unvowelled())
        self.wordings = [wording_of(row.text, row.opens_raised) for row in self.geometry.rows]
        self._models = models

    def judge_rows(self, habits: Habits = _NO_HABITS) -> tuple[list[Role], list[bool]]:
        """Return each row's role, and whether it starts a block."""
        if not self.wordings:
            return [], []
        models = self._models or Models(row_model(ROLES_MODEL), row_model(STARTS_MODEL))
        roles = roles_of(RowFeatures(self.geometry, self.wordings, habits), models.roles)
        return roles, starts_of(self.geometry, self.wordings, roles, habits, models.starts)

    def summary(self) -> Summary:
        """Return what the page tells its neighbours."""
        return summarise(self.geometry, self.wordings, *self.judge_rows())

    def alone(self) -> tuple[LineRoles, Summary]:
        """Return the roles that its lines have with no neighbours and no edits, and its `summary`."""
        roles, starts = self.judge_rows()
        drafts = join_rows(self.geometry, roles, starts, _NO_HABITS, _NO_EDITS)
        return _roles_of_lines(self.geometry, drafts, _NO_EDITS), summarise(self.geometry, self.wordings, roles, starts)

    def structure(self, habits: Habits = _NO_HABITS, edits: Edits = _NO_EDITS) -> Structure:
        """Return the page's structure, judged against its book's habits, with a librarian's edits made."""
        drafts = join_rows(self.geometry, *self.judge_rows(habits), habits, edits)
        drafts = with_notes_tied(drafts, self.geometry.page, habits.before.last_mark if habits.before else 0)
        return Structure(tuple(drafts), _roles_of_lines(self.geometry, drafts, edits))


def summarise(
    geometry: Geometry, wordings: Sequence[Wording], roles: Sequence[Role], starts: Sequence[bool]
) -> Summary:
    """Return what a page whose rows have these roles and starts tells its neighbours."""
    rows, height = geometry.rows, geometry.page.size[1]
    body = [n for n, role in enumerate(roles) if role in BODY]
    notes = [n for n, role in enumerate(roles) if role == "footnote"]
    prose = [n for n in body if roles[n] in ("paragraph", "verse")]

    def usual(measures: Sequence[float]) -> float:
        return round(median(measures) / height, _DIGITS) if measures else 0.0

    by_height, edge_rows = sorted(range(len(rows)), key=lambda n: rows[n].top), []
    for n in dict.fromkeys(by_height[:2] + by_height[-2:]):
        edge_rows.append(
            EdgeRow(usual([rows[n].top]), wordings[n].letters[:KEPT_LETTERS], wordings[n].has_number_at_an_end)
        )
    indents = [
        (rows[n].start - rows[n].column.start) / rows[n].size for n in prose if starts[n] and roles[n] == "paragraph"
    ]
    size = usual([rows[n].size for n in prose])
    return Summary(
        size,
        usual([rows[n].stroke for n in prose]),
        usual([pitch_of([rows[n] for n in prose], size * height)] if len(prose) > 2 else []),
        usual([rows[n].column.width for n in prose]),
        usual([rows[n].top for n in body[:1]]),
        round(median(indents), 1) if indents else 0.0,
        usual([rows[n].size for n in notes]),
        tuple(edge_rows),
        tuple(wordings[n].letters[:KEPT_LETTERS] for n in body[:2]),
        ending_of(rows[body[-1]], wordings[body[-1]], roles[body[-1]]) if body else None,
        ending_of(rows[notes[-1]], wordings[notes[-1]], "footnote") if notes else None,
        next((mark for n in reversed(notes) if starts[n] and (mark := wordings[n].mark)), 0),
    )


def _roles_of_lines(geometry: Geometry, drafts: Sequence[Draft], edits: Edits) -> LineRoles:
    """A line that has both the running head and the page's number is a running head."""
    kinds: list[RegionKind] = ["text"] * len(geometry.page.lines)
    for draft in sorted(drafts, key=lambda draft: draft.kind != "page-number"):
        for cell in draft.cells:
            for run in cell:
                kinds[run.line] = line_kind(draft.kind)
    return LineRoles(tuple(kinds), tuple(sorted(_doubtful_lines(geometry, kinds) - edits.kinds.keys())))


def _doubtful_lines(geometry: Geometry, kinds: Sequence[RegionKind]) -> set[int]:
    """Return the lines of a short first row that may be a running head, and of a last one that may be a catchword."""
    text = [row for row in geometry.rows if kinds[row.lines[0]] in ("text", "heading", "table")]
    if len(text) < 2:
        return set()
    (first, second), last = text[:2], text[-1]
    is_slight = sum(piece.end - piece.start for piece in first.pieces) < _SLIGHT * first.column.width
    stands_off = (
        second.top - first.bottom > _APART * geometry.pitch
        or first.start - first.column.start > _SET_IN * geometry.size
    )
    may_be_head = first is geometry.rows[0] and is_slight and (stands_off or kinds[first.lines[0]] == "heading")
    return {*(first.lines if may_be_head else ()), *(last.lines if may_be_catchword(last) else ())}
