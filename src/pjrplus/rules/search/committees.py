"""The committees whose tau lies below a bar, by an implicit hitting set.

Only a committee that meets all demands so far is judged. Each of its losers whose claim reaches the
bar adds a demand. Here tau is a *ratio*, in voters a seat.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from pjrplus.axioms.by_loser import claims_above
from pjrplus.axioms.clock import Clock, OutOfTime, working_time
from pjrplus.axioms.instance import Instance
from pjrplus.axioms.pjr_plus.breakpoints import round_down
from pjrplus.axioms.table import AXIOMS, solver_for
from pjrplus.election import Election, from_columns, support_of
from pjrplus.kernels.bits import packed
from pjrplus.kernels.sparse import next_clones
from pjrplus.rules.search.demands import Demands
from pjrplus.rules.search.descent import FINISHED, FOUND, PAUSED, Stack, descend

Committee = tuple[int, ...]

# Steps between two looks at the clock. They start short, so that small work is not compiled.
FIRST_STRETCH, LONGEST_STRETCH = 200, 2_000_000
# Judging a committee counts as this many steps, and this many for each approval.
JUDGING_STEPS, STEPS_AN_APPROVAL = 20_000, 10
# The descent bounds welfare by supports that are rounded up to this many bits.
SUPPORT_BITS = 40


class Search:
    """It works on the distinct ballots, with the candidates numbered by falling support."""

    def __init__(self, election: Election, k: int, axiom: str) -> None:
        self.k, self.axiom, self.steps = k, axiom, 0
        self.most_steps = self.deadline = math.inf
        support = support_of(election)
        self.columns = sorted(range(election.m), key=lambda column: -support[column])
        self.support = [support[column] for column in self.columns]
        self.election = own = _renumbered(election, self.columns)
        self.shift = max(0, election.n.bit_length() - SUPPORT_BITS)
        self.rounded_up = np.array([-(-weight >> self.shift) for weight in self.support], np.int64)
        owners = np.arange(own.num_ballots).repeat(np.diff(own.indptr))
        ballots = packed(owners, own.indices, own.num_ballots, own.m)
        self.demands = Demands(
            ballots, own.by_candidate, AXIOMS[axiom].together, 1 if axiom == "jr" else k
        )
        self.next_clone = next_clones(*own.by_candidate, [0] * own.m)
        self.goal = 0
        self.ratios: dict[Committee, Fraction] = {}  # of the starts, and of all that were yielded
        self.set_bar(Fraction(election.n + 1))

    def set_bar(self, ratio: Fraction) -> None:
        """It may be lowered during a search, whose closed branches then stay closed."""
        self.bar, self.below_bar = ratio, round_down(ratio, self.election.n, self.k, strictly=True)
        self.demands.tighten(ratio)

    def below(self) -> Iterator[Committee]:
        """Up to clones, each committee that lies below the bar and reaches `goal` in support."""
        stack, status, stretch = Stack.start(self.election.m, self.k), PAUSED, FIRST_STRETCH
        while status != FINISHED:
            self.spend(stretch)
            ranking = self.next_clone, self.rounded_up, self.goal >> self.shift
            status, left = descend(tuple(stack), self.demands.arrays, *ranking, stretch)
            self.steps -= int(left)
            stretch = min(max(FIRST_STRETCH, 2 * (stretch - int(left))), LONGEST_STRETCH)
            if status == FOUND:
                committee = tuple(sorted(stack.picks.tolist()))
                if self.welfare(committee) >= self.goal and not self.learn_from(committee):
                    self.ratio(committee)
                    yield committee

    def learn_from(self, committee: Committee) -> bool:
        """Add the demand of each loser whose claim reaches the bar. Return whether any does."""
        self.spend(JUDGING_STEPS + STEPS_AN_APPROVAL * len(self.election.indices))
        instance = Instance(self.election, committee)
        instance.clock = Clock(self.deadline)
        if found := claims_above(instance, self.axiom, self.below_bar):
            self.demands.add(found, np.array(committee), self.bar)
        return bool(found)

    def ratio(self, committee: Committee) -> Fraction:
        if committee not in self.ratios:
            instance = Instance(self.election, committee)
            group = solver_for(instance, self.axiom, "mincut").strongest(instance)
            self.ratios[committee] = Fraction(group.size, group.level) if group else Fraction(0)
        return self.ratios[committee]

    def welfare(self, committee: Committee) -> int:
        return sum(self.support[member] for member in committee)

    def renumbered(self, columns: Iterable[int]) -> Committee:
        return tuple(sorted(np.argsort(self.columns)[list(columns)].tolist()))

    def spend(self, steps: int) -> None:
        if self.steps >= self.most_steps or working_time() >= self.deadline:
            raise OutOfTime
        self.steps += steps


def _renumbered(election: Election, columns: list[int]) -> Election:
    numbers, weights = np.argsort(columns)[election.indices].tolist(), Counter[tuple[int, ...]]()
    for (first, end), weight in zip(
        pairwise(election.indptr.tolist()), election.weights.tolist(), strict=True
    ):
        if weight:
            weights[tuple(sorted(numbers[first:end]))] += weight
    indptr, indices = np.cumsum([0, *map(len, weights)]), [c for ballot in weights for c in ballot]
    return from_columns(indptr, np.array(indices), tuple(range(election.m)), weights.values())
