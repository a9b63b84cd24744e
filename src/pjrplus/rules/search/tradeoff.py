"""The frontier: the pairs of tau and welfare that no committee beats in both."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from pjrplus.axioms.clock import OutOfTime
from pjrplus.election import Election, Label
from pjrplus.rules.search.base import STEPS, Committee
from pjrplus.rules.search.lowest import Lowest


@dataclass(frozen=True)
class FrontierPoint:
    """A committee with the most welfare among all whose tau is at most its own.

    Attributes:
        tau: Its tau, as a `Fraction`.
        welfare: Its value of that measure, as a `Fraction`: the mean number of its members that a
            voter approves, or under costs what those cost.
        committee: A tuple of its labels.

    Example:
        >>> frontier(Election.from_ballots([["a"], ["a"], ["b"]]), k=1)
        [FrontierPoint(tau=Fraction(1, 3), welfare=Fraction(2, 3), committee=('a',))]
    """

    tau: Fraction
    welfare: Fraction
    committee: tuple[Label, ...]


def frontier(election: Election, k: int | None = None, axiom: str = "pjr+") -> list[FrontierPoint]:
    """Find each pair of low tau and high welfare that no committee improves on.

    The search is exact, and has no time limit.

    Args:
        election: An `Election`. Under costs, each outcome that fits the budget is a committee.
        k: The number of seats, from 1 to m. Leave it out under costs.
        axiom: "jr", "pjr+" or "ejr+".

    Returns:
        A list with a `FrontierPoint` for each pair, by rising tau.

    Raises:
        InputError: An argument is invalid.

    Example:
        >>> election = Election.from_ballots([["a", "b"]] * 3 + [["c"]] * 2)
        >>> [(str(at.tau), str(at.welfare), at.committee) for at in frontier(election, k=2)]
        [('3/5', '1', ('a', 'c')), ('4/5', '6/5', ('a', 'b'))]
    """
    return _trace(Lowest(election, k, axiom))[0]


def within_budget(election: Election, k: int | None) -> tuple[list[FrontierPoint], bool]:
    """The frontier of the committees that were met, and whether it is proved to be that of all."""
    return _trace(Lowest(election, k, "pjr+", steps=2 * STEPS))


def _trace(lowest: Lowest) -> tuple[list[FrontierPoint], bool]:
    """Find the most welfare below the last tau, again and again. The demands are kept."""
    search, proved = lowest.search, False
    with suppress(OutOfTime):
        lowest.prove(lowest.ratio)
        bar = Fraction(search.election.n + 1)
        while bar > lowest.ratio:
            bar = search.ratio(search.richest_below(bar))
        proved = lowest.lower == lowest.ratio
    points: list[Committee] = []
    for committee in sorted(search.ratios, key=lambda c: (search.ratio(c), -search.welfare(c))):
        if not points or search.welfare(committee) > search.welfare(points[-1]):
            points.append(committee)
    money = search.given.money
    units = search.given.n * (money.subunits if money else 1)
    return [
        FrontierPoint(
            search.tau(search.ratio(c)), Fraction(search.welfare(c), units), search.labels(c)
        )
        for c in points
    ], proved
