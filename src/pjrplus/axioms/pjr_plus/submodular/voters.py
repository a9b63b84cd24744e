"""The paper's function of voters, j * r(N') - h * |N'|, for the compiled Fujishige-Wolfe."""

import numpy as np

from pjrplus.axioms.pjr_plus.coverage import Coverage
from pjrplus.axioms.pjr_plus.submodular import library
from pjrplus.axioms.pjr_plus.submodular.compiled import DIPS, MAX_MAGNITUDE, STALLED, minimise
from pjrplus.exact import Array
from pjrplus.kernels.jit import kernel, step
from pjrplus.kernels.sparse import transpose


def build(voters: Coverage, j: int, h: int) -> tuple[Array, Array]:
    return transpose(voters.indptr, voters.seats, voters.k)


def solve(supporters: tuple[Array, Array], voters: Coverage, j: int, h: int) -> Array | None:
    if (magnitude := voters.magnitude(j, h)) < MAX_MAGNITUDE:
        group = np.empty(voters.size, bool)
        reward = voters.weights.astype(np.int64, copy=False) * -h
        if (outcome := _minimise(*supporters, reward, j, magnitude, group)) != STALLED:
            return group if outcome == DIPS else None
    return library.solve(library.build(voters, j, h), voters, j, h)


@kernel
def _minimise(
    start: Array, supporters: Array, reward: Array, j: int, magnitude: int, group: Array
) -> int:
    k = len(start) - 1
    data = start, supporters.astype(np.uint32), reward, j, np.empty(k + 1)
    return minimise(_greedy, data, reward, k, -j, magnitude, group)


@step
def _greedy(
    data: tuple, point: Array, where: Array, amount: Array, target: int, group: Array
) -> bool:
    """Each seat is paid for by its lowest supporter, so the voters need no sorting."""
    start, supporters, reward, j, bars = data
    for seat in range(len(where)):
        payer, lowest = np.uint32(0), np.inf
        for voter in supporters[start[seat] : start[seat + 1]]:
            if point[voter] < lowest:
                payer, lowest = voter, point[voter]
        where[seat], amount[seat], bars[seat] = payer, j * (lowest < np.inf), lowest
    bars[-1] = np.inf
    # The best level sets end just below a payer, and pay for the seats with a lower bar.
    for bar in bars:
        value = 0
        for other in bars:
            value += j * (other < bar)
        for voter in range(len(point)):
            value += reward[voter] if point[voter] < bar else 0
        if value <= target:
            for voter in range(len(point)):
                group[voter] = point[voter] < bar
            return True
    return False
