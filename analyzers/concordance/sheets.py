"""A page turned level, so that its columns stand upright."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from analyzers.arrays import Array, Grey
from analyzers.concordance.columns import Token
from analyzers.concordance.patterns import Pattern
from analyzers.records import Box, Line
from analyzers.segmentation.strips import LinePath
from analyzers.text.folding import bare, words

_REACH = 0.5  # line heights above and below a row's middle
_ROOM = 0.35  # and beyond its ends, so that a digit that was missed shows in its box
_FAR = 4  # eighths of a line height; ends further apart add nothing


@dataclass(frozen=True, eq=False)
class Sheet:
    """A token's `start` and `end` are its x, or minus its x from right to left."""

    grey: Grey
    to_page: Array
    sign: int
    height: float

    def path(self, start: float, end: float, y: float) -> LinePath:
        left, right = sorted((self.sign * start, self.sign * end))
        return LinePath(np.array([[left, y], [right, y]]), self.height)

    def along(self, tokens: Sequence[Token], slack: float = 0.1) -> LinePath:
        """`slack` is in line heights, at each end."""
        y, more = median(token.y for token in tokens), slack * self.height
        return self.path(tokens[0].start - more, tokens[-1].end + more, y)

    def level(self, x: float, y: float) -> tuple[float, float]:
        """A point of the page, as a place along its row and a y."""
        level_x, level_y = cv2.invertAffineTransform(self.to_page) @ (x, y, 1)
        return self.sign * float(level_x), float(level_y)

    def tokens(self, line: Line, pattern: Pattern) -> list[Token]:
        """Its words, in the direction of reading."""
        tokens = []
        for word in line.words:
            (start, y), (end, other_y) = sorted(self.level(*line.track.point_at(at)) for at in (word.start, word.end))
            is_reference = bool(words(word.text)) and pattern.is_part(word.text)
            tokens.append(Token(word, start, end, (y + other_y) / 2, line.track.height, is_reference))
        return tokens

    def box(self, start: float, end: float, y: float) -> Box:
        """On the page, around a stretch of a row."""
        reach, room = _REACH * self.height, _ROOM * self.height
        corners = [(self.sign * x, y + dy, 1) for x in (start - room, end + room) for dy in (-reach, reach)]
        points = np.array(corners) @ self.to_page.T
        return Box(*map(round, (*points.min(axis=0), *points.max(axis=0)))).within(self.grey.shape[::-1])  # type: ignore[arg-type]


def levelled(page: Grey, lines: Sequence[Line], right_to_left: bool) -> Sheet:
    """The skew is that at which line ends pile up most sharply, across rows and down columns."""
    ends = np.array([line.track.points[end] for line in lines for end in (0, -1)], float)
    height = float(np.median(np.repeat([x.track.height for x in lines], [len(bare(x.text)) for x in lines])))

    def sharpness(angle: float) -> float:
        turned = ends @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        gaps = (np.subtract.outer(along_axis, along_axis) for along_axis in 8 * turned.T / height)
        return sum(float(np.exp(-np.square(gap[abs(gap) < _FAR])).sum()) for gap in gaps)

    angle = max(sorted(np.radians(np.arange(-5, 5.01, 0.1)), key=abs), key=sharpness) if len(ends) < 2000 else 0.0
    to_page = cv2.getRotationMatrix2D((page.shape[1] / 2, len(page) / 2), -float(np.degrees(angle)), 1)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    grey = cv2.warpAffine(page, to_page, page.shape[::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)
    return Sheet(grey, to_page, -1 if right_to_left else 1, height)
