"""The search in seats: depth first, over the candidates by falling support."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pjrplus.axioms.instance import Best, Instance
from pjrplus.axioms.table import AXIOMS
from pjrplus.election import Election
from pjrplus.kernels.bits import packed
from pjrplus.kernels.sparse import next_clones
from pjrplus.rules.search.base import Committee, Search
from pjrplus.rules.search.demands import Demands
from pjrplus.rules.search.descent import FINISHED, FOUND, PAUSED, Stack, descend

# Steps between two looks at the clock. They start short, so that small work is not compiled.
FIRST_STRETCH, LONGEST_STRETCH = 200, 2_000_000
# The descent bounds welfare by supports that are rounded up to this many bits.
SUPPORT_BITS = 40


class DepthFirst(Search):
    def __init__(self, election: Election, k: int | None, axiom: str) -> None:
        super().__init__(election, k, axiom)
        own, most = self.election, 1 if self.axiom == "jr" else self.budget
        self.shift = max(0, own.n.bit_length() - SUPPORT_BITS)
        self.rounded_up = np.array([-(-weight >> self.shift) for weight in self.worth], np.int64)
        owners = np.arange(own.num_ballots).repeat(np.diff(own.indptr))
        ballots = packed(owners, own.indices, own.num_ballots, own.m)
        self.demands = Demands(ballots, own.by_candidate, AXIOMS[self.axiom].together, most)
        self.next_clone = next_clones(*own.by_candidate, [0] * own.m)

    def _order(self, support: list[int]) -> list[int]:
        return sorted(range(len(support)), key=lambda column: -support[column])

    def set_bar(self, ratio: Fraction) -> None:
        """It may be lowered during a search, whose closed branches then stay closed."""
        super().set_bar(ratio)
        self.demands.tighten(ratio)

    def below(self) -> Iterator[Committee]:
        stack, status, stretch = Stack.start(self.election.m, self.budget), PAUSED, FIRST_STRETCH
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

    def _add_demands(self, instance: Instance, claims: list[Best]) -> None:
        self.demands.add(claims, instance.winners, self.bar)
