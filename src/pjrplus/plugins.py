"""Code that is named as `module:function`: a table's entry, or a researcher's own."""

import importlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from types import MappingProxyType
from typing import Any

from pjrplus.errors import InputError, OwnCodeError

Function = Callable[..., Any]

_NAMED: ContextVar[Mapping[str, Function]] = ContextVar("named", default=MappingProxyType({}))


@cache
def built_in(package: str, name: str) -> Any:
    """The tables only name their code, so that reading them imports no slow library."""
    return resolve_name(f"pjrplus.{package}.{name}")


@contextmanager
def named(functions: Mapping[str, Function]) -> Iterator[None]:
    """For a while, each of these names stands for its function as `module:function` would."""
    token = _NAMED.set(functions)
    try:
        yield
    finally:
        _NAMED.reset(token)


def is_plugin(name: object) -> bool:
    return isinstance(name, str) and (":" in name or name in _NAMED.get())


def has_module(name: str) -> bool:
    return ":" in name and name not in _NAMED.get()


def load_function(name: str) -> Function:
    """Import the function. The module may be installed, or lie in the working folder."""
    if name in _NAMED.get():
        return _NAMED.get()[name]
    module, _, attribute = name.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    failure = f"cannot load {name!r}:"
    imported = call_own(failure, importlib.import_module, module)
    function = call_own(failure, getattr, imported, attribute)
    if not callable(function):
        raise InputError(f"{name!r} is not a function")
    return function


def own_parameters(name: str, leading: int, given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """A schema for each: any single value that the function takes after `leading` arguments."""
    function = load_function(name)
    try:
        signature = inspect.signature(function)
    except ValueError:
        # Compiled functions may have none, and then the call itself finds any fault.
        signature = inspect.signature(lambda *arguments, **keywords: None)
    try:
        signature.bind(*[None] * leading, **given)
    except TypeError as error:
        raise InputError(f"{error}; it is called as {name}{signature}") from None
    return {key: {"type": ["number", "string", "boolean"], "anyScalar": True} for key in given}


def call_own(failure: str, function: Function, /, *arguments: Any, **keywords: Any) -> Any:
    """Call the user's code. If it raises, `failure` begins the message."""
    try:
        return function(*arguments, **keywords)
    except (Exception, SystemExit) as error:
        message = f"{failure} {type(error).__name__}: {error}"
        raise OwnCodeError(message, _own_traceback(error)) from error


def _own_traceback(error: BaseException) -> str:
    """Without the frames that only lead to the user's code. Empty if it was never reached."""
    report = traceback.TracebackException.from_exception(error)
    leading = (__file__, importlib.__file__, "<frozen importlib")
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(leading)]
    return "".join(report.format()) if report.stack or isinstance(error, SyntaxError) else ""
