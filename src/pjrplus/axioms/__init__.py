"""Verdicts, thresholds and witnesses. docs/axioms.md defines the axioms."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from pjrplus.axioms.instance import Instance, OutOfTime, working_time
from pjrplus.axioms.pjr_plus.breakpoints import round_up
from pjrplus.axioms.pjr_plus.methods import METHODS
from pjrplus.axioms.results import Proposal, Threshold, Violation
from pjrplus.axioms.table import AXIOMS, BASIC_AXIOMS, solver_for, weaker_than
from pjrplus.election import Election, Label
from pjrplus.errors import InputError, TimeLimitError, unknown
from pjrplus.exact import about, fraction_text, nearest_float, to_fraction
from pjrplus.money import no_meaning_under_costs

__all__ = [
    "AXIOMS",
    "BASIC_AXIOMS",
    "METHODS",
    "Proposal",
    "Threshold",
    "Violation",
    "find_violation",
    "threshold",
]

Alpha = int | Fraction | Decimal | str | float
QUOTAS = ("hare", "droop")


def threshold(
    election: Election,
    committee: Iterable[Label],
    axiom: str = "pjr+",
    method: str = "mincut",
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Threshold:
    """The exact tau. The committee fails at alpha <= tau, or under Droop at alpha < tau.

    >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
    >>> threshold(election, ["a", "c"])
    Threshold(value=Fraction(3, 4), witness=Violation(candidate='b', level=2, size=3))
    """
    return threshold_of(Instance(election, committee), axiom, method, quota, time_limit)


def find_violation(
    election: Election,
    committee: Iterable[Label],
    axiom: str = "pjr+",
    alpha: Alpha = 1,
    method: str = "mincut",
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Violation | None:
    """A violation of the alpha-scaled axiom, or None if the committee satisfies it.

    A group is owed l seats if it has at least alpha*l*n/k voters (Hare), or more than
    alpha*l*n/(k+1) (Droop).

    >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
    >>> find_violation(election, ["a", "c"]) is None
    True
    >>> find_violation(election, ["a", "c"], quota="droop").voters
    (0, 1, 2)
    """
    return violation_of(Instance(election, committee), axiom, alpha, method, quota, time_limit)


def threshold_of(
    instance: Instance,
    axiom: str,
    method: str,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Threshold:
    per_level = voters_per_level(instance, quota)
    search = solver_for(instance, axiom, method).strongest
    witness = _in_time(search, instance, axiom, quota, time_limit)
    if witness is None:
        return Threshold(Fraction(0), None)
    value = Fraction(witness.size, witness.level) / per_level
    return Threshold(value, _in_currency(instance, witness))


def violation_of(
    instance: Instance,
    axiom: str,
    alpha: Alpha,
    method: str,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Violation | None:
    solver, strictly = solver_for(instance, axiom, method), quota == "droop"
    needed = read_alpha(alpha) * voters_per_level(instance, quota)
    ratio = round_up(needed, instance.n, instance.top_level, strictly)
    if ratio is None:
        return None
    search = partial(solver.reaching, ratio=needed if AXIOMS[axiom].fractional else ratio)
    witness = _in_time(search, instance, axiom, quota, time_limit)
    # A fractional axiom gives its strongest group, which may just miss Droop's strict bound.
    if witness is None or (strictly and witness.size == needed * witness.level):
        return None
    return _in_currency(instance, witness)


def _in_time(
    search: Callable[[Instance], Violation | None],
    instance: Instance,
    axiom: str,
    quota: str,
    time_limit: float | None,
) -> Violation | None:
    instance.deadline = math.inf
    if time_limit is not None:
        if (seconds := to_fraction(time_limit, "time_limit")) <= 0:
            raise InputError(f"time_limit must be above 0, not {time_limit}")
        instance.deadline = working_time() + nearest_float(seconds)
    try:
        return search(instance)
    except OutOfTime as late:
        from pjrplus.axioms.fractional import loosest_bound

        per_level = voters_per_level(instance, quota)
        lower, upper = late.lower / per_level, min(late.upper, loosest_bound(instance)) / per_level
    for other in BASIC_AXIOMS:
        tau = threshold_of(instance, other, "mincut", quota).value
        lower = max(lower, tau) if other in weaker_than(axiom) else lower
        upper = min(upper, tau) if axiom in weaker_than(other) else upper
    bounds = " to ".join(f"{fraction_text(end)} (about {about(end)})" for end in (lower, upper))
    message = f"{axiom} passed the time limit of {time_limit} s; tau lies from {bounds}"
    raise TimeLimitError(message, lower, upper)


def _in_currency(instance: Instance, witness: Violation) -> Violation:
    money = instance.election.money
    return replace(witness, level=money.in_currency(witness.level)) if money else witness


def verdicts_of(instance: Instance, axioms: Iterable[str]) -> dict[str, bool]:
    """Whether each holds at alpha = 1. The order between the axioms settles what it can."""
    holds: dict[str, bool] = {}
    ratio = Fraction(instance.n, instance.k)
    for axiom in sorted(axioms, key=lambda axiom: AXIOMS[axiom].seconds):
        if any(holds[other] for other in holds if axiom in weaker_than(other)):
            holds[axiom] = True
        elif all(holds.get(other, True) for other in weaker_than(axiom)):
            holds[axiom] = solver_for(instance, axiom, "mincut").reaching(instance, ratio) is None
        else:
            holds[axiom] = False
    return holds


def voters_per_level(instance: Instance, quota: str) -> Fraction:
    """The voters who are owed one seat, or one of the integer units of money."""
    if quota not in QUOTAS:
        raise unknown("quota", quota, QUOTAS)
    if quota != "hare" and instance.election.money:
        raise no_meaning_under_costs("quota", quota, ["hare"])
    return Fraction(instance.n, instance.budget + (quota == "droop"))


def read_alpha(alpha: Alpha) -> Fraction:
    value = to_fraction(alpha, "alpha")
    if value <= 0:
        raise InputError(f"alpha must be above 0, not {fraction_text(value)}")
    return value
