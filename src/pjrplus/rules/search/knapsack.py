"""The search as a knapsack with demands: a variable for each project says whether it is funded.

Each demand is a row that every outcome below the bar meets, whatever the bar. The solver's outcomes
are judged exactly, and a search ends only when the solver proves that it has no more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pjrplus.axioms.by_loser import groups_of
from pjrplus.axioms.clock import Clock, OutOfTime
from pjrplus.axioms.instance import Best, Instance
from pjrplus.election import Election
from pjrplus.exact import Array, sums_by
from pjrplus.kernels.sparse import take_rows
from pjrplus.rules.search.base import Committee, Search
from pjrplus.rules.search.programme import Programme, Terms, negated

# What the solver's effort, one call of it, and one coefficient count as.
STEPS_AN_EFFORT, STEPS_A_SOLVE, STEPS_A_TERM = 200_000_000, 300_000, 300
# So many projects' ties are broken in one solve.
TIES_AT_ONCE = 40
# Where welfare is only a guide, a solve ends within this share of the most.
ROUGHLY = 0.1


@dataclass(frozen=True)
class PooledDemand:
    """A group of this size backs the project, and `support[j]` of it approves project j."""

    project: int
    size: int
    support: dict[int, int]

    def add_to(self, programme: Programme, search: "Knapsack") -> None:
        """Each funded project joins the group's claim, or its supporters leave the group.

        If the cheaper of the two for each still leaves a claim at the bar, the outcome fails.
        """
        (voters, money), prices = search.bar.as_integer_ratio(), search.prices
        least = money * self.size - voters * prices[self.project] + 1
        leaving = {project: money * weight for project, weight in self.support.items()}
        joining = {} if search.axiom == "jr" else {j: voters * prices[j] for j in leaving}
        terms = {j: min(leaving[j], joining.get(j, least), least) for j in leaving}
        terms[self.project] = least
        if joining and money * self.size > voters * search.budget:
            # A group that approves all that is funded has a claim only if the project fits.
            joined = [project for project in leaving if joining[project] < leaving[project]]
            terms[search.leaves_no_claim(programme, joined, self.project)] = least
        if least > 0:
            programme.at_least(terms, least)


@dataclass(frozen=True)
class SeparateDemand:
    """For EJR+: these ballots back the project, and each has at most its level less the price."""

    project: int
    level: int
    ballots: list[tuple[list[int], int]]  # with their weights

    def add_to(self, programme: Programme, search: "Knapsack") -> None:
        """So many must get more that the others fall below the bar."""
        (voters, money), prices = search.bar.as_integer_ratio(), search.prices
        size = sum(weight for _, weight in self.ballots)
        least = size - (voters * self.level - 1) // money
        if least <= 0:
            return
        terms = {self.project: least}
        for ballot, weight in self.ballots:
            terms[leaves := programme.new_variable()] = min(weight, least)
            conditions = [leaves]
            if self.level > search.budget:
                conditions.append(negated(search.leaves_no_claim(programme, ballot, self.project)))
            more = self.level - prices[self.project] + 1
            programme.at_least({j: min(prices[j], more) for j in ballot}, more, conditions)
        programme.at_least(terms, least)


class Knapsack(Search):
    def __init__(self, election: Election, k: int | None, axiom: str) -> None:
        super().__init__(election, k, axiom)
        self.demands: list[PooledDemand | SeparateDemand] = []
        self.costs = {j: price for j, price in enumerate(self.prices) if price <= self.budget}

    def below(self) -> Iterator[Committee]:
        objective = {j: self.worth[j] for j in self.costs}
        # With no goal any outcome would do, but one with much welfare is far likelier to pass.
        while found := self._best(objective, gap=0 if self.goal else ROUGHLY):
            outcome, is_best = found
            yield outcome
            if is_best and self.goal > self.welfare(outcome):
                return

    def first_of_its_equals(self, outcome: Committee) -> Committee:
        """Of those below the bar with its welfare, the one that has the earlier projects."""
        self.goal, m = self.welfare(outcome), self.election.m
        if not self._best({}, barred=[outcome]):
            return outcome
        for first in range(0, m, TIES_AT_ONCE):
            settled = [j if j in outcome else negated(j) for j in range(first)]
            some = range(first, min(m, first + TIES_AT_ONCE))
            earliest = {j: 2 ** (some[-1] - j) for j in some}
            outcome, is_best = self._best(earliest, settled) or (outcome, False)
            if not is_best:
                raise OutOfTime
        return outcome

    def leaves_no_claim(self, programme: Programme, approved: list[int], project: int) -> int:
        """A new variable, for: only these are funded, and the project does not fit beside them."""
        variable, others = programme.new_variable(), self.costs.keys() - set(approved)
        programme.at_most(dict.fromkeys(sorted(others), 1), 0, [variable])
        spending = {j: self.prices[j] for j in approved if j in self.costs}
        programme.at_least(spending, self.budget - self.prices[project] + 1, [variable])
        return variable

    def _best(
        self,
        objective: Terms,
        settled: Sequence[int] = (),
        barred: Sequence[Committee] = (),
        gap: float = 0,
    ) -> tuple[Committee, bool] | None:
        """An outcome below the bar that reaches the goal, and whether it is proved the best."""
        while True:
            programme = self._programme(settled, barred)
            self.spend(STEPS_A_SOLVE + STEPS_A_TERM * programme.size)
            effort = max(0, self.most_steps - self.steps) / STEPS_AN_EFFORT
            seconds = Clock(self.deadline).seconds_left()
            solution = programme.solve(objective, gap, effort, seconds)
            if solution.ones is None:
                if solution.is_final:
                    self.steps += int(solution.effort * STEPS_AN_EFFORT)
                    return None
                raise OutOfTime
            outcome = tuple(j for j in solution.ones if j < self.election.m)
            passes = self._passes(outcome)
            # Only now, so that the outcome in hand is judged even if the steps have run out.
            self.steps += int(solution.effort * STEPS_AN_EFFORT)
            if passes:
                return outcome, solution.is_final

    def _programme(self, settled: Sequence[int], barred: Sequence[Committee]) -> Programme:
        projects = range(self.election.m)
        programme = Programme(len(projects))
        unaffordable = (negated(j) for j in projects if j not in self.costs)
        for literal in (*settled, *unaffordable):
            programme.any_of([literal])
        programme.at_most(self.costs, self.budget)
        programme.at_least(self.costs, self.k or 0)
        programme.at_least({j: self.worth[j] for j in self.costs}, self.goal)
        for demand in self.demands:
            demand.add_to(programme, self)
        for outcome in barred:
            programme.any_of(negated(j) if j in outcome else j for j in projects)
        return programme

    def _passes(self, outcome: Committee) -> bool:
        if sum(self.prices[j] for j in outcome) > self.budget or self.welfare(outcome) < self.goal:
            raise RuntimeError(f"the solver's outcome {outcome} breaks one of its rows")
        if self.learn_from(outcome):
            return False
        self.ratio(outcome)
        return True

    def _add_demands(self, instance: Instance, claims: list[Best]) -> None:
        """A demand of PJR+ holds for EJR+ too, and is far smaller than its own."""
        pooled = self._claims(instance, "pjr+") if self.axiom == "ejr+" else claims
        start, rows = groups_of(instance, pooled or claims)
        for claim, (first, end) in zip(pooled or claims, pairwise(start.tolist()), strict=True):
            make = self._pooled if pooled else self._separate
            self.demands.append(make(claim, rows[first:end]))

    def _pooled(self, claim: Best, rows: Array) -> PooledDemand:
        own = self.election
        start, columns = take_rows(own.indptr, own.indices, rows)
        support = sums_by(columns, own.weights[rows].repeat(np.diff(start)), own.m).tolist()
        approved = {j: support[j] for j in self.costs if support[j]}
        return PooledDemand(claim.candidate, claim.ratio[0], approved)

    def _separate(self, claim: Best, rows: Array) -> SeparateDemand:
        own = self.election
        ballots = [
            (own.indices[own.indptr[row] : own.indptr[row + 1]].tolist(), int(own.weights[row]))
            for row in rows.tolist()
        ]
        return SeparateDemand(claim.candidate, claim.ratio[1], ballots)
