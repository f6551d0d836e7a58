"""The ledger of derived data: for each page and each stage, a digest of the inputs that its result was made from.

A stage's inputs are its rules and the page. The rules are named by `rules_digest`. When a page changes, the same
transaction clears its digests. So a result is stale exactly when its digest is not that of today's rules, and an
index finds those rows without reading any page.
"""

from collections.abc import Collection, Mapping
from functools import cache
from hashlib import sha256
from typing import Any, Literal

from sqlalchemy import ColumnElement, bindparam, func, literal, select, true, union_all, update

from analyzers.onnx_models import WEIGHTS
from analyzers.spotting.calibration import FUSIONS
from analyzers.text.morphology.analyser import analyser_version
from indexer.catalogue.database import Database, Query
from indexer.catalogue.expressions import Among
from indexer.catalogue.tables import LEDGER, PAGES
from indexer.digests import digest_of

Stage = Literal["terms", "blocks", "labels", "sketch", "pairs", "entries"]

# Raise a stage's version when its code gives other results. tests/indexer/catalogue/test_ledger.py fails if you do not.
VERSIONS: dict[Stage, int] = {"terms": 12, "blocks": 2, "labels": 3, "sketch": 1, "pairs": 1, "entries": 4}
# The files in `analyzers/weights/` that each stage reads.
WEIGHT_FILES: dict[Stage, tuple[str, ...]] = {
    "terms": (*(file.name for file in FUSIONS.values()), "shapes.npz", "spelling.npz", "words-ar.npz", "words-fa.npz"),
    "blocks": ("row-roles.npz", "row-starts.npz"),
    "entries": ("numbers.onnx", "index-gutters.npz", "index-references.npz", "index-rows.npz"),
}
# Every page that has been read goes through these. Only a concordance's pages have entries.
STAGES_OF_EVERY_PAGE: tuple[Stage, ...] = ("terms", "blocks", "labels", "sketch", "pairs")

_CLEARED, _BEING_REMADE = "", "being remade"  # in place of a digest
_DIGEST_DIGITS = 12
_NO_LIMIT = 1 << 62
_OF_STAGE = LEDGER.c.stage == bindparam("of_stage")
_WANTED = bindparam("wanted", type_=LEDGER.c.digest.type)


@cache
def rules_digest(stage: Stage) -> str:
    """Return a digest of a stage's version and weights, and for terms of the installed stemmers too."""
    rules = [stage, str(VERSIONS[stage]), *(digest_of(WEIGHTS / name) for name in WEIGHT_FILES.get(stage, ()))]
    if stage == "terms":
        rules.append(analyser_version())
    return sha256(" ".join(rules).encode()).hexdigest()[:_DIGEST_DIGITS]


def stale(
    db: Database, stage: Stage, among: Collection[int] | None = None, limit: int = _NO_LIMIT, other_inputs: str = ""
) -> dict[int, int]:
    """Return the pages whose result of a stage must be made again, by their ids.

    Each comes with its count of changes, to hand back to `record`. Pages that are gone are included, so that their
    results can be deleted. `other_inputs` is a digest of what else the result depends on, as `record` was given it.
    """

    def of_some() -> Query:
        rows = select(*LEDGER.c["page", "changes"]).where(_OF_STAGE, Among(LEDGER.c.page, "pages"))
        return rows.where(LEDGER.c.digest != _WANTED).order_by(LEDGER.c.page).limit(bindparam("limit"))

    values = {"of_stage": stage, "wanted": rules_digest(stage) + other_inputs, "limit": limit}
    if among is None:
        return dict(db.rows(_stale_rows, **values)[:limit])
    return dict(db.rows(of_some, pages=list(among), **values))


def count_stale(db: Database, stage: Stage) -> int:
    """Return how many pages are `stale`, not counting those that are gone."""

    def query() -> Query:
        rows = _stale_rows().subquery()
        position = select(PAGES.c.position).where(PAGES.c.id == rows.c.page).scalar_subquery()
        return select(func.count(position)).select_from(rows)

    return int(db.value(query, of_stage=stage, wanted=rules_digest(stage), limit=_NO_LIMIT))


def record(db: Database, stage: Stage, done: Mapping[int, int], other_inputs: str = "") -> None:
    """Note that a stage's results are stored for pages that `stale` gave. One that has changed since stays stale."""

    def recording() -> Any:
        values = [bindparam(column.name, type_=column.type) for column in LEDGER.c["stage", "changes", "digest"]]
        page = select(PAGES.c.id, *values).where(PAGES.c.id == bindparam("page_id"))  # unless it was purged
        new = db.insert(LEDGER).from_select(LEDGER.c.keys(), page)
        is_unchanged = LEDGER.c.changes == new.excluded.changes
        return new.on_conflict_do_update(
            index_elements=LEDGER.primary_key, set_={"digest": new.excluded.digest}, where=is_unchanged
        )

    digest = rules_digest(stage) + other_inputs
    rows = [{"page_id": page, "stage": stage, "changes": done[page], "digest": digest} for page in sorted(done)]
    with db.transaction(f"ledger {stage}"):
        db.run_many(recording, rows)


def note_changed(db: Database, pages: Collection[int], stages: Collection[Stage] = STAGES_OF_EVERY_PAGE) -> None:
    """Make what is derived from these pages stale. Call it in the transaction that changes them."""

    def clearing() -> Any:
        names = union_all(*(select(literal(stage).label("stage")) for stage in STAGES_OF_EVERY_PAGE)).subquery()
        rows = select(PAGES.c.id, names.c.stage, literal(1), literal(_CLEARED)).join(names, true())
        wanted = rows.where(Among(PAGES.c.id, "pages"), Among(names.c.stage, "stages"), PAGES.c.width.is_not(None))
        new = db.insert(LEDGER).from_select(LEDGER.c.keys(), wanted)
        cleared = {"changes": LEDGER.c.changes + 1, "digest": _CLEARED}
        return new.on_conflict_do_update(index_elements=LEDGER.primary_key, set_=cleared)

    db.run(clearing, pages=list(pages), stages=list(stages))


def forget(db: Database, stage: Stage) -> None:
    """Make every page stale in one stage, whose results the caller is deleting."""
    db.run(lambda: update(LEDGER).where(_OF_STAGE, LEDGER.c.digest != _CLEARED), of_stage=stage, digest=_CLEARED)


def begin_remaking(db: Database, stage: Stage) -> None:
    """Mark the stale pages, before a stage is made anew for the whole library. A later change takes the mark off."""
    with db.transaction():
        db.run(
            lambda: update(LEDGER).where(_OF_STAGE, LEDGER.c.digest != _WANTED),
            of_stage=stage,
            wanted=rules_digest(stage),
            digest=_BEING_REMADE,
        )


def end_remaking(db: Database, stage: Stage) -> None:
    """Note that the pages which still have the mark of `begin_remaking` are up to date."""
    db.run(
        lambda: update(LEDGER).where(_OF_STAGE, LEDGER.c.digest == _BEING_REMADE),
        of_stage=stage,
        digest=rules_digest(stage),
    )


def _stale_rows() -> Any:
    """Select the stale rows as two ranges of the index. Neither database would use it for `!=`."""

    def in_range(condition: ColumnElement[bool]) -> Query:
        rows = select(*LEDGER.c["page", "changes"]).where(_OF_STAGE, condition)
        return select(rows.order_by(LEDGER.c.digest, LEDGER.c.page).limit(bindparam("limit")).subquery())

    return union_all(in_range(LEDGER.c.digest < _WANTED), in_range(LEDGER.c.digest > _WANTED))
