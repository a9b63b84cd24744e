"""From a committee to a number, by name."""

from collections.abc import Callable, Iterable
from typing import Any

from pjrplus.axioms.instance import Instance
from pjrplus.election import Election, Label
from pjrplus.errors import InputError, unknown
from pjrplus.exact import Number, plain, simplest, to_fraction
from pjrplus.measures.table import MEASURES, Measure
from pjrplus.plugins import built_in, is_plugin, load_function, source_digest

OwnMeasure = Callable[[Election, tuple[Label, ...]], Any]


def measure(election: Election, committee: Iterable[Label], name: str | OwnMeasure) -> Number:
    """Score a committee by a measure, such as the voters' welfare.

    Args:
        election: An `Election`.
        committee: The winners' labels.
        name: A name in `MEASURES`, or your own function from an election and a committee to a
            number. Pass that function itself, or name it as "module:function".

    Returns:
        The exact value, as an int or a `Fraction`.

    Raises:
        InputError: An argument is invalid, or your function fails or returns no number.

    Example:
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
        >>> measure(election, ["a", "b"], "welfare")
        Fraction(3, 2)
    """
    instance = Instance(election, committee)
    if not (callable(name) or is_plugin(name)):
        entry = measure_entry(name.lower() if isinstance(name, str) else name)
        return built_in("measures", entry.function)(instance)
    function = name if callable(name) else load_function(name)
    what = f"measure {getattr(name, '__name__', name)!r}"
    try:
        value = function(election, tuple(election.candidates[at] for at in instance.winners))
    except Exception as error:
        raise InputError(f"{what} raised {type(error).__name__}: {error}") from error
    return simplest(to_fraction(plain(value), f"the value of {what}"))


def measure_entry(name: Any) -> Measure:
    """Its entry in the table, or one made up for the user's own measure."""
    if is_plugin(name):
        return Measure("the user's own", name, (0.05, 1e-6), source_digest(name))
    if not isinstance(name, str) or name not in MEASURES:
        raise unknown("measure", name, [*MEASURES, "module:function"])
    return MEASURES[name]
