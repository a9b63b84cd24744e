"""Brill and Peters' objective, j * r(N') - h * |N'|, as an oracle for Fujishige-Wolfe."""

import numpy as np

from pjrplus.exact import Array, widened
from pjrplus.solvers.coverage import Coverage
from pjrplus.solvers.sparse import transpose
from pjrplus.solvers.wolfe import Greedy, set_at_most


def build(voters: Coverage, j: int, h: int) -> Greedy:
    """The greedy step: all the marginal values along an order, in one vectorised pass."""
    start, supporters = transpose(voters.indptr, voters.seats, voters.k)
    start = start[:-1][start[1:] > start[:-1]]
    reward = widened(voters.weights, _magnitude(voters, j, h)) * -h
    positions = np.arange(voters.size)
    rank = np.empty(voters.size, np.int64)

    def greedy(order: Array) -> Array:
        # Each seat is paid for by its first supporter in the order.
        rank[order] = positions
        payers = order[np.minimum.reduceat(rank[supporters], start)]
        paid = np.bincount(payers, minlength=voters.size)
        return reward + paid.astype(reward.dtype, copy=False) * j

    return greedy


def solve(greedy: Greedy, voters: Coverage, j: int, h: int) -> Array | None:
    members = set_at_most(greedy, voters.size, -j, _magnitude(voters, j, h))
    if members is None:
        return None
    group = np.zeros(voters.size, bool)
    group[members] = True
    return group


def _magnitude(voters: Coverage, j: int, h: int) -> int:
    return h * voters.total + j * voters.k
