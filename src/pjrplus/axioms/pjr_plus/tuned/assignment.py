"""A quick, even assignment of groups to seats that they approve."""

from typing import Any

import numpy as np

from pjrplus.axioms.pjr_plus.tuned.dinkelbach import Groups
from pjrplus.exact import Array
from pjrplus.kernels.jit import inlined_step, step

# A group is cut into at most this many parts, or `grain` if that is more.
PARTS = 4
# A group's seats lie on a circle. Each part tries a few that are evenly spaced around it.
TURN, GOLDEN_TURN, TRIES = 2**16, 40503, 3
# The most that a byte may count. Its top bit stays clear, as it may be the sign of an int64.
BYTE_FULL = 127
# A table of approvals pays if blocs list this many seats on average, and one for so many bytes.
FEWEST_SEATS, MOST_BYTES_A_SEAT = 16, 16


@step
def approval_table(start: Array, seats: Array, k: int) -> Array:
    """[b, w] is 1 if bloc b approves w, in rows of whole int64s. It has no rows unless it pays."""
    blocs, width = len(start) - 1, -(-k // 8) * 8
    pays = int(start[blocs]) >= blocs * max(FEWEST_SEATS, width // MOST_BYTES_A_SEAT)
    approves = np.zeros((blocs if pays else 0, width), np.uint8)
    for bloc in range(len(approves)):
        for at in range(start[bloc], start[bloc + 1]):
            approves[bloc, seats[at]] = 1
    return approves


@step
def assign(groups: Groups, room: Array, grain: int) -> tuple[Array, int]:
    """Give each part of a group to an empty seat. [v, w] is v's load without w's supporters.

    In one part, a group would leave a hole in its seat in some branches and overfill it in others.
    """
    start, seats, members, weight, approves = groups
    k, unrepresented = len(room), 0
    load, load_without = -room, np.zeros((k, k), weight.dtype)
    # Light parts are first counted in bytes, eight to an addition. No byte of a seat's row exceeds
    # the seat's `pending` load, so none carries into the next.
    counts, pending = np.zeros((k, approves.shape[1]), np.uint8), np.zeros(k, np.int64)
    count_words, approval_words = counts.view(np.int64), approves.view(np.int64)
    for group, bloc in enumerate(members):
        first, end, left = start[bloc], start[bloc + 1], weight[group] * grain
        degree, turn = np.int64(end - first), group * GOLDEN_TURN
        if degree == 0:
            unrepresented += weight[group]
            continue
        if (left == 1 or degree == 1) and len(approves) == 0:
            # The emptier of two seats balances nearly as well as the emptiest of all.
            one = seats[_at(first, degree, turn)]
            other = seats[_at(first, degree, turn + TURN // 2)]
            seat = _emptier(one, load[one], other, load[other])
            load[seat] += left
            for at in range(first, end):
                load_without[seat, seats[at]] -= left
            continue
        parts = min(left, int(degree), max(PARTS, grain))
        share, pace = left // parts, TURN // (TRIES * parts)
        for part in range(parts):
            seat = _emptiest_tried(seats, first, degree, turn + part * pace, load)
            amount = share if part else left - share * (parts - 1)
            load[seat] += amount
            if len(approves) == 0:
                for at in range(first, end):
                    load_without[seat, seats[at]] -= amount
            elif amount > BYTE_FULL:
                for place in range(np.uint32(k)):
                    load_without[seat, place] -= amount * int(approves[bloc, place])
            else:
                if pending[seat] + amount > BYTE_FULL:
                    _settle(counts, pending, seat, load_without)
                pending[seat] += amount
                for word in range(np.uint32(count_words.shape[1])):
                    count_words[seat, word] += amount * approval_words[bloc, word]
    for seat in range(k):
        if pending[seat]:
            _settle(counts, pending, seat, load_without)
        for other in range(k):
            load_without[seat, other] += load[seat] + room[seat]
    return load_without, unrepresented


@inlined_step
def _settle(counts: Array, pending: Array, seat: int, load_without: Array) -> None:
    """Move a seat's counts from their bytes into `load_without`."""
    for other in range(len(pending)):
        load_without[seat, other] -= int(counts[seat, other])
        counts[seat, other] = 0
    pending[seat] = 0


@inlined_step
def _emptiest_tried(seats: Array, first: int, degree: int, turn: int, load: Array) -> Any:
    seat = seats[_at(first, degree, turn)]
    least = load[seat]
    for attempt in range(1, TRIES):
        rival = seats[_at(first, degree, turn + attempt * TURN // TRIES)]
        seat, least = _emptier(seat, least, rival, load[rival]), min(least, load[rival])
    return seat


@step
def _at(first: int, degree: int, turn: int) -> Any:
    return np.uint32(first + ((turn & TURN - 1) * degree >> 16))


@step
def _emptier(one: int, its_load: int, other: int, other_load: int) -> Any:
    """With no branch, which would be mispredicted half of the time."""
    return np.uint32(one ^ (one ^ other) & -np.int64(other_load < its_load))
