"""Every line of an upright page, level or slanted, ready to be cut out."""

from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from analyzers.arrays import Array, Grey, Ink
from analyzers.records import Track
from analyzers.segmentation import finder
from analyzers.segmentation.gutters import parted_at_gutters
from analyzers.segmentation.kashidas import joined_by_kashidas
from analyzers.segmentation.line_ends import with_whole_ends
from analyzers.segmentation.ridges import trace_lines
from analyzers.segmentation.rules import Rules
from analyzers.segmentation.strips import STRETCH, STRIP_HEIGHT, LinePath, cut, ink_of

_LARGEST_SEEN = 39  # pixels, as the finder is shown them
_A_PAGE_OF_TEXT, _LIKE_THE_TEXT = 10, 1.25  # lines; and times their usual height, under which none is a title
_MOST_NOTES = 12
_LONGEST = 150  # line heights
_TRACK_STEP = 3  # line heights between a track's points, at most
_IN_TITLE = 0.4  # of a title's height, from its middle
_SMALL_PRINT, _A_FULL_LINE = 0.35, 5  # of a title's height; and line heights. Such a line is no part of a title.
_SLANTED = 0.3  # the probability from which the finder's map shows a note
_SMALLEST_NOTE = 350  # map pixels
_PLUMB = 0.15  # the cosine of a note's angle, under which it runs up or down the page
_PARTLY_ORNAMENT = 0.2  # the sum of the map of pictures over a note, beside that of the map of lines
_LIGHT_ON_DARK, _FAINT = 2, 20  # how many times, and then grey levels, light strokes stand out more than dark ones
_ANGLES = range(16, 166, 2)  # degrees, at which a note may be written


@dataclass(frozen=True, eq=False)
class FoundLine:
    """A path on `image`, which is the page itself or a piece of it turned level."""

    image: Grey
    path: LinePath
    to_page: Array = field(default_factory=lambda: np.eye(2, 3))  # the affine map from the image's pixels to the page's

    def cut(self, rows: int, reach: float = 1.0) -> Grey:
        """The line straightened, `rows` pixels to its height, and `reach` heights tall."""
        return cut(self.image, self.path, rows, reach=reach)

    def strip(self, rows: int = STRIP_HEIGHT, zoom: float = 1.0) -> Ink:
        """The line's ink, (rows, width), in which its height is STRIP_HEIGHT. `zoom` makes it taller, but no wider."""
        return ink_of(cut(self.image, self.path, STRIP_HEIGHT, STRETCH, rows / STRIP_HEIGHT, zoom))

    def track(self) -> Track:
        """Where the line lies on the upright page, as it is stored."""
        steps = int((self.path.right - self.path.left) / self.path.height / _TRACK_STEP)
        xs = np.linspace(self.path.right, self.path.left, steps + 2)
        points = np.stack([xs, self.path.y_at(xs), np.ones_like(xs)], axis=1) @ self.to_page.T
        return Track(tuple((round(x), round(y)) for x, y in points), round(self.path.height, 1))

    def between(self, start: float, end: float) -> "FoundLine":
        """The stretch between two places, counted from the right."""
        length = self.path.right - self.path.left
        xs = np.linspace(self.path.right - end * length, self.path.right - start * length, len(self.path.points))
        return replace(self, path=replace(self.path, points=np.column_stack([xs, self.path.y_at(xs)])))

    def upside_down(self) -> "FoundLine":
        corner = np.array(self.image.shape[::-1], float)
        to_page = np.column_stack([-self.to_page[:, :2], self.to_page @ (*corner, 1)])
        return FoundLine(self.image[::-1, ::-1], replace(self.path, points=corner - self.path.points[::-1]), to_page)

    @classmethod
    def along(cls, page: Grey, track: Track) -> "FoundLine":
        """The line at a stored track, turned dark on light if it lies on a band."""
        line = cls._at(page, track)
        darkest, ground, lightest = np.percentile(line.cut(STRIP_HEIGHT), (2, 50, 98))
        return (
            replace(line, image=255 - line.image)
            if lightest - ground > _LIGHT_ON_DARK * (ground - darkest) + _FAINT
            else line
        )

    @classmethod
    def _at(cls, page: Grey, track: Track) -> "FoundLine":
        (x0, y0), (x1, y1) = track.points[0], track.points[-1]
        points = np.array(track.points[::-1], float)
        if x0 - x1 > 2 * abs(y1 - y0):
            return cls(page, LinePath(points, track.height))
        size = int(track.length + 2 * track.height), int(3 * track.height)
        image, to_page = _levelled(page, points.mean(axis=0), float(np.arctan2(y0 - y1, x0 - x1)), size)
        level = (points - to_page[:, 2]) @ to_page[:, :2]
        return cls(image, LinePath(level, track.height), to_page)


def level_lines(page: Grey, maps: finder.Maps, rules: Rules) -> list[FoundLine]:
    """The page's roughly level lines, titles among them, in no particular order."""
    paths = joined_by_kashidas(page, _with_titles(page, maps, trace_lines(maps)))
    paths = with_whole_ends(parted_at_gutters(paths, maps, rules), maps, rules)
    return [FoundLine(page, path) for path in paths if path.right - path.left < _LONGEST * path.height]


