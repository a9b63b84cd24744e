"""The paper's k-fold restriction, with most branches closed by one shared bound and no cut.

Branch w holds the sets T without seat w. Once it is closed, any T that still beats the record
holds w, so later branches force w inside.

Assign every group to seats that it approves. A group that lies in T is assigned inside T, so in
branch w, g(T) is at most the unrepresented weight plus, for each seat of T, its load without w's
supporters. A free seat counts only if that load is above its room; a forced seat always counts,
slack included. So each closed branch tightens the bound on all the others, and they fall in turn.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.engine.dinkelbach import (
    FREE,
    INSIDE,
    OUTSIDE,
    Costs,
    Groups,
    beats,
    past_ceiling,
    raise_record,
)
from pjrplus.solvers.jit import step
from pjrplus.solvers.sparse import holds

# The bound takes a k x k table. Above this k every branch gets a cut instead.
MAX_TABLE_SEATS = 4096
# A group with this much weight for each of its seats is spread evenly over them. That costs the
# square of their number, so only if they are few.
HEAVY, FEW_SEATS = 4, 8


@step
def search_branches(
    groups: Groups, costs: Costs, total: int, whole_level: int, record: Array, chosen: Array
) -> int:
    """Raise the record to the best proper T. Return the number of cuts."""
    k, cost = len(chosen), costs[0]
    bounded = k <= MAX_TABLE_SEATS
    state = np.full(k, FREE, np.int8)
    surplus = np.ones(k, record.dtype)
    load_without, unrepresented = np.zeros((0, k), record.dtype), 0
    if bounded:
        load_without, unrepresented = _assign(groups, cost * record[0] // record[1])
        _try_all_but_one(load_without, unrepresented, whole_level - cost, record, chosen)
    cuts, bounded_at = 0, (-1, -1)
    for _ in range(k):
        if past_ceiling(record):
            break
        if not beats(total, whole_level, record):
            return cuts + raise_record(groups, costs, state, record, chosen)
        j, h = record[0], record[1]
        if bounded and bounded_at != (j, h):
            surplus[:] = h * unrepresented - j * costs[1]
            _add_surplus(load_without, cost * j, state, h, surplus)
            bounded_at = (j, h)
        seat = _easiest_open_branch(surplus, state)
        if surplus[seat] > 0 and not _first_fit_closes(groups, costs, state, seat, j, h):
            branch = state.copy()
            branch[seat] = OUTSIDE
            cuts += raise_record(groups, costs, branch, record, chosen)
        state[seat] = INSIDE
        for other in range(k if bounded else 0):
            surplus[other] += min(0, h * load_without[seat, other] - j * cost[seat])
    return cuts


@step
def _assign(groups: Groups, room: Array) -> tuple[Array, int]:
    """Give each group to its emptiest seat. [v, w] is v's load without w's supporters."""
    start, seats, members, weight = groups
    k = len(room)
    load, load_without = -room, np.zeros((k, k), weight.dtype)
    unrepresented = 0
    for group, kind in enumerate(members):
        first, end, group_weight = start[kind], start[kind + 1], weight[group]
        if first == end:
            unrepresented += group_weight
            continue
        degree = int(end - first)
        if degree <= FEW_SEATS and group_weight >= HEAVY * degree:
            # In one piece, a heavy group would leave a hole in its seat in some branches.
            share = group_weight // degree
            group_weight -= share * degree
            for at in range(first, end):
                load[seats[at]] += share
                for other in range(first, end):
                    load_without[seats[at], seats[other]] -= share
        lightest = seats[first]
        least = load[lightest]
        for at in range(first, end):
            if load[seats[at]] < least:
                lightest, least = seats[at], load[seats[at]]
        load[lightest] += group_weight
        for at in range(first, end):
            load_without[lightest, seats[at]] -= group_weight
    for seat in range(k):
        for other in range(k):
            load_without[seat, other] += load[seat] + room[seat]
    return load_without, unrepresented


@step
def _try_all_but_one(
    load_without: Array, unrepresented: int, levels: Array, record: Array, chosen: Array
) -> None:
    """Try the sets that miss exactly one seat, which are often the best of all."""
    k = len(chosen)
    weight_without = np.zeros(k, load_without.dtype) + unrepresented
    for seat in range(k):
        for other in range(k):
            weight_without[other] += load_without[seat, other]
    for missed in range(k):
        if beats(weight_without[missed], levels[missed], record):
            record[0], record[1] = weight_without[missed], levels[missed]
            chosen[:] = True
            chosen[missed] = False


@step
def _add_surplus(load_without: Array, room: Array, state: Array, h: int, surplus: Array) -> None:
    """Add to `surplus[w]` at least h * g(T) - (T's room), for every T in open branch w."""
    for seat in range(len(state)):
        floor = -room[seat] if state[seat] == INSIDE else 0
        for other in range(len(state)):
            surplus[other] += max(floor, h * load_without[seat, other] - room[seat])


@step
def _first_fit_closes(
    groups: Groups, costs: Costs, state: Array, missed: int, j: int, h: int
) -> bool:
    """Try to close a branch with a quick flow, made in place. Any flow bounds the cut.

    A group takes the first seats with room, so a long ballot costs hardly more than a short one.
    """
    start, seats, members, weight = groups
    room, allowance = costs[0] * j, costs[1] * j
    for seat in range(len(state)):
        if state[seat] == INSIDE:
            allowance += room[seat]
            room[seat] = 0
    for group, kind in enumerate(members):
        first, degree = np.int64(start[kind]), np.int64(start[kind + 1] - start[kind])
        if holds(seats, first, degree, missed):
            continue
        # Groups start at different places, or the first seats would fill before the others.
        left, offset = h * weight[group], (group * 40503 & 0xFFFF) * degree >> 16
        for _ in range(degree):
            seat = seats[first + offset]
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
def _easiest_open_branch(surplus: Array, state: Array) -> int:
    easiest = -1
    for seat in range(len(state)):
        if state[seat] == FREE:
            if surplus[seat] <= 0:
                return seat
            if easiest < 0 or surplus[seat] < surplus[easiest]:
                easiest = seat
    return easiest
