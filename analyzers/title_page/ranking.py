"""Ranks a title page's passages as title or author: by each kind of clue alone, and by all of them fused."""

from collections.abc import Mapping, Sequence
from typing import Literal, get_args

from analyzers.title_page.passages import Passage

Field = Literal["title", "author"]
FIELDS: tuple[Field, ...] = get_args(Field)
Weights = Mapping[str, float]

# Rough log odds, set by hand. What a library learns is added to them.
_METHODS: dict[Field, dict[str, Weights]] = {
    "title": {
        "size": {"size": 7, "width": 1.5, "is cut short": -1.5},
        "position": {"height on the page": 1.5, "off centre": -4},
        "dictionary": {"dictionary words": 0.5, "legibility": 0.5, "is one word": -1.5, "has digits": -1.5},
        "names": {
            "names": -1, "is a label": -5, "says by": -3, "follows by": -3, "is of an editor": -2,
            "is of the imprint": -1.5,
        },
    },
    "author": {
        "size": {"size": 1, "is below the largest": 1, "is cut short": -1},
        "position": {"rows below the largest": -1.5, "height on the page": 0.5, "off centre": -2},
        "dictionary": {"dictionary words": -0.5, "is one word": -0.5},
        "names": {
            "names": 4, "is a label": -8, "says by": 2.5, "follows by": 3, "precedes dates": 2, "is of an editor": -3.5,
            "is of the imprint": -2.5,
        },
    },
}  # fmt: skip
_MOST_RIVALS = 5


def best_by_method(passages: Sequence[Passage], field: Field, learned: Weights) -> dict[str, Passage]:
    methods = {"fused": _fused(field, learned), **_METHODS[field]}
    return {
        name: max(passages, key=lambda passage: _score(passage, weights))
        for name, weights in methods.items()
        if passages
    }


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
    parts = [*_METHODS[field].values(), learned]
    return {name: sum(part.get(name, 0) for part in parts) for named in parts for name in named}


def _score(passage: Passage, weights: Weights) -> float:
    return sum(weight * passage.clues.get(name, 0) for name, weight in weights.items())
