import numpy as np
import pytest

from analyzers.segmentation import finder
from analyzers.segmentation.line_ends import with_whole_ends
from analyzers.segmentation.rules import find_rules
from analyzers.segmentation.strips import LinePath


def ends_of(inked, others=()):
    """Those of a line from 100 to 300, once it is lengthened over more ink on its left."""
    ink = np.zeros((100, 400), np.uint8)
    ink[46:52, 104:296:3] = ink[42:47, slice(*inked)] = 255
    maps = finder.Maps(np.zeros((4, 50, 200), np.float32), 0.5, ink)
    paths = [LinePath(np.array([[left, 50.0], [right, 50]]), 24) for left, right in [(100, 300), *others]]
    path = with_whole_ends(paths, maps, find_rules(maps))[0]
    return pytest.approx((path.left, path.right), abs=1)


def test_a_line_is_lengthened_over_a_mark_at_its_end():
    assert ends_of((88, 99)) == (85, 300)


@pytest.mark.parametrize(
    ("inked", "others"),
    [((0, 0), []), ((40, 99), []), ((70, 80), []), ((88, 99), [(10, 98)])],
    ids=["paper", "a picture", "beyond a gap", "the next column's first word"],
)
def test_a_line_takes_in_no_other_ink(inked, others):
    assert ends_of(inked, others) == (100, 300)
