"""Compile with Numba, and run the same source on Python integers where int64 is too narrow."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from pjrplus.exact import Array

# Numba keys its cache on the kernel's own file, so an edit to a step in another file would
# leave stale machine code in use. Every kernel's cache name carries this digest instead.
_SOURCES = sorted(Path(__file__).parent.rglob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:10]


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled entry point, cached on disk if any cache folder can be written."""
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:
        return numba.njit(nogil=True)(function)


def step(function: Callable[..., Any]) -> Any:
    """A part of a kernel: compiled when a kernel calls it, plain Python otherwise."""
    return register_jitable(function)


def for_dtype(compiled: Any, values: Array) -> Any:
    """The kernel itself for int64 `values`, and its Python source for Python integers."""
    return getattr(compiled, "py_func", compiled) if values.dtype == object else compiled
