"""FJR+ and core+, by linear programming: HiGHS guesses, and an exact simplex decides.

Given the candidates' fractions y, a voter who lacks `gap` seats of their demand can join with

    z = the least, over sets B of their winners, of (y(their losers) + y(B)) / (gap + |B|).

So the programme maximises a weighted sum of minima over y that sum to 1. In its dual each voter
spreads their weight over such *bundles* B, a bundle loads each of its candidates with that weight
over (gap + |B|), and the highest load is minimised. Any spread bounds the value from above.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pjrplus.axioms.claimants import Claimants
from pjrplus.axioms.clock import OutOfTime
from pjrplus.axioms.fractional.bundles import Voter
from pjrplus.axioms.fractional.float_guess import Guess, guess
from pjrplus.axioms.fractional.simplex import Simplex
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.results import Proposal
from pjrplus.axioms.support import Support
from pjrplus.exact import to_fraction

# A programme is named by the level that all its voters demand, or else by this.
ONE_MORE = 0


def one_level(support: Support, k: int) -> dict[int, Fraction]:
    return {level: bound for level, bound in support.bounds_by_level().items() if level <= k}


def one_more(support: Support, k: int) -> dict[int, Fraction]:
    return {ONE_MORE: support.bound_for_one_more()}


@dataclass(frozen=True)
class Fractional:
    programmes: Callable[[Support, int], dict[int, Fraction]]  # each with a first bound

    def strongest(self, instance: Instance) -> Proposal | None:
        return self.reaching(instance, Fraction(0))

    def reaching(self, instance: Instance, ratio: Fraction) -> Proposal | None:
        """The strongest group, if it has at least this ratio."""
        search = _Search(instance, ratio, self.programmes(Support(instance), instance.k))
        try:
            return search.run()
        except OutOfTime:
            raise OutOfTime(search.best, max(search.upper.values())) from None


FJR_PLUS, CORE_PLUS = Fractional(one_level), Fractional(one_more)


class _Search:
    def __init__(self, instance: Instance, wanted: Fraction, upper: dict[int, Fraction]) -> None:
        self.instance, self.clock, self.wanted, self.upper = instance, instance.clock, wanted, upper
        self.best: Proposal | None = None
        self.lower = Fraction(0)

    def run(self) -> Proposal | None:
        # The likeliest best goes first, so that a few pivots each rule the others out.
        guesses: dict[int, Guess] = {}
        for level in sorted(self.upper, key=self.upper.__getitem__, reverse=True):
            bound, likely = self.upper[level], max((g.value for g in guesses.values()), default=0)
            if not self._settles(bound) and bound / self.instance.n > likely * (1 - 1e-6):
                guesses[level] = guess(self._voters(level), self.instance)
        for level in sorted(self.upper, key=lambda level: -guesses.get(level, (0,))[0]):
            if not self._settles(self.upper[level]):
                self._solve(level, guesses.get(level))
        return self.best

    def _settles(self, bound: Fraction) -> bool:
        return bound < self.wanted or bound <= self.lower

    def _solve(self, level: int, guessed: Guess | None) -> None:
        voters = self._voters(level)
        guessed = guessed or guess(voters, self.instance)
        simplex = Simplex(voters, guessed.bundles, self.instance.election.m, self.clock)
        for exact in simplex.bounds():
            bound = to_fraction(exact, "a bound")
            self.upper[level] = min(self.upper[level], bound)
            if self._settles(bound):
                break
            self.clock.look()
        else:
            self.best = self._proposal(voters, simplex.fractions)
            self.lower = Fraction(self.best.size) / self.best.level
        if not self._settles(to_fraction(simplex.proved_bound(), "a bound")):
            raise ArithmeticError("the programme's bound does not meet its witness")

    @cached_property
    def _claimants(self) -> Claimants:
        return Claimants(self.instance)

    @cached_property
    def _ballots(self) -> list[tuple[int, list[int], list[int]]]:
        """Each claimant's weight, losers and winners."""
        claimants, won = self._claimants, (self.instance.seat_of >= 0).tolist()
        # All lists share one object for each number, which saves four fifths of their memory.
        columns, ballots = np.arange(len(won)).astype(object), []
        spans = self.clock.watched(pairwise(claimants.indptr.tolist()))
        for weight, (first, end) in zip(claimants.weights.tolist(), spans, strict=True):
            ballot = columns[claimants.indices[first:end]].tolist()
            ballots.append(
                (weight, [c for c in ballot if not won[c]], [c for c in ballot if won[c]])
            )
        return ballots

    def _voters(self, level: int) -> list[Voter]:
        self.clock.look()
        seats, ballots = self._claimants.seats, self._ballots
        gaps = np.ones_like(seats) if level == ONE_MORE else level - seats
        admitted = zip(np.flatnonzero(gaps > 0).tolist(), gaps[gaps > 0].tolist(), strict=True)
        return [
            Voter(number, claimant, *ballots[claimant], gap)
            for number, (claimant, gap) in enumerate(self.clock.watched(admitted))
        ]

    def _proposal(self, voters: list[Voter], fractions: list[Any]) -> Proposal:
        """Scaled so that the voter who joins most joins wholly."""
        watched = self.clock.watched
        joins = {v.claimant: v.least_bundle(fractions).value(fractions) for v in watched(voters)}
        most = max(joins.values())
        members = [claimant for claimant, z in joins.items() if z]
        scaled = [to_fraction(joins[member] / most, "z") for member in watched(members)]
        by_column = {c: to_fraction(y / most, "y") for c, y in enumerate(fractions) if y > 0}
        return self._claimants.proposal(by_column, np.array(members), np.array(scaled, object))
