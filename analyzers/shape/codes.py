"""Shape codes: ascenders h, descenders j, loops b, dots above p and below q, and # between sub-words.

The codes, their matching by DTW and its thresholds follow Kefali and Chemmam, "A semi-automatic approach of old Arabic
documents indexing".
"""

from itertools import islice, product

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.shape.cells import ASCENDER, BODY_DIGITS, DESCENDER, DOT_DIGITS, DOT_VALUES, MORE_DOTS, ONE_DOT
from analyzers.text.joining import sub_words

_MOST_VARIANTS = 12
# Letters, their code when joined to the next, and when not. A slash parts the ways that hands differ.
_LETTER_CODES = {
    letter: (joined, final)
    for letters, joined, final in [
        ("ا", "h", "h"),
        ("ء", "", ""),
        ("ب", "q", "q"),
        ("پ", "qq", "qq"),
        ("تث", "pp/p", "pp/p"),
        ("ج", "q", "jq/j"),
        ("چ", "qq", "jqq/j"),
        ("ح", "", "j"),
        ("خ", "p", "pj"),
        ("د", "", ""),
        ("ذ", "p", "p"),
        ("ر", "j", "j/"),
        ("ز", "pj", "pj/p"),
        ("ژ", "ppj", "ppj"),
        ("س", "", "j"),
        ("ش", "pp", "ppj"),
        ("ص", "b", "bj"),
        ("ض", "bp", "bpj"),
        ("ط", "bh", "bh"),
        ("ظ", "bph", "bph"),
        ("ع", "/b", "j/bj"),
        ("غ", "p/bp", "pj"),
        ("ف", "bp/p", "bp/p"),
        ("ق", "bpp/pp", "bppj/ppj"),
        ("كگڭ", "h", "h/hp"),
        ("ل", "h", "hj"),
        ("م", "b/", "bj/j"),
        ("ن", "p", "pj/p"),
        ("ه", "b/bb", "b/bpp/hbp"),  # folding has merged teh marbuta, whose dots may run together
        ("و", "bj", "bj/j"),
        ("ي", "qq/q", "j/jqq"),
    ]
    for letter in letters
}


def typed_codes(word: str) -> list[str]:
    """The codes that a folded word may have, the usual one first."""
    choices = []
    for run in sub_words(word):
        for index, letter in enumerate(run):
            choices.append(_LETTER_CODES.get(letter, ("", ""))[index == len(run) - 1].split("/"))
        choices.append(["#"])
    every_pick = islice(product(*(range(len(ways)) for ways in choices[:-1])), 512)
    picks = sorted(every_pick, key=lambda chosen: -chosen.count(0))
    codes = ("".join(ways[pick] for ways, pick in zip(choices, chosen, strict=False)) for chosen in picks)
    return list(dict.fromkeys(codes))[:_MOST_VARIANTS]


def ink_code(cells: Array) -> str:
    """The code of a line's or a word's cells, from the right."""
    return _ink_code(cells).tobytes().decode().strip("#")


def located_symbols(cells: Array) -> list[tuple[str, int]]:
    """The code's symbols, each with the cell that gave it."""
    lengths = [len(_ink_code(cells[:count])) for count in range(1, len(cells) + 1)]
    code = _ink_code(cells).tobytes().decode()
    return [(symbol, int(np.searchsorted(lengths, at, side="right"))) for at, symbol in enumerate(code)]


def allowed_edits(code: str) -> int:
    """The length-adaptive threshold: how far a match's code may be from this one."""
    return 1 if len(code) <= 7 else 2 if len(code) <= 11 else 3


def are_near(codes: list[str], stored: Array, offsets: Array, lines: Array, places: Array) -> Array:
    """For each place on a line, whether its ink is within the edits that one of the codes allows."""
    joined, ends = np.array(list("".join(codes).encode()), np.uint8), np.cumsum([0, *map(len, codes)])
    return _are_near(joined, ends, np.array([*map(allowed_edits, codes)], np.int64), stored, offsets, lines, places)


_RISE, _DROP, _LOOP, _, _BEGINS = np.unravel_index(np.arange(np.prod(BODY_DIGITS)), BODY_DIGITS)
_FEATURES = np.stack([_LOOP > 0, _RISE >= ASCENDER, _DROP >= DESCENDER], axis=1)
_FEATURE_SYMBOLS, _DOT_SYMBOLS, _BREAK = np.array(list(b"bhj")), np.array(list(b"pq")), ord("#")
_NEW_SUB_WORD = _BEGINS > 0


@kernel
def _ink_code(cells: Array) -> Array:
    code, length = np.empty(8 * len(cells), np.uint8), 0
    before = 0
    for body, dots in cells[:, :2]:
        if _NEW_SUB_WORD[body]:
            code[length] = _BREAK
            length += 1
        for feature, symbol in enumerate(_FEATURE_SYMBOLS):
            if _FEATURES[body, feature] and (_NEW_SUB_WORD[body] or not _FEATURES[before, feature]):
                code[length] = symbol
                length += 1
        for side, kind in enumerate(divmod(np.int64(dots) % DOT_VALUES, DOT_DIGITS[1])):
            if kind in (ONE_DOT, MORE_DOTS):
                code[length : length + kind] = _DOT_SYMBOLS[side]
                length += int(kind)
        before = body
    return code[:length]


@kernel
def _are_near(
    codes: Array, ends: Array, allowed: Array, stored: Array, offsets: Array, lines: Array, places: Array
) -> Array:
    near = np.zeros(len(lines), np.bool_)
    for job, line in enumerate(lines):
        cells = stored[offsets[line] : offsets[line + 1]].reshape(-1, 3)[1:]
        seen = _ink_code(cells[int(places[job, 0] * len(cells)) : int(np.ceil(places[job, 1] * len(cells)))])
        for n in range(len(allowed)):
            near[job] = near[job] or _dtw_distance(codes[ends[n] : ends[n + 1]], seen) <= allowed[n]
    return near


@kernel
def _dtw_distance(code: Array, seen: Array) -> int:
    """Dynamic time warping with unit costs. Breaks at either end of the ink are free."""
    costs = np.arange(len(code) + 1)
    best = costs[-1]
    for at, symbol in enumerate(seen):
        if symbol == _BREAK and at in (0, len(seen) - 1):
            continue
        diagonal, costs[0] = costs[0], costs[0] + 1
        for i in range(1, len(code) + 1):
            diagonal, costs[i] = costs[i], min(diagonal + (code[i - 1] != symbol), costs[i] + 1, costs[i - 1] + 1)
        best = costs[-1]
    return int(best)
