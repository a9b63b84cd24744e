"""What pjrplus raises and warns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any


class InputError(ValueError):
    """A `ValueError` for all bad input. It names the cause, and any file, line or key.

    Example:
        >>> from pjrplus import Election
        >>> Election.from_ballots([["a"], ["b"]], weights=[1])
        Traceback (most recent call last):
        pjrplus.errors.InputError: there are 2 ballots but 1 weights
    """


class OwnCodeError(InputError):
    """The user's own code has raised. `trace` is its traceback, as text."""

    def __init__(self, message: str, trace: str = "") -> None:
        super().__init__(message)
        self.trace = trace


class InputWarning(UserWarning):
    """A `UserWarning` that a file or ballots were read under an assumption worth checking.

    Example:
        >>> import warnings
        >>> from pjrplus import Election
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     election = Election.from_ballots([[1, 0], [0, 1]])
        >>> print(caught[0].message)  # doctest: +ELLIPSIS
        these ballots look like a matrix of 0 and 1; use from_matrix, or ...
    """


class TimeLimitError(TimeoutError):
    """A `TimeoutError` for a call that has passed its `time_limit`.

    Attributes:
        lower: A `Fraction` that is proved to be at most tau.
        upper: A `Fraction` that is proved to be at least tau.

    Example:
        >>> from pjrplus import TimeLimitError, sample, threshold
        >>> election = sample("impartial", n=200, m=30, p=0.3)
        >>> try:
        ...     threshold(election, election.candidates[:10], "core+", time_limit=1e-6)
        ... except TimeLimitError as late:
        ...     print(late.lower < late.upper)
        True
    """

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
    except OwnCodeError as error:
        raise OwnCodeError(f"{where}: {error}", error.trace) from error.__cause__
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def error_text(error: Exception) -> str:
    """What a command prints: one line, after the traceback of any code of the user's."""
    trace = error.trace if isinstance(error, OwnCodeError) else ""
    return f"{trace}error: {error}"


def unknown(what: str, name: object, allowed: Iterable[object]) -> InputError:
    return InputError(f"unknown {what} {name!r}; allowed: {', '.join(map(str, allowed))}")


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the optional extra '{extra}': "
        f"run `pip install '.[{extra}]'` in a clone of pjrplus"
    )
