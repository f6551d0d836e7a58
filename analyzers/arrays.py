"""Names for the kinds of array that pass between modules."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# OpenCV's stubs forget dtypes, so these names document and do not enforce.
Array: TypeAlias = NDArray[Any]
Grey: TypeAlias = NDArray[Any]  # uint8, white paper
Ink: TypeAlias = NDArray[Any]  # float32, 0 for paper and about 1 for a full stroke
Mask: TypeAlias = NDArray[Any]  # uint8, 1 for ink