def _with_titles(page: Grey, maps: finder.Maps, paths: list[LinePath]) -> list[LinePath]:
    """Writing far larger than the rest is seen only in part, so it is traced again from farther off."""
    too_large = _LARGEST_SEEN / (2 * maps.scale)
    largest = max((path.height for path in paths), default=0)
    is_ordinary = len(paths) >= _A_PAGE_OF_TEXT and largest < _LIKE_THE_TEXT * (maps.usual_height or 0)
    if largest < too_large or is_ordinary:
        return paths
    titles = [path for path in trace_lines(finder.look(page, finder.USUAL_HEIGHT / largest)) if path.height > too_large]

    def is_part_of(path: LinePath, title: LinePath) -> bool:
        x, y = path.points.mean(axis=0)
        return bool(title.left < x < title.right and abs(title.y_at(x) - y) < _IN_TITLE * title.height)

    # From afar, any line or block of lines passes for a large line.
    least = np.clip(largest / 2, 0.8 * too_large, 1.2 * too_large)
    titles = [title for title in titles if any(is_part_of(path, title) and path.height > least for path in paths)]
    others = []
    for path in paths:
        is_a_full_line = path.right - path.left > _A_FULL_LINE * path.height
        over_it = [title for title in titles if is_part_of(path, title)]
        if all(is_a_full_line and path.height < _SMALL_PRINT * title.height for title in over_it):
            others.append(path)
    return titles + others


def slanted_notes(page: Grey, maps: finder.Maps) -> list[list[FoundLine]]:
    """The lines of each note written at its own angle. They may be upside down."""
    heat = maps.planes[finder.TURNED]
    blocks = cv2.dilate((heat > _SLANTED).astype(np.uint8), np.ones((11, 11), np.uint8))
    count, labels, stats, _ = cv2.connectedComponentsWithStats(blocks)
    largest = sorted(range(1, count), key=lambda label: -stats[label, cv2.CC_STAT_AREA])[:_MOST_NOTES]
    notes, followed = [], set[int]()
    for label in largest:
        if stats[label, cv2.CC_STAT_AREA] > _SMALLEST_NOTE and label not in followed:
            notes.append(_note(page, maps, labels == label))
            followed.update(other for line in notes[-1] for other in _along(line, labels, maps.scale).tolist())
    return [note for note in notes if note]


def _along(line: FoundLine, plane: Array, scale: float) -> Array:
    """Return the values of one of the finder's maps under a line's points."""
    xs, ys = ((line.path.points @ line.to_page[:, :2].T + line.to_page[:, 2]) * scale).astype(int).T
    return np.asarray(plane[ys.clip(0, len(plane) - 1), xs.clip(0, plane.shape[1] - 1)])


def _note(page: Grey, maps: finder.Maps, block: Array) -> list[FoundLine]:
    angle = _angle_of_writing(page, block, maps.scale)
    points = np.argwhere(block)[:, ::-1] / maps.scale
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    low, high = (points @ axes).min(axis=0), (points @ axes).max(axis=0)
    is_plumb = abs(np.cos(angle)) < _PLUMB
    if is_plumb:  # the finder often marks only a part of a note up the margin
        low[0], high[0] = sorted(np.array([[points[0, 0], 0], [points[0, 0], len(page)]]) @ axes[:, 0])
    width, height = (high - low + 16 / maps.scale).astype(int)
    views = []
    for way_up in (angle, angle + np.pi):
        image, to_page = _levelled(page, axes @ (low + high) / 2, way_up, (width, height))
        seen = finder.look(image, 2 * maps.scale)
        as_lines, as_ornament = seen.planes[[finder.MIDDLE, finder.PICTURE]].sum(axis=(1, 2))
        views.append((as_lines, image, to_page, seen))
        if as_ornament < _PARTLY_ORNAMENT * as_lines:  # upside down, writing often passes for an ornament
            break
    _, image, to_page, seen = max(views, key=lambda view: view[0])
    lines = []
    for path in trace_lines(finder.closer_look(image, seen)):
        is_inside = _along(line := FoundLine(image, path, to_page), block, maps.scale)
        if is_inside.any() if is_plumb else is_inside[len(is_inside) // 2]:
            lines.append(line)
    return lines


def _angle_of_writing(page: Grey, block: Array, scale: float) -> float:
    """The direction along which the block's ink piles up most sharply."""
    left, top, width, height = cv2.boundingRect(block.astype(np.uint8))
    region = page[
        int(top / scale) : int((top + height) / scale) + 1, int(left / scale) : int((left + width) / scale) + 1
    ]
    ink = ink_of(cv2.resize(region, (2 * width, 2 * height), interpolation=cv2.INTER_AREA), finder.USUAL_HEIGHT)
    ys, xs = np.nonzero((ink > 0.5) & np.kron(block[top : top + height, left : left + width], np.ones((2, 2), bool)))

    def sharpness(angle: float) -> float:
        across = ys * np.cos(angle) - xs * np.sin(angle) + 2 * (width + height)
        return float(np.square(np.convolve(np.bincount(across.astype(int), minlength=1), (1, 2, 2, 1))).sum())

    return float(max(np.radians(_ANGLES), key=sharpness))


def _levelled(page: Grey, centre: Array, angle: float, size: tuple[int, int]) -> tuple[Grey, Array]:
    """A piece of the page turned by `angle` radians about `centre`, and the map from it back to the page."""
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    to_page = np.column_stack([axes, centre - axes @ np.array(size) / 2])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(page, to_page, size, flags=flags, borderMode=cv2.BORDER_REPLICATE), to_page
