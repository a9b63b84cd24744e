"""Code that is named as `module:function`: a table's entry, or a researcher's own."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from pjrplus.errors import InputError


@cache
def built_in(package: str, name: str) -> Any:
    """The tables only name their code, so that reading them imports no slow library."""
    return resolve_name(f"pjrplus.{package}.{name}")


def is_plugin(name: object) -> bool:
    return isinstance(name, str) and ":" in name


def load_function(name: str) -> Callable[..., Any]:
    """Import the function. The module may be installed, or lie in the working folder."""
    module, _, attribute = name.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        function = getattr(import_module(module), attribute)
    except Exception as error:
        raise InputError(f"cannot load {name!r}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{name!r} is not a function")
    return function


def source_digest(name: str) -> str:
    """Changes when the named module's file does, or the file that defines the function."""
    defining = inspect.getmodule(load_function(name))
    digest = hashlib.sha256()
    for module in (sys.modules[name.partition(":")[0]], defining):
        if path := getattr(module, "__file__", None):
            digest.update(Path(path).read_bytes())
    return digest.hexdigest()[:16]
