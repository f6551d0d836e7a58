"""Decodes a line's posteriors into words, and packs them for storing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from analyzers.arrays import Array
from analyzers.kernels import kernel
from analyzers.ocr.alphabet import ALPHABET, BLANK, HALF_SPACE, LATIN_WORD, SIGNS, pen_order
from analyzers.ocr.beam_search import likeliest_path
from analyzers.ocr.line_model import Posteriors
from analyzers.ocr.look_alikes import settled
from analyzers.ocr.posteriors import SYMBOL_COUNT, pack
from analyzers.ocr.spacing import overruled_breaks, respaced
from analyzers.ocr.symbols import BOUNDARY, FOLDED
from analyzers.ocr.traits import TRAITS, with_traits
from analyzers.ocr.word_edges import word_edges
from analyzers.records import Word

_SPACE = ALPHABET.index(" ")
_PLAIN_SPACE = 0.8  # a probability. A less likely one inside a listed word is a half-space.
_LATIN_LETTERS = 5  # what a Latin word counts for, since the model does not spell it
_LIKELY_SIGN = 0.6  # a probability; under it, it is as often an ornament
_SIGN_FRAMES = 4  # by which a sign is wider, on each side, than a letter
# A sign is a word of its own, with any punctuation and note's mark after it. It is so wide that it may be read twice.
_WORD = re.compile(rf"(?P<sign>[{SIGNS}])(?P=sign)*(?P<after>(?:\d|[^ \w{LATIN_WORD}{SIGNS}])*)|[^ {SIGNS}]+")
_NO_FRAMES = Posteriors(np.zeros((0, len(ALPHABET))), np.zeros((0, len(TRAITS))))
_TYPICAL_LETTERS = 3  # confidences are brought to this length, so that long words are not at a loss


@dataclass(frozen=True)
class Reading:
    words: tuple[Word, ...]
    letters: bytes  # the packed posteriors
    posteriors: Posteriors = field(default=_NO_FRAMES, compare=False, repr=False)  # if they are still at hand
    trait_confidence: float = 1.0  # the probability of the least sure choice of a mark, or of none


def decode(posteriors: Posteriors) -> Reading:
    """Return the likeliest words, from the right."""
    symbols = settled(posteriors.symbols)
    folded = _folded(symbols)
    costs = -np.log(folded)
    path, spelling = likeliest_path(costs)
    breaks = overruled_breaks(path, symbols[:, _SPACE])
    path[breaks] = BOUNDARY
    shown = _shown_symbols(symbols, path)
    frames = _emitting_frames(path, shown)
    text = "".join(ALPHABET[symbol] for symbol in shown[frames])
    traits = _traits_of(symbols, posteriors.traits, shown, frames)
    trait_confidence = float(np.maximum(traits, 1 - traits).min(initial=1))
    for frame in breaks:
        if symbols[frame, _SPACE] < _PLAIN_SPACE:
            traits[frames.searchsorted(frame) - 1, TRAITS.index(HALF_SPACE)] = 1
    text, kept = respaced(text, traits)
    frames, traits = frames[kept], traits[kept]
    words = []
    for token in _WORD.finditer(text):
        first, last = frames[token.start()], frames[token.end() - 1]
        if sign := token["sign"]:
            start, end = word_edges(path, first, last, _SIGN_FRAMES)
            confidence = float(symbols[first : last + 2, ALPHABET.index(sign)].max())
            if confidence < _LIKELY_SIGN:
                continue
        else:
            start, end = word_edges(path, first, last)
            confidence = _confidence(folded[first : last + 1], path[first : last + 1])
        begin = token.start("after") - 1 if sign else token.start()
        order = [begin + index for index in pen_order(text[begin : token.end()])]
        written = with_traits("".join(text[index] for index in order), traits[order])
        words.append(Word(written, round(start, 4), round(end, 4), round(confidence, 3), "model"))
    return Reading(tuple(words), pack(costs, path, spelling).tobytes(), posteriors, trait_confidence)


def confidence_at_a_glance(posteriors: Posteriors) -> float:
    """Estimate a line's mean word confidence from each frame's likeliest symbol, with no beam search."""
    folded = _folded(posteriors.symbols)
    return _mean_confidence(folded, folded.argmax(axis=1))


@kernel
def _mean_confidence(folded: Array, path: Array) -> float:
    """Return the mean confidence of a path's words, each weighted by its letters."""
    total, all_letters, letters, first, last = 0.0, 0, 0, 0, 0
    for t in range(len(path) + 1):
        if t == len(path) or path[t] == BOUNDARY:
            total += letters * _confidence(folded[first : last + 1], path[first : last + 1])
            all_letters, letters = all_letters + letters, 0
        elif path[t] != BLANK and (t == 0 or path[t] != path[t - 1]):
            first, last, letters = first if letters else t, t, letters + 1
    return total / max(all_letters, 1)


