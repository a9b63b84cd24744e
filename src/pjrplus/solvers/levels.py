"""What each voter has, and the counting behind JR and EJR+.

A voter's *tally* packs what their approved winners cost above how many those are. So one sum
orders the voters by what they have, and shows who approves no winner, or every one.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.jit import kernel, step
from pjrplus.solvers.sparse import bucket

# There are fewer than 2^20 candidates, so a count of them never carries into the cost.
COUNT_BITS = 20
# Below this, a sum of prices leaves room for the count in int64.
PRICE_LIMIT = 2**40


@step
def tallies_of_winners(seat_of: Array, prices: Array) -> Array:
    tallies = np.zeros(len(prices), prices.dtype)
    for candidate in range(len(prices)):
        if seat_of[candidate] >= 0:
            tallies[candidate] = (prices[candidate] << COUNT_BITS) + 1
    return tallies


@kernel
def tallies_of_voters(indptr: Array, indices: Array, seat_of: Array, prices: Array) -> Array:
    worth = tallies_of_winners(seat_of, prices)
    tallies = np.empty(len(indptr) - 1, prices.dtype)
    for voter in range(len(tallies)):
        tally = 0
        for entry in range(indptr[voter], indptr[voter + 1]):
            tally += worth[indices[entry]]
        tallies[voter] = tally
    return tallies


@kernel
def best_level(
    ballots: tuple[Array, Array, Array], rank: Array, has: Array, prices: Array, depth: Array
) -> tuple[int, int, Array]:
    """Maximise |B(c, r)| / (has[r] + prices[c]) over candidates c and ranks r below depth[c].

    B(c, r) is the supporters of c of rank r or less. Return c (or -1 if every B is empty), the
    denominator and the rows of B.
    """
    indptr, indices, weights = ballots
    start, voters = bucket(rank, len(has))
    support = np.zeros(len(prices), weights.dtype)
    best, best_weight, best_level, end = -1, 0, 1, 0
    for at in range(depth.max()):
        if start[at] == start[at + 1]:
            continue
        for voter in voters[start[at] : start[at + 1]]:
            for entry in range(indptr[voter], indptr[voter + 1]):
                support[indices[entry]] += weights[voter]
        for candidate in range(len(prices)):
            level = has[at] + prices[candidate]
            if at < depth[candidate] and support[candidate] * best_level > best_weight * level:
                best, best_weight, best_level = candidate, support[candidate], level
                end = start[at + 1]
    members = np.zeros(len(weights), np.bool_)
    for voter in voters[:end]:
        for entry in range(indptr[voter], indptr[voter + 1]):
            members[voter] |= indices[entry] == best
    return best, best_level, np.flatnonzero(members)
