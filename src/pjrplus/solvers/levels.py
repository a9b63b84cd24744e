"""The counting behind JR and EJR+."""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.jit import kernel
from pjrplus.solvers.sparse import bucket


@kernel
def best_level(
    indptr: Array, indices: Array, weights: Array, seat_of: Array, levels: int
) -> tuple[int, int, Array]:
    """Maximise |B(c, l)| / l over losers c and l <= `levels`, in time linear in the ballots.

    B(c, l) is the supporters of c who approve fewer than l winners. Return c (or -1 if every
    B is empty), l and the rows of B.
    """
    degree = np.zeros(len(weights), np.int64)
    for voter in range(len(weights)):
        approved = 0
        for entry in range(indptr[voter], indptr[voter + 1]):
            approved += int(seat_of[indices[entry]] >= 0)
        degree[voter] = min(approved, levels) if weights[voter] > 0 else levels
    start, voters = bucket(degree, levels + 1)
    support = np.zeros(len(seat_of), weights.dtype)
    best, best_weight, level = -1, 0, 1
    for approved in range(levels):
        if start[approved] == start[approved + 1]:
            continue
        for voter in voters[start[approved] : start[approved + 1]]:
            for entry in range(indptr[voter], indptr[voter + 1]):
                support[indices[entry]] += weights[voter]
        for candidate in range(len(seat_of)):
            if seat_of[candidate] < 0 and support[candidate] * level > best_weight * (approved + 1):
                best, best_weight, level = candidate, support[candidate], approved + 1
    members = np.zeros(len(weights), np.bool_)
    for voter in voters[: start[level]]:
        for entry in range(indptr[voter], indptr[voter + 1]):
            members[voter] |= indices[entry] == best
    return best, level, np.flatnonzero(members)
