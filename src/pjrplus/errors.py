"""What pjrplus raises and warns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the cause, and the file, line or key if there is one."""


class InputWarning(UserWarning):
    """A file was read under an assumption that its owner should know of."""


class CheckFailed(RuntimeError):
    """A study has checked itself, and found a result that cannot be right."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's name, or a config key, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def unknown(kind: str, name: object, allowed: Iterable[object]) -> InputError:
    return InputError(f"unknown {kind} {name!r}; allowed: {', '.join(map(str, allowed))}")


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the optional extra '{extra}': "
        f"run `pip install '.[{extra}]'` in a clone of pjrplus"
    )
