"""The words of a right-to-left row, read again without its leaders and references."""

from collections.abc import Sequence

import numpy as np

from analyzers.concordance.consensus import consensus
from analyzers.concordance.entries import DITTO
from analyzers.concordance.marks import Mark
from analyzers.concordance.number_model import DIGITS, LEADER, PAPER, SEE, TEXT
from analyzers.concordance.sheets import Sheet, Span, Token, lies_in, span_of, y_at, y_of
from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.records import Word, confidence_of
from analyzers.segmentation.strips import LinePath
from analyzers.text.folding import words
from analyzers.text.language import respell
from analyzers.text.vowel_marks import unvowelled

# In line heights.
_WIDE_GAP, _LEADER, _SMALLEST, _SPECK, _SLACK = 1.6, 0.9, 0.3, 0.15, 0.2
_HEIGHTS = 1.0, 1.2, 1.4, 1.6  # leaders and short words make the finder's lines too low
_AGREED, _PLAIN = 0.9, 0.6  # confidences: two readings that agree need no third; a word of the page stays whole
_NEW_INK = 0.5  # the confidence that words need where the page had none
_TRIAL_ROWS, _TRIAL_WORDS = 10, 3
_UNTYPED = 0.999  # a confidence of 1 is a person's


class TextReader:
    """For one page. It tries several heights on some `rows`, and then begins with the surest."""

    def __init__(self, sheet: Sheet, language: str, rows: Sequence[Sequence[Token]]) -> None:
        self._sheet, self._language = sheet, language
        spelt = [text[:_TRIAL_WORDS] for row in rows if (text := [token for token in row if not token.is_number])]
        trials = spelt[:: len(spelt) // _TRIAL_ROWS + 1]
        sureness = {
            scale: sum(_confidence(self._read(span_of(row), row, scale)) for row in trials) for scale in _HEIGHTS
        }
        self._scales = sorted(sureness, key=sureness.__getitem__, reverse=True)

    def between(self, row: Sequence[Token], marks: Sequence[Mark], cited: Sequence[Span]) -> list[Token]:
        """Return a row's words outside the `cited` spans. Ditto marks and the = of a "see" reference are words too."""
        if any(token.reader != "model" for token in row):  # typed, in Latin letters, or a PDF's own
            return [token for token in row if not lies_in(token.middle, cited)]
        height, y, spelt = self._sheet.height, y_of(row), [token for token in row if not token.is_number]
        signs = [m for m in marks if m.symbol in (DITTO if cited else DITTO + SEE) and not lies_in(m.middle, cited)]
        text = [Token(m.symbol, m.start, m.end, y, False, _UNTYPED) for m in signs if m.end - m.start > _SPECK * height]
        for start, end in _runs(marks, [*cited, *((sign.start, sign.end) for sign in text)], height):
            within = [token for token in spelt if start < token.middle < end]
            # A last و or a first alef may have been taken for part of a leader, so the page's own words say how far.
            span = span_of([Token("", start, end, 0), *(token for token in within if token.confidence > _PLAIN)])
            readings = [within] if within else []
            for scale in self._scales:
                readings.append(self._read(span, within or row, scale))
                if len(readings) == 2 and _agree(*readings):
                    break
            voted = consensus(readings, height)
            text += voted if within or _confidence(voted) > _NEW_INK else []
        return sorted(text, key=lambda token: token.middle)

    def _read(self, span: Span, guide: Sequence[Token], scale: float) -> list[Token]:
        start, end = span[0] - _SLACK * self._sheet.height, span[1] + _SLACK * self._sheet.height
        xs = [end, *(token.middle for token in guide[::-1] if start < token.middle < end), start]
        path = LinePath(np.array([(-x, y_at(guide, x)) for x in xs]), scale * self._sheet.height)
        tokens = []
        for word in self._sheet.read(path).words:
            if text := respell(unvowelled(word.text).replace(LATIN_WORD, ""), self._language):
                first, last = (start + place * (end - start) for place in (word.start, word.end))
                tokens.append(Token(text, first, last, float(path.y_at(-first)), False, min(word.confidence, _UNTYPED)))
        return tokens


def _confidence(tokens: Sequence[Token]) -> float:
    return confidence_of(Word(token.text, 0, 1, token.confidence, "model") for token in tokens)


def _runs(marks: Sequence[Mark], breaks: Sequence[Span], height: float) -> list[Span]:
    """Return the stretches of writing between leaders, wide gaps and the `breaks`."""
    runs: list[list[Mark]] = [[]]
    for mark in marks:
        if lies_in(mark.middle, breaks) or (mark.symbol == LEADER and mark.end - mark.start > _LEADER * height):
            runs.append([])
        elif mark.symbol not in PAPER + LEADER:
            if runs[-1] and mark.start - runs[-1][-1].end > _WIDE_GAP * height:
                runs.append([])
            runs[-1].append(mark)
    spans = [(run[0].start, run[-1].end) for run in runs if any(mark.symbol in TEXT + DIGITS for mark in run)]
    return [(start, end) for start, end in spans if end - start > _SMALLEST * height]


def _agree(first: Sequence[Token], second: Sequence[Token]) -> bool:
    spelt = [words(" ".join(token.text for token in reading)) for reading in (first, second)]
    return spelt[0] == spelt[1] and all(token.confidence > _AGREED for token in second)
