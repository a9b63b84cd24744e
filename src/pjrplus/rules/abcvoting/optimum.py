"""HiGHS stops near an optimum. This closes the gap, and keeps a committee that none beats."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, combinations

import pulp

from pjrplus.errors import InputError
from pjrplus.interrupts import interruptibly

MAX_EXHAUSTIVE_WORK = 1_000_000  # committees times distinct ballots
MAX_SOLVES = 20
# Scores are stretched to this size, where the margin is far above HiGHS's tolerances and rounding.
OBJECTIVE_SIZE = 10**9
BOUND_MARGIN = 0.1
HIGHS_TOLERANCE = 1e-6


class Highs(pulp.HiGHS):
    """It stops at Ctrl-C."""

    def callSolver(self, lp: pulp.LpProblem) -> None:
        lp.solverModel.HandleUserInterrupt = True
        interruptibly(lp.solverModel.run, lp.solverModel.cancelSolve)


class GaplessHighs(Highs):
    """Solves with the default gap first, because another gap breaks ties another way."""

    def actualSolve(self, lp: pulp.LpProblem) -> int:
        status = super().actualSolve(lp)
        first = lp.solverModel.getInfo()
        reached = first.objective_function_value
        if abs(first.mip_dual_bound - reached) > HIGHS_TOLERANCE:
            values = {variable.name: variable.varValue for variable in lp.variables()}
            status = Highs(msg=False, gapRel=0).actualSolve(lp)
            if abs(lp.solverModel.getInfo().objective_function_value - reached) <= HIGHS_TOLERANCE:
                lp.assignVarsVals(values)
        return status


def thiele_optimum(
    ballots: Counter[frozenset[int]], m: int, gains: Sequence[Fraction], start: Sequence[int]
) -> list[int]:
    """`start`, or the best committee if that is better. A voter's i-th seat adds `gains[i]`."""
    k = len(start)
    gains = gains[: max(map(len, ballots))]
    denominator = math.lcm(*(gain.denominator for gain in gains))
    points = [int(gain * denominator) for gain in gains]
    totals = [0, *accumulate(points)]

    def score(committee: Sequence[int]) -> int:
        members = set(committee)
        return sum(weight * totals[len(ballot & members)] for ballot, weight in ballots.items())

    best = list(start)
    ceiling = sum(weight * totals[min(len(ballot), k)] for ballot, weight in ballots.items())
    if score(best) == ceiling:
        return best
    if math.comb(m, k) * len(ballots) <= MAX_EXHAUSTIVE_WORK:
        return list(max(best, max(combinations(range(m), k), key=score), key=score))

    factor = Fraction(OBJECTIVE_SIZE, ceiling)
    problem = pulp.LpProblem("thiele", pulp.LpMinimize)
    elected = [problem.add_variable(f"elected_{column}", cat="Binary") for column in range(m)]
    problem += pulp.lpSum(elected) == k
    seats, objective = {}, []
    for row, (ballot, weight) in enumerate(ballots.items()):
        seats[ballot] = pulp.lpSum(elected[column] for column in ballot)
        # The gains never rise, so the levels fill in order without being integers.
        levels = [problem.add_variable(f"level_{row}_{i}", 0, 1) for i in range(k)][: len(ballot)]
        problem += pulp.lpSum(levels) <= seats[ballot]
        objective += [
            (level, -float(factor * weight * points[i])) for i, level in enumerate(levels)
        ]
    problem.setObjective(pulp.LpAffineExpression(objective))
    for attempt in range(MAX_SOLVES):
        status = problem.solve(Highs(msg=False, gapRel=0))
        if status == pulp.LpStatusInfeasible:
            return best
        if status != pulp.LpStatusOptimal:
            break
        found = [column for column in range(m) if elected[column].value() > 0.5]
        best = max(best, found, key=score)
        # Scores are integers, so a better committee is better by at least 1.
        if BOUND_MARGIN - problem.solverModel.getInfo().mip_dual_bound < factor * (score(best) + 1):
            return best
        # Floats cannot tell, so look on among committees that give some voter more than `found`.
        gainers = []
        for row, ballot in enumerate(ballots):
            gainers.append(problem.add_variable(f"gainer_{attempt}_{row}", cat="Binary"))
            problem += seats[ballot] >= (len(ballot.intersection(found)) + 1) * gainers[-1]
        problem += pulp.lpSum(gainers) >= 1
    raise InputError(
        "cannot assure an optimal committee: too many scores are closer than HiGHS can tell apart"
    )
