"""Each loser's claim: the threshold over the groups that support that loser."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from pjrplus.axioms.instance import Best, Instance, Ratio
from pjrplus.axioms.judging import as_listed, voters_per_level
from pjrplus.axioms.results import Threshold, Violation
from pjrplus.axioms.table import BASIC_AXIOMS, solver_for
from pjrplus.election import Election, Label
from pjrplus.errors import InputError
from pjrplus.exact import Array, widened
from pjrplus.kernels.jit import for_dtype, kernel
from pjrplus.kernels.sparse import transpose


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
    axiom, _, quota = as_listed(axiom, "", quota)
    if axiom not in BASIC_AXIOMS:
        raise InputError(f"claims are defined for {', '.join(BASIC_AXIOMS)}, not for {axiom!r}")
    instance, labels, money = Instance(election, committee), election.candidates, election.money
    voters, levels = voters_per_level(instance, quota).as_integer_ratio()
    losers = (labels[loser] for loser in (instance.seat_of < 0).nonzero()[0].tolist())
    found = dict.fromkeys(losers, Threshold(Fraction(0), None))
    bests = claims_above(instance, axiom, (0, 1))
    start, rows = groups_of(instance, bests)
    members = rows.tolist()
    for best, (first, end) in zip(bests, pairwise(start.tolist()), strict=True):
        (size, level), label = best.ratio, labels[best.candidate]
        claimed = money.in_currency(level) if money else level
        group = Violation(label, tuple(members[first:end]), claimed, size)
        found[label] = Threshold(Fraction(size * levels, level * voters), group)
    return found


def claims_above(instance: Instance, axiom: str, bar: Ratio) -> list[Best]:
    """For a basic axiom: each loser's strongest group, if it beats the bar."""
    solver: Any = solver_for(instance, axiom, "mincut")
    return list(solver.best_by_loser(instance, bar))


def groups_of(instance: Instance, bests: list[Best]) -> tuple[Array, Array]:
    """The ballots of each, as sparse rows, from one pass over the election."""
    election, prices = instance.election, widened(instance.prices, 2 * instance.top_level)
    losers, claim_of = [best.candidate for best in bests], np.full(election.m, -1)
    claim_of[losers] = np.arange(len(bests))
    seats = np.array([best.seats for best in bests], bool).reshape(len(bests), instance.k)
    most_money = np.array([best.ratio[1] for best in bests], prices.dtype) - prices[losers]
    most_seats = instance.k - 1 + instance.fits[losers]
    ballots = election.indptr, election.indices, election.weights > 0
    joined = for_dtype(_memberships, prices)(
        ballots, instance.seat_of, prices, claim_of, (seats, most_money, most_seats)
    )
    return transpose(*joined, len(bests))


@kernel
def _memberships(
    ballots: tuple[Array, ...],
    seat_of: Array,
    prices: Array,
    claim_of: Array,
    limits: tuple[Array, ...],
) -> tuple[Array, Array]:
    """For each ballot, the claims whose limits on a member's winners it keeps."""
    (indptr, indices, counts), (seats, most_money, most_seats) = ballots, limits
    start, joined = np.zeros(len(indptr), np.uint32), np.empty(len(indices), np.uint32)
    held, found = np.empty(seats.shape[1] + 1, np.int64), 0
    for voter in range(len(counts)):
        winners, money = 0, 0
        for entry in range(indptr[voter], indptr[voter + 1]):
            if seat_of[indices[entry]] >= 0:
                held[winners] = seat_of[indices[entry]]
                winners, money = winners + 1, money + prices[indices[entry]]
        for entry in range(indptr[voter], indptr[voter + 1]):
            claim = claim_of[indices[entry]]
            if claim >= 0 and counts[voter]:
                joins = money <= most_money[claim] and winners <= most_seats[claim]
                for at in range(winners if joins else 0):
                    joins &= seats[claim, held[at]]
                joined[found] = claim
                found += int(joins)
        start[voter + 1] = found
    return start, joined[:found]
