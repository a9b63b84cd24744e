"""A quick, even assignment of groups to seats that they approve."""

from typing import Any

import numpy as np

from pjrplus.axioms.pjr_plus.tuned.dinkelbach import Groups
from pjrplus.exact import Array
from pjrplus.kernels.jit import step

# A group is cut into at most this many parts, or `grain` if that is more.
PARTS = 4
# A group's seats lie on a circle. Each part tries a few that are evenly spaced around it.
TURN, GOLDEN_TURN, TRIES = 2**16, 40503, 3


@step
def assign(groups: Groups, room: Array, grain: int) -> tuple[Array, int]:
    """Give each part of a group to an empty seat. [v, w] is v's load without w's supporters.

    In one part, a group would leave a hole in its seat in some branches and overfill it in others.
    """
    start, seats, members, weight = groups
    k, unrepresented = len(room), 0
    load, load_without = -room, np.zeros((k, k), weight.dtype)
    approves = np.zeros(k, weight.dtype)
    for group, bloc in enumerate(members):
        first, end, left = start[bloc], start[bloc + 1], weight[group] * grain
        degree, turn = np.int64(end - first), group * GOLDEN_TURN
        if degree == 0:
            unrepresented += weight[group]
        elif left == 1 or degree == 1:
            # The emptier of two seats balances nearly as well as the emptiest of all.
            one, other = (
                seats[_at(first, degree, turn)],
                seats[_at(first, degree, turn + TURN // 2)],
            )
            seat = _emptier(one, load[one], other, load[other])
            load[seat] += left
            for at in range(first, end):
                load_without[seat, seats[at]] -= left
        else:
            for at in range(first, end):
                approves[seats[at]] = -1
            parts = min(left, int(degree), max(PARTS, grain))
            share, pace = left // parts, TURN // (TRIES * parts)
            for part in range(parts):
                seat = seats[_at(first, degree, turn + part * pace)]
                least = load[seat]
                for attempt in range(1, TRIES):
                    rival = seats[_at(first, degree, turn + part * pace + attempt * TURN // TRIES)]
                    seat, least = _emptier(seat, least, rival, load[rival]), min(least, load[rival])
                amount = share if part else left - share * (parts - 1)
                load[seat] += amount
                for place in range(np.uint32(k)):
                    load_without[seat, place] -= amount & approves[place]
            approves[:] = 0
    for seat in range(k):
        for other in range(k):
            load_without[seat, other] += load[seat] + room[seat]
    return load_without, unrepresented


@step
def _at(first: int, degree: int, turn: int) -> Any:
    return np.uint32(first + ((turn & TURN - 1) * degree >> 16))


@step
def _emptier(one: int, its_load: int, other: int, other_load: int) -> Any:
    """With no branch, which would be mispredicted half of the time."""
    return np.uint32(one ^ (one ^ other) & -np.int64(other_load < its_load))
