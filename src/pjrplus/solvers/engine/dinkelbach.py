"""Dinkelbach's iteration: ask one cut whether any T beats the record, and adopt the T it gives.

`groups` is (start, seats, members, weight): group g has `weight[g]` and approves the seats of the
kind `members[g]`. `state` says of each seat whether T must hold it, must not, or is free to.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.balance import overloaded_seats
from pjrplus.solvers.jit import step

FREE, INSIDE, OUTSIDE = 0, 1, 2


@step
def beats(weight: int, level: int, record: Array) -> bool:
    return int(weight) * record[1] > record[0] * int(level)


@step
def raise_record(
    groups: tuple[Array, ...], state: Array, record: Array, chosen: Array, stop_at_first: bool
) -> int:
    """Raise the record to the best T that `state` allows. Return the number of cuts."""
    k = len(state)
    level = 1
    for seat in range(k):
        level += int(state[seat] == INSIDE)
    cuts = 0
    indptr, seats, weight, settled = _restrict(groups, state)
    while True:
        j, h = record[0], record[1]
        # T beats the record exactly when h * g(T) - j * (free seats in T) exceeds the allowance.
        allowance = j * level - h * settled
        if allowance >= 0:
            cuts += 1
            overloaded = overloaded_seats(indptr, seats, weight * h, k, j, allowance)
            if len(overloaded) == 0:
                return cuts
        else:
            overloaded = np.zeros(k, np.bool_)
        size = 0
        for seat in range(k):
            chosen[seat] = state[seat] == INSIDE or (state[seat] == FREE and overloaded[seat])
            size += int(chosen[seat])
            # Minimum cuts are nested: at a higher record some best T lies inside this one.
            if allowance >= 0 and not chosen[seat]:
                state[seat] = OUTSIDE
        total = settled
        if allowance >= 0:
            indptr, seats, weight, settled = _restrict(groups, state)
            for group_weight in weight:
                total += group_weight
        record[0], record[1] = total, size + 1
        if stop_at_first:
            return cuts


@step
def _restrict(groups: tuple[Array, ...], state: Array) -> tuple[Array, Array, Array, int]:
    """The groups with no seat outside, on their free seats; and the weight with no free seat."""
    start, kind_seats, members, weight = groups
    size = 0
    for kind in members:
        size += int(start[kind + 1] - start[kind])
    indptr, seats = np.zeros(len(members) + 1, np.uint32), np.empty(size, np.uint32)
    kept_weight = np.empty(len(members), weight.dtype)
    kept, settled = 0, 0
    for group, kind in enumerate(members):
        top, seen = int(indptr[kept]), 0
        for at in range(start[kind], start[kind + 1]):
            seats[top] = kind_seats[at]
            top += int(state[kind_seats[at]] == FREE)
            seen |= state[kind_seats[at]]
        if seen & OUTSIDE:
            continue
        if top == indptr[kept]:
            settled += weight[group]
        else:
            kept_weight[kept], indptr[kept + 1] = weight[group], top
            kept += 1
    return indptr[: kept + 1], seats[: indptr[kept]], kept_weight[:kept], settled
