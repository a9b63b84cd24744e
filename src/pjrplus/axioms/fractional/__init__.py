"""FJR+ and core+, by linear programming: HiGHS guesses, and an exact simplex decides.

Given the candidates' fractions y, a voter who lacks `gap` seats of their demand can join with

    z = the least, over sets B of their winners, of (y(their losers) + y(B)) / (gap + |B|).

So the programme maximises a weighted sum of minima over y that sum to 1. In its dual each voter
spreads their weight over such *bundles* B, a bundle loads each of its candidates with that weight
over (gap + |B|), and the highest load is minimised. Any spread bounds the value from above.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pjrplus.axioms.claimants import Claimants
from pjrplus.axioms.fractional.bundles import Voter, counting_bound
from pjrplus.axioms.fractional.float_guess import Guess, guess
from pjrplus.axioms.fractional.simplex import Simplex
from pjrplus.axioms.instance import Instance, OutOfTime
from pjrplus.axioms.results import Proposal
from pjrplus.exact import Array, to_fraction

# From the voters' numbers of winners and k, to their demands in each programme; 0 leaves one out.
Demands = Callable[[Array, int], Iterator[Array]]


def one_level(seats: Array, k: int) -> Iterator[Array]:
    """A level that lets no further voter in is never better than the one below it."""
    return ((level + 1) * (seats <= level) for level in sorted(set(seats.tolist()) - {k}))


def one_more(seats: Array, k: int) -> Iterator[Array]:
    yield seats + 1


@dataclass(frozen=True)
class Fractional:
    demands: Demands

    def strongest(self, instance: Instance) -> Proposal | None:
        return self.reaching(instance, Fraction(0))

    def reaching(self, instance: Instance, ratio: Fraction) -> Proposal | None:
        """The strongest group, if it has at least this ratio."""
        claimants, m = Claimants(instance), instance.election.m
        programmes, upper, best, lower = [], [], None, Fraction(0)
        for voters in self.programmes(instance, claimants):
            if instance.seconds_left() <= 0:
                raise OutOfTime(lower, Fraction(instance.n))
            programmes.append(voters)
            upper.append(counting_bound(voters, m))

        def settled(bound: Any) -> bool:
            return bound < ratio or bound <= lower

        def watch_clock() -> None:
            if instance.seconds_left() <= 0:
                raise OutOfTime(lower, to_fraction(max(upper), "a bound"))

        # The likeliest best goes first, so that a few pivots each rule the others out.
        guesses: dict[int, Guess] = {}
        for at in sorted(range(len(upper)), key=upper.__getitem__, reverse=True):
            likely = max((guessed.value for guessed in guesses.values()), default=0)
            if not settled(upper[at]) and upper[at] / instance.n > likely * (1 - 1e-6):
                guesses[at] = guess(programmes[at], m, instance.n, instance.seconds_left())
                watch_clock()
        for at in sorted(range(len(upper)), key=lambda at: -guesses.get(at, (0,))[0]):
            if settled(upper[at]):
                continue
            voters = programmes[at]
            guessed = guesses.get(at) or guess(voters, m, instance.n, instance.seconds_left())
            simplex = Simplex(voters, guessed.bundles, m)
            for bound in simplex.bounds():
                upper[at] = min(upper[at], bound)
                if settled(bound):
                    break
                watch_clock()
            else:
                best = _proposal(instance, claimants, voters, simplex.fractions)
                lower = Fraction(best.size) / best.level
            if not settled(simplex.proved_bound()):
                raise ArithmeticError("the programme's bound does not meet its witness")
        return best

    def programmes(self, instance: Instance, claimants: Claimants) -> Iterator[list[Voter]]:
        won = (instance.seat_of >= 0).tolist()
        parts = [
            (weight, [c for c in ballot if not won[c]], [c for c in ballot if won[c]])
            for weight, ballot in zip(claimants.weights, claimants.ballots, strict=True)
        ]
        for demands in self.demands(claimants.seats, instance.k) if parts else ():
            (admitted,), gaps = demands.nonzero(), (demands - claimants.seats).tolist()
            numbered = enumerate(admitted.tolist())
            yield [
                Voter(at, claimant, *parts[claimant], gaps[claimant]) for at, claimant in numbered
            ]


FJR_PLUS, CORE_PLUS = Fractional(one_level), Fractional(one_more)


def loosest_bound(instance: Instance) -> Fraction:
    """A bound on the ratio of core+, and so of every axiom, by counting alone."""
    (voters,) = CORE_PLUS.programmes(instance, Claimants(instance))
    return to_fraction(counting_bound(voters, instance.election.m), "a bound")


def _proposal(
    instance: Instance, claimants: Claimants, voters: list[Voter], fractions: list[Any]
) -> Proposal:
    """Scaled so that the voter who joins most joins wholly."""
    joins = [(voter, voter.least_bundle(fractions).value(fractions)) for voter in voters]
    most = max(z for _, z in joins)
    by_row = {
        row: to_fraction(z / most, "z")
        for voter, z in joins
        if z
        for row in claimants.rows[voter.claimant]
    }
    by_column = {column: to_fraction(y / most, "y") for column, y in enumerate(fractions) if y > 0}
    return instance.proposal(by_column, by_row)
