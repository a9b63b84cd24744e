"""What pjrplus raises and warns."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause, and the file, line or key if there is one."""


class InputWarning(UserWarning):
    """A file was read under an assumption that its owner should know of."""


def unknown(kind: str, name: object, allowed: Iterable[object]) -> InputError:
    return InputError(f"unknown {kind} {name!r}; allowed: {', '.join(map(str, allowed))}")


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the optional extra '{extra}': "
        f"run `pip install '.[{extra}]'` in a clone of pjrplus"
    )
