"""Hand a kernel to Numba, with a disk cache that is never stale and never stops a call."""

import hashlib
import inspect
import os
import sys
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from pjrplus.kernels.compile_lock import compile_lock
from pjrplus.kernels.numba_settings import chosen_cache_folder

Function = Callable[..., Any]

# Numba's options for each step that it has not yet been told of.
STEPS: dict[Function, dict[str, Any]] = {}
# Less than it takes, so that running as Python never costs more than compiling would have.
SECONDS_A_BYTE_OF_CODE = 2e-4


class Source:
    """A kernel, with all the steps that it reaches and the constants that they read."""

    seconds_compiling = 0.0  # in this process, loading included. No time limit counts them.

    def __init__(self, kernel: Any) -> None:
        self.kernel, functions = kernel, [kernel]
        parts = {Path(__file__).with_name("jit.py").read_bytes()}
        for function in functions:
            parts.add(Path(inspect.getfile(function)).read_bytes())
            for name in _names(function.__code__) & function.__globals__.keys():
                value = function.__globals__[name]
                if not (callable(value) or inspect.ismodule(value)):
                    parts.add(f"{function.__name__}: {name} = {value!r}".encode())
                elif isinstance(value, FunctionType) and value not in functions:
                    functions.append(value)
        # Numba watches only the kernel's own file, so its name must say what else it is made of.
        self.name = f"{kernel.__name__}_{hashlib.sha256(b''.join(sorted(parts))).hexdigest()[:10]}"
        size = sum(len(function.__code__.co_code) for function in functions)
        self.seconds_to_compile = SECONDS_A_BYTE_OF_CODE * size

    @cached_property
    def is_cached(self) -> bool:
        """A look into Numba's folders without Numba. A wrong answer costs only time."""
        index = f"*{self.name}*.nbi"
        if chosen := chosen_cache_folder():
            return any(Path(chosen).glob(f"*/{index}"))
        users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
        beside = Path(inspect.getfile(self.kernel)).with_name("__pycache__")
        with suppress(OSError):
            return any(beside.glob(index)) or any(users.glob(f"numba/*/{index}"))
        return False

    def dispatcher(self) -> Any:
        """The compiled kernel, or its source if Numba is switched off."""
        began = time.monotonic()
        import numba
        from numba.extending import register_jitable

        while STEPS:
            function, options = STEPS.popitem()
            (register_jitable(**options) if options else register_jitable)(function)
        self.kernel.__qualname__ = self.name
        try:
            dispatcher = numba.njit(cache=True, nogil=True)(self.kernel)
        except (RuntimeError, OSError):
            # No folder can be written.
            dispatcher = numba.njit(nogil=True)(self.kernel)
        if dispatcher is not self.kernel:
            _compile_in_turns(dispatcher, self.name)
            _survive_disk_errors(dispatcher, self.name)
        Source.seconds_compiling += time.monotonic() - began
        return dispatcher


def _names(code: CodeType) -> set[str]:
    inner = (_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _compile_in_turns(dispatcher: Any, name: str) -> None:
    """Numba's cache takes no lock. With one, a process that waited finds the code on disk."""
    folder, compile_or_load = dispatcher.stats.cache_path, dispatcher.compile

    def one_at_a_time(signature: Any) -> Any:
        began = time.monotonic()
        with compile_lock(Path(folder) / f"{name}.lock") if folder else nullcontext():
            entry = compile_or_load(signature)
        Source.seconds_compiling += time.monotonic() - began
        return entry

    dispatcher.compile = one_at_a_time


def _survive_disk_errors(dispatcher: Any, name: str) -> None:
    """Numba passes on whatever a full disk or a damaged file raises."""
    try:
        disk = dispatcher._cache
        load, save = disk.load_overload, disk.save_overload
    except AttributeError:
        # These are private. A Numba without them still compiles and caches.
        return
    folder = dispatcher.stats.cache_path

    def load_if_sound(*arguments: Any) -> Any:
        try:
            if found := load(*arguments):
                return found
        except Exception:
            forget()
        _say_so(bool(folder))
        return None

    def save_if_possible(*arguments: Any) -> None:
        try:
            save(*arguments)
        except OSError:
            forget()

    def forget() -> None:
        for path in Path(folder).glob(f"*{name}*.nb[ic]"):
            with suppress(OSError):
                path.unlink()

    disk.load_overload, disk.save_overload = load_if_sound, save_if_possible


@cache
def _say_so(is_kept: bool) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        later = "Later runs reuse it" if is_kept else "To keep it, set NUMBA_CACHE_DIR"
        print(
            f"pjrplus: compiling to machine code, for up to half a minute. {later}.",
            file=sys.stderr,
        )
