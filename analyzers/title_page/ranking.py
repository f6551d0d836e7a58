"""Ranks a book's passages as title or author: by each kind of clue alone, and by all of them fused."""

from collections.abc import Mapping, Sequence
from typing import Literal, get_args

from analyzers.title_page.passages import Passage

Field = Literal["title", "author"]
FIELDS: tuple[Field, ...] = get_args(Field)
Weights = Mapping[str, float]

# Rough log odds, set by hand. What a library learns is added to them.
_METHODS: dict[Field, dict[str, Weights]] = {
    "title": {
        "size": {"size": 5, "size on the page": 2, "width": 1, "is cut short": -2.5, "is strained": -2.5},
        "position": {"height on the page": 1.5, "off centre": -2.5},
        "dictionary": {
            "dictionary words": 1, "legibility": 3, "is one word": -0.7, "is a scrap": -3, "has digits": -1.5,
            "is an opening": -6, "is a sentence": -3,
        },
        "names": {
            "names": -1, "has an honour": -0.5, "is a label": -5, "says by": -3, "follows by": -5,
            "is of an editor": -5, "is of the imprint": -3, "is called the title": 3,
        },
    },
    "author": {
        "size": {"size on the page": 1, "is below the largest": 1, "cuts a name": -1, "runs past a name": -2},
        "position": {"rows below the largest": -1, "height on the page": 0.5, "off centre": -1},
        "dictionary": {
            "dictionary words": -1, "legibility": 3, "is one name": -2, "is a scrap": -3, "is long for a name": -2,
            "is an opening": -6, "goes on": -2,
        },
        "names": {
            "names": 4, "has an honour": 1, "is a label": -8, "says by": 2.5, "follows by": 5, "precedes dates": 2,
            "is of an editor": -5, "is of the imprint": -4, "is called the title": -5,
        },
    },
}  # fmt: skip
# The rest of the book has a say in every method.
_BOOK: dict[Field, Weights] = {
    "title": {"is on the title page": 0.7, "is said again": 1.5, "names the file": 3},
    "author": {"is on the title page": 0.7, "is said again": 0.7, "names the file": 1.5},
}
_GOOD: dict[Field, float] = {"title": 7, "author": 2.8}  # the least score that is worth suggesting
_LEGIBLE, _MOSTLY = 0.35, 0.6  # a passage that reads worse is noise, unless most of it is words or it is borne out
_MOST_RIVALS = 5


def best_by_method(passages: Sequence[Passage], field: Field, learned: Weights) -> dict[str, Passage]:
    """The fused choice first. There is none at all if even that is poor."""
    methods = {"fused": _fused(field, learned)} | {
        name: {**own, **_BOOK[field]} for name, own in _METHODS[field].items()
    }
    # What is learned sets passages apart, and says nothing of their level.
    if max((_score(passage, _fused(field, {})) for passage in passages), default=0) < _GOOD[field]:
        return {}
    best = {name: max(passages, key=lambda passage: _score(passage, weights)) for name, weights in methods.items()}
    return {name: passage for name, passage in best.items() if _is_read(passage)} if _is_read(best["fused"]) else {}


def differences(chosen: Passage, passages: Sequence[Passage], field: Field) -> list[dict[str, float]]:
    """What sets a confirmed passage apart from its strongest rivals."""
    rivals = sorted(
        (passage for passage in passages if passage is not chosen),
        key=lambda passage: -_score(passage, _fused(field, {})),
    )
    return [
        {name: round(float(value) - rival.clues[name], 3) for name, value in chosen.clues.items()}
        for rival in rivals[:_MOST_RIVALS]
    ]


def learn(confirmations: Sequence[Weights]) -> dict[str, float]:
    """Weights under which confirmed passages beat their rivals. They start small, and grow with the evidence."""
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    if not confirmations:
        return {}
    table = (names := DictVectorizer(sparse=False)).fit_transform(confirmations)
    fitted = LogisticRegression(C=3, fit_intercept=False).fit([*table, *-table], [1] * len(table) + [0] * len(table))
    return {name: round(float(weight), 3) for name, weight in zip(names.feature_names_, fitted.coef_[0], strict=True)}


def _fused(field: Field, learned: Weights) -> Weights:
    parts = [*_METHODS[field].values(), _BOOK[field], learned]
    return {name: sum(part.get(name, 0) for part in parts) for named in parts for name in named}


def _is_read(passage: Passage) -> bool:
    clues = passage.clues
    is_borne_out = clues["is said again"] + clues["names the file"] > 0
    return clues["legibility"] > _LEGIBLE or clues["long words"] > _MOSTLY or is_borne_out


def _score(passage: Passage, weights: Weights) -> float:
    return sum(weight * passage.clues.get(name, 0) for name, weight in weights.items())
