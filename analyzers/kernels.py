"""Compiles the inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiled on first use and cached on disk. It releases the GIL, so searches run side by side."""
    return cast(Function, njit(cache=True, nogil=True)(function))
