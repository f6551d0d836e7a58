"""Compiles the inner loops."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiled on first use and cached on disk. It releases the GIL, so searches run side by side."""
    return _cached(njit(nogil=True)(function), function)


def vector_kernel(function: Function) -> Function:
    """For loops whose sums may be taken in any order, so that they run several numbers at a time."""
    return _cached(njit(nogil=True, fastmath={"reassoc", "contract", "nsz"}, error_model="numpy")(function), function)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba imports its whole compiler, and SciPy, before it looks in its cache: a third of a cold search."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with suppress(OSError):
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only the cache
            super().save_overload(signature, compiled)


def _cached(compiled: Any, function: Function) -> Function:
    with suppress(RuntimeError):  # no folder can be written, so each process compiles anew
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)
