"""The paper's k-fold restriction, with most branches closed by one shared bound and no cut.

Branch w holds the sets T without seat w. Once it is closed, any T that still beats the record
holds w, so later branches force w inside.

Assign every group to seats that it approves. A group that lies in T is assigned inside T, so in
branch w, g(T) is at most the unrepresented weight plus, for each seat of T, its load without w's
supporters. A free seat counts only if that load is above the record; a forced seat always counts,
slack included. So each closed branch tightens the bound on all the others, and they fall in turn.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.engine.dinkelbach import FREE, INSIDE, OUTSIDE, beats, raise_record
from pjrplus.solvers.jit import step

# The bound takes a k x k table. Above this k every branch gets a cut instead.
MAX_TABLE_SEATS = 4096
# A group with this much weight for each of its seats is spread evenly over them. That costs the
# square of their number, so only if they are few.
HEAVY, FEW_SEATS = 4, 8


@step
def search_branches(
    groups: tuple[Array, ...], total: int, record: Array, chosen: Array, stop_at_first: bool
) -> int:
    """Raise the record to the best proper T. Return the number of cuts."""
    k = len(chosen)
    bounded = k <= MAX_TABLE_SEATS
    state = np.full(k, FREE, np.int8)
    surplus = np.ones(k, record.dtype)
    load_without, unrepresented = np.zeros((0, k), record.dtype), 0
    if bounded:
        load_without, unrepresented = _assign(groups, k)
        if _try_all_but_one(load_without, unrepresented, record, chosen) and stop_at_first:
            return 0
    cuts, bounded_at = 0, (-1, -1)
    for _ in range(k):
        if not beats(total, k + 1, record):
            return cuts + raise_record(groups, state, record, chosen, stop_at_first)
        j, h = record[0], record[1]
        if bounded and bounded_at != (j, h):
            _bound_surplus(load_without, unrepresented, state, j, h, surplus)
            bounded_at = (j, h)
        seat = _easiest_open_branch(surplus, state)
        if surplus[seat] > 0 and not _first_fit_closes(groups, state, seat, j, h):
            branch = state.copy()
            branch[seat] = OUTSIDE
            cuts += raise_record(groups, branch, record, chosen, stop_at_first)
            if stop_at_first and (record[0], record[1]) != (j, h):
                break
        state[seat] = INSIDE
        for other in range(k if bounded else 0):
            surplus[other] += min(0, h * load_without[seat, other] - j)
    return cuts


@step
def _assign(groups: tuple[Array, ...], k: int) -> tuple[Array, int]:
    """Give each group to its least loaded seat. [v, w] is v's load without w's supporters."""
    start, seats, members, weight = groups
    load, load_without = np.zeros(k, weight.dtype), np.zeros((k, k), weight.dtype)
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
            load_without[seat, other] += load[seat]
    return load_without, unrepresented


@step
def _try_all_but_one(load_without: Array, unrepresented: int, record: Array, chosen: Array) -> bool:
    """Try the sets that miss exactly one seat, which are often the best of all."""
    k = len(chosen)
    weight_without = np.zeros(k, load_without.dtype)
    for seat in range(k):
        for other in range(k):
            weight_without[other] += load_without[seat, other]
    missed = np.argmax(weight_without)
    if not beats(unrepresented + weight_without[missed], k, record):
        return False
    record[0], record[1] = unrepresented + weight_without[missed], k
    chosen[:] = True
    chosen[missed] = False
    return True


@step
def _bound_surplus(
    load_without: Array, unrepresented: int, state: Array, j: int, h: int, surplus: Array
) -> None:
    """Set `surplus[w]` to at least h * g(T) - j * (|T| + 1) for every T in open branch w."""
    surplus[:] = h * unrepresented - j
    for seat in range(len(state)):
        floor = -j if state[seat] == INSIDE else 0
        for other in range(len(state)):
            surplus[other] += max(floor, h * load_without[seat, other] - j)


@step
def _first_fit_closes(groups: tuple[Array, ...], state: Array, missed: int, j: int, h: int) -> bool:
    """Try to close a branch with a quick flow, made in place. Any flow bounds the cut.

    A group takes the first seats with room, so a long ballot costs hardly more than a short one.
    """
    start, seats, members, weight = groups
    room = np.zeros(len(state), weight.dtype)
    allowance = 0
    for seat in range(len(state)):
        if state[seat] == FREE and seat != missed:
            room[seat] = j
        else:
            allowance += j
    for group, kind in enumerate(members):
        first, degree = np.int64(start[kind]), np.int64(start[kind + 1] - start[kind])
        if _holds(seats, first, degree, missed):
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
def _holds(seats: Array, first: int, count: int, seat: int) -> bool:
    """Binary search in `count` ascending seats."""
    while count > 1:
        half = count >> 1
        first += half * (seats[first + half] <= seat)
        count -= half
    return count == 1 and seats[first] == seat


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
