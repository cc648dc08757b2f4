"""How the kernels are compiled, and where the machine code is kept."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numpy.typing import NDArray

from .._fingerprint import fingerprint

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_F = TypeVar("_F", bound=Callable[..., Any])

# An unsigned index spares Numba's test for negative ones, which stops loops from vectorising.
unsigned: Callable[[Any], int] = cast(Any, np.uint64)

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {**_OPTIONS, "no_cpython_wrapper": True}
_LEAF = {**_INNER, "_nrt": False}


def kernel(function: _F) -> _F:
    """Compile a function that Python calls, and cache it where a folder can be written."""
    folder = _cache_folder()
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder  # type: ignore[attr-defined]
    try:
        return cast(_F, numba.njit(cache=bool(folder), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


def inner(function: _F) -> _F:
    """Compile a function that only kernels call."""
    return cast(_F, numba.njit(**_INNER)(function))


def leaf(function: _F) -> _F:
    """Like `inner`, for a hot function that allocates nothing and so counts no references."""
    return cast(_F, numba.njit(**_LEAF)(function))


def reordered(function: _F) -> _F:
    """Like `leaf`, but sums may be reordered to vectorise. Fit for bounds with a margin only."""
    flags = {"reassoc", "contract", "nsz"}
    return cast(_F, numba.njit(fastmath=flags, **_LEAF)(function))


@cache
def _cache_folder() -> str:
    """The first folder that is ours and writable, or "" to compile in memory.

    Numba misses a change in a callee from another file, and its index races between unlike
    machines that share a home, so the name covers all our kernels and the processor.
    """
    name = f"{fingerprint('_search/**/*.py')}-{get_host_cpu_name()}"
    user = os.getuid() if hasattr(os, "getuid") else None
    roots: list[Callable[[], str]] = [
        lambda: os.environ["NUMBA_CACHE_DIR"],
        lambda: os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache"),
        tempfile.gettempdir,
    ]
    for root in roots:
        try:
            folder = Path(root(), f"tablegen-{user or 0}-{name}")
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache is loaded as code, so another user's folder is never used.
            if user is None or folder.lstat().st_uid == user:
                tempfile.TemporaryFile(dir=folder).close()
                return str(folder)
        except (KeyError, OSError, RuntimeError):
            continue
    return ""
