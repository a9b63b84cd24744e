"""Solve the programme in floats, to tell the exact simplex which bundles to try first."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from pjrplus.axioms.fractional.bundles import Bundle, Voter
from pjrplus.axioms.instance import Instance
from pjrplus.interrupts import interruptibly

# Building and presolving, which HiGHS's own limit does not cover, for each cell of the matrix.
SECONDS_A_CELL = 5e-6
# A smaller programme ends before anyone could press Ctrl-C.
INSTANT_CELLS = 10_000


class Guess(NamedTuple):
    value: float  # as a share of n
    bundles: list[list[Bundle]]  # for each voter, the one with most of their weight first


def guess(voters: list[Voter], instance: Instance) -> Guess:
    """HiGHS's optimum, or each voter's whole ballot if there is no time for that."""
    cells = sum(1 + len(voter.losers) + 4 * len(voter.winners) for voter in voters)
    if cells * SECONDS_A_CELL < instance.clock.seconds_left() and (
        best := _optimum(voters, instance)
    ):
        return best
    return Guess(0.0, [[voter.bundle(voter.winners)] for voter in instance.clock.watched(voters)])


def _optimum(voters: list[Voter], instance: Instance) -> Guess | None:
    """The variables are y, z, and for each approved winner s = max(0, z - y).

    A voter's row says that gap * z + their s is at most y(their losers).
    """
    # Slow to import, and counting often settles the question.
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    count, m, clock = len(voters), instance.election.m, instance.clock
    cells: list[tuple[int, int, int]] = []
    row = count
    for own, voter in enumerate(clock.watched(voters)):
        cells += [(own, m + own, voter.gap), *((own, loser, -1) for loser in voter.losers)]
        for winner in voter.winners:
            cells += [(own, m + row, 1), (row, m + own, 1), (row, winner, -1), (row, m + row, -1)]
            row += 1
    cells += [(row, candidate, 1) for candidate in range(m)]
    rows, columns, values = np.array(cells).T
    heaviest = max(voter.weight for voter in voters)
    costs = np.zeros(m + row)
    costs[m : m + count] = [-voter.weight / heaviest for voter in voters]
    limits = np.arange(row + 1) == row
    clock.look()
    options = {"time_limit": seconds} if (seconds := clock.seconds_left()) < math.inf else {}
    solve = partial(linprog, costs, coo_array((values, (rows, columns))), limits, options=options)
    result = solve() if len(cells) < INSTANT_CELLS else interruptibly(solve)
    if result.status != 0:
        return None
    duals = iter((-result.ineqlin.marginals).tolist())
    own_duals = [next(duals) for _ in voters]
    bundles = [
        _bundles(voter, own, {winner: next(duals) for winner in voter.winners})
        for voter, own in clock.watched(zip(voters, own_duals, strict=True))
    ]
    return Guess(-result.fun * (heaviest / instance.n), bundles)


def _bundles(voter: Voter, own: float, duals: dict[int, float]) -> list[Bundle]:
    """The bundles are the level sets of the winners' duals."""
    winners = sorted(duals, key=duals.__getitem__, reverse=True)
    heights = [own, *map(duals.__getitem__, winners), 0.0]
    masses = {size: heights[size] - heights[size + 1] for size in range(len(winners) + 1)}
    sizes = sorted(masses, key=masses.__getitem__, reverse=True)
    used = [size for size in sizes if size == sizes[0] or masses[size] > 1e-9 * own]
    return [voter.bundle(winners[:size]) for size in used]
