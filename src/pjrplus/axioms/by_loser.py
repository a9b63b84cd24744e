"""Each loser's claim: the threshold over the groups that support that loser."""

from collections.abc import Iterable
from typing import Any

from pjrplus.axioms import threshold_of
from pjrplus.axioms.instance import Best, Instance, Ratio
from pjrplus.axioms.results import Threshold
from pjrplus.axioms.table import BASIC_AXIOMS, solver_for
from pjrplus.election import Election, Label
from pjrplus.errors import InputError


def claims(
    election: Election, committee: Iterable[Label], axiom: str = "pjr+", *, quota: str = "hare"
) -> dict[Label, Threshold]:
    """For each candidate who lost, compute tau over only the groups that approve that candidate.

    Args:
        election: An `Election`.
        committee: The winners' labels.
        axiom: "jr", "pjr+" or "ejr+".
        quota: "hare" or "droop".

    Returns:
        A dict from each loser's label to a `Threshold`. The largest value is the committee's tau.

    Raises:
        InputError: An argument is invalid, or has no meaning under costs.

    Example:
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]])
        >>> {loser: str(claim.value) for loser, claim in claims(election, ["a"]).items()}
        {'b': '0', 'c': '1/4'}
    """
    if str(axiom).lower() not in BASIC_AXIOMS:
        raise InputError(f"claims are defined for {', '.join(BASIC_AXIOMS)}, not for {axiom!r}")
    instance = Instance(election, committee)
    return {
        election.candidates[loser]: threshold_of(instance.claiming(loser), axiom, "mincut", quota)
        for loser in (instance.seat_of < 0).nonzero()[0].tolist()
    }


def claims_above(instance: Instance, axiom: str, bar: Ratio) -> list[Best]:
    """For a basic axiom: each loser's strongest group, if it beats the bar."""
    solver: Any = solver_for(instance, axiom, "mincut")
    return list(solver.best_by_loser(instance, bar))
