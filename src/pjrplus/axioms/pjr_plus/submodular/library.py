"""Brill and Peters' objective, j * r(N') - h * |N'|, as an oracle for Fujishige-Wolfe."""

import numpy as np

from pjrplus.axioms.pjr_plus.coverage import Coverage
from pjrplus.axioms.pjr_plus.submodular.wolfe import Greedy, set_at_most
from pjrplus.exact import Array, widened
from pjrplus.kernels.sparse import transpose


def build(voters: Coverage, j: int, h: int) -> Greedy:
    """The greedy step: all the marginal values along an order, in one vectorised pass."""
    start, supporters = transpose(voters.indptr, voters.seats, voters.k)
    start = start[:-1][start[1:] > start[:-1]]
    reward = widened(voters.weights, voters.magnitude(j, h)) * -h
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
    return set_at_most(greedy, voters.size, -j, voters.magnitude(j, h))
