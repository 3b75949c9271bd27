"""How this package compiles its inner loops with Numba."""

import inspect
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything but the assumption that no value is infinite or NaN.
_FAST_MATH = {"contract", "arcp", "reassoc", "nsz"}
_stamps: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the interpreter's lock.

    A kernel counts no references, so it cannot allocate: its caller hands it every array.
    """
    return _compile(function)


def inlined(function: Function) -> Function:
    """A small `kernel` that is merged into the kernels that call it."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **extra: bool) -> Function:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, **extra}
    # Numba notices a change only in a kernel's own file, and names the cache after the kernel.
    function.__qualname__ += "_" + _stamp(function)
    try:
        return cast(Function, numba.njit(cache=True, fastmath=_FAST_MATH, **options)(function))
    except RuntimeError:
        # Neither the package's folder nor the user's cache folder can be written.
        return cast(Function, numba.njit(fastmath=_FAST_MATH, **options)(function))


def _stamp(function: Callable[..., Any]) -> str:
    """A digest of the other files whose kernels the function's module has imported."""
    modules = {value.__module__ for value in function.__globals__.values() if is_jitted(value)}
    parts = [_stamps.get(module, "") for module in sorted(modules - {function.__module__})]
    imported = _digest(__file__) + "".join(parts)
    _stamps[function.__module__] = imported + _digest(inspect.getfile(function))
    return sha256(imported.encode()).hexdigest()[:8]


@cache
def _digest(path: str) -> str:
    return sha256(Path(path).read_bytes()).hexdigest()[:16]
