"""Dinkelbach's iteration: ask one cut whether any T beats the best ratio, and adopt the T it gives.

`groups` is (start, seats, members, weight, approves): group g has `weight[g]` and approves the
seats of the bloc `members[g]`. `approves` has the same seats as a table by bloc, or has no rows.
`costs` is (each seat's, the candidate's). `state` says of each seat whether T must hold it, must
not, or is free to. `best` is a weight and a level, followed by those of a ceiling past which the
search stops.
"""

import numpy as np

from pjrplus.axioms.pjr_plus.tuned.balance import overloaded_seats
from pjrplus.exact import Array
from pjrplus.kernels.jit import step
from pjrplus.kernels.sparse import holds

FREE, INSIDE, OUTSIDE = 0, 1, 2

Groups = tuple[Array, ...]
Costs = tuple[Array, int]


@step
def beats(weight: int, level: int, best: Array) -> bool:
    return int(weight) * best[1] > best[0] * int(level)


@step
def past_ceiling(best: Array) -> bool:
    return best[0] * best[3] > best[2] * best[1]


@step
def raise_best(groups: Groups, costs: Costs, state: Array, best: Array, chosen: Array) -> int:
    """Raise `best` as far as a T that `state` allows can. Return the number of cuts."""
    cost, least_level = costs
    k = len(state)
    for seat in range(k):
        least_level += cost[seat] * int(state[seat] == INSIDE)
    cuts = 0
    indptr, seats, weight, settled = _restrict(groups, state)
    while not past_ceiling(best):
        j, h = best[0], best[1]
        # T beats the best ratio exactly when h * g(T) - j * (its free seats' cost) exceeds this.
        allowance = j * least_level - h * settled
        total, level = settled, least_level
        if allowance >= 0:
            cuts += 1
            found, overloaded = overloaded_seats(indptr, seats, weight * h, cost * j, allowance)
            if not found:
                break
            for seat in range(k):
                # Minimum cuts are nested: at a higher ratio some best T lies inside this one.
                if state[seat] == FREE and not overloaded[seat]:
                    state[seat] = OUTSIDE
                level += cost[seat] * int(state[seat] == FREE)
            indptr, seats, weight, settled = _restrict(groups, state)
            for group_weight in weight:
                total += group_weight
        for seat in range(k):
            chosen[seat] = state[seat] == INSIDE or (state[seat] == FREE and allowance >= 0)
        best[0], best[1] = total, level
    return cuts


@step
def first_fit_closes(
    groups: Groups, costs: Costs, state: Array, missed: int, j: int, h: int
) -> bool:
    """Whether a quick flow shows that no T without the seat `missed`, if any, beats j/h.

    A group takes the first seats with room, so a long ballot costs hardly more than a short one.
    """
    start, seats, members, weight, approves = groups
    room, allowance = costs[0] * j, costs[1] * j
    for seat in range(len(state)):
        if state[seat] == INSIDE:
            allowance += room[seat]
            room[seat] = 0
    for group, bloc in enumerate(members):
        first, degree = np.int64(start[bloc]), np.int64(start[bloc + 1] - start[bloc])
        if missed >= 0 and (
            approves[bloc, missed] != 0 if len(approves) else holds(seats, first, degree, missed)
        ):
            continue
        # Groups start at different places, or the first seats would fill before the others.
        left, offset = h * weight[group], (group * 40503 & 0xFFFF) * degree >> 16
        for _ in range(degree):
            seat = seats[np.uint32(first + offset)]
            amount = min(left, room[seat])
            room[seat] -= amount
            left -= amount
            if left == 0:
                break
            offset = (offset + 1) * (offset + 1 < degree)
        allowance -= left
        if allowance < 0:
            return False
    return True


@step
def _restrict(groups: Groups, state: Array) -> tuple[Array, Array, Array, int]:
    """The groups with no seat outside, on their free seats; and the weight with no free seat."""
    start, bloc_seats, members, weight, _ = groups
    size = 0
    for bloc in members:
        size += int(start[bloc + 1] - start[bloc])
    indptr, seats = np.zeros(len(members) + 1, np.uint32), np.empty(size, np.uint32)
    kept_weight = np.empty(len(members), weight.dtype)
    kept, settled = 0, 0
    for group, bloc in enumerate(members):
        top, seen = int(indptr[kept]), 0
        for at in range(start[bloc], start[bloc + 1]):
            seats[top] = bloc_seats[at]
            top += int(state[bloc_seats[at]] == FREE)
            seen |= state[bloc_seats[at]]
        if seen & OUTSIDE:
            continue
        if top == indptr[kept]:
            settled += weight[group]
        else:
            kept_weight[kept], indptr[kept + 1] = weight[group], top
            kept += 1
    return indptr[: kept + 1], seats[: indptr[kept]], kept_weight[:kept], settled
