"""The stages in which the shipped line models are trained, and what each learns from."""

from dataclasses import dataclass, replace

from training.networks import Design


@dataclass(frozen=True)
class Stage:
    name: str
    design: Design
    shares: dict[str, float]  # of each kind of line
    rate: float
    steps: int
    pixels: int = 140_000  # columns in a batch
    seed: int = 0
    frozen: int = 0  # the first layers, which do not learn. If there are any, no normalisation does either.
    temperature: float = 1.2  # the model's own calibration: it has about the least CTC loss on what is kept aside


_PRINT = {"real print": 9, "marked print": 3, "quran": 3, "typeset": 12, "vowelled": 8}
_MOSTLY_PRINT = {"real print": 28, "marked print": 6, "quran": 2, "typeset": 20, "vowelled": 12, "display": 2}
_SCRIPTS = {"urdu": 2, "ottoman": 1, "kurdish": 1.2, "pashto": 0.6, "quranic": 1.2, "signs": 1.2, "numbers": 3}
_HANDS = {"manuscript": 5, "copied": 4, "scribes": 9, "scribe": 13, "reed": 7, "pen": 12}
_A_FEW_HANDS = {"manuscript": 1, "scribes": 2, "scribe": 2, "pen": 1}
_FOR_THE_LARGE = _PRINT | _SCRIPTS | _HANDS | {"display": 3, "calligraphy": 6}
_FOR_THE_SMALL = _MOSTLY_PRINT | _SCRIPTS | _A_FEW_HANDS

FIRST = Stage("first", Design((32, 64, 128), 384, contexts=2, dropout=0.1), _FOR_THE_LARGE, rate=2e-3, steps=5400)
LARGE = Stage("large", FIRST.design, _FOR_THE_LARGE | {"books": 4}, rate=1.2e-3, steps=4700, seed=1)
SMALL = Stage("small", Design((16, 32, 64), 192, 1), _FOR_THE_SMALL | {"books": 12}, rate=3e-3, steps=2600, seed=2)

# The last stage of each model is short and gentle, and dwells on what the others left weakest.
_WEAKEST = {"signs": 12, "maghribi": 6, "half-spaces": 15, "notes": 8, "leaders": 10, "kurdish": 6, "vowelled": 7}
_LAST_OF_LARGE = {kind: share / 3 for kind, share in _FOR_THE_LARGE.items()} | {"books": 8, "ottoman": 8, "pashto": 8}
_LAST_OF_SMALL = {kind: share / 2 for kind, share in _FOR_THE_SMALL.items()}
LARGE_FINISH = replace(
    LARGE, name="large-finish", shares=_LAST_OF_LARGE | _WEAKEST, rate=2e-4, steps=1400, pixels=6000, seed=3, frozen=4
)
SMALL_FINISH = replace(
    SMALL, name="small-finish", shares=_LAST_OF_SMALL | _WEAKEST, rate=4e-4, steps=1700, pixels=12000, seed=4, frozen=1
)
