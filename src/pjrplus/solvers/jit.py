"""Compile with Numba, and run the same source on Python integers where int64 is too narrow."""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from pjrplus.exact import Array


@cache
def _sources(module: str) -> frozenset[bytes]:
    """The module's source, and that of each solver which it imports, however indirectly."""
    source = Path(str(sys.modules[module].__file__)).read_bytes()
    imported = re.findall(rb"^from (pjrplus\.solvers\S*) import", source, re.M)
    return frozenset([source]).union(*(_sources(name.decode()) for name in imported))


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled entry point, cached on disk if any cache folder can be written."""
    # Numba keys its cache on the kernel's own file, so an edit to a step in another file would
    # leave stale machine code in use.
    digest = hashlib.sha256(b"".join(sorted(_sources(function.__module__))))
    function.__qualname__ += f"_{digest.hexdigest()[:10]}"
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:
        return numba.njit(nogil=True)(function)


def step(function: Callable[..., Any]) -> Any:
    """A part of a kernel: compiled when a kernel calls it, plain Python otherwise."""
    return register_jitable(function)


def inlined_step(function: Callable[..., Any]) -> Any:
    """A step in an innermost loop, where passing arrays would cost more than its work."""
    return register_jitable(forceinline=True)(function)


def float_step(function: Callable[..., Any]) -> Any:
    """A step whose sums of floats may be reordered, and so vectorised."""
    return register_jitable(fastmath={"reassoc", "contract", "nsz"}, error_model="numpy")(function)


def for_dtype(compiled: Any, values: Array) -> Any:
    """The kernel itself for int64 `values`, and its Python source for Python integers."""
    return getattr(compiled, "py_func", compiled) if values.dtype == object else compiled
