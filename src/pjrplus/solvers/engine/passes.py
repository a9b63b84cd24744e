"""The engine's two passes over the ballots. `seat_of[c]` is c's seat, or -1 if c lost."""

from typing import NamedTuple

import numpy as np

from pjrplus.exact import Array
from pjrplus.solvers.jit import kernel, step

# The table of counts by level has at most about this many cells.
TABLE_CELLS = 2**20
GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Bounds(NamedTuple):
    unrepresented: Array  # weight of a loser's supporters who approve no winner: JR, from below
    upper_weight: Array  # upper_weight / upper_level is EJR+'s ratio or more: from above
    upper_level: Array
    entries: Array  # how many ballots that can be in a group approve the candidate


class Kinds(NamedTuple):
    """Ballots with the same winners and the same weight are one kind."""

    start: Array  # a kind approves seats[start[kind]:start[kind + 1]]
    seats: Array
    weight: Array
    supporter_start: Array  # the same for `supporters`, by candidate
    supporters: Array  # one kind for each supporting ballot


@kernel
def bound_candidates(
    indptr: Array, indices: Array, weights: Array, seat_of: Array, k: int
) -> tuple[Array, Array, Array, Array]:
    """Count each candidate's supporters by their number of approved winners."""
    m = len(seat_of)
    # Lumping the high levels together counts voters too early, which only loosens the bound.
    levels = min(k, max(2, TABLE_CELLS // m))
    table = np.zeros((levels, m), np.int64)
    entries = np.zeros(m, np.int64)
    for voter in range(len(weights)):
        first, end, weight = indptr[voter], indptr[voter + 1], weights[voter]
        degree = 0
        for entry in range(first, end):
            degree += seat_of[indices[entry]] >= 0
        # A voter who approves every winner is in no group.
        if degree < k and weight > 0:
            level = np.uint32(min(degree, levels - 1))
            for entry in range(first, end):
                table[level, indices[entry]] += weight
                entries[indices[entry]] += 1
    unrepresented, upper_weight = np.zeros(m, np.int64), np.zeros(m, np.int64)
    upper_level = np.ones(m, np.int64)
    for candidate in range(m):
        if seat_of[candidate] < 0:
            unrepresented[candidate] = table[0, candidate]
            total = 0
            for degree in range(levels):
                total += table[degree, candidate]
                if total * upper_level[candidate] > upper_weight[candidate] * (degree + 1):
                    upper_weight[candidate], upper_level[candidate] = total, degree + 1
    return unrepresented, upper_weight, upper_level, entries


def list_supporters(
    ballots: tuple[Array, Array, Array], seat_of: Array, k: int, entries: Array, wanted: Array
) -> Kinds:
    """Sort the ballots into kinds, and list the supporters of the `wanted` candidates."""
    count = len(ballots[2])
    bits = (count + count // 2).bit_length()
    # NumPy asks for huge pages where Numba does not, which saves most page faults at large n.
    slots = np.zeros(2**bits, np.uint32)  # a hash table of kind + 1
    supporters = np.empty(entries[wanted].sum() + 1, np.uint32)
    start, seats, weight, supporter_start = _list_supporters(
        *ballots, seat_of, k, entries, wanted, slots, bits, supporters
    )
    return Kinds(start, seats, weight, supporter_start, supporters)


@kernel
def _list_supporters(
    indptr: Array,
    indices: Array,
    weights: Array,
    seat_of: Array,
    k: int,
    entries: Array,
    wanted: Array,
    slots: Array,
    bits: int,
    supporters: Array,
) -> tuple[Array, Array, Array, Array]:
    count = len(weights)
    supporter_start, cursor, stride = _lay_out(entries, wanted)
    seat_entries = 0
    for candidate in range(len(seat_of)):
        seat_entries += entries[candidate] * (seat_of[candidate] >= 0)
    start, seats = np.empty(count + 2, np.uint32), np.empty(seat_entries + k + 1, np.uint32)
    kind_weight = np.empty(count, np.int64)
    start[0] = kinds = 0
    for voter in range(count):
        first, end, weight = indptr[voter], indptr[voter + 1], weights[voter]
        # Write the ballot's seats as the next kind. It stays only if no earlier kind equals it.
        top = np.int64(start[kinds])
        for entry in range(first, end):
            seat = seat_of[indices[entry]]
            seats[np.uint32(top)] = seat
            top += seat >= 0
        if top - start[kinds] == k or weight == 0:
            continue
        start[kinds + 1], kind_weight[kinds] = top, weight
        key = np.uint64(weight) * GOLDEN
        for at in range(start[kinds], start[kinds + 1]):
            key = (key + np.uint64(seats[at])) * GOLDEN + GOLDEN
        slot = np.int64((key ^ key >> np.uint64(32)) * GOLDEN >> np.uint64(64 - bits))
        while slots[slot] and not _same(start, seats, kind_weight, slots[slot] - 1, kinds):
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            kinds += 1
            slots[slot] = kinds
        kind = slots[slot] - 1
        for entry in range(first, end):
            candidate = indices[entry]
            supporters[cursor[candidate]] = kind
            cursor[candidate] += stride[candidate]
    return start[: kinds + 1], seats, kind_weight[:kinds], supporter_start


@step
def _lay_out(entries: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """Unwanted candidates write to a spare last cell with stride 0, which saves a branch."""
    m = len(entries)
    stride, start = np.zeros(m, np.uint32), np.zeros(m + 1, np.uint32)
    for candidate in wanted:
        stride[candidate] = 1
    for candidate in range(m):
        start[candidate + 1] = start[candidate] + stride[candidate] * entries[candidate]
    cursor = np.empty(m, np.uint32)
    for candidate in range(m):
        cursor[candidate] = start[candidate] if stride[candidate] else start[m]
    return start, cursor, stride


@step
def _same(start: Array, seats: Array, weight: Array, one: int, other: int) -> bool:
    size = start[one + 1] - start[one]
    same = (weight[one] == weight[other]) & (size == start[other + 1] - start[other])
    for offset in range(size if same else np.uint32(0)):
        same &= seats[start[one] + offset] == seats[start[other] + offset]
    return same
