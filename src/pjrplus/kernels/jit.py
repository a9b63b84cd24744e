"""Compile with Numba, and run the same source on Python integers where int64 is too narrow."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from pjrplus.exact import Array

Function = Callable[..., Any]

# Numba's options for each step.
_STEPS: dict[Function, dict[str, Any]] = {}
_registered: set[Function] = set()


class Kernel:
    """An entry point to machine code, which is cached on disk. Numba is imported on first use."""

    def __init__(self, source: Function) -> None:
        self.source = source

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        import numba
        from numba.extending import register_jitable

        for function in _STEPS.keys() - _registered:
            options = _STEPS[function]
            (register_jitable(**options) if options else register_jitable)(function)
            _registered.add(function)
        # Numba watches only the kernel's own file, so its name must say what else it is made of.
        self.source.__qualname__ += f"_{source_digest(self.source)}"
        try:
            return numba.njit(cache=True, nogil=True)(self.source)
        except RuntimeError:
            return numba.njit(nogil=True)(self.source)


kernel = Kernel


def source_digest(kernel: Any) -> str:
    """Of the files of all steps that a kernel reaches, and of the constants that they read."""
    parts, waiting, seen = {Path(__file__).read_bytes()}, [kernel], {kernel}
    while waiting:
        function = waiting.pop()
        parts.add(Path(inspect.getfile(function)).read_bytes())
        for name in _names(function.__code__) & function.__globals__.keys():
            value = function.__globals__[name]
            if not (callable(value) or inspect.ismodule(value)):
                parts.add(f"{function.__name__}: {name} = {value!r}".encode())
            elif isinstance(value, FunctionType) and value not in seen:
                seen.add(value)
                waiting.append(value)
    return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:10]


def _names(code: CodeType) -> set[str]:
    inner = (_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def step(function: Function, **options: Any) -> Any:
    """A part of a kernel: compiled when a kernel calls it, plain Python otherwise."""
    _STEPS[function] = options
    return function


def inlined_step(function: Function) -> Any:
    """A step in an innermost loop, where passing arrays would cost more than its work."""
    return step(function, forceinline=True)


def float_step(function: Function) -> Any:
    """A step whose sums of floats may be reordered, and so vectorised."""
    return step(function, fastmath={"reassoc", "contract", "nsz"}, error_model="numpy")


def for_dtype(kernel: Kernel, values: Array) -> Function:
    """The kernel itself for int64 `values`, and its Python source for Python integers."""
    return kernel.source if values.dtype == object else kernel
