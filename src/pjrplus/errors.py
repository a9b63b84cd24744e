"""What pjrplus raises and warns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the cause, and the file, line or key if there is one."""


class InputWarning(UserWarning):
    """A file was read under an assumption that its owner should know of."""


class TimeLimitError(TimeoutError):
    """A call has passed its `time_limit`. It has proved that tau lies from `lower` to `upper`."""

    def __init__(self, message: str, lower: Fraction, upper: Fraction) -> None:
        super().__init__(message)
        self.lower, self.upper = lower, upper

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.lower, self.upper)


class CheckFailed(RuntimeError):
    """A study has checked itself, and found a result that cannot be right."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's name, or a config key, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def unknown(what: str, name: object, allowed: Iterable[object]) -> InputError:
    return InputError(f"unknown {what} {name!r}; allowed: {', '.join(map(str, allowed))}")


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the optional extra '{extra}': "
        f"run `pip install '.[{extra}]'` in a clone of pjrplus"
    )
