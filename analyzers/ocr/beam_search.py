"""The CTC beam search, which reads a line by its ink, the character language model and the word list together.

Each word is taken to come from the list or, spelt out, from the language model. So a word that the list lacks costs
little more than it would without one, and only doubtful ink is ever overruled.
"""

from typing import NamedTuple

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import BLANK
from analyzers.ocr.language_model import BITS, COST_UNIT, LanguageModel, context_row, language_model, with_symbol
from analyzers.ocr.symbols import BOUNDARY, SYMBOLS
from analyzers.ocr.word_list import ROOT, UNLISTED, WordList, step, word_list

# These three were chosen on the lines kept aside.
_WEIGHT = 0.4  # of the language against the ink
_LETTER_REWARD = 1.1  # offsets the cost of each letter, or the reading would drop letters. A space has none.
_LISTED = 0.5  # the probability that a word comes from the list
_A_DIGIT = 0.007  # its least probability. The language model was counted from texts that had lost their numbers.
_BEAM = 24
_WORST_LETTER = 6.0  # nats; costlier symbols, and readings so far behind the best, are pruned
_MOST_LISTED = 1 - 1e-9  # or an unlisted ending would be impossible
_FIRST_DIGIT = SYMBOLS.index("0")
_NO_ROW = -1


class _Prefix(NamedTuple):
    """A reading of the frames so far."""

    total: float  # nats
    history: int  # the language model's context
    last: int  # the symbol of the latest frame
    node: int  # in the word list
    listed: float  # the probability that its unfinished word comes from the list
    parent: int  # its place in the beam of the frame before
    spelling: float  # the nats that the language model alone asks for the latest frame


def likeliest_path(costs: Array) -> tuple[Array, Array]:
    """Decode costs (frames, symbols), in nats.

    Returns two arrays (frames,): the best reading's symbol, and the nats that the language model asks for it.
    """
    return _beam_search(costs, language_model(), word_list())


@kernel
def _beam_search(costs: Array, language: LanguageModel, words: WordList) -> tuple[Array, Array]:
    frames = len(costs)
    came_from, chosen = np.zeros((frames, _BEAM), np.int64), np.zeros((frames, _BEAM), np.int64)
    paid = np.zeros((frames, _BEAM))
    beam = [_Prefix(0.0, BOUNDARY, BLANK, ROOT, _LISTED, 0, 0.0)]
    for t in range(frames):
        beam = _best_of(_continuations(beam, costs[t], language, words))
        for place, prefix in enumerate(beam):
            chosen[t, place], came_from[t, place], paid[t, place] = prefix.last, prefix.parent, prefix.spelling
    ending = np.full(costs.shape[1], np.inf, costs.dtype)  # the line's last word must end too
    ending[BOUNDARY] = 0
    place = _best_of(_continuations(beam, ending, language, words))[0].parent
    path, spent = np.zeros(frames, np.int64), np.zeros(frames)
    for t in range(frames - 1, -1, -1):
        path[t], spent[t], place = chosen[t, place], paid[t, place], came_from[t, place]
    return path, spent


@kernel
def _continuations(beam: list[_Prefix], costs: Array, language: LanguageModel, words: WordList) -> list[_Prefix]:
    """Return each reading of the beam with each symbol that one more frame's costs allow."""
    allowed = [symbol for symbol in range(len(costs)) if costs[symbol] <= _WORST_LETTER]
    longer, worst = beam[:0], np.inf  # an empty list whose type Numba knows
    for parent, (total, history, last, node, listed, _, _) in enumerate(beam):
        row = _NO_ROW  # the language model's, looked up only if a new symbol needs it
        for symbol in allowed:
            with_ink = total + costs[symbol]
            if with_ink - _LETTER_REWARD > worst:
                continue
            if symbol in (BLANK, last) or (symbol == BOUNDARY and history % (1 << BITS) == BOUNDARY):
                new = _Prefix(with_ink, history, symbol, node, listed, parent, 0.0)
            else:
                row = context_row(history, language.contexts) if row == _NO_ROW else row
                spelling = language.costs[row, symbol] * COST_UNIT
                probability, child, share = _with_word_list(words, node, listed, symbol, np.exp(-spelling))
                reward = 0.0 if symbol == BOUNDARY else _LETTER_REWARD
                cost = with_ink - _WEIGHT * np.log(probability) - reward
                new = _Prefix(cost, with_symbol(history, symbol), symbol, child, share, parent, spelling)
            if new.total <= worst:
                longer.append(new)
                worst = min(worst, new.total + _WORST_LETTER)
    return longer


@kernel
def _with_word_list(words: WordList, node: int, listed: float, symbol: int, spelt: float) -> tuple[float, int, float]:
    """Return the next symbol's probability by the word list and the language model together.

    `spelt` is the language model's alone. Also returns a `_Prefix`'s `node` and `listed` after that symbol.
    """
    if symbol >= _FIRST_DIGIT:  # the list has no numbers, and a note's mark may follow any word
        return max(spelt, _A_DIGIT), UNLISTED, 0.0
    child, in_list = step(words, node, symbol)
    probability = listed * in_list + (1 - listed) * spelt
    if symbol == BOUNDARY:
        return probability, ROOT, _LISTED
    return probability, child, min(listed * in_list / probability, _MOST_LISTED)


@kernel
def _best_of(prefixes: list[_Prefix]) -> list[_Prefix]:
    """Return the next beam, best first. Of readings with the same context and node, only the best is kept."""
    if len(prefixes) == 1:
        return prefixes
    beam = prefixes[:0]
    for index in np.argsort(np.array([prefix.total for prefix in prefixes])):
        new = prefixes[index]
        if len(beam) == _BEAM or (beam and new.total > beam[0].total + _WORST_LETTER):
            break
        for kept in beam:
            if kept.history == new.history and kept.last == new.last and kept.node == new.node:
                break
        else:
            beam.append(new)
    return beam