def _emitting_frames(path: Array, shown: Array) -> Array:
    """CTC's collapse: the frames that are neither blank nor a repeat of the one before."""
    # Spaces, punctuation and signs all fold to BOUNDARY. What is shown tells them apart, negated to match no letter.
    symbols = np.where(path == BOUNDARY, -shown, path)
    is_new = np.diff(symbols, prepend=BLANK) != 0
    return np.flatnonzero((path != BLANK) & is_new)


@kernel
def _traits_of(symbols: Array, traits: Array, shown: Array, frames: Array) -> Array:
    """Return the probabilities of each emitted symbol's traits: (symbols, len(TRAITS)).

    A symbol may be spread over the frames beside its own, so each of those counts as far as it reads that symbol.
    """
    of_symbols = np.zeros((len(frames), traits.shape[1]), np.float32)
    for number, frame in enumerate(frames):
        total = 1e-9
        for t in range(max(frame - 1, 0), min(frame + 2, len(shown))):
            of_symbols[number] += symbols[t, shown[frame]] * traits[t]
            total += symbols[t, shown[frame]]
        of_symbols[number] /= total
    return of_symbols


def letters_likely_right(words: Iterable[Word]) -> float:
    """Roughly how many letters were read right, for comparing readings of the same ink."""
    right = 0.0
    for word in words:
        letters = _LATIN_LETTERS if LATIN_WORD in word.text else sum(map(str.isalpha, word.text))
        if letters > 1:  # lone letters are what a reader makes of anything
            right += letters * word.confidence ** (_TYPICAL_LETTERS / letters)
    return right


@kernel
def _folded(probabilities: Array) -> Array:
    folded = np.zeros((len(probabilities), SYMBOL_COUNT), np.float32)
    for t in range(len(probabilities)):
        for symbol in range(len(FOLDED)):
            folded[t, FOLDED[symbol]] += probabilities[t, symbol]
    return np.minimum(np.maximum(folded, np.float32(1e-9)), np.float32(1))


@kernel
def _shown_symbols(probabilities: Array, path: Array) -> Array:
    """Folded symbols choose the reading; the model's own pick among look-alikes is what is shown."""
    shown = np.zeros(len(path), np.int64)
    for t in range(len(path)):
        best = -1.0
        for symbol in range(len(FOLDED)):
            if FOLDED[symbol] == path[t] and probabilities[t, symbol] > best:
                shown[t], best = symbol, probabilities[t, symbol]
    return shown


@kernel
def _confidence(folded: Array, path: Array) -> float:
    """Doubt about when a letter falls is no doubt about the letter, so blanks and repeats count as right."""
    for_letters = np.zeros(len(path) + 2)
    for t in range(len(path)):
        for symbol in {path[max(t - 1, 0)], path[t], path[min(t + 1, len(path) - 1)]}:
            for_letters[t + 1] += folded[t, symbol] if symbol != BLANK else 0.0
    confidence = 1.0
    for t in range(len(path)):
        unopposed = min(for_letters[t + 1] + folded[t, BLANK], 1.0)
        confidence *= unopposed if path[t] == BLANK else min(unopposed, for_letters[t : t + 3].sum())
    return confidence
